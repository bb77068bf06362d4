/*
 * ss_picture_sample in 16-bit integers. Four neighbouring pixels fill one register, so a sample
 * costs four loads where the plain code makes sixteen gathers. Within 4 stored numbers of it.
 */
#pragma once

#define SS_CUBIC_ONE 16384.0F

SS_KERNEL SsIntLanes ss_cubic_pack_weights(SsLanes low, SsLanes high)
{
    return ((SsIntLanes)SS_NATIVE(cvtps_epi32)(low * SS_CUBIC_ONE) & 0xffff) |
           (SsIntLanes)SS_NATIVE(slli_epi32)(SS_NATIVE(cvtps_epi32)(high * SS_CUBIC_ONE), 16);
}

/* Moves a window that overhangs the picture inside it, and the weights with it. */
SS_KERNEL SsLanes ss_cubic_fold_edges(int width, SsLanes left, SsLanes across[4])
{
    const SsLanes inside = ss_lanes_clamp(left, 0, (float)(width - 4));
    SsLanes folded[4] = {0};
    SS_UNROLL
    for (int tap = 0; tap < 4; tap++) {
        const SsLanes place = ss_lanes_clamp(left + (float)tap, 0, (float)(width - 1)) - inside;
        SS_UNROLL
        for (int slot = 0; slot < 4; slot++) {
            folded[slot] += ss_keep(place == (float)slot, across[tap]);
        }
    }
    memcpy(across, folded, sizeof folded);
    return inside;
}

typedef struct {
    int32_t rows[4][SS_LANES]; /* pixel offsets */
    int32_t down[4][SS_LANES];
    int32_t across[2][SS_LANES];
} SsCubicPlan;

/* Four pixels, each the weighted sum of its column, at half scale. */
SS_KERNEL __m256i ss_cubic_columns(const SsPixel *const rows[4], const SsCubicPlan *plan, int lane)
{
    __m256i sum = _mm256_setzero_si256();
    SS_UNROLL
    for (int row = 0; row < 4; row++) {
        const __m256i four = _mm256_loadu_si256((const __m256i *)rows[row]);
        sum = _mm256_add_epi16(sum, _mm256_mulhrs_epi16(four, _mm256_set1_epi32(plan->down[row][lane])));
    }
    const __m256i pair_up = _mm256_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15, 0, 1, 8, 9,
                                             2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return _mm256_shuffle_epi8(sum, pair_up);
}

/* With a stride, the rows follow each other, and the plan has only the first. */
SS_KERNEL __m256i ss_cubic_lane(const SsPixel *pixels, ptrdiff_t stride, const SsCubicPlan *plan, int lane)
{
    const SsPixel *rows[4];
    SS_UNROLL
    for (int row = 0; row < 4; row++) {
        rows[row] = pixels + (uint32_t)plan->rows[stride ? 0 : row][lane] + row * stride;
    }
    return ss_cubic_columns(rows, plan, lane);
}

/* The colours of lanes `first + step` and `first + step + 4`, one in each half. */
SS_KERNEL __m256 ss_cubic_two(const SsPixel *pixels, ptrdiff_t stride, const SsCubicPlan *plan, int first,
                              int step)
{
    const __m256i a = ss_cubic_lane(pixels, stride, plan, first + step);
    const __m256i b = ss_cubic_lane(pixels, stride, plan, first + step + 4);
    const __m256i pick = _mm256_set1_epi32(step);
    const __m256i left = _mm256_castps_si256(
        _mm256_permutevar_ps(_mm256_loadu_ps((const float *)&plan->across[0][first]), pick));
    const __m256i right = _mm256_castps_si256(
        _mm256_permutevar_ps(_mm256_loadu_ps((const float *)&plan->across[1][first]), pick));
    return _mm256_cvtepi32_ps(
        _mm256_add_epi32(_mm256_madd_epi16(_mm256_permute2x128_si256(a, b, 0x20), left),
                         _mm256_madd_epi16(_mm256_permute2x128_si256(a, b, 0x31), right)));
}

