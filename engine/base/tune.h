#pragma once
#include <stdlib.h>
#define T(name, value) (getenv("T_" name) ? strtof(getenv("T_" name), NULL) : (value))
