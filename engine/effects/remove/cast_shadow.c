#include "engine/effects/remove/cast_shadow.h"

#include "engine/base/geometry.h"
#include "engine/effects/remove/hole.h"
#include "engine/frames/crop.h"
#include "engine/gather/static_warp.h"
#include "engine/regions/stillness.h"

#define PIXELS 46000
#define MOST_REFERENCES 8
/* Shares of the light that a shadow takes: where it fades out, and where it is unmistakable. */
#define FAINT 0.06F
#define DEEP 0.17F
#define DARK 0.6F /* of the ground's usual brightness */
/* Of 255: a colour this far from every other frame's belongs to something that moves. */
#define STRANGE 30.0F
#define REMNANT 2.0F /* evidence that no shadow can give */
/* In object widths. */
#define REACH 1.3F
#define CONTACT 0.08F
#define CLEAR 0.35F
#define TOUCHING 0.15F
#define CLOSE 0.3F

typedef struct {
    SsGrid *own;
    GPtrArray
        *others; /* SsGrid: colours, then how far each cell is from any that is hidden, in object widths */
    SsGrid *distance; /* outside the object, in its widths */
    float width, reach;
    SsGrid *darkness; /* beside the ground round it, for where no other frame can tell */
} Sightings;

static void clear_sightings(Sightings *sightings)
{
    g_free(sightings->own);
    g_ptr_array_unref(sightings->others);
    g_free(sightings->distance);
    g_free(sightings->darkness);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sightings, clear_sightings)

static SsGrid *read_picture(const SsImage *picture)
{
    SsGrid *grid = ss_crop_picture_with_alpha(picture, ss_bounds_of_size(ss_image_size(picture)),
                                              ss_image_size(picture));
    ss_grid_blur(grid, 0.7F);
    return grid;
}

static SsImage *object_in(SsWork *work, const SsStage *stage, int frame, SsSize size)
{
    g_autoptr(SsImage) hole = ss_hole_small(work, stage, frame);
    return hole ? ss_floats_resized(hole, size) : NULL;
}

static SsGrid *read_reference(const SsImage *warped, const Sightings *sightings)
{
    SsGrid *other = read_picture(warped);
    g_autoptr(SsGrid) seen = ss_grid_resampled(other, 3, other, 0);
    /* Specks, and what lies outside the zone, are not the object. */
    for (int i = 0; i < ss_grid_cells(seen); i++) {
        seen->values[i] = sightings->distance->values[i] > sightings->reach ? 1 : seen->values[i];
    }
    ss_grid_blur(seen, fmaxf(0.03F * sightings->width, 1));
    g_autoptr(SsGrid) clearance = ss_grid_signed_distance(seen, 0.3F);
    for (int i = 0; i < ss_grid_cells(other); i++) {
        ss_grid_layer(other, 3)[i] =
            ss_grid_layer(other, 3)[i] > 0.9F ? fmaxf(clearance->values[i], 0.5F) / sightings->width : 0;
    }
    return other;
}

/* Neighbouring frames choose the same ones, which the cache then holds. */
static void add_references(SsWork *work, const SsStage *stage, SsStaticAligner aligner, Sightings *sightings)
{
    static const int distances[MOST_REFERENCES / 2] = {6, 13, 26, 52};
    const SsWindow shot = ss_source_shot(work, stage->input, aligner.target);
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsStaticAligner) side = aligner;
        for (int i = 0, last = aligner.target; i < MOST_REFERENCES / 2; i++) {
            const int spacing = 2 << i;
            const int wanted = aligner.target + direction * distances[i];
            const int source = CLAMP((wanted + spacing / 2) / spacing * spacing, shot.first, shot.last);
            g_autoptr(SsImage) object =
                abs(source - last) > 2 ? object_in(work, stage, source, aligner.frames->size) : NULL;
            g_autoptr(SsImage) warped = object ? ss_static_aligner_warp(work, &side, source, object) : NULL;
            if (warped) {
                g_ptr_array_add(sightings->others, read_reference(warped, sightings));
                last = source;
            }
        }
    }
}

