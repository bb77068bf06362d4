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
SS_KERNEL __m256i ss_cubic_columns(const SsPixel *pixels, const SsCubicPlan *plan, int lane)
{
    __m256i sum = _mm256_setzero_si256();
    SS_UNROLL
    for (int row = 0; row < 4; row++) {
        const __m256i four = _mm256_loadu_si256((const __m256i *)(pixels + (uint32_t)plan->rows[row][lane]));
        sum = _mm256_add_epi16(sum, _mm256_mulhrs_epi16(four, _mm256_set1_epi32(plan->down[row][lane])));
    }
    const __m256i pair_up = _mm256_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15, 0, 1, 8, 9,
                                             2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return _mm256_shuffle_epi8(sum, pair_up);
}

/* The colours of lanes `first + step` and `first + step + 4`, one in each half. */
SS_KERNEL __m256 ss_cubic_two(const SsPixel *pixels, const SsCubicPlan *plan, int first, int step)
{
    const __m256i a = ss_cubic_columns(pixels, plan, first + step);
    const __m256i b = ss_cubic_columns(pixels, plan, first + step + 4);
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

SS_KERNEL SsColour ss_cubic_follow_plan(const SsPixel *pixels, SsCubicPlan *plan)
{
    /* Broadcasts from memory are free; from registers they queue for the shuffle unit. */
    __asm__("" : "+m"(*plan));
    float channels[3][SS_LANES];
    SS_UNROLL
    for (int first = 0; first < SS_LANES; first += 8) {
        __m256 two[4];
        SS_UNROLL
        for (int step = 0; step < 4; step++) {
            two[step] = ss_cubic_two(pixels, plan, first, step);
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
    return ss_cubic_follow_plan((const SsPixel *)plane.data, &plan);
}

/* In each half of a register, that half's word number `step`, four times. */
SS_KERNEL __m256i ss_cubic_spread(__m256i words, int step)
{
    return _mm256_castps_si256(_mm256_permutevar_ps(_mm256_castsi256_ps(words), _mm256_set1_epi32(step)));
}

/* Five pixels filtered across into two; the register's halves still have to be added. */
SS_KERNEL __m256i ss_cubic_across(const SsPixel *row, __m256i even_taps, __m256i odd_taps)
{
    return _mm256_add_epi16(_mm256_mulhrs_epi16(_mm256_loadu_si256((const __m256i *)row), even_taps),
                            _mm256_mulhrs_epi16(_mm256_loadu_si256((const __m256i *)(row + 1)), odd_taps));
}

/* For eight cells. A weight fills both halves of its word. */
typedef struct {
    uint32_t offsets[8];
    __m256i across[2][2]; /* for the first four cells and the last: taps 0 and 2, taps 1 and 3 */
    __m256i down[4];
} SsCellPlan;

/* The upper and lower pixels of cells `step` and `step + 4`, one cell in each half, at half scale. */
SS_KERNEL void ss_cubic_two_cells(SsPlane plane, const SsCellPlan *plan, int step, __m256i *upper,
                                  __m256i *lower)
{
    const SsPixel *a = (const SsPixel *)plane.data + plan->offsets[step];
    const SsPixel *b = (const SsPixel *)plane.data + plan->offsets[step + 4];
    *upper = *lower = _mm256_setzero_si256();
    SS_UNROLL
    for (int row = 0; row < 5; row++, a += plane.stride, b += plane.stride) {
        const __m256i first = ss_cubic_across(a, ss_cubic_spread(plan->across[0][0], step),
                                              ss_cubic_spread(plan->across[0][1], step));
        const __m256i second = ss_cubic_across(b, ss_cubic_spread(plan->across[1][0], step),
                                               ss_cubic_spread(plan->across[1][1], step));
        const __m256i both = _mm256_add_epi16(_mm256_blend_epi32(first, second, 0xf0),
                                              _mm256_permute2x128_si256(first, second, 0x21));
        if (row < 4) {
            *upper =
                _mm256_add_epi16(*upper, _mm256_mulhrs_epi16(both, ss_cubic_spread(plan->down[row], step)));
        }
        if (row > 0) {
            *lower = _mm256_add_epi16(*lower,
                                      _mm256_mulhrs_epi16(both, ss_cubic_spread(plan->down[row - 1], step)));
        }
    }
}

SS_KERNEL __m256i ss_cubic_doubled_weights(SsLanes weights, int first, float one)
{
    const __m256i whole = _mm256_cvtps_epi32(_mm256_loadu_ps((const float *)&weights + first) * one);
    return _mm256_blend_epi16(whole, _mm256_slli_epi32(whole, 16), 0xaa);
}

SS_KERNEL SsCellPlan ss_cubic_plan_cells(const SsCubicTaps *taps, SsIntLanes offsets, int first)
{
    SsCellPlan plan;
    memcpy(plan.offsets, (const int32_t *)&offsets + first, sizeof plan.offsets);
    SS_UNROLL
    for (int tap = 0; tap < 2; tap++) {
        const __m256i near = ss_cubic_doubled_weights(taps->across[tap], first, SS_CUBIC_ONE);
        const __m256i far = ss_cubic_doubled_weights(taps->across[tap + 2], first, SS_CUBIC_ONE);
        plan.across[0][tap] = _mm256_permute2x128_si256(near, far, 0x20);
        plan.across[1][tap] = _mm256_permute2x128_si256(near, far, 0x31);
    }
    SS_UNROLL
    for (int tap = 0; tap < 4; tap++) {
        plan.down[tap] = ss_cubic_doubled_weights(taps->down[tap], first, INT16_MAX);
    }
    return plan;
}

/* Four samples that share their weights. All of their 5 x 5 pixels are inside the picture. */
SS_KERNEL void ss_cubic_cell_avx2(SsPicture picture, const SsCubicTaps *taps, SsColour colours[4])
{
    const SsPlane plane = picture.plane;
    const SsIntLanes offsets = ss_to_int(taps->top) * plane.stride + ss_to_int(taps->left);
    /* The two rows that the cells below will add. */
    SS_UNROLL
    for (int line = 0; line < SS_LANES / 2; line++) {
        __builtin_prefetch((const SsPixel *)plane.data + offsets[0] +
                           (ptrdiff_t)(5 + line % 2) * plane.stride + 8 * (ptrdiff_t)(line / 2));
    }
    int32_t words[4][2][SS_LANES];
    SS_UNROLL
    for (int first = 0; first < SS_LANES; first += 8) {
        const SsCellPlan plan = ss_cubic_plan_cells(taps, offsets, first);
        __m256i rows[2][4];
        SS_UNROLL
        for (int step = 0; step < 4; step++) {
            ss_cubic_two_cells(plane, &plan, step, &rows[0][step], &rows[1][step]);
        }
        SS_UNROLL
        for (int pixel = 0; pixel < 4; pixel++) {
            const __m256i *row = rows[pixel >> 1];
            const __m256i early =
                pixel & 1 ? _mm256_unpackhi_epi32(row[0], row[1]) : _mm256_unpacklo_epi32(row[0], row[1]);
            const __m256i late =
                pixel & 1 ? _mm256_unpackhi_epi32(row[2], row[3]) : _mm256_unpacklo_epi32(row[2], row[3]);
            _mm256_storeu_si256((__m256i *)&words[pixel][0][first], _mm256_unpacklo_epi64(early, late));
            _mm256_storeu_si256((__m256i *)&words[pixel][1][first], _mm256_unpackhi_epi64(early, late));
        }
    }
    SS_UNROLL
    for (int pixel = 0; pixel < 4; pixel++) {
        colours[pixel] = ss_colour_from_stored(
            (SsLevels){picture.levels.black / 2, picture.levels.step / 2},
            ss_words_stored((SsPixelWords){ss_load_ints(words[pixel][0]), ss_load_ints(words[pixel][1])}));
    }
}
