/*
 * SsLanes holds one float for each of SS_LANES neighbouring pixels: 1 on a card and in the plain
 * build, 4, 8 or 16 in the vector builds. Arithmetic and comparisons use C's operators; a choice
 * goes through ss_select, and masks combine with & and |.
 */
#pragma once

#include "kernels/base/portable.h"

#ifndef SS_LANES
#define SS_LANES 1
#endif

#if SS_LANES == 1
typedef float SsLanes;
typedef int32_t SsIntLanes;
#define SS_LANE(value, lane) (value)
#else
#ifdef __aarch64__
#include <arm_neon.h>
#else
#include <immintrin.h>
#endif
typedef float SsLanes __attribute__((vector_size(4 * SS_LANES)));
typedef int32_t SsIntLanes __attribute__((vector_size(4 * SS_LANES)));
#define SS_LANE(value, lane) (value)[lane]
#endif

#if SS_LANES == 4 && defined(__aarch64__)
#define SS_NEON
#elif SS_LANES == 4
#define SS_NATIVE(operation) _mm_##operation
#elif SS_LANES == 8
#define SS_NATIVE(operation) _mm256_##operation
#elif SS_LANES == 16 && defined(__AVX512F__)
#define SS_NATIVE(operation) _mm512_##operation
#endif

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here. */
#define SS_EACH_LANE(lane) for (int lane = 0; (lane) < SS_LANES; (lane)++)

SS_KERNEL SsLanes ss_lanes(float value)
{
    const SsLanes zero = {0};
    return value - zero;
}

SS_KERNEL SsIntLanes ss_int_lanes(int32_t value)
{
    const SsIntLanes zero = {0};
    return value + zero;
}

/* Rounds towards zero. */
SS_KERNEL SsIntLanes ss_to_int(SsLanes value)
{
#if SS_LANES == 1
    return (int32_t)value;
#else
    return __builtin_convertvector(value, SsIntLanes);
#endif
}

SS_KERNEL SsLanes ss_to_float(SsIntLanes value)
{
#if SS_LANES == 1
    return (float)value;
#else
    return __builtin_convertvector(value, SsLanes);
#endif
}

/* x, x + 1, ... */
SS_KERNEL SsLanes ss_ramp(int x)
{
    SsLanes steps = {0};
    SS_UNROLL
    SS_EACH_LANE (lane) {
        SS_LANE(steps, lane) = (float)lane;
    }
    return steps + (float)x;
}

SS_KERNEL SsLanes ss_select(SsIntLanes mask, SsLanes chosen, SsLanes otherwise)
{
#if SS_LANES == 1
    return mask ? chosen : otherwise;
#else
    return (SsLanes)((mask & (SsIntLanes)chosen) | (~mask & (SsIntLanes)otherwise));
#endif
}

SS_KERNEL SsLanes ss_keep(SsIntLanes mask, SsLanes value)
{
    return ss_select(mask, value, ss_lanes(0));
}

SS_KERNEL bool ss_any(SsIntLanes mask)
{
#ifdef SS_NEON
    return vmaxvq_u32((uint32x4_t)mask) != 0;
#elif SS_LANES == 4 || SS_LANES == 8
    return SS_NATIVE(movemask_ps)((SsLanes)mask) != 0;
#else
    int32_t found = 0;
    SS_EACH_LANE (lane) {
        found |= SS_LANE(mask, lane);
    }
    return found != 0;
#endif
}

/* As ss_min and ss_max, these drop a first argument that is not a number. */
SS_KERNEL SsLanes ss_lanes_min(SsLanes a, SsLanes b)
{
#ifdef SS_NATIVE
    return SS_NATIVE(min_ps)(a, b);
#elif defined(SS_NEON)
    return vminnmq_f32(a, b);
#else
    return ss_select(a < b, a, b);
#endif
}

