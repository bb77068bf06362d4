/* What lets one header compile as C17 for the CPU and as CUDA C++ for a card. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __CUDACC__
#define SS_KERNEL static __device__ __forceinline__
#define SS_UNROLL _Pragma("unroll")
#elif defined(SS_QUICK_TO_COMPILE)
#define SS_KERNEL static inline __attribute__((unused))
#define SS_UNROLL
#else
#define SS_KERNEL static inline __attribute__((always_inline, unused))
#define SS_UNROLL _Pragma("GCC unroll 16")
#endif

#define SS_PI 3.14159265F

/* Scene units. */
#define SS_NEAR 0.01F
#define SS_FAR 1000.0F

/* Each of these returns its second argument when the first is not a number. */
SS_KERNEL float ss_min(float a, float b)
{
    return a < b ? a : b;
}
SS_KERNEL float ss_max(float a, float b)
{
    return a > b ? a : b;
}
SS_KERNEL float ss_clamp(float value, float low, float high)
{
    return ss_min(ss_max(value, low), high);
}

SS_KERNEL float ss_square(float value)
{
    return value * value;
}
SS_KERNEL float ss_mix(float a, float b, float share)
{
    return a + (b - a) * share;
}
SS_KERNEL int ss_int_min(int a, int b)
{
    return a < b ? a : b;
}
SS_KERNEL int ss_int_max(int a, int b)
{
    return a > b ? a : b;
}
SS_KERNEL int ss_int_clamp(int value, int low, int high)
{
    return ss_int_min(ss_int_max(value, low), high);
}
SS_KERNEL int ss_divide_up(int value, int divisor)
{
    return (value + divisor - 1) / divisor;
}

SS_KERNEL int ss_mirror_index(int index, int size)
{
    return ss_int_clamp(index < 0 ? -1 - index : (index >= size ? 2 * size - 1 - index : index), 0, size - 1);
}

/* NOLINTBEGIN(readability-non-const-parameter): the check does not see atomic writes. */
SS_KERNEL int32_t ss_atomic_exchange(int32_t *slot, int32_t value)
{
#ifdef __CUDACC__
    return atomicExch(slot, value);
#else
    return __atomic_exchange_n(slot, value, __ATOMIC_RELAXED);
#endif
}

#ifndef __cplusplus
/* Whether this thread has the whole launch to itself; a locked add costs several plain ones. */
extern _Thread_local bool ss_launch_is_alone;
#endif

SS_KERNEL void ss_atomic_add(int32_t *slot, int32_t value)
{
#ifdef __CUDACC__
    atomicAdd(slot, value);
#else
#ifndef __cplusplus
    if (ss_launch_is_alone) {
        *slot = (int32_t)((uint32_t)*slot + (uint32_t)value);
        return;
    }
#endif
    __atomic_fetch_add(slot, value, __ATOMIC_RELAXED);
#endif
}

/* Positive floats order as their bits do, and a maximum does not depend on who comes first. */
SS_KERNEL void ss_atomic_max_positive(float *slot, float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
#ifdef __CUDACC__
    atomicMax((int32_t *)slot, bits);
#else
    int32_t seen = __atomic_load_n((int32_t *)slot, __ATOMIC_RELAXED);
    while (seen < bits && !__atomic_compare_exchange_n((int32_t *)slot, &seen, bits, true, __ATOMIC_RELAXED,
                                                       __ATOMIC_RELAXED)) {
    }
#endif
}
/* NOLINTEND(readability-non-const-parameter) */
