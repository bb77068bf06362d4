/*
 * These kernels carry a running mean of one channel from frame to frame. Each 8x8 block fetches the mean
 * where the flow points, and keeps it as far as it agrees with the frame. Two grids of blocks, half a block
 * apart, hide each other's edges.
 */
#pragma once

#include "kernels/maths/gather/noise.h"

/* What a mean's blocks know of themselves, in layers for each grid. */
enum {
    SS_MEAN_NOISE, /* the share of a frame's noise variance that is left */
    SS_MEAN_KEPT,  /* the share that came from the mean before */
    SS_MEAN_LAYERS
};

/* At a position in the channel. */
SS_KERNEL SsLanes ss_mean_noise_at(SsPlane blocks, SsLanes x, SsLanes y)
{
    const SsLanes first = ss_pick(blocks, SS_MEAN_NOISE, ss_index_at(blocks, x * 0.125F, y * 0.125F));
    return blocks.layers == SS_MEAN_LAYERS
               ? first
               : 0.5F * (first + ss_pick(blocks, SS_MEAN_LAYERS + SS_MEAN_NOISE,
                                         ss_index_at(blocks, x * 0.125F + 0.5F, y * 0.125F + 0.5F)));
}

/* For each block of a grid: its displacement, what multiplies the noise there, the noise in the mean that it
 * fetches, and how much brighter it has become since. */
enum { SS_PLAN_X, SS_PLAN_Y, SS_PLAN_LEVEL, SS_PLAN_NOISE, SS_PLAN_LIGHT, SS_PLAN_LAYERS };

/* So much that a mean from outside the picture counts for nothing. */
#define SS_UNSEEN_NOISE 1e4F

SS_KERNEL SsLanes ss_noise_level_at(const SsNoise *noise, SsPlane brightness, SsLanes u, SsLanes v)
{
    return ss_noise_at_brightness(
        noise, ss_pick(brightness, 0,
                       ss_index_at(brightness, u * (float)brightness.width, v * (float)brightness.height)));
}

typedef struct {
    SsFlow flow;
    int is_reversed; /* it leads from the other frame to this one */
} SsWayBack;

/* From a position in the frame to the same point in the frame before. */
SS_KERNEL void ss_way_back(SsWayBack back, SsLanes x, SsLanes y, SsLanes way[2])
{
    way[0] = way[1] = ss_lanes(0);
    for (int round = 0; round < (back.is_reversed ? 2 : 1); round++) {
        const SsTaps taps = ss_flow_taps(back.flow, x + way[0], y + way[1]);
        for (int axis = 0; axis < 2; axis++) {
            way[axis] = ss_sample(back.flow.nodes, axis, taps) * (back.is_reversed ? -1.0F : 1.0F);
        }
    }
}

typedef struct {
    SsWayBack back;
    SsPlane brightness, before; /* small */
    float step;                 /* frame pixels in one of theirs */
    float tolerance;            /* a change that is much larger is a slip or a mover */
    SsPlane light;              /* the change times a weight, then the weight */
} SsSurveyLight;

/* Exposure and clouds change a picture too broadly and too faintly for one block to tell it from noise. */
SS_KERNEL void ss_survey_light(const SsSurveyLight *job, int x, int y)
{
    const SsLanes here[2] = {ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F)};
    SsLanes way[2];
    ss_way_back(job->back, here[0] * job->step, here[1] * job->step, way);
    const SsLanes change = ss_get(job->brightness, 0, x, y) -
                           ss_sample(job->before, 0,
                                     ss_taps_at(job->before, here[0] + way[0] * (1 / job->step),
                                                here[1] + way[1] * (1 / job->step)));
    const SsLanes weight = 1.0F / (1.0F + ss_lanes_square(ss_lanes_square(change * (1 / job->tolerance))));
    ss_put(job->light, 0, x, y, change * weight);
    ss_put(job->light, 1, x, y, weight);
}

typedef struct {
    SsWayBack back;
    SsPlane light;        /* as SsSurveyLight leaves it, blurred; or no data */
    int width, height;    /* of the channel */
    float step_x, step_y; /* frame pixels in one of its own */
    SsPlane brightness;   /* of any size */
    SsNoise noise;
    SsPlane before; /* the blocks of the mean that is fetched */
    SsPlane plan;   /* the layers of one grid, then the other's */
} SsPlanBlocks;

