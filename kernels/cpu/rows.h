/*
 * The CPU runs each kernel as a loop over rows. rows.c is compiled once for each instruction set, and gives
 * a table of those loops.
 */
#pragma once

#include "kernels/list.h"

typedef void (*SsRowLoop)(const void *arguments, SsArea area);

extern const SsRowLoop ss_rows_plain[SS_KERNEL_COUNT];
extern const SsRowLoop ss_rows_baseline[SS_KERNEL_COUNT];
extern const SsRowLoop ss_rows_avx2[SS_KERNEL_COUNT];
extern const SsRowLoop ss_rows_avx512[SS_KERNEL_COUNT];
extern const SsRowLoop ss_rows_neon[SS_KERNEL_COUNT];