static SsColour colour_at(const SsGrid *grid, int x, int y)
{
    x = CLAMP(x, 0, grid->size.width - 1);
    y = CLAMP(y, 0, grid->size.height - 1);
    return (SsColour){{*ss_grid_at(grid, 0, x, y), *ss_grid_at(grid, 1, x, y), *ss_grid_at(grid, 2, x, y)}};
}

typedef struct {
    float shade;       /* the share of the light that is missing */
    float strangeness; /* the distance to the likest colour */
} Difference;

/* The least within a cell, so that a slight misalignment makes none. */
static Difference compare(SsColour own, const SsGrid *other, int x, int y)
{
    const float brightness = ss_colour_brightness(own) + 4;
    Difference least = {1, G_MAXFLOAT};
    for (int tap = 0; tap < 5; tap++) {
        const SsColour lit = colour_at(other, x + (tap == 1) - (tap == 2), y + (tap == 3) - (tap == 4));
        const float ratio = brightness / (fmaxf(ss_colour_brightness(lit), 0) + 4);
        /* A shadow dims a colour, and turns it a little towards the sky's. */
        const float off_hue =
            sqrtf(ss_colour_distance_squared(own, ss_colour_scaled(lit, ratio))) / (16 + 0.4F * brightness);
        least.shade = fminf(least.shade, off_hue < 1 ? 1 - ratio : 0);
        least.strangeness = fminf(least.strangeness, sqrtf(ss_colour_distance_squared(own, lit) / 3));
    }
    return least;
}

/* Frames in which the object was well clear of this cell must nearly all show it lighter. With none of those,
 * the lightest frame counts, and so does being much darker than the ground around. */
static float evidence_at(const Sightings *sightings, int x, int y, bool wants_remnants)
{
    float shades[MOST_REFERENCES];
    size_t clear = 0;
    int count = 0;
    float deepest = 0;
    float strangeness = G_MAXFLOAT;
    for (guint i = 0; i < sightings->others->len; i++) {
        const SsGrid *other = g_ptr_array_index(sightings->others, i);
        const float clearance = *ss_grid_at(other, 3, x, y);
        if (clearance > 0) {
            const Difference found = compare(colour_at(sightings->own, x, y), other, x, y);
            shades[clear] = found.shade;
            clear += clearance > CLEAR;
            deepest = fmaxf(deepest, found.shade);
            strangeness = fminf(strangeness, found.strangeness);
            count++;
        }
    }
    const float shade = clear > 0 ? ss_percentile(shades, clear, 0.7)
                                  : fmaxf(deepest, *ss_grid_at(sightings->darkness, 0, x, y));
    const bool is_close = *ss_grid_at(sightings->distance, 0, x, y) < CLOSE;
    return wants_remnants && count >= 2 && strangeness > STRANGE && (is_close || shade < FAINT) ? REMNANT
                                                                                                : shade;
}

