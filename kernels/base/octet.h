/*
 * SsOctet is one row of an 8x8 block, with C's operators. Only TEAM kernels use it. On the CPU it is a vector
 * of eight floats, and on a card eight threads hold one float each.
 */
#pragma once

#include "kernels/base/portable.h"

#ifdef __cplusplus
#include "kernels/cuda/team.h"
#else
typedef float SsOctet __attribute__((vector_size(32)));

SS_KERNEL SsOctet ss_octet_zero(void)
{
    const SsOctet zero = {0};
    return zero;
}

SS_KERNEL SsOctet ss_octet_load(const float *from)
{
    SsOctet row;
    memcpy(&row, from, sizeof row);
    return row;
}

SS_KERNEL void ss_octet_store(float *to, SsOctet row)
{
    memcpy(to, &row, sizeof row);
}

SS_KERNEL float ss_octet_sum(SsOctet row)
{
    typedef float Half __attribute__((vector_size(16)));
    const Half half =
        __builtin_shufflevector(row, row, 0, 1, 2, 3) + __builtin_shufflevector(row, row, 4, 5, 6, 7);
    const Half quarter = half + __builtin_shufflevector(half, half, 2, 3, 2, 3);
    return quarter[0] + quarter[1];
}

SS_KERNEL void ss_block_transpose(SsOctet rows[8])
{
    SsOctet pairs[8];
    SsOctet quads[8];
    SS_UNROLL
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = __builtin_shufflevector(rows[i], rows[i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
        pairs[i + 1] = __builtin_shufflevector(rows[i], rows[i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
    }
    SS_UNROLL
    for (int i = 0; i < 8; i += 2) {
        const int from = (i & 4) + ((i >> 1) & 1);
        quads[i] = __builtin_shufflevector(pairs[from], pairs[from + 2], 0, 1, 8, 9, 4, 5, 12, 13);
        quads[i + 1] = __builtin_shufflevector(pairs[from], pairs[from + 2], 2, 3, 10, 11, 6, 7, 14, 15);
    }
    SS_UNROLL
    for (int i = 0; i < 4; i++) {
        rows[i] = __builtin_shufflevector(quads[i], quads[i + 4], 0, 1, 2, 3, 8, 9, 10, 11);
        rows[i + 4] = __builtin_shufflevector(quads[i], quads[i + 4], 4, 5, 6, 7, 12, 13, 14, 15);
    }
}

/* For each element, the sum of the two beside it. */
SS_KERNEL SsOctet ss_octet_neighbours(SsOctet values)
{
#if SS_LANES >= 8
    const SsOctet zero = ss_octet_zero();
    return __builtin_shufflevector(values, zero, 8, 0, 1, 2, 3, 4, 5, 6) +
           __builtin_shufflevector(values, zero, 1, 2, 3, 4, 5, 6, 7, 8);
#else
    float padded[10] = {0};
    ss_octet_store(padded + 1, values);
    return ss_octet_load(padded) + ss_octet_load(padded + 2);
#endif
}

/* Outside the row, it is mirrored. */
SS_KERNEL SsOctet ss_octet_load_mirrored(const float *row, int first, int width)
{
    float values[8];
    for (int i = 0; i < 8; i++) {
        values[i] = row[ss_mirror_index(first + i, width)];
    }
    return ss_octet_load(values);
}

/* Each element in the place of its neighbour in a pair; with `distance` 2, each pair in the place of the
 * next. */
SS_KERNEL SsOctet ss_octet_swapped(SsOctet row, int distance)
{
    return distance == 1 ? __builtin_shufflevector(row, row, 1, 0, 3, 2, 5, 4, 7, 6)
                         : __builtin_shufflevector(row, row, 2, 3, 0, 1, 6, 7, 4, 5);
}

/* The columns that this thread holds. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here. */
#define SS_EACH_MEMBER(i) for (int i = 0; (i) < 8; (i)++)

SS_KERNEL bool ss_team_leads(void)
{
    return true;
}
#endif