SS_KERNEL void ss_cubic_plan_weights(SsCubicPlan *plan, const SsLanes across[4], const SsLanes down[4])
{
    SS_UNROLL
    for (int row = 0; row < 4; row++) {
        ss_store_ints(plan->down[row], ss_cubic_pack_weights(down[row], down[row]));
    }
    ss_store_ints(plan->across[0], ss_cubic_pack_weights(across[0], across[1]));
    ss_store_ints(plan->across[1], ss_cubic_pack_weights(across[2], across[3]));
}

SS_KERNEL SsColour ss_cubic_follow_plan(const SsPixel *pixels, ptrdiff_t stride, SsCubicPlan *plan)
{
    /* Broadcasts from memory are free; from registers they queue for the shuffle unit. */
    __asm__("" : "+m"(*plan));
    float channels[3][SS_LANES];
    SS_UNROLL
    for (int first = 0; first < SS_LANES; first += 8) {
        __m256 two[4];
        SS_UNROLL
        for (int step = 0; step < 4; step++) {
            two[step] = ss_cubic_two(pixels, stride, plan, first, step);
        }
        const __m256 red_green[2] = {_mm256_unpacklo_ps(two[0], two[1]), _mm256_unpacklo_ps(two[2], two[3])};
        _mm256_storeu_ps(&channels[0][first], _mm256_shuffle_ps(red_green[0], red_green[1], 0x44));
        _mm256_storeu_ps(&channels[1][first], _mm256_shuffle_ps(red_green[0], red_green[1], 0xee));
        _mm256_storeu_ps(&channels[2][first], _mm256_shuffle_ps(_mm256_unpackhi_ps(two[0], two[1]),
                                                                _mm256_unpackhi_ps(two[2], two[3]), 0x44));
    }
    SsColour stored;
    SS_EACH_CHANNEL (c) {
        stored.channel[c] = ss_load(channels[c]) * (2 / SS_CUBIC_ONE);
    }
    return stored;
}

SS_KERNEL SsColour ss_cubic_avx2(SsPlane plane, const SsCubicTaps *taps)
{
    SsLanes left = taps->left;
    SsLanes across[4] = {taps->across[0], taps->across[1], taps->across[2], taps->across[3]};
    if (__builtin_expect(ss_any((left < 0.0F) | (left > (float)(plane.width - 4))), 0)) {
        left = ss_cubic_fold_edges(plane.width, left, across);
    }
    SsCubicPlan plan;
    SS_UNROLL
    for (int row = 0; row < 4; row++) {
        const SsIntLanes y = ss_to_int(ss_lanes_clamp(taps->top + (float)row, 0, (float)(plane.height - 1)));
        ss_store_ints(plan.rows[row], y * plane.stride + ss_to_int(left));
    }
    ss_cubic_plan_weights(&plan, across, taps->down);
    return ss_cubic_follow_plan((const SsPixel *)plane.data, 0, &plan);
}

/* Four samples that share their weights. All of their 5 x 5 pixels are inside the picture. */
SS_KERNEL void ss_cubic_cell_avx2(SsPicture picture, const SsCubicTaps *taps, SsColour colours[4])
{
    const SsPixel *pixels = (const SsPixel *)picture.plane.data;
    const ptrdiff_t stride = picture.plane.stride;
    if (stride <= 0) {
        __builtin_unreachable();
    }
    SsCubicPlan plan;
    ss_store_ints(plan.rows[0], ss_to_int(taps->top) * picture.plane.stride + ss_to_int(taps->left));
    ss_cubic_plan_weights(&plan, taps->across, taps->down);
    /* The two rows that the cells above did not need, some way ahead. */
    for (int line = 0; line < SS_LANES / 2; line++) {
        __builtin_prefetch(pixels + plan.rows[0][0] + (3 + line % 2) * stride +
                           8 * (ptrdiff_t)(line / 2 + SS_LANES));
    }
    for (int pixel = 0; pixel < 4; pixel++) {
        colours[pixel] = ss_colour_from_stored(
            picture.levels,
            ss_cubic_follow_plan(pixels + (pixel >> 1) * stride + (pixel & 1), stride, &plan));
    }
}
