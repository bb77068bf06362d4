#include "engine/base/specks.h"

/* Samples each way, and the pixels between them. */
#define SIDE 17
#define STRIDE 2
/* In samples. What is longer is an edge or a line of the scenery. */
#define LONGEST_SPECK 14
/* A sample stands out if it differs from the ground by both of these: of 255, and of the most that any does.
 */
#define LEAST_CONTRAST 4.0F
#define CONTRAST_SHARE 0.25F
#define MOST_SPECKLED 0.4F
/* Of the samples. Gravel and granite have specks too, but no plain ground between them. */
#define LEAST_PLAIN 0.6F
/* Of 255. The grains of sand stand out by less. */
#define CLEAR_SPECK 60.0F
/* Of the picture. Fewer are outvoted anyway. */
#define LEAST_SPECKLED 0.15F
/* Fainter specks, such as noise on a wall, lead nothing astray. */
#define LEAST_SPECK 24.0F
#define CELLS 1200
/* In cells. Specks that touch pass for solid, and are outvoted by those round them. */
#define VOTE_SIGMA 2.0F

/* Clears the piece that holds this sample, and returns its longer side. */
static int take_piece(bool *stands_out, int first)
{
    int waiting[SIDE * SIDE] = {first};
    SsArea bounds = {SIDE, SIDE, 0, 0};
    stands_out[first] = false;
    for (int count = 1; count > 0;) {
        const div_t at = div(waiting[--count], SIDE);
        bounds = (SsArea){MIN(bounds.left, at.rem), MIN(bounds.top, at.quot), MAX(bounds.right, at.rem + 1),
                          MAX(bounds.bottom, at.quot + 1)};
        for (int y = MAX(at.quot - 1, 0); y <= MIN(at.quot + 1, SIDE - 1); y++) {
            for (int x = MAX(at.rem - 1, 0); x <= MIN(at.rem + 1, SIDE - 1); x++) {
                if (stands_out[y * SIDE + x]) {
                    stands_out[y * SIDE + x] = false;
                    waiting[count++] = y * SIDE + x;
                }
            }
        }
    }
    return MAX(bounds.right - bounds.left, bounds.bottom - bounds.top);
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

/* 1 for specks; -1 if it is textured all over, or part of something large; 0 if it is plain. Specks are clear
 * if much plain ground shows between them. */
static float vote_of(const float *brightness, SsSize size, SsPoint place, bool *is_clear)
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
    bool stands_out[SIDE * SIDE];
    int count = 0;
    int plain = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        count += stands_out[i] = fabsf(samples[i] - ground) > contrast;
        plain += fabsf(samples[i] - ground) <= LEAST_CONTRAST;
    }
    bool is_solid = (float)count > MOST_SPECKLED * SIDE * SIDE;
    *is_clear = (float)plain > LEAST_PLAIN * SIDE * SIDE && contrast > CONTRAST_SHARE * CLEAR_SPECK;
    for (int i = 0; !is_solid && i < SIDE * SIDE; i++) {
        is_solid = stands_out[i] && take_piece(stands_out, i) > LONGEST_SPECK;
    }
    return is_solid ? -1 : (float)(contrast > CONTRAST_SHARE * LEAST_SPECK);
}

SsGrid *ss_specks_in(const float *brightness, SsSize size)
{
    SsGrid *votes =
        ss_grid_new(ss_bounds_cells(ss_bounds_of_size(size), CELLS, 1), 1, ss_bounds_of_size(size));
    int clear = 0;
    SS_EACH_CELL (votes, x, y) {
        bool is_clear = false;
        *ss_grid_at(votes, 0, x, y) = vote_of(brightness, size, ss_grid_position(votes, x, y), &is_clear);
        clear += is_clear && *ss_grid_at(votes, 0, x, y) > 0;
    }
    ss_grid_blur(votes, VOTE_SIGMA);
    const bool are_many = (float)clear > LEAST_SPECKLED * (float)ss_grid_cells(votes);
    for (int i = 0; i < ss_grid_cells(votes); i++) {
        votes->values[i] = are_many && votes->values[i] > 0.02F;
    }
    return votes;
}
