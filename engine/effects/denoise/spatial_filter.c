#include "engine/effects/denoise/spatial_filter.h"

#include "engine/gather/noise.h"
#include "kernels/chain.h"

#define LEVELS 4
/* Colour has less detail to lose than brightness. */
#define COLOUR_CAUTION 1.1F
/* Resampling gathers the noise that is left into the middle frequencies. */
#define MIDDLE_CAUTION 1.55F
#define LIFT 0.9F
/* Of the noise's variance. */
#define RIPPLE_SHARE 0.028F
#define SMALLEST_SIDE 16
/* A grid with fewer leaves most of a card idle. */
#define FEW_BLOCKS 1500

/* The first 2, 4, 6 or 8 of these spread evenly over a block. */
static const struct {
    int x, y;
} shifts[] = {{0, 0}, {4, 4}, {2, 6}, {6, 2}, {1, 3}, {5, 7}, {3, 1}, {7, 5}};

typedef struct {
    int first_level;
    int first_coefficient; /* 1 spares a block's mean */
    float thresholds[2];   /* of the first, steep pass and of the Wiener pass */
    int grids[2][2];       /* for each pass: brightness, colour */
} Recipe;

/* The channels of one pyramid level that are cleaned together. */
typedef struct {
    const Recipe *recipe;
    const SsNoise *noise;
    const SsImage *noise_left;
    SsImage *sums;
    int level, first_channel;
    bool is_side_by_side; /* all grids of a pass go in one launch, each with sums of its own */
} Channels;

/* Colour blotches that still grow at the coarsest measured scale are taken to grow on, half as fast. */
static float variance_at(const SsNoise *noise, int channel, int scale)
{
    const int last = SS_NOISE_SCALES - 1;
    const float variance = noise->variance[MIN(scale, last)][channel];
    const float growth = ss_clamp(variance / noise->variance[last - 1][channel], 1, 4);
    return scale > last && channel > 0 ? variance * sqrtf(growth) : variance;
}

/* A block's high frequencies are the finest Haar scale at this level, its low ones two coarser. */
static void fill_coefficients(SsShrinkBlocks *job, const Channels *channels, int layer)
{
    const int channel = channels->first_channel + layer;
    const float averaged = 1 / (float)(1 << (2 * channels->level));
    for (int i = channels->recipe->first_coefficient; i < 64; i++) {
        const int across = i / 8;
        const int down = i % 8;
        const int frequency = MAX(across, down);
        const int scale = channels->level + (frequency >= 4 ? 0 : (frequency >= 2 ? 1 : 2));
        const float variance =
            variance_at(channels->noise, channel, scale) * averaged * (channel ? COLOUR_CAUTION : 1);
        const bool is_fine = scale == 0 && channel == 0;
        float shape = 1;
        if (channels->level == 0) {
            const float frequency_squared = (ss_square((float)across) + ss_square((float)down)) / 64;
            shape = (is_fine ? 1 : MIDDLE_CAUTION) * expf(-frequency_squared * (channel ? 0.5F : 0.12F));
            job->lift[i] = LIFT * frequency_squared;
        }
        (is_fine ? job->fine : job->coarse)[layer][i] = variance * shape;
    }
}

static void add_grids(SsChain *chain, SsShrinkBlocks *job, int count)
{
    ss_chain_add(chain, (SsLink){SS_KERNEL_ID_SsShrinkBlocks,
                                 job,
                                 {0, 0, ss_divide_up(job->noisy.width + 7, 8), count * job->grid_rows},
                                 .pace = {8, 8}});
}

static void shrink(SsChain *chain, const Channels *channels, SsPlane noisy, SsPlane pilot, SsPlane result)
{
    const int pass = pilot.data != NULL;
    SsShrinkBlocks job = {.noisy = noisy,
                          .pilot = pilot,
                          .noise_left = channels->noise_left->plane,
                          .sums = channels->sums->plane,
                          .threshold = channels->recipe->thresholds[pass],
                          .grid_rows = ss_divide_up(noisy.height + 7, 8)};
    SsResolveBlocks resolve = {job.sums, result};
    int count = 0;
    for (int layer = 0; layer < noisy.layers; layer++) {
        const int grids = channels->recipe->grids[pass][channels->first_channel + layer > 0];
        fill_coefficients(&job, channels, layer);
        for (int grid = 0; grid < grids; grid++) {
            /* The two passes use different grids, so that their block edges do not add up. */
            job.grids[count] = (SsBlockGrid){layer, (shifts[grid].x + (pass ? 0 : 2)) % 8,
                                             (shifts[grid].y + (pass ? 0 : 1)) % 8};
            if (channels->is_side_by_side) {
                count++;
            } else {
                add_grids(chain, &job, 1);
            }
        }
        resolve.grid_counts[layer] = channels->is_side_by_side ? grids : 1;
    }
    if (channels->is_side_by_side) {
        add_grids(chain, &job, count);
    }
    ss_chain_add(chain, (SsLink){SS_KERNEL_ID_SsResolveBlocks, &resolve, result.area, .pace = {1, 8}});
}

