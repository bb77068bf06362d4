/* SsOctet is one row of an 8x8 block: eight floats on every device, with C's operators. */
#pragma once

#include "kernels/base/portable.h"

#ifdef __cplusplus
#ifdef __CUDACC__
#define SS_METHOD __device__ __forceinline__
#else
#define SS_METHOD inline
#endif

struct SsOctet {
    float values[8];
    SS_METHOD float &operator[](int index) { return values[index]; }
    SS_METHOD float operator[](int index) const { return values[index]; }
};

#define SS_OCTET_OPERATOR(symbol) \
    SS_KERNEL SsOctet operator symbol(SsOctet a, SsOctet b) \
    { \
        SS_UNROLL \
        for (int i = 0; i < 8; i++) { \
            a[i] = a[i] symbol b[i]; \
        } \
        return a; \
    } \
    SS_KERNEL SsOctet operator symbol(SsOctet a, float b) \
    { \
        SS_UNROLL \
        for (int i = 0; i < 8; i++) { \
            a[i] = a[i] symbol b; \
        } \
        return a; \
    }
SS_OCTET_OPERATOR(+)
SS_OCTET_OPERATOR(-)
SS_OCTET_OPERATOR(*)
SS_OCTET_OPERATOR(/)
#else
typedef float SsOctet __attribute__((vector_size(32)));

#endif

SS_KERNEL SsOctet ss_octet_zero(void)
{
    const SsOctet zero = {0};
    return zero;
}

SS_KERNEL SsOctet ss_octet_load(const float *from)
{
    SsOctet row;
#ifdef __cplusplus
    SS_UNROLL
    for (int i = 0; i < 8; i++) {
        row[i] = from[i];
    }
#else
    memcpy(&row, from, sizeof row);
#endif
    return row;
}

SS_KERNEL void ss_octet_store(float *to, SsOctet row)
{
#ifdef __cplusplus
    SS_UNROLL
    for (int i = 0; i < 8; i++) {
        to[i] = row[i];
    }
#else
    memcpy(to, &row, sizeof row);
#endif
}

SS_KERNEL float ss_octet_sum(SsOctet row)
{
#ifdef __cplusplus
    return ((row[0] + row[4]) + (row[2] + row[6])) + ((row[1] + row[5]) + (row[3] + row[7]));
#else
    typedef float Half __attribute__((vector_size(16)));
    const Half half =
        __builtin_shufflevector(row, row, 0, 1, 2, 3) + __builtin_shufflevector(row, row, 4, 5, 6, 7);
    const Half quarter = half + __builtin_shufflevector(half, half, 2, 3, 2, 3);
    return quarter[0] + quarter[1];
#endif
}

SS_KERNEL void ss_block_transpose(SsOctet rows[8])
{
#ifdef __cplusplus
    SS_UNROLL
    for (int i = 1; i < 8; i++) {
        SS_UNROLL
        for (int j = 0; j < i; j++) {
            const float held = rows[i][j];
            rows[i][j] = rows[j][i];
            rows[j][i] = held;
        }
    }
#else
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
#endif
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
