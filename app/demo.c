#include "app/options.h"
const SsCommand ss_command_demo = {"demo", "", "x"};
