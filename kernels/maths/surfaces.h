/*
 * These kernels look at a flat surface head on, and lay artwork on it. A surface's own positions run from 0
 * to 1 each way. Artwork is linear light times alpha, then alpha.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/cubic.h"
#include "kernels/base/noise.h"

/* The cells of an image that covers a rectangle of a surface, and where a picture shows them. */
typedef struct {
    float left, top, step_x, step_y;
    float to_ray[9];
    SsLens lens;
} SsSurfaceCells;

SS_KERNEL SsSighting ss_surface_cell_seen(const SsSurfaceCells *cells, SsLanes x, SsLanes y)
{
    const SsVector place = {cells->left + x * cells->step_x, cells->top + y * cells->step_y, ss_lanes(1)};
    return ss_lens_project(&cells->lens, ss_rotate(cells->to_ray, place));
}

/* A view has colour, and how well each cell is seen. */
enum { SS_VIEW_SEEN = 3, SS_VIEW_LAYERS };

typedef struct {
    SsPicture picture;
    SsPlane view;
    SsSurfaceCells cells;
    int taps; /* each way */
} SsRectify;

SS_KERNEL void ss_rectify(const SsRectify *job, int x, int y)
{
    const float step = 1 / (float)job->taps;
    SsColour sum = ss_colour_grey(0);
    SsLanes inside = ss_lanes(1);
    for (int down = 0; down < job->taps; down++) {
        for (int across = 0; across < job->taps; across++) {
            const SsSighting seen =
                ss_surface_cell_seen(&job->cells, ss_ramp(x) + ((float)across + 0.5F) * step,
                                     ss_lanes((float)y + ((float)down + 0.5F) * step));
            inside = ss_keep(seen.in_front & ss_is_inside(seen.x - 1.0F, seen.y - 1.0F,
                                                          job->picture.plane.width - 2,
                                                          job->picture.plane.height - 2),
                             inside);
            sum = ss_colour_add_scaled(
                sum,
                ss_picture_sample(job->picture, ss_lanes_clamp(seen.x, 0, (float)job->picture.plane.width),
                                  ss_lanes_clamp(seen.y, 0, (float)job->picture.plane.height)),
                ss_lanes(step * step));
        }
    }
    ss_colour_put(job->view, 0, x, y, sum);
    ss_put(job->view, SS_VIEW_SEEN, x, y, inside);
}

enum { SS_ARTWORK_ALPHA = 3, SS_ARTWORK_LAYERS };
#define SS_ARTWORK_LEVELS 10

typedef struct {
    SsPicture picture;
    const float *light_table;
    float primaries[9]; /* into the clip's */
    SsPlane artwork;
} SsArtworkFromPicture;

SS_KERNEL void ss_artwork_from_picture(const SsArtworkFromPicture *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    const SsColour light =
        ss_colour_turned(job->primaries, ss_light_from_stored(job->light_table, ss_words_stored(words)));
    ss_colour_put(job->artwork, 0, x, y, ss_colour_scaled(light, ss_words_alpha(words)));
    ss_put(job->artwork, SS_ARTWORK_ALPHA, x, y, ss_words_alpha(words));
}

typedef struct {
    SsPlane artwork; /* changed in place */
    SsSurfaceCells cells;
    SsPlane stroke;   /* a mask of the picture */
    SsPicture cloned; /* no data for plain paint */
    const float *light_table;
    float light[3];
    float across, down; /* to where it is cloned from */
} SsPaintStroke;

