#include "engine/effects/retime/between.h"

#include "engine/effects/retime/steps.h"
#include "engine/motion/optical_flow.h"

/* Sigmas, in cells. More closes cracks, and bends the edges of movers. */
#define BEND_SIGMA 0.8F
#define LANDED_SIGMA 1.0F
#define DISCORD_SIGMA 2.0F
/* In quarters of those cells: how far a hole takes its motion from. */
#define HOLE_SIGMA 2.5F
/* Of 255: between these differences of the two frames, the picture gives way to a blur. */
#define LEAST_DISCORD 4.0F
#define MOST_DISCORD 24.0F

typedef struct {
    SsImage *onward, *back, *bend; /* the last two are NULL without a third frame */
    SsImage *brightness, *landed, *around;
} Side;

typedef struct {
    Side of[2];
} Sides;

static void clear_sides(Sides *sides)
{
    for (const Side *side = sides->of; side < sides->of + 2; side++) {
        SsImage *const images[] = {side->onward,     side->back,   side->bend,
                                   side->brightness, side->landed, side->around};
        for (size_t i = 0; i < G_N_ELEMENTS(images); i++) {
            ss_image_unref(images[i]);
        }
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sides, clear_sides)

static bool find_steps(SsWork *work, const SsSource *frames, const SsMoments *moments, Sides *sides)
{
    /* Workers on neighbouring frames want the same steps, and so share them out. */
    for (int i = 1; i >= 0; i--) {
        if (moments->far_lengths[i] > 0) {
            ss_step_prefetch(work, frames, moments->far_ends[i], i ? 1 : -1);
        }
        ss_step_prefetch(work, frames, moments->frames[i], i ? -1 : 1);
    }
    for (int i = 0; i < 2; i++) {
        Side *side = &sides->of[i];
        side->onward = ss_step_from(work, frames, moments->frames[i], i ? -1 : 1);
        side->back =
            moments->far_lengths[i] > 0 ? ss_step_from(work, frames, moments->far_ends[i], i ? 1 : -1) : NULL;
        /* Fine detail differs wherever a match is off by a fraction of a pixel. */
        side->brightness =
            ss_brightness_level(work, frames, moments->frames[i], ss_matching_level(frames) + 2);
        if (side->onward && side->back) {
            g_autoptr(SsImage) bend = ss_floats_like(side->back, SS_BEND_LAYERS);
            SS_LAUNCH_OVER(work->device, SsFindBend, bend->plane, .onward = side->onward->plane,
                           .back = side->back->plane, .bend = bend->plane,
                           .back_length = moments->far_lengths[i]);
            side->bend = ss_floats_blurred(bend, BEND_SIGMA);
        }
    }
    return sides->of[0].onward && sides->of[1].onward && ss_work_continues(work);
}

static void send_cells(Sides *sides, int i, const SsMoments *moments, const SsImage *front, float cell)
{
    Side *side = &sides->of[i];
    const Side *other = &sides->of[!i];
    SsDevice *device = side->onward->device;
    const SsSize size = ss_image_size(side->onward);
    g_autoptr(SsImage) path = ss_floats_new(device, size, SS_PATH_LAYERS);
    g_autoptr(SsImage) sums = ss_floats_filled(device, size, SS_LANDED_LAYERS, 0);
    g_autoptr(SsImage) counted = ss_floats_like(sums, SS_LANDED_LAYERS);
    SS_LAUNCH_OVER(device, SsTracePath, size, .onward = side->onward->plane, .reverse = other->onward->plane,
                   .back = ss_plane_of(side->back), .bend = ss_plane_of(side->bend),
                   .other_bend = ss_plane_of(other->bend), .front = ss_plane_of(front), .path = path->plane,
                   .back_length = moments->far_lengths[i], .share = i ? 1 - moments->share : moments->share,
                   .cell = cell);
    SS_LAUNCH_OVER(device, SsSendCells, size, .path = path->plane, .sums = sums->plane, .cell = cell);
    SS_LAUNCH_OVER(device, SsCountLanded, size, .sums = sums->plane, .landed = counted->plane);
    side->landed = ss_floats_blurred(counted, LANDED_SIGMA);
    g_autoptr(SsImage) small = ss_floats_resized(side->landed, ss_size_halved(ss_size_halved(size)));
    side->around = ss_floats_blurred(small, HOLE_SIGMA);
}

/* Returns the share of the picture that is mostly blur. */
static float soften(SsImage *picture, const SsImage *between)
{
    const SsImage raw = ss_image_layers(between, SS_BETWEEN_DISCORD, 1);
    g_autoptr(SsImage) discord = ss_floats_blurred(&raw, DISCORD_SIGMA);
    g_autoptr(SsImage) soft = ss_picture_shrunk(picture, ss_size_halved(ss_image_size(between)));
    SS_LAUNCH_OVER(picture->device, SsSoftenDiscord, picture->plane, .picture = ss_picture_of(picture),
                   .soft = ss_picture_of(soft), .discord = discord->plane, .least = LEAST_DISCORD,
                   .most = MOST_DISCORD);
    g_autoptr(SsGrid) cells = ss_grid_from_image(discord, ss_bounds_of_size(ss_image_size(discord)));
    return ss_grid_area_above(cells, (LEAST_DISCORD + MOST_DISCORD) / 2) / (float)ss_grid_cells(cells);
}

SsImage *ss_picture_between(SsWork *work, const SsSource *frames, const SsSource *shown, SsMoments moments,
                            SsImage *const fronts[2], bool has_alpha, float *lost)
{
    const float cell = (float)(2 << ss_matching_level(frames));
    g_auto(Sides) sides = {0};
    g_autoptr(SsImage) first = ss_source_picture(work, shown, moments.frames[0]);
    g_autoptr(SsImage) second = ss_source_picture(work, shown, moments.frames[1]);
    if (!first || !second || !find_steps(work, frames, &moments, &sides)) {
        return NULL;
    }
    g_autoptr(SsImage) between = ss_floats_like(sides.of[0].onward, SS_BETWEEN_LAYERS);
    SsWeighSides weigh = {.between = between->plane, .share = moments.share, .cell = cell};
    for (int i = 0; i < 2; i++) {
        send_cells(&sides, i, &moments, fronts[i], cell);
        weigh.landed[i] = sides.of[i].landed->plane;
        weigh.around[i] = sides.of[i].around->plane;
        weigh.brightness[i] = ss_plane_of(sides.of[i].brightness);
    }
    ss_device_launch(work->device, SS_KERNEL_ID_SsWeighSides, &weigh, between->plane.area);
    SsImage *result = ss_picture_like(first);
    SS_LAUNCH_OVER(work->device, SsSampleBetween, frames->size,
                   .pictures = {ss_picture_of(first), ss_picture_of(second)}, .between = between->plane,
                   .result = ss_picture_of(result), .cell = cell, .has_alpha = has_alpha);
    *lost = soften(result, between);
    return result;
}
