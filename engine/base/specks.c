#include "engine/base/specks.h"

/* Samples each way, and the pixels between them. */
#define SIDE 17
#define STRIDE 2
#define THICK 4
/* A sample stands out if it differs from the ground by both of these: of 255, and of the most that any does.
 */
#define LEAST_CONTRAST 4.0F
#define CONTRAST_SHARE 0.25F
#define MOST_SPECKLED 0.4F
/* Fainter specks, such as noise on a wall, lead nothing astray. */
#define LEAST_SPECK 24.0F
#define CELLS 1200
/* In cells. Specks that touch pass for solid, and are outvoted by those round them. */
#define VOTE_SIGMA 2.0F

static bool is_thick(bool stands_out[SIDE][SIDE], int left, int top)
{
    bool all = true;
    for (int i = 0; all && i < THICK * THICK; i++) {
        all = stands_out[top + i / THICK][left + i % THICK];
    }
    return all;
}

/* The commonest brightness, roughly. */
static float ground_of(const float *samples)
{
    enum { BINS = 32 };
    int counts[BINS] = {0};
    float sums[BINS] = {0};
    int most = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int bin = CLAMP((int)samples[i] * BINS / 256, 0, BINS - 1);
        sums[bin] += samples[i];
        most = ++counts[bin] > counts[most] ? bin : most;
    }
    return sums[most] / (float)counts[most];
}

/* 1 for specks; -1 if it is textured all over, or part of something large; 0 if it is plain. */
static float vote_of(const float *brightness, SsSize size, SsPoint place)
{
    float samples[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        const ptrdiff_t x = CLAMP((int)place.x + (i % SIDE - SIDE / 2) * STRIDE, 0, size.width - 1);
        const ptrdiff_t y = CLAMP((int)place.y + (i / SIDE - SIDE / 2) * STRIDE, 0, size.height - 1);
        samples[i] = brightness[y * size.width + x];
    }
    const float ground = ground_of(samples);
    float contrast = LEAST_CONTRAST;
    for (int i = 0; i < SIDE * SIDE; i++) {
        contrast = MAX(contrast, CONTRAST_SHARE * fabsf(samples[i] - ground));
    }
    bool stands_out[SIDE][SIDE];
    int count = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        count += stands_out[i / SIDE][i % SIDE] = fabsf(samples[i] - ground) > contrast;
    }
    /* Something thick that reaches the rim goes on beyond it. */
    bool is_solid = (float)count > MOST_SPECKLED * SIDE * SIDE;
    for (int i = 0; !is_solid && i <= SIDE - THICK; i++) {
        is_solid = is_thick(stands_out, i, 0) || is_thick(stands_out, i, SIDE - THICK) ||
                   is_thick(stands_out, 0, i) || is_thick(stands_out, SIDE - THICK, i);
    }
    return is_solid ? -1 : (float)(contrast > CONTRAST_SHARE * LEAST_SPECK);
}

SsGrid *ss_specks_in(const float *brightness, SsSize size)
{
    SsGrid *votes =
        ss_grid_new(ss_bounds_cells(ss_bounds_of_size(size), CELLS, 1), 1, ss_bounds_of_size(size));
    SS_EACH_CELL (votes, x, y) {
        *ss_grid_at(votes, 0, x, y) = vote_of(brightness, size, ss_grid_position(votes, x, y));
    }
    ss_grid_blur(votes, VOTE_SIGMA);
    for (int i = 0; i < ss_grid_cells(votes); i++) {
        votes->values[i] = votes->values[i] > 0.02F;
    }
    return votes;
}
