/*
 * These kernels find the depth behind a removed object, and blend the background into its hole.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/noise.h"
#include "kernels/base/picture.h"

typedef struct {
    SsPlane offers; /* a layer of inverse depth from each other frame; 0 for none */
    SsPlane own, hole;
    SsPlane result; /* inverse depth and confidence times a weight, then the weight */
} SsDepthVote;

/* In the hole, the offer that lies nearest the others. */
SS_KERNEL void ss_depth_vote(const SsDepthVote *job, int x, int y)
{
    SsLanes best = ss_lanes(0);
    SsLanes most = ss_lanes(0);
    for (int offer = 0; offer < job->offers.layers; offer++) {
        const SsLanes value = ss_get(job->offers, offer, x, y);
        SsLanes backing = ss_lanes(0);
        SsLanes sum = ss_lanes(0);
        for (int other = 0; other < job->offers.layers; other++) {
            const SsLanes rival = ss_get(job->offers, other, x, y);
            const SsLanes weight =
                ss_keep((rival > 0.0F) & (value > 0.0F),
                        1.0F / (1.0F + ss_lanes_square((rival - value) / (0.02F * value + 1e-6F))));
            backing += weight;
            sum += weight * rival;
        }
        best = ss_select(backing > most, sum / ss_at_least(backing, 1e-6F), best);
        most = ss_lanes_max(backing, most);
    }
    const SsIntLanes in_hole = ss_get_clamped(job->hole, 0, x, y) > 0.0F;
    const SsLanes weight = ss_select(in_hole, ss_ease(most, 0.8F, 2.5F), ss_lanes(1));
    ss_put(job->result, SS_DEPTH_INVERSE, x, y,
           weight * ss_select(in_hole, best, ss_get(job->own, SS_DEPTH_INVERSE, x, y)));
    ss_put(job->result, SS_DEPTH_CONFIDENCE, x, y,
           weight * ss_select(in_hole, 0.5F * weight, ss_get(job->own, SS_DEPTH_CONFIDENCE, x, y)));
    ss_put(job->result, SS_DEPTH_LAYERS, x, y, weight);
}

typedef struct {
    SsPicture original;
    SsPlane hole;
    SsPlane behind; /* as SsConsensus leaves it */
    SsPlane seam;   /* SsSeamSurvey writes it weighted; SsSeamMend reads it filled */
    SsPlane patched;
} SsSeamSurvey, SsSeamMend;

/* Just outside the hole, both the frame and its stand-in are known. Their difference, spread over
 * the hole, hides the seam. */
SS_KERNEL void ss_seam_survey(const SsSeamSurvey *job, int x, int y)
{
    const SsLanes coverage = ss_get(job->behind, 3, x, y);
    const SsColour gap =
        ss_colour_add_scaled(ss_picture_get(job->original, x, y), ss_colour_get(job->behind, 0, x, y),
                             -1.0F / ss_at_least(coverage, 1e-6F));
    /* Misplaced edges must not bleed into the hole. */
    const SsLanes weight =
        ss_keep(ss_get(job->hole, 0, x, y) <= 0.0F,
                coverage / (1.0F + ss_colour_distance_squared(gap, ss_colour_grey(0)) * (1.0F / 400)));
    ss_colour_put(job->seam, 0, x, y, ss_colour_scaled(gap, weight));
    ss_put(job->seam, 3, x, y, weight);
}

/* Leaves a weight of 0 where no frame saw. */
SS_KERNEL void ss_seam_mend(const SsSeamMend *job, int x, int y)
{
    const SsArea pixel = {x, y, x + 1, y + 1};
    if (!ss_area_covers(job->hole.area, pixel)) {
        ss_colour_put(job->patched, 0, x, y, ss_picture_get(job->original, x, y));
        ss_put(job->patched, 3, x, y, ss_lanes(1));
        return;
    }
    const SsIntLanes in_hole = ss_get(job->hole, 0, x, y) > 0.0F;
    const SsLanes coverage = ss_get(job->behind, 3, x, y);
    const SsColour mended = ss_colour_add_scaled(ss_colour_get(job->behind, 0, x, y),
                                                 ss_colour_get(job->seam, 0, x, y), coverage);
    ss_colour_put(job->patched, 0, x, y,
                  ss_colour_select(in_hole, mended, ss_picture_get(job->original, x, y)));
    ss_put(job->patched, 3, x, y, ss_select(in_hole, coverage, ss_lanes(1)));
}

