/*
 * The CPU hands matrix products to oneDNN, which is many times faster than the kernel's own loop.
 */
#pragma once

#include "kernels/maths/networks.h"

/* Does the work of a launch over this grid. The result does not depend on the number of threads. */
void ss_cpu_matrix_product(const SsMatrixProduct *job);