static SsImage *clean_level(const Recipe *recipe, const SsImage *noisy, const SsImage *noise_left,
                            const SsNoise *noise, int level)
{
    const SsSize size = ss_image_size(noisy);
    const bool is_side_by_side =
        ss_device_is_wide(noisy->device) && size.width * size.height < 64 * FEW_BLOCKS;
    const int at_once = is_side_by_side ? 3 : 1;
    /* The Wiener pass has the most grids. */
    const int grids = is_side_by_side ? recipe->grids[1][0] + 2 * recipe->grids[1][1] : 1;
    g_assert(grids <= SS_MOST_BLOCK_GRIDS);
    g_autoptr(SsImage) sums = ss_floats_filled(
        noisy->device,
        (SsSize){size.width + 2 * SS_BLOCK_MARGIN + SS_ROW_PADDING / 2, size.height + 2 * SS_BLOCK_MARGIN},
        2 * grids, 0);
    g_autoptr(SsImage) pilot = ss_floats_new(noisy->device, size, at_once);
    SsImage *clean = ss_floats_new(noisy->device, size, 3);
    for (int first = 0; first < 3; first += at_once) {
        const Channels channels = {recipe, noise,          noise_left, sums, recipe->first_level + level,
                                   first,  is_side_by_side};
        const SsPlane planes = ss_plane_layers(noisy->plane, first, at_once);
        SsChain chain = {noisy->device};
        shrink(&chain, &channels, planes, ss_plane_of(NULL), pilot->plane);
        shrink(&chain, &channels, planes, pilot->plane, ss_plane_layers(clean->plane, first, at_once));
        ss_chain_run(&chain);
    }
    return clean;
}

static void finish(const Recipe *recipe, SsMerged *merged, const SsNoise *noise)
{
    SsMerged levels[LEVELS] = {{ss_image_ref(merged->opponent), ss_image_ref(merged->noise_left)}};
    int count = 1;
    for (; count < LEVELS && MIN(levels[count - 1].opponent->plane.width,
                                 levels[count - 1].opponent->plane.height) >= 2 * SMALLEST_SIDE;
         count++) {
        levels[count] = (SsMerged){ss_floats_halved(levels[count - 1].opponent, 0),
                                   ss_floats_halved(levels[count - 1].noise_left, 0)};
    }
    SsImage *coarse = NULL;
    for (int level = count - 1; level >= 0; level--) {
        SsImage *clean = clean_level(recipe, levels[level].opponent, levels[level].noise_left, noise, level);
        if (coarse) {
            g_autoptr(SsImage) halved = ss_floats_halved(clean, 0);
            SS_LAUNCH_OVER(clean->device, SsAdoptCoarse, halved->plane, clean->plane, halved->plane,
                           coarse->plane);
        }
        ss_image_replace(&coarse, clean);
        ss_merged_clear(&levels[level]);
    }
    ss_image_replace(&merged->opponent, coarse);
}

void ss_spatial_filter(SsMerged *merged, const SsNoise *noise)
{
    const Recipe recipe = {0, 1, {16.7F, 1.12F}, {{6, 2}, {8, 4}}};
    finish(&recipe, merged, noise);
}

void ss_spatial_filter_shift(SsMerged *shift, const SsNoise *noise)
{
    const Recipe recipe = {1, 0, {15.0F, 1.0F}, {{2, 2}, {2, 2}}};
    finish(&recipe, shift, noise);
}

SsImage *ss_merged_picture(SsWork *work, const SsMerged *merged, const SsImage *original,
                           const SsNoise *noise, SsDenoiseMix mix)
{
    /* Only RGB files cut noise off at black and white; YUV has room beyond them. */
    const SsColourFormat *colour = &ss_scene_info(work->scene)->colour;
    const float clipped = colour->rgb && !colour->floating ? mix.strength * mix.luma : 0;
    SsImage *result = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsJoinPicture, result->plane, merged->opponent->plane,
                   ss_picture_of(original), ss_picture_of(result), clipped * ss_noise_sigma(noise, 64),
                   clipped * ss_noise_sigma(noise, 191), mix.luma, mix.colour, mix.shows_removed,
                   RIPPLE_SHARE * ss_square(mix.strength) * noise->variance[0][0]);
    return result;
}