SS_KERNEL void ss_plan_blocks(const SsPlanBlocks *job, int i, int j)
{
    for (int grid = 0; grid < job->plan.layers / SS_PLAN_LAYERS; grid++) {
        const SsLanes x = ss_ramp(i) * 8.0F + (float)(4 - 4 * grid);
        const SsLanes y = ss_lanes((float)(8 * j + 4 - 4 * grid));
        SsLanes way[2];
        ss_way_back(job->back, x * job->step_x, y * job->step_y, way);
        const SsLanes there[2] = {x + way[0] * (1 / job->step_x), y + way[1] * (1 / job->step_y)};
        const SsIntLanes is_seen =
            ss_is_inside(there[0] + 4.0F, there[1] + 4.0F, job->width + 12, job->height + 12);
        const SsPlane plan = ss_plane_layers(job->plan, grid * SS_PLAN_LAYERS, SS_PLAN_LAYERS);
        ss_put(plan, SS_PLAN_X, i, j, ss_keep(is_seen, there[0] - x));
        ss_put(plan, SS_PLAN_Y, i, j, ss_keep(is_seen, there[1] - y));
        ss_put(plan, SS_PLAN_LEVEL, i, j,
               ss_noise_level_at(&job->noise, job->brightness, x * (1 / (float)job->width),
                                 y * (1 / (float)job->height)));
        const SsIntLanes place = ss_index_at(job->light, x * ((float)job->light.width / (float)job->width),
                                             y * ((float)job->light.height / (float)job->height));
        ss_put(plan, SS_PLAN_LIGHT, i, j,
               job->light.data ? ss_pick(job->light, 0, place) / ss_pick(job->light, 1, place) : ss_lanes(0));
        ss_put(
            plan, SS_PLAN_NOISE, i, j,
            ss_select(is_seen, ss_mean_noise_at(job->before, there[0], there[1]), ss_lanes(SS_UNSEEN_NOISE)));
    }
}

/* How a block weighs the mean against its frame. */
typedef struct {
    float doubt;     /* how fast a difference beyond the noise's counts against the mean */
    float tolerance; /* the difference that is put down to noise, over the noise's own */
    float drift;     /* what even a perfect match has changed, in noise variances */
    float lasting;   /* the share of the noise that averaging is taken not to remove */
} SsTrust;

#define SS_LANCZOS_TAPS 6
#define SS_LANCZOS_PHASES 32
#define SS_LANCZOS_ONE 16384

typedef struct {
    SsChannel frame, before, after; /* the last two have 16 bits */
    SsPlane plan, blocks;           /* this grid's layers */
    int grid, grids;   /* the last comes first and writes; if there are two, 0 is then mixed in */
    float energies[3]; /* what the squares of the differences of 1x1, 2x2 and 4x4 sums count for */
    SsTrust trust;
    int16_t lanczos[SS_LANCZOS_PHASES][SS_LANCZOS_TAPS]; /* each adds up to SS_LANCZOS_ONE */
} SsCarryBlocks;

/* Eight values of a row, from codes less 32768, times SS_LANCZOS_ONE. In 16-bit lanes the even ones come
 * first. */
SS_KERNEL SsOctet ss_block_fetch_line(SsPlane plane, const int16_t taps[SS_LANCZOS_TAPS], int x, int y,
                                      bool is_inside)
{
#if SS_LANES >= 8 && defined(SS_NATIVE)
    if (is_inside) {
        const uint16_t *first = (const uint16_t *)plane.data + (ptrdiff_t)y * plane.stride + x;
        const __m256i sign = _mm256_set1_epi16(INT16_MIN);
        const __m256i early =
            _mm256_loadu2_m128i((const __m128i *)(first + 1), (const __m128i *)first) ^ sign;
        const __m256i late =
            _mm256_loadu2_m128i((const __m128i *)(first + 9), (const __m128i *)(first + 8)) ^ sign;
        int32_t pairs[3];
        memcpy(pairs, taps, sizeof pairs);
        return _mm256_cvtepi32_ps(_mm256_add_epi32(
            _mm256_add_epi32(
                _mm256_madd_epi16(early, _mm256_set1_epi32(pairs[0])),
                _mm256_madd_epi16(_mm256_alignr_epi8(late, early, 4), _mm256_set1_epi32(pairs[1]))),
            _mm256_madd_epi16(_mm256_alignr_epi8(late, early, 8), _mm256_set1_epi32(pairs[2]))));
    }
#endif
    SsOctet sum = ss_octet_zero();
    for (int tap = 0; tap < SS_LANCZOS_TAPS; tap++) {
        sum = sum + (ss_octet_get_codes(plane, 1, x + tap, y, is_inside) - 32768.0F) * (float)taps[tap];
    }
    return sum;
}

