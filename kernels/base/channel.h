/*
 * A channel is one plane of a frame as it was decoded, in codes of 8 or 16 bits. Kernels see its values on
 * the scale of opponent colour, so that noise means the same in every format.
 */
#pragma once

#include "kernels/base/octet.h"
#include "kernels/base/picture.h"

typedef struct {
    SsPlane plane; /* whole */
    SsLevels levels;
    int deep; /* 16-bit elements */
} SsChannel;

SS_KERNEL float ss_code_at(SsPlane plane, int deep, int x, int y)
{
    const ptrdiff_t index =
        (ptrdiff_t)ss_int_clamp(y, 0, plane.height - 1) * plane.stride + ss_int_clamp(x, 0, plane.width - 1);
    return deep ? (float)((const uint16_t *)plane.data)[index] : (float)((const uint8_t *)plane.data)[index];
}

/* Eight codes from an index on. */
SS_KERNEL SsOctet ss_octet_of_codes(const void *data, int deep, ptrdiff_t index)
{
#ifdef __cplusplus
    index += ss_team_member();
    return deep ? (float)((const uint16_t *)data)[index] : (float)((const uint8_t *)data)[index];
#elif SS_LANES >= 8 && defined(SS_NATIVE)
    return _mm256_cvtepi32_ps(
        deep ? _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)((const uint16_t *)data + index)))
             : _mm256_cvtepu8_epi32(_mm_loadu_si64((const uint8_t *)data + index)));
#else
    float codes[8];
    for (int i = 0; i < 8; i++) {
        codes[i] =
            deep ? (float)((const uint16_t *)data)[index + i] : (float)((const uint8_t *)data)[index + i];
    }
    return ss_octet_load(codes);
#endif
}

/* Outside the plane, its edge repeats. */
SS_KERNEL SsLanes ss_codes_get(SsPlane plane, int deep, int x, int y)
{
    float codes[SS_LANES];
#if SS_LANES >= 8
    if (__builtin_expect(x >= 0 && x + SS_LANES <= plane.width, 1)) {
        SS_UNROLL
        for (int first = 0; first < SS_LANES; first += 8) {
            ss_octet_store(codes + first,
                           ss_octet_of_codes(plane.data, deep,
                                             (ptrdiff_t)ss_int_clamp(y, 0, plane.height - 1) * plane.stride +
                                                 x + first));
        }
        return ss_load(codes);
    }
#endif
    SS_EACH_LANE (lane) {
        codes[lane] = ss_code_at(plane, deep, x + lane, y);
    }
    return ss_load(codes);
}

SS_KERNEL void ss_codes_put(SsPlane plane, int deep, int x, int y, SsLanes value, float largest)
{
    const ptrdiff_t first = ss_plane_offset(plane, 0, x, y);
    const SsIntLanes codes = ss_to_int(ss_lanes_clamp(value + 0.5F, 0, largest));
#if SS_LANES == 8
    const __m128i words =
        _mm_packus_epi32(_mm256_castsi256_si128((__m256i)codes), _mm256_extracti128_si256((__m256i)codes, 1));
    if (deep) {
        _mm_storeu_si128((__m128i *)((uint16_t *)plane.data + first), words);
    } else {
        _mm_storeu_si64((uint8_t *)plane.data + first, _mm_packus_epi16(words, words));
    }
#else
    for (int lane = 0; deep && lane < SS_LANES; lane++) {
        ((uint16_t *)plane.data)[first + lane] = (uint16_t)SS_LANE(codes, lane);
    }
    for (int lane = 0; !deep && lane < SS_LANES; lane++) {
        ((uint8_t *)plane.data)[first + lane] = (uint8_t)SS_LANE(codes, lane);
    }
#endif
}

SS_KERNEL SsLanes ss_channel_get(SsChannel channel, int x, int y)
{
    return (ss_codes_get(channel.plane, channel.deep, x, y) - channel.levels.black) *
           (1 / channel.levels.step);
}

/* Into a channel of all 16 bits. */
SS_KERNEL void ss_channel_put(SsChannel channel, int x, int y, SsLanes value)
{
    ss_codes_put(channel.plane, 1, x, y, value * channel.levels.step + channel.levels.black, 65535);
}

/* The next two are for TEAM kernels. `is_inside` promises that the row lies within the plane. */

SS_KERNEL SsOctet ss_octet_get_codes(SsPlane plane, int deep, int x, int y, bool is_inside)
{
    if (is_inside || (x >= 0 && x + 8 <= plane.width)) {
        return ss_octet_of_codes(
            plane.data, deep,
            (ptrdiff_t)(is_inside ? y : ss_int_clamp(y, 0, plane.height - 1)) * plane.stride + x);
    }
    float codes[8];
    SS_EACH_MEMBER (i) {
        codes[i] = ss_code_at(plane, deep, x + i, y);
    }
    return ss_octet_load(codes);
}

SS_KERNEL void ss_octet_put_words(SsPlane plane, int x, int y, SsOctet row, bool is_inside)
{
    uint16_t *words = (uint16_t *)plane.data;
#if SS_LANES >= 8 && defined(SS_NATIVE)
    if (is_inside || (x >= 0 && x + 8 <= plane.width && y >= 0 && y < plane.height)) {
        const __m256i codes = _mm256_cvttps_epi32(row + 0.5F);
        _mm_storeu_si128((__m128i *)(words + (ptrdiff_t)y * plane.stride + x),
                         _mm_packus_epi32(_mm256_castsi256_si128(codes), _mm256_extracti128_si256(codes, 1)));
        return;
    }
#endif
    float codes[8];
    ss_octet_store(codes, row);
    SS_EACH_MEMBER (i) {
        if (is_inside || (x + i >= 0 && x + i < plane.width && y >= 0 && y < plane.height)) {
            words[(ptrdiff_t)y * plane.stride + x + i] = (uint16_t)ss_clamp(codes[i] + 0.5F, 0, 65535);
        }
    }
}