SS_KERNEL SsLanes ss_lanes_max(SsLanes a, SsLanes b)
{
#ifdef SS_NATIVE
    return SS_NATIVE(max_ps)(a, b);
#elif defined(SS_NEON)
    return vmaxnmq_f32(a, b);
#else
    return ss_select(a > b, a, b);
#endif
}

SS_KERNEL SsLanes ss_at_least(SsLanes value, float low)
{
    return ss_lanes_max(value, ss_lanes(low));
}
SS_KERNEL SsLanes ss_at_most(SsLanes value, float high)
{
    return ss_lanes_min(value, ss_lanes(high));
}
SS_KERNEL SsLanes ss_lanes_clamp(SsLanes value, float low, float high)
{
    return ss_at_most(ss_at_least(value, low), high);
}
SS_KERNEL SsLanes ss_lanes_abs(SsLanes value)
{
    return ss_lanes_max(value, -value);
}
SS_KERNEL SsLanes ss_lanes_square(SsLanes value)
{
    return value * value;
}
SS_KERNEL SsLanes ss_lanes_mix(SsLanes a, SsLanes b, SsLanes share)
{
    return a + (b - a) * share;
}

/* 0 up to `from`, 1 from `to` on, and smooth between. */
SS_KERNEL SsLanes ss_ease(SsLanes value, float from, float to)
{
    const SsLanes share = ss_lanes_clamp((value - from) * (1 / (to - from)), 0, 1);
    return share * share * (3.0F - 2.0F * share);
}

SS_KERNEL SsLanes ss_lanes_sqrt(SsLanes value)
{
#ifdef SS_NATIVE
    return SS_NATIVE(sqrt_ps)(value);
#elif defined(SS_NEON)
    return vsqrtq_f32(value);
#else
    SS_EACH_LANE (lane) {
        SS_LANE(value, lane) = sqrtf(SS_LANE(value, lane));
    }
    return value;
#endif
}

/* For values that fit an int. */
SS_KERNEL SsLanes ss_lanes_floor(SsLanes value)
{
    const SsLanes whole = ss_to_float(ss_to_int(value));
    return whole - ss_keep(whole > value, ss_lanes(1));
}

/* exp(-value) for value >= 0, to 1 part in 10^5; it never falls below exp(-80). */
SS_KERNEL SsLanes ss_decay(SsLanes value)
{
    const SsLanes power = 127.0F - ss_lanes_clamp(value, 0, 80) * 1.44269504F;
    const SsIntLanes whole = ss_to_int(power);
    const SsLanes part = power - ss_to_float(whole);
    const SsIntLanes bits = whole << 23;
    SsLanes scale;
    memcpy(&scale, &bits, sizeof scale);
    return scale *
           (1.0F + part * (0.69304401F + part * (0.24128268F + part * (0.05224089F + part * 0.01342655F))));
}

SS_KERNEL SsLanes ss_load(const float *from)
{
#if SS_LANES == 1
    return *from;
#else
    SsLanes value;
    memcpy(&value, from, sizeof value);
    return value;
#endif
}

SS_KERNEL void ss_store(float *to, SsLanes value)
{
#if SS_LANES == 1
    *to = value;
#else
    memcpy(to, &value, sizeof value);
#endif
}

SS_KERNEL SsIntLanes ss_load_ints(const int32_t *from)
{
#if SS_LANES == 1
    return *from;
#else
    SsIntLanes value;
    memcpy(&value, from, sizeof value);
    return value;
#endif
}

SS_KERNEL void ss_store_ints(int32_t *to, SsIntLanes value)
{
#if SS_LANES == 1
    *to = value;
#else
    memcpy(to, &value, sizeof value);
#endif
}

SS_KERNEL SsLanes ss_gather(const float *from, SsIntLanes index)
{
#if SS_LANES == 8
    return _mm256_i32gather_ps(from, (__m256i)index, 4);
#elif SS_LANES == 16 && defined(SS_NATIVE)
    return _mm512_i32gather_ps((__m512i)index, from, 4);
#else
    SsLanes value = {0};
    SS_UNROLL
    SS_EACH_LANE (lane) {
        SS_LANE(value, lane) = from[SS_LANE(index, lane)];
    }
    return value;
#endif
}

