#pragma once
#include <stdlib.h>
#define T(n,v) (getenv("T_" n)?strtof(getenv("T_" n),0):(v))
