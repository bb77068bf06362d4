#include "app/options.h"
const SsCommand ss_command_editor = {NULL, "", "x"};