/* In codes less 32768. */
SS_KERNEL void ss_block_fetch(const SsCarryBlocks *job, int fine_x, int fine_y, bool is_inside,
                              SsOctet rows[8])
{
    SsOctet lines[7 + SS_LANCZOS_TAPS];
    float down[SS_LANCZOS_TAPS];
    SS_UNROLL
    for (int tap = 0; tap < SS_LANCZOS_TAPS; tap++) {
        down[tap] =
            (float)job->lanczos[fine_y & (SS_LANCZOS_PHASES - 1)][tap] * (1 / ss_square(SS_LANCZOS_ONE));
    }
    for (int line = 0; line < 7 + SS_LANCZOS_TAPS; line++) {
        lines[line] = ss_block_fetch_line(job->before.plane, job->lanczos[fine_x & (SS_LANCZOS_PHASES - 1)],
                                          (fine_x >> 5) - 2, (fine_y >> 5) + line - 2, is_inside);
    }
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        rows[row] = lines[row] * down[0];
        SS_UNROLL
        for (int tap = 1; tap < SS_LANCZOS_TAPS; tap++) {
            rows[row] = rows[row] + lines[row + tap] * down[tap];
        }
#if SS_LANES >= 8 && defined(SS_NATIVE)
        rows[row] =
            is_inside ? __builtin_shufflevector(rows[row], rows[row], 0, 4, 1, 5, 2, 6, 3, 7) : rows[row];
#endif
    }
}

/* 1 for the noise of one frame. */
SS_KERNEL float ss_block_energy(const SsCarryBlocks *job, const SsOctet rows[8])
{
    SsOctet sums[3] = {ss_octet_zero(), ss_octet_zero(), ss_octet_zero()};
    SsOctet pairs[4];
    SS_UNROLL
    for (int pair = 0; pair < 4; pair++) {
        const SsOctet *two = rows + (ptrdiff_t)2 * pair;
        sums[0] = sums[0] + two[0] * two[0] + two[1] * two[1];
        pairs[pair] = (two[0] + two[1]) + ss_octet_swapped(two[0] + two[1], 1);
        sums[1] = sums[1] + pairs[pair] * pairs[pair];
    }
    SS_UNROLL
    for (int pair = 0; pair < 4; pair += 2) {
        const SsOctet quad =
            (pairs[pair] + pairs[pair + 1]) + ss_octet_swapped(pairs[pair] + pairs[pair + 1], 2);
        sums[2] = sums[2] + quad * quad;
    }
    return ss_octet_sum(sums[0] * job->energies[0] + sums[1] * job->energies[1] + sums[2] * job->energies[2]);
}

SS_KERNEL void ss_block_carry(const SsCarryBlocks *job, int i, int j, int fine_x, int fine_y, int is_deep,
                              bool is_inside)
{
    /* A grid's share rises towards its blocks' middles; with the other's, it adds up to 1. */
    static const float rise[8] = {0.06F, 0.19F, 0.31F, 0.44F, 0.44F, 0.31F, 0.19F, 0.06F};
    const int left = 8 * i - 4 * job->grid;
    const int top = 8 * j - 4 * job->grid;
    const float gain = job->after.levels.step / job->frame.levels.step;
    const float offset = job->after.levels.black - gain * job->frame.levels.black;
    const float light =
        *ss_float_at(job->plan, SS_PLAN_LIGHT, i, j) * (job->after.levels.step / SS_ROOT_THIRD);
    SsOctet own[8];
    SsOctet change[8];
    ss_block_fetch(job, fine_x, fine_y, is_inside, change);
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        own[row] = ss_octet_get_codes(job->frame.plane, is_deep, left, top + row, is_inside) * gain + offset;
        change[row] = change[row] - own[row] + (light + 32768);
    }
    const SsTrust trust = job->trust;
    const float noise = *ss_float_at(job->plan, SS_PLAN_NOISE, i, j);
    const float energy = ss_block_energy(job, change) / *ss_float_at(job->plan, SS_PLAN_LEVEL, i, j);
    const float kept =
        1 / (1 + noise + trust.drift + trust.doubt * ss_max(energy - trust.tolerance * (1 + noise), 0));
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        SsOctet mean = own[row] + change[row] * kept;
        if (job->grid + 1 < job->grids) {
            const SsOctet other = ss_octet_get_codes(job->after.plane, 1, left, top + row, is_inside);
            mean = other + (mean - other) * (ss_octet_load(rise) + rise[row]);
        }
        ss_octet_put_words(job->after.plane, left, top + row, mean, is_inside);
    }
    if (ss_team_leads()) {
        *ss_float_at(job->blocks, SS_MEAN_NOISE, i, j) =
            ss_mix(ss_square(1 - kept) + kept * kept * noise, 1 - kept, trust.lasting);
        *ss_float_at(job->blocks, SS_MEAN_KEPT, i, j) = kept;
    }
}