typedef struct {
    SsPlane veil;                      /* the light that it adds, then the share that it takes */
    SsPlane behind;                    /* as SsConsensus leaves it; changed in place */
    float left, top, cells_x, cells_y; /* where the veil starts, and its cells to a pixel */
} SsLayVeil;

SS_KERNEL void ss_lay_veil(const SsLayVeil *job, int x, int y)
{
    const SsTaps taps = ss_taps_at(job->veil, (ss_ramp(x) + 0.5F - job->left) * job->cells_x,
                                   ss_lanes(((float)y + 0.5F - job->top) * job->cells_y));
    const SsLanes through = 1.0F - ss_sample(job->veil, 3, taps);
    SS_EACH_CHANNEL (c) {
        ss_put(job->behind, c, x, y,
               through * ss_get(job->behind, c, x, y) +
                   ss_get(job->behind, 3, x, y) * ss_sample(job->veil, c, taps));
    }
}

enum {
    SS_ORIGIN_INVENTED, /* no frame saw it */
    SS_ORIGIN_PLATE,    /* it came by way of another frame's plate */
    SS_ORIGIN_LAYERS
};

typedef struct {
    SsPicture plates[2]; /* as SsWarpStatic leaves them */
    SsPlane real[2];     /* the share of each that some frame saw */
    float weights[2];
    int count;
    SsPlane behind, origin; /* both changed in place */
} SsUnderlayPlates;

/* Fills what is not yet covered. */
SS_KERNEL void ss_underlay_plates(const SsUnderlayPlates *job, int x, int y)
{
    SsColour sum = ss_colour_grey(0);
    SsLanes total = ss_lanes(1e-9F);
    SsLanes seen = ss_lanes(0);
    SsLanes invented = ss_lanes(0);
    for (int i = 0; i < job->count; i++) {
        const SsLanes alpha = ss_picture_alpha(job->plates[i], x, y);
        const SsLanes weight = alpha * alpha * job->weights[i];
        sum = ss_colour_add_scaled(sum, ss_picture_get(job->plates[i], x, y), weight);
        invented += ss_keep(alpha > 0.0F, weight * (1.0F - ss_get(job->real[i], 0, x, y)));
        total += weight;
        seen += alpha;
    }
    const SsLanes share = (1.0F - ss_get(job->behind, 3, x, y)) * ss_at_most(2.0F * seen, 1);
    ss_colour_put(job->behind, 0, x, y,
                  ss_colour_add_scaled(ss_colour_get(job->behind, 0, x, y), sum, share / total));
    ss_add_to(job->behind, 3, x, y, share);
    ss_add_to(job->origin, SS_ORIGIN_INVENTED, x, y, share * invented / total);
    ss_add_to(job->origin, SS_ORIGIN_PLATE, x, y, share);
}

typedef struct {
    SsPlane under;  /* as SsConsensus leaves it */
    SsPlane behind; /* the same; changed in place */
} SsUnderlayViews;

SS_KERNEL void ss_underlay_views(const SsUnderlayViews *job, int x, int y)
{
    const SsLanes left = 1.0F - ss_get(job->behind, 3, x, y);
    for (int layer = 0; layer < 4; layer++) {
        ss_add_to(job->behind, layer, x, y, left * ss_get(job->under, layer, x, y));
    }
}

typedef struct {
    SsPlane filled, soft; /* colours; and the same blurred, or no data */
    SsPlane patched, hole, origin;
    float softening[2]; /* towards `soft`, for pixels from views and from plates; negative sharpens */
    SsPicture plate;    /* alpha is the share that some frame saw */
} SsFinishPlate;

SS_KERNEL void ss_finish_plate(const SsFinishPlate *job, int x, int y)
{
    const SsIntLanes in_hole = ss_get(job->hole, 0, x, y) > 0.0F;
    const SsLanes covered = ss_get(job->patched, 3, x, y);
    SsColour colour = ss_colour_get(job->filled, 0, x, y);
    if (job->soft.data) {
        const SsLanes from_plates = ss_get(job->origin, SS_ORIGIN_PLATE, x, y);
        colour = ss_colour_mix(
            colour, ss_colour_get(job->soft, 0, x, y),
            ss_keep(in_hole, (covered - from_plates) * job->softening[0] + from_plates * job->softening[1]));
    }
    ss_picture_put(job->plate, x, y, colour,
                   1.0F - ss_keep(in_hole, 1.0F - covered + ss_get(job->origin, SS_ORIGIN_INVENTED, x, y)));
}

