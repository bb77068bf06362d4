#include "engine/effects/denoise/spatial_filter.h"

#include "engine/gather/noise.h"
#include "kernels/chain.h"

#define MOST_LEVELS 4
#define SMALLEST_SIDE 16
/* Of the noise's variance. More would wipe out faint texture with the blocks' ripple. */
#define RIPPLE_SHARE 0.028F

typedef struct {
    int levels;          /* each catches blotches that are twice as wide */
    int grids[2];        /* of the first, steep pass and of the Wiener pass; more hide the blocks better */
    float thresholds[2]; /* of the same, in variances: more trades detail for calm */
    float middle; /* on those, as resampling gathers the noise that is left into the middle frequencies */
    float lift;   /* of the finest detail, which resampling has softened */
} Recipe;

/* The first 2, 4, 6 or 8 of these spread evenly over a block. */
static const struct {
    int x, y;
} shifts[] = {{0, 0}, {4, 4}, {2, 6}, {6, 2}, {1, 3}, {5, 7}, {3, 1}, {7, 5}};

/* One level of one channel. */
typedef struct {
    const Recipe *recipe;
    const SsNoise *noise;
    int channel, level;
    const SsImage *noisy, *noise_left;
} Level;

/* Colour blotches that still grow at the coarsest measured scale are taken to grow on, half as fast. */
static float variance_at(const SsNoise *noise, int channel, int scale)
{
    const int last = SS_NOISE_SCALES - 1;
    const float variance = noise->variance[MIN(scale, last)][channel];
    const float growth = ss_clamp(variance / noise->variance[last - 1][channel], 1, 4);
    return scale > last && channel > 0 ? variance * sqrtf(growth) : variance;
}

/* A block's high frequencies are the finest Haar scale at this level, its low ones two coarser. Its mean is
 * spared. */
static void fill_coefficients(SsShrinkBlocks *job, const Level *level, int pass)
{
    const Recipe *recipe = level->recipe;
    /* With little noise, little was resampled. */
    const float lift = recipe->lift * ss_ease(level->noise->variance[0][0], 10, 150);
    for (int i = 0; i < 64; i++) {
        const div_t frequency = div(i, 8);
        const int higher = MAX(frequency.quot, frequency.rem);
        const int scale = level->level + (higher >= 4 ? 0 : (higher >= 2 ? 1 : 2));
        const float fineness =
            level->level ? 0 : (float)(frequency.quot * frequency.quot + frequency.rem * frequency.rem) / 64;
        const float shape = level->level ? 1 / (float)(1 << (2 * level->level))
                                         : (scale ? recipe->middle : 1) * expf(-0.12F * fineness);
        job->variances[i] =
            i ? variance_at(level->noise, level->channel, scale) * shape * recipe->thresholds[pass] : 0;
        job->gains[i] = 1 + (pass ? lift * fineness : 0);
    }
}

/* A window that hides a block's edges, at a place that is this far into the grid's blocks. */
static float window_at(int x, int y)
{
    static const float taper[8] = {0.2F, 0.6F, 0.9F, 1, 1, 0.9F, 0.6F, 0.2F};
    return taper[x & 7] * taper[y & 7];
}

static void shrink(SsChain *chain, const Level *level, const SsImage *pilot, SsImage *result)
{
    const int pass = pilot != NULL;
    const int grids = level->recipe->grids[pass];
    SsShrinkBlocks job = {.noisy = level->noisy->plane,
                          .pilot = ss_plane_of(pilot),
                          .noise_left = level->noise_left->plane,
                          .result = result->plane};
    fill_coefficients(&job, level, pass);
    for (int grid = 0; grid < grids; grid++) {
        /* The two passes use different grids, so that their block edges do not add up. */
        job.shift_x = (shifts[grid].x + (pass ? 0 : 2)) % 8;
        job.shift_y = (shifts[grid].y + (pass ? 0 : 6)) % 8;
        job.is_first = grid == 0;
        for (int i = 0; i < 64; i++) {
            float total = 0;
            for (int other = 0; other < grids; other++) {
                total += window_at(i % 8 - shifts[grid].x + shifts[other].x,
                                   i / 8 - shifts[grid].y + shifts[other].y);
            }
            job.shares[i] = window_at(i % 8, i / 8) / total;
        }
        const SsArea blocks = {0, 0, ss_divide_up(job.noisy.width + job.shift_x, 8),
                               ss_divide_up(job.noisy.height + job.shift_y, 8)};
        ss_chain_add(chain, (SsLink){SS_KERNEL_ID_SsShrinkBlocks, &job, blocks, .pace = {8, 8}});
    }
}