/* Deep shade under and beside the object's feet. */
static SsGrid *darkness_of(const Sightings *sightings, const SsGrid *object, bool is_at_rest)
{
    const SsBounds bounds = ss_grid_bounds_above(object, 0.5F);
    SsGrid *darkness = ss_grid_like(object, 1);
    g_autoptr(GArray) ground = g_array_new(FALSE, FALSE, sizeof(float));
    SS_EACH_CELL (darkness, x, y) {
        const float apart = *ss_grid_at(sightings->distance, 0, x, y);
        const float brightness = fmaxf(ss_colour_brightness(colour_at(sightings->own, x, y)), 0) + 4;
        if (apart > 0 && apart < 2 * CLEAR &&
            (float)y > ss_mix(bounds.top, bounds.bottom, is_at_rest ? 0.4F : 0.75F)) {
            g_array_append_val(ground, brightness);
            *ss_grid_at(darkness, 0, x, y) = apart < CLEAR ? brightness : 0;
        }
    }
    const float usual = ss_percentile((float *)ground->data, ground->len, 0.5);
    for (int i = 0; i < ss_grid_cells(darkness); i++) {
        darkness->values[i] = darkness->values[i] > 0 && darkness->values[i] < DARK * usual ? 2 * DEEP : 0;
    }
    /* Where a thing rests, its shadow is too narrow and too deep to be lifted. */
    SS_EACH_CELL (darkness, x, y) {
        if (is_at_rest && *ss_grid_at(sightings->distance, 0, x, y) < CONTACT &&
            (float)y > ss_mix(bounds.top, bounds.bottom, 0.5F)) {
            *ss_grid_at(darkness, 0, x, y) = 2 * DEEP;
        }
    }
    return darkness;
}

/* What moves close by is a part that the outline missed, unless much of it lies farther off. */
static void spare_other_movers(SsGrid *evidence, const SsGrid *distance)
{
    const int cells = ss_grid_cells(evidence);
    g_autofree int *labels = g_new(int, cells);
    const int count = ss_filter_label_parts(evidence->values, labels, evidence->size.width,
                                            evidence->size.height, REMNANT - 0.5F);
    g_autofree int *votes = g_new0(int, count + 1);
    for (int i = 0; i < cells; i++) {
        votes[labels[i]] += distance->values[i] < CLOSE ? 1 : -4;
    }
    for (int i = 0; i < cells; i++) {
        if (labels[i] && (votes[labels[i]] < 0 || distance->values[i] >= CLOSE)) {
            evidence->values[i] = 0;
        }
    }
}

typedef struct {
    int cells, deep;
    float nearest, lowest;
} Patch;

/* A shadow touches its object, or lies under one that is in the air. */
static SsGrid *choose_patches(const SsGrid *evidence, const SsGrid *distance, float feet)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(evidence));
    const int count =
        ss_filter_label_parts(evidence->values, labels, evidence->size.width, evidence->size.height, FAINT);
    g_autoptr(SsGrid) broad = ss_grid_copy(evidence);
    for (int i = 0; i < ss_grid_cells(broad); i++) {
        broad->values[i] = ss_clamp(broad->values[i], 0, 1.5F * DEEP);
    }
    ss_grid_blur(broad, 1.3F);
    g_autofree Patch *patches = g_new0(Patch, count + 1);
    SS_EACH_CELL (evidence, x, y) {
        Patch *patch = &patches[labels[y * evidence->size.width + x]];
        const float apart = *ss_grid_at(distance, 0, x, y);
        patch->nearest = patch->cells++ ? fminf(patch->nearest, apart) : apart;
        /* Thin streaks come from edges that parallax has misplaced. */
        patch->deep += *ss_grid_at(evidence, 0, x, y) > DEEP && *ss_grid_at(broad, 0, x, y) > 0.8F * DEEP;
        patch->lowest = (float)y;
    }
    SsGrid *chosen = ss_grid_like(evidence, 1);
    for (int i = 0; i < ss_grid_cells(evidence); i++) {
        const Patch *patch = &patches[labels[i]];
        const bool is_shadow = labels[i] && patch->deep * 5 > patch->cells &&
                               (patch->nearest < TOUCHING ? patch->deep >= 6
                                                          : patch->lowest > feet && patch->deep >= 20 &&
                                                                patch->deep * 2 > patch->cells);
        chosen->values[i] = is_shadow || evidence->values[i] >= REMNANT;
    }
    return chosen;
}