enum { SS_RING_WEIGHT, SS_RING_OWN_DETAIL, SS_RING_DETAIL, SS_RING_PLATE, SS_RING_LAYERS };

/* Compares the frame's finest detail with its stand-in's, at every `step`th pixel just outside the hole. */
typedef struct {
    SsPicture original;
    SsPlane behind, hole, origin;
    int left, top, step;
    SsPlane survey;
} SsRingSurvey;

SS_KERNEL void ss_ring_survey(const SsRingSurvey *job, int i, int j)
{
    const SsLanes x = ss_ramp(i) * (float)job->step + (float)job->left;
    const SsLanes y = ss_lanes((float)(j * job->step + job->top));
    const SsIntLanes middle = ss_index_at(job->hole, x, y);
    SsLanes weight = ss_keep(ss_pick(job->hole, 0, middle) <= 0.0F, ss_lanes(1));
    SsLanes own = ss_lanes(0);
    SsLanes other = ss_lanes(0);
    for (int tap = 0; tap < 5 && ss_any(weight > 0.0F); tap++) {
        const float across = tap == 1 ? -1.0F : (tap == 2 ? 1.0F : 0);
        const float down = tap == 3 ? -1.0F : (tap == 4 ? 1.0F : 0);
        const float gain = tap ? -0.25F : 1;
        const SsIntLanes index = ss_index_at(job->behind, x + across, y + down);
        own += gain * ss_colour_brightness(ss_picture_pick(
                          job->original, ss_index_at(job->original.plane, x + across, y + down)));
        other += gain / 3 *
                 (ss_pick(job->behind, 0, index) + ss_pick(job->behind, 1, index) +
                  ss_pick(job->behind, 2, index));
        weight = ss_keep((ss_pick(job->behind, 3, index) > 0.999F) & (ss_pick(job->hole, 0, index) <= 0.0F),
                         weight);
    }
    ss_put(job->survey, SS_RING_WEIGHT, i, j, weight);
    ss_put(job->survey, SS_RING_OWN_DETAIL, i, j, weight * ss_lanes_abs(own));
    ss_put(job->survey, SS_RING_DETAIL, i, j, weight * ss_lanes_abs(other));
    ss_put(job->survey, SS_RING_PLATE, i, j, weight * ss_pick(job->origin, SS_ORIGIN_PLATE, middle));
}

typedef enum { SS_SHOW_RESULT, SS_SHOW_TINTED, SS_SHOW_INVENTED } SsPlateView;

typedef struct {
    SsPicture plate, original, result;
    SsPlane hole;
    float grain; /* its standard deviation, of 255 */
    int frame;
    SsPlateView view;
} SsShowPlate;

SS_KERNEL void ss_show_plate(const SsShowPlate *job, int x, int y)
{
    SsColour colour = ss_picture_get(job->plate, x, y);
    const SsIntLanes in_hole = ss_get_clamped(job->hole, 0, x, y) > 0.0F;
    const SsLanes invented = 1.0F - ss_picture_alpha(job->plate, x, y);
    if (job->grain > 0 && ss_any(in_hole)) {
        colour = ss_colour_add_scaled(colour, ss_colour_grey(job->grain),
                                      ss_keep(in_hole, ss_grain_at(x, y, job->frame)));
    }
    if (job->view == SS_SHOW_TINTED) {
        const SsColour tint = {{255.0F * invented, 200.0F * (1.0F - invented), 120.0F + 100.0F * invented}};
        colour = ss_colour_mix(colour, tint, ss_keep(in_hole, 0.25F + 0.25F * invented));
    } else if (job->view == SS_SHOW_INVENTED) {
        colour = ss_colour_scaled(ss_colour_grey(255), invented);
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->original, x, y));
}

typedef struct {
    SsPicture paint, under, result;
} SsPaintOver;

/* The result is opaque. */
SS_KERNEL void ss_paint_over(const SsPaintOver *job, int x, int y)
{
    ss_picture_put(job->result, x, y,
                   ss_colour_mix(ss_picture_get(job->under, x, y), ss_picture_get(job->paint, x, y),
                                 ss_picture_alpha(job->paint, x, y)),
                   ss_lanes(1));
}
