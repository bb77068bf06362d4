#include "app/options.h"
const SsCommand ss_command_devices = {"devices", "", "x"};