static SsImage *clean_level(const Level *level)
{
    g_autoptr(SsImage) pilot = ss_floats_like(level->noisy, 1);
    SsImage *clean = ss_floats_like(level->noisy, 1);
    SsChain chain = {clean->device};
    shrink(&chain, level, NULL, pilot);
    shrink(&chain, level, pilot, clean);
    ss_chain_run(&chain);
    return clean;
}

SsImage *ss_spatial_filter(const SsImage *noisy, const SsImage *noise_left, const SsNoise *noise, int channel,
                           SsFinish finish)
{
    /* For brightness, then for colour. */
    static const Recipe recipes[][2] = {
        [SS_FINISH_FRESH] = {{2, {2, 2}, {13.4F, 1.1F}, 1.04F, 0.1F}, {2, {1, 2}, {18, 1.5F}, 1.3F, 0}},
        [SS_FINISH_LASTING] = {{2, {2, 2}, {16.7F, 1.12F}, 0.9F, 0.025F}, {2, {1, 2}, {9, 0.6F}, 1.3F, 0}},
        [SS_FINISH_THOROUGH] = {{MOST_LEVELS, {6, 8}, {16.7F, 1.12F}, 1.55F},
                                {MOST_LEVELS, {2, 4}, {18.4F, 1.23F}, 1.4F}}};
    const Recipe *recipe = &recipes[finish][channel > 0];
    g_autoptr(GPtrArray) held = ss_image_list_new();
    Level levels[MOST_LEVELS] = {{recipe, noise, channel, 0, noisy, noise_left}};
    int count = 1;
    for (; count < recipe->levels && MIN(noisy->plane.width, noisy->plane.height) >> count >= SMALLEST_SIDE;
         count++) {
        SsImage *halves[2] = {ss_floats_halved(levels[count - 1].noisy, 0),
                              ss_floats_halved(levels[count - 1].noise_left, 0)};
        g_ptr_array_add(held, halves[0]);
        g_ptr_array_add(held, halves[1]);
        levels[count] = (Level){recipe, noise, channel, count, halves[0], halves[1]};
    }
    SsImage *coarse = NULL;
    while (count-- > 0) {
        SsImage *clean = clean_level(&levels[count]);
        if (coarse) {
            g_autoptr(SsImage) halved = ss_floats_halved(clean, 0);
            SS_LAUNCH_OVER(clean->device, SsAdoptCoarse, halved->plane, .fine = clean->plane,
                           .halved = halved->plane, .coarse = coarse->plane);
        }
        ss_image_replace(&coarse, clean);
    }
    return coarse;
}

SsDenoiseMix ss_mix_with_ripple(SsDenoiseMix mix, const SsNoise *noise, float strength)
{
    mix.ripple = RIPPLE_SHARE * ss_square(strength) * noise->variance[0][0];
    return mix;
}

SsImage *ss_cleaned_picture(SsWork *work, const GPtrArray *channels, const SsImage *original,
                            const SsNoise *noise, float strength, SsDenoiseMix mix)
{
    /* Only RGB files cut noise off at black and white; YUV has room beyond them. */
    const SsColourFormat *colour = &ss_scene_info(work->scene)->colour;
    const float clipped = colour->rgb && !colour->floating ? strength * mix.luma : 0;
    SsImage *const *clean = (SsImage **)channels->pdata;
    SsImage *result = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsJoinPicture, result->plane,
                   .clean = {clean[0]->plane, clean[1]->plane, clean[2]->plane},
                   .original = ss_picture_of(original), .result = ss_picture_of(result),
                   .dark_sigma = clipped * ss_noise_sigma(noise, 64),
                   .bright_sigma = clipped * ss_noise_sigma(noise, 191),
                   .mix = ss_mix_with_ripple(mix, noise, strength));
    return result;
}