static SsImage *find_shadow(SsWork *work, const Sightings *sightings, const SsGrid *object,
                            bool wants_remnants)
{
    g_autoptr(SsGrid) evidence = ss_grid_like(object, 1);
    SS_EACH_CELL (evidence, x, y) {
        if (*ss_grid_at(sightings->distance, 0, x, y) < sightings->reach &&
            *ss_grid_at(object, 0, x, y) < 0.5F) {
            *ss_grid_at(evidence, 0, x, y) = evidence_at(sightings, x, y, wants_remnants);
        }
    }
    spare_other_movers(evidence, sightings->distance);
    g_autoptr(SsGrid) chosen =
        choose_patches(evidence, sightings->distance, ss_grid_bounds_above(object, 0.5F).bottom);
    g_autoptr(SsGrid) mask = ss_grid_signed_distance(chosen, 0.5F);
    for (int i = 0; i < ss_grid_cells(mask); i++) {
        mask->values[i] = ss_ease(mask->values[i], -4.0F, 2 - 4.0F);
    }
    return ss_grid_to_image(mask, work->device);
}

/* What the stage's regions are. */
typedef struct {
    bool has_mover, has_subject;
    bool has_object; /* one that we outlined or boxed, and so know to be a whole thing that stands on the
                        ground */
} Cast;

static Cast cast_of(SsWork *work, const SsStage *stage, int frame)
{
    Cast cast = {0};
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        cast.has_subject |= region->subject != NULL;
        cast.has_object |= region->subject || region->kind == SS_REGION_RECT;
        cast.has_mover |= !ss_region_stands_still(work, stage->input, region, frame);
    }
    return cast;
}

static SsImage *make_shadow(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const int frame = request.frame;
    const SsSource small = ss_source_shrunk(stage->input, PIXELS);
    g_autoptr(SsImage) picture = ss_source_picture(work, &small, frame);
    g_autoptr(SsImage) depth = ss_source_depth(work, &small, frame);
    g_autoptr(SsImage) mask = object_in(work, stage, frame, small.size);
    if (!mask) {
        return NULL;
    }
    g_autoptr(SsGrid) object = ss_grid_from_image(mask, ss_bounds_of_size(small.size));
    const float width = ss_bounds_side(ss_grid_bounds_above(object, 0.5F));
    if (width < 2) {
        return ss_mask_empty(work->device, small.size);
    }
    const float reach = REACH * (float)ss_effect_value(stage->effect, SS_BACKGROUND_SHADOW, frame);
    g_auto(Sightings) sightings = {read_picture(picture), g_ptr_array_new_with_free_func(g_free),
                                   ss_grid_signed_distance(object, 0.5F), width, reach};
    g_autoptr(SsGrid) zone = ss_grid_like(object, 1);
    for (int i = 0; i < ss_grid_cells(object); i++) {
        sightings.distance->values[i] /= -width;
        zone->values[i] = sightings.distance->values[i] < reach + 4 / width;
    }
    const Cast cast = cast_of(work, stage, frame);
    sightings.darkness =
        cast.has_object ? darkness_of(&sightings, object, !cast.has_mover) : ss_grid_like(object, 1);
    g_autoptr(SsImage) wanted = ss_grid_to_image(zone, work->device);
    /* A slow walker can pass for a still thing at another distance. */
    if (cast.has_mover || cast.has_subject) {
        add_references(work, stage,
                       (SsStaticAligner){&small, frame, depth, mask, wanted, stage->output.key, wanted},
                       &sightings);
    }
    return find_shadow(work, &sightings, object, cast.has_subject && cast.has_mover);
}

SsImage *ss_cast_shadow(SsWork *work, const SsStage *stage, int frame)
{
    const bool is_wanted =
        ss_effect_value(stage->effect, SS_BACKGROUND_SHADOW, frame) > 0 && !ss_effect_is_paper(stage->effect);
    const Cast cast = is_wanted ? cast_of(work, stage, frame) : (Cast){0};
    return cast.has_mover || cast.has_object
               ? ss_cached_image(work, make_shadow, (SsRequest){&stage->output, frame})
               : NULL;
}