/* One block at a time. */
SS_KERNEL void ss_carry_blocks(const SsCarryBlocks *job, int i, int j)
{
    const SsPlane plane = job->frame.plane;
    const int left = 8 * i - 4 * job->grid;
    const int top = 8 * j - 4 * job->grid;
    const int fine_x = left * SS_LANCZOS_PHASES +
                       (int)floorf(*ss_float_at(job->plan, SS_PLAN_X, i, j) * SS_LANCZOS_PHASES + 0.5F);
    const int fine_y = top * SS_LANCZOS_PHASES +
                       (int)floorf(*ss_float_at(job->plan, SS_PLAN_Y, i, j) * SS_LANCZOS_PHASES + 0.5F);
    if (job->grid + 1 == job->grids) {
        ss_prefetch_band(job->before.plane, 2, left, (fine_y >> 5) + 11);
        ss_prefetch_band(job->after.plane, 2, left, top + 8);
        ss_prefetch_band(plane, 1 + job->frame.deep, left, top + 8);
    }
    if (ss_int_min(ss_int_min(left, top), ss_int_min(fine_x >> 5, fine_y >> 5) - 2) >= 0 &&
        ss_int_max(left, (fine_x >> 5) + 3) + 8 <= plane.width &&
        ss_int_max(top, (fine_y >> 5) + 3) + 8 <= plane.height) {
        /* Each depth gets code of its own. */
        if (job->frame.deep) {
            ss_block_carry(job, i, j, fine_x, fine_y, 1, true);
        } else {
            ss_block_carry(job, i, j, fine_x, fine_y, 0, true);
        }
    } else {
        ss_block_carry(job, i, j, fine_x, fine_y, job->frame.deep, false);
    }
}

/* For each cell of 4 x 4 pixels: the shares of the two means, and what multiplies the noise's variance in the
 * end. */
enum { SS_FUSING_FORWARDS, SS_FUSING_BACKWARDS, SS_FUSING_NOISE, SS_FUSING_LAYERS };

typedef struct {
    SsPlane blocks[2];
    float overlap; /* both means hold the frame itself; 1 counts it once */
    SsPlane brightness;
    SsNoise noise;
    SsPlane cells;
} SsWeighMeans;

SS_KERNEL void ss_weigh_means(const SsWeighMeans *job, int i, int j)
{
    const SsLanes x = ss_ramp(i) + 0.5F;
    const SsLanes y = ss_lanes((float)j + 0.5F);
    SsLanes weights[2];
    for (int side = 0; side < 2; side++) {
        weights[side] = 1.0F / ss_mean_noise_at(job->blocks[side], 4.0F * x, 4.0F * y);
    }
    const SsLanes total = weights[0] + weights[1];
    ss_put(job->cells, SS_FUSING_FORWARDS, i, j, weights[0] / (total - job->overlap));
    ss_put(job->cells, SS_FUSING_BACKWARDS, i, j, weights[1] / (total - job->overlap));
    ss_put(job->cells, SS_FUSING_NOISE, i, j,
           ss_noise_level_at(&job->noise, job->brightness, x * (1 / (float)job->cells.width),
                             y * (1 / (float)job->cells.height)) /
               ss_at_least(total - 1.0F, 1));
}

typedef struct {
    SsChannel frame, means[2];
    SsPlane cells;
    SsPlane fused;
} SsFuseMeans;

SS_KERNEL void ss_fuse_means(const SsFuseMeans *job, int x, int y)
{
    const SsLanes own = ss_channel_get(job->frame, x, y);
    const SsIntLanes cell = ss_to_int(ss_ramp(x)) >> 2;
    SsLanes sum = own;
    SS_UNROLL
    for (int side = 0; side < 2; side++) {
        sum += (ss_channel_get(job->means[side], x, y) - own) *
               ss_gather_near(ss_float_at(job->cells, side, 0, y / 4), cell);
    }
    ss_put(job->fused, 0, x, y, sum);
}