SS_KERNEL void ss_paint_stroke_on(const SsPaintStroke *job, int x, int y)
{
    const SsSighting seen = ss_surface_cell_seen(&job->cells, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    const SsLanes cover = ss_at_most(ss_sample(job->stroke, 0, ss_taps_at(job->stroke, seen.x, seen.y)), 1);
    if (!ss_any_within(cover > 0.0F, x, job->artwork.width)) {
        return;
    }
    SsColour light = {{ss_lanes(job->light[0]), ss_lanes(job->light[1]), ss_lanes(job->light[2])}};
    if (job->cloned.plane.data) {
        light =
            ss_light_from_colour(job->light_table, job->cloned.levels,
                                 ss_picture_sample(job->cloned, seen.x + job->across, seen.y + job->down));
    }
    ss_colour_put(job->artwork, 0, x, y, ss_colour_mix(ss_colour_get(job->artwork, 0, x, y), light, cover));
    ss_put(job->artwork, SS_ARTWORK_ALPHA, x, y,
           ss_lanes_mix(ss_get(job->artwork, SS_ARTWORK_ALPHA, x, y), ss_lanes(1), cover));
}

/* What a frame does to a surface, against the frame where it was pinned. */
enum {
    SS_LOOK_GAIN = 0,      /* of its light */
    SS_LOOK_EXPECTED = 3,  /* its broad colour, if nothing hides it */
    SS_LOOK_TOLERANCE = 6, /* for that */
    SS_LOOK_SUSPECT,       /* 1 where another colour means that something is in front */
    SS_LOOK_HIDDEN,        /* by scenery */
    SS_LOOK_SCREEN,        /* 1 where it is one strong colour, which can be keyed */
    SS_LOOK_LAYERS
};

/* In coded values: what is darker or brighter than this is no change of light. */
#define SS_DEEPEST_SHADE 0.3F
#define SS_BRIGHTEST_GLINT 1.4F

/* How far a colour lies from all that light could make of another. Shade is bluer than sunlight. */
SS_KERNEL SsLanes ss_colour_misfit(SsColour colour, SsColour expected)
{
    const SsLanes energy = ss_colour_distance_squared(expected, ss_colour_grey(0)) + 30.0F;
    const SsLanes gain =
        ss_lanes_clamp((colour.channel[0] * expected.channel[0] + colour.channel[1] * expected.channel[1] +
                        colour.channel[2] * expected.channel[2]) /
                           energy,
                       SS_DEEPEST_SHADE, SS_BRIGHTEST_GLINT);
    return ss_lanes_sqrt(ss_colour_distance_squared(colour, ss_colour_scaled(expected, gain))) -
           0.12F * ss_at_least(1.0F - gain, 0) * ss_lanes_sqrt(energy);
}

/* A screen keeps its hue in any shade, so what is dark has less room to differ from it. */
SS_KERNEL SsLanes ss_screen_tolerance(SsLanes tolerance, SsLanes screen, SsColour colour, SsColour expected)
{
    const SsLanes shade =
        (ss_colour_brightness(colour) + 1.0F) / (ss_at_least(ss_colour_brightness(expected), 0) + 1.0F);
    return tolerance * ss_lanes_mix(ss_lanes(1), ss_lanes_clamp(shade, SS_DEEPEST_SHADE, 1), screen);
}

typedef struct {
    SsPlane levels[SS_ARTWORK_LEVELS]; /* each half the one before */
    int count;
    SsLens lens;
    float from_ray[9];      /* to the first level's pixels */
    float inverse_depth[3]; /* times a ray */
} SsPinnedArtwork;

SS_KERNEL SsVector ss_surface_under(const float from_ray[9], SsVector ray)
{
    const SsVector place = ss_rotate(from_ray, ray);
    const SsLanes scale = 1.0F / ss_at_least(place.z, 1e-6F);
    const SsVector flat = {ss_lanes_clamp(place.x * scale, -1e7F, 1e7F),
                           ss_lanes_clamp(place.y * scale, -1e7F, 1e7F), place.z};
    return flat;
}

SS_KERNEL SsLanes ss_artwork_inverse_depth(const SsPinnedArtwork *artwork, SsVector ray)
{
    return artwork->inverse_depth[0] * ray.x + artwork->inverse_depth[1] * ray.y + artwork->inverse_depth[2];
}

/* From the two levels whose pixels are nearest to `width`. */
SS_KERNEL void ss_artwork_add(const SsPinnedArtwork *artwork, SsLanes x, SsLanes y, SsLanes width,
                              SsLanes weight, SsLanes sums[SS_ARTWORK_LAYERS])
{
    float scale = 1;
    for (int level = 0; level < artwork->count; level++, scale /= 2) {
        const SsLanes ratio =
            ss_lanes_clamp(width * scale, level == 0 ? 1 : 0, level + 1 == artwork->count ? 1 : 2);
        const SsLanes share = weight * ss_at_least(ss_lanes_min(2.0F * ratio - 1.0F, 2.0F - ratio), 0);
        if (ss_any(share > 0.0F)) {
            const SsTaps taps = ss_taps_at(artwork->levels[level], x * scale, y * scale);
            SS_UNROLL
            for (int layer = 0; layer < SS_ARTWORK_LAYERS; layer++) {
                sums[layer] += share * ss_sample(artwork->levels[level], layer, taps);
            }
        }
    }
}

typedef struct {
    SsPicture under, result;
    const float *light_table;
    SsPinnedArtwork artwork;
    float from_ray_later[9]; /* as the shutter closes */
    float width;             /* of a pixel's footprint, in pixels */
    int taps;

    /* Each of these may have no data. */
    SsPlane look, layers, limit, scenery_depth;
    float look_from_ray[9];

    float opacity, light, texture, grain;
    int frame;
} SsLayArtwork;

/* Taps are spread along the footprint's long axis and along the motion at once. False where none lands. */
SS_KERNEL bool ss_artwork_filter(const SsLayArtwork *job, int x, int y, SsLanes sums[SS_ARTWORK_LAYERS])
{
    const SsPinnedArtwork *artwork = &job->artwork;
    const SsLanes column = ss_ramp(x) + 0.5F;
    const SsLanes row = ss_lanes((float)y + 0.5F);
    const SsVector ray = ss_lens_ray(&artwork->lens, column, row);
    const SsVector here = ss_surface_under(artwork->from_ray, ray);
    const SsVector later = ss_surface_under(job->from_ray_later, ray);
    const SsVector right =
        ss_surface_under(artwork->from_ray, ss_lens_ray(&artwork->lens, column + job->width, row));
    const SsVector below =
        ss_surface_under(artwork->from_ray, ss_lens_ray(&artwork->lens, column, row + job->width));
    const SsLanes across[2] = {right.x - here.x, right.y - here.y};
    const SsLanes down[2] = {below.x - here.x, below.y - here.y};
    const SsIntLanes is_across =
        across[0] * across[0] + across[1] * across[1] > down[0] * down[0] + down[1] * down[1];
    const SsLanes major[2] = {ss_select(is_across, across[0], down[0]),
                              ss_select(is_across, across[1], down[1])};
    const SsLanes length = ss_lanes_sqrt(major[0] * major[0] + major[1] * major[1]) + 1e-6F;
    const SsLanes width = ss_lanes_max(ss_lanes_abs(across[0] * down[1] - across[1] * down[0]) / length,
                                       length / (float)job->taps);
    const SsLanes spread = 1.0F - width / length;
    const SsLanes rims[2] = {1.0F / (ss_lanes_sqrt(across[0] * across[0] + down[0] * down[0]) + 1e-6F),
                             1.0F / (ss_lanes_sqrt(across[1] * across[1] + down[1] * down[1]) + 1e-6F)};
    const SsLanes halves[2] = {ss_lanes((float)artwork->levels[0].width / 2),
                               ss_lanes((float)artwork->levels[0].height / 2)};
    bool lands = false;
    for (int tap = 0; tap < job->taps; tap++) {
        /* The count is a power of two, so an odd stride visits every place, in another order than time does.
         */
        const float along = ((float)(tap * (job->taps / 2 | 1) % job->taps) + 0.5F) / (float)job->taps - 0.5F;
        const float moment = 2 * ((float)tap + 0.5F) / (float)job->taps - 1;
        const SsLanes at_x = here.x + moment * (later.x - here.x);
        const SsLanes at_y = here.y + moment * (later.y - here.y);
        const SsLanes cover =
            ss_keep((here.z > 1e-6F) & (ss_ramp(x) < (float)job->under.plane.width),
                    ss_lanes_clamp((halves[0] - ss_lanes_abs(at_x - halves[0])) * rims[0] + 0.5F, 0, 1) *
                        ss_lanes_clamp((halves[1] - ss_lanes_abs(at_y - halves[1])) * rims[1] + 0.5F, 0, 1));
        if (ss_any(cover > 0.0F)) {
            lands = true;
            ss_artwork_add(artwork, at_x + along * spread * major[0], at_y + along * spread * major[1], width,
                           cover / (float)job->taps, sums);
        }
    }
    return lands;
}

SS_KERNEL SsColour ss_colour_sample(SsPlane plane, int first, SsTaps taps)
{
    const SsColour colour = {{ss_sample(plane, first, taps), ss_sample(plane, first + 1, taps),
                              ss_sample(plane, first + 2, taps)}};
    return colour;
}

/* Relights the artwork, and returns what the look adds to `hidden`. On a screen, `surface` becomes the
 * screen's own light where something half hides it, so that no rim of its colour is left. */
SS_KERNEL SsLanes ss_apply_look(const SsLayArtwork *job, SsVector ray, SsColour colour, SsLanes hidden,
                                SsColour *art, SsColour *surface)
{
    const SsVector place = ss_surface_under(job->look_from_ray, ray);
    const SsTaps taps = ss_taps_at(job->look, place.x, place.y);
    const SsColour gain = ss_colour_sample(job->look, SS_LOOK_GAIN, taps);
    const SsColour expected = ss_colour_sample(job->look, SS_LOOK_EXPECTED, taps);
    const SsColour expected_light = ss_light_from_colour(job->light_table, job->under.levels, expected);
    const SsLanes screen = ss_sample(job->look, SS_LOOK_SCREEN, taps);
    const SsLanes tolerance =
        ss_screen_tolerance(ss_sample(job->look, SS_LOOK_TOLERANCE, taps), screen, colour, expected);
    const SsLanes differs = ss_ease(ss_colour_misfit(colour, expected) / tolerance - 1.0F, 0, 1.5F);
    hidden = ss_lanes_max(hidden * (1.0F - screen * (1.0F - differs)),
                          ss_lanes_max(differs * ss_sample(job->look, SS_LOOK_SUSPECT, taps),
                                       ss_sample(job->look, SS_LOOK_HIDDEN, taps)));
    const SsLanes grain = ss_at_most(
        (ss_colour_brightness(*surface) + 1.0F) / (ss_colour_brightness(expected_light) + 1.0F), 1.5F);
    SS_EACH_CHANNEL (c) {
        art->channel[c] *= ss_lanes_mix(ss_lanes_mix(ss_lanes(1), gain.channel[c], ss_lanes(job->light)),
                                        gain.channel[c] * grain, ss_lanes(job->texture));
    }
    *surface = ss_colour_mix(*surface, expected_light, screen * ss_at_most(4.0F * hidden, 1));
    return hidden;
}

/* Of its inverse depth: scenery must be this much nearer to hide what stands in it. */
#define SS_SURELY_NEARER 1.12F

SS_KERNEL void ss_lay_artwork(const SsLayArtwork *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->under.plane, x, y);
    SsLanes sums[SS_ARTWORK_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    if (!ss_artwork_filter(job, x, y, sums)) {
        ss_words_store(job->result.plane, x, y, words);
        return;
    }
    const SsVector ray = ss_lens_ray(&job->artwork.lens, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    const SsColour stored = ss_words_stored(words);
    const SsColour under = ss_light_from_stored(job->light_table, stored);
    SsColour art = {{sums[0], sums[1], sums[2]}};
    SsColour surface = under;
    SsLanes hidden = job->layers.data ? ss_get_clamped(job->layers, 0, x, y) : ss_lanes(0);
    if (job->look.data) {
        hidden =
            ss_apply_look(job, ray, ss_colour_from_stored(job->under.levels, stored), hidden, &art, &surface);
    }
    if (job->scenery_depth.data) {
        const SsLanes ratio = ss_get_over(job->scenery_depth, SS_DEPTH_INVERSE, job->under.plane, x, y) /
                              ss_at_least(ss_artwork_inverse_depth(&job->artwork, ray), 1e-6F);
        hidden = ss_lanes_max(hidden, ss_ease(ratio, SS_SURELY_NEARER, SS_SURELY_NEARER + 0.04F));
    }
    const SsLanes shown = job->opacity * (1.0F - hidden) *
                          (job->limit.data ? ss_get_clamped(job->limit, 0, x, y) : ss_lanes(1));
    const SsLanes cover = shown * sums[SS_ARTWORK_ALPHA];
    const SsLanes alpha = ss_lanes_mix(ss_words_alpha(words), ss_lanes(1), cover);
    SsColour light = ss_colour_scaled(ss_colour_add_scaled(under, surface, -cover), ss_words_alpha(words));
    light = ss_colour_scaled(ss_colour_add_scaled(light, art, shown), 1.0F / ss_at_least(alpha, 1e-6F));
    const SsColour laid = ss_colour_add_scaled(ss_stored_from_light(job->light_table, light),
                                               ss_colour_grey(job->grain * job->under.levels.step),
                                               cover * ss_grain_at(x, y, job->frame));
    ss_words_store(job->result.plane, x, y,
                   ss_words_from_stored(ss_colour_select(cover > 0.0F, laid, stored), alpha));
}

typedef struct {
    SsPlane depth; /* changed in place */
    SsPinnedArtwork artwork;
    float width; /* of a pixel of the depth, in the artwork's */
} SsLayArtworkDepth;

SS_KERNEL void ss_lay_artwork_depth(const SsLayArtworkDepth *job, int x, int y)
{
    const SsVector ray = ss_lens_ray(&job->artwork.lens, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    const SsVector here = ss_surface_under(job->artwork.from_ray, ray);
    const SsPlane first = job->artwork.levels[0];
    SsLanes sums[SS_ARTWORK_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    ss_artwork_add(
        &job->artwork, here.x, here.y, ss_lanes(2 * job->width),
        ss_keep((here.z > 1e-6F) & ss_is_inside(here.x, here.y, first.width, first.height), ss_lanes(1)),
        sums);
    const SsLanes before = ss_get(job->depth, SS_DEPTH_INVERSE, x, y);
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y,
           ss_lanes_mix(before, ss_lanes_max(before, ss_artwork_inverse_depth(&job->artwork, ray)),
                        ss_ease(sums[SS_ARTWORK_ALPHA], 0.02F, 0.15F)));
}