SS_KERNEL SsIntLanes ss_gather_ints(const int32_t *from, SsIntLanes index)
{
#if SS_LANES == 8
    return (SsIntLanes)_mm256_i32gather_epi32(from, (__m256i)index, 4);
#elif SS_LANES == 16 && defined(SS_NATIVE)
    return (SsIntLanes)_mm512_i32gather_epi32((__m512i)index, from, 4);
#else
    SsIntLanes value = {0};
    SS_UNROLL
    SS_EACH_LANE (lane) {
        SS_LANE(value, lane) = from[SS_LANE(index, lane)];
    }
    return value;
#endif
}

/* Each element, and the one `next` (0 or 1) after it. */
SS_KERNEL void ss_gather_pairs(const float *from, SsIntLanes index, int next, SsLanes *first, SsLanes *second)
{
#if SS_LANES == 8
    /* Eight plain loads of two floats are faster than two gathers. */
    if (__builtin_expect(next, 1)) {
        __m128 twos[4];
        SS_UNROLL
        for (int i = 0; i < 4; i++) {
            twos[i] = _mm_loadh_pi(_mm_castsi128_ps(_mm_loadu_si64(from + index[2 * i])),
                                   (const __m64 *)(from + index[2 * i + 1]));
        }
        const __m256 early = _mm256_set_m128(twos[2], twos[0]);
        const __m256 late = _mm256_set_m128(twos[3], twos[1]);
        *first = _mm256_shuffle_ps(early, late, 0x88);
        *second = _mm256_shuffle_ps(early, late, 0xdd);
        return;
    }
#endif
    *first = ss_gather(from, index);
    *second = ss_gather(from + next, index);
}

/* A gather whose indices rise from the first lane's by less than SS_LANES. It reads that many elements. */
SS_KERNEL SsLanes ss_gather_near(const float *from, SsIntLanes index)
{
#if SS_LANES == 8
    return _mm256_permutevar8x32_ps(ss_load(from + index[0]), (__m256i)(index - index[0]));
#elif SS_LANES == 16 && defined(SS_NATIVE)
    return _mm512_permutexvar_ps((__m512i)(index - index[0]), ss_load(from + index[0]));
#else
    return ss_gather(from, index);
#endif
}

#if SS_LANES == 4
#define SS_EVEN_LANES 0, 2, 4, 6
#define SS_ODD_LANES 1, 3, 5, 7
#define SS_ZIP_FIRST 0, 4, 1, 5
#define SS_ZIP_SECOND 2, 6, 3, 7
#elif SS_LANES == 8
#define SS_EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define SS_ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define SS_ZIP_FIRST 0, 8, 1, 9, 2, 10, 3, 11
#define SS_ZIP_SECOND 4, 12, 5, 13, 6, 14, 7, 15
#elif SS_LANES == 16
#define SS_EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define SS_ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define SS_ZIP_FIRST 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define SS_ZIP_SECOND 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#endif

/* Sorts 2 x SS_LANES consecutive values into the even ones and the odd ones. */
SS_KERNEL void ss_unzip(SsLanes first, SsLanes second, SsLanes *even, SsLanes *odd)
{
#if SS_LANES == 1
    *even = first;
    *odd = second;
#else
    *even = __builtin_shufflevector(first, second, SS_EVEN_LANES);
    *odd = __builtin_shufflevector(first, second, SS_ODD_LANES);
#endif
}

/* Writes 2 x SS_LANES values, taking turns. */
SS_KERNEL void ss_store_zipped(float *to, SsLanes even, SsLanes odd)
{
#if SS_LANES == 1
    to[0] = even;
    to[1] = odd;
#else
    ss_store(to, __builtin_shufflevector(even, odd, SS_ZIP_FIRST));
    ss_store(to + SS_LANES, __builtin_shufflevector(even, odd, SS_ZIP_SECOND));
#endif
}
