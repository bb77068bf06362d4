#include "engine/layers/shade.h"

#include "engine/base/geometry.h"
#include "engine/base/grid_filters.h"
#include "engine/frames/crop.h"

/* In the zone's pixels. Larger cells average the ground's texture away, and blur a thin shadow. */
#define CELL 2.1F
/* Shares of the light that a shadow takes: where it fades out, and where it is unmistakable. */
#define FAINT 0.06F
#define DEEP 0.17F
#define DARK 0.6F /* of the ground's usual brightness */
/* Where views are out of place, as much is too light as too dark. So many times that is no shadow. */
#define FALSE_SHADE 5.0F
#define MOST_GROWTH 8
/* In object widths. */
#define CONTACT 0.08F
#define CLEAR 0.35F
#define TOUCHING 0.15F
#define ALONE 0.7F

typedef struct {
    SsGrid *own;
    GPtrArray *others; /* SsGrid: colours, then how far each cell is from any that is hidden, in object
       widths */
    SsGrid *distance;  /* outside the object, in its widths */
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
    const SsBounds area = ss_bounds_of_area(picture->plane.area);
    SsGrid *grid = ss_crop_picture_with_alpha(picture, area, ss_bounds_cells(area, G_MAXINT, CELL));
    ss_grid_blur(grid, 0.7F);
    return grid;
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

static SsColour colour_at(const SsGrid *grid, int x, int y)
{
    x = CLAMP(x, 0, grid->size.width - 1);
    y = CLAMP(y, 0, grid->size.height - 1);
    return (SsColour){{*ss_grid_at(grid, 0, x, y), *ss_grid_at(grid, 1, x, y), *ss_grid_at(grid, 2, x, y)}};
}

/* The share of the light that is missing, or as a negative number that is added: the least within a cell, so
 * that a slight slip makes none. */
static float shade_against(SsColour own, const SsGrid *other, int x, int y)
{
    const float brightness = ss_max(ss_colour_brightness(own), 0) + 4;
    float range[2] = {G_MAXFLOAT, 0};
    for (int tap = 0; tap < 5; tap++) {
        const float lit = ss_max(ss_colour_brightness(colour_at(other, x + (tap == 1) - (tap == 2),
                                                                y + (tap == 3) - (tap == 4))),
                                 0) +
                          4;
        range[0] = ss_min(range[0], lit);
        range[1] = ss_max(range[1], lit);
    }
    if (brightness >= range[0]) {
        return ss_min(range[1] / brightness - 1, 0);
    }
    /* A shadow dims a colour, and turns it a little towards the sky's. */
    const SsColour lit = colour_at(other, x, y);
    const SsColour dimmed = ss_colour_scaled(lit, brightness / (ss_max(ss_colour_brightness(lit), 0) + 4));
    return ss_colour_distance_squared(own, dimmed) < ss_square(16 + 0.4F * brightness)
               ? 1 - brightness / range[0]
               : 0;
}

/* Frames in which the object was well clear of this cell must nearly all show it lighter. With none of those,
 * the lightest frame counts, and so does being much darker than the ground around. */
static float evidence_at(const Sightings *sightings, int x, int y)
{
    float shades[SS_WORLD_VIEWS];
    size_t clear = 0;
    float deepest = -G_MAXFLOAT;
    for (guint i = 0; i < sightings->others->len; i++) {
        const SsGrid *other = g_ptr_array_index(sightings->others, i);
        const float clearance = *ss_grid_at(other, 3, x, y);
        if (clearance > 0) {
            shades[clear] = shade_against(colour_at(sightings->own, x, y), other, x, y);
            deepest = ss_max(deepest, shades[clear]);
            clear += clearance > CLEAR;
        }
    }
    const float darkness = *ss_grid_at(sightings->darkness, 0, x, y);
    if (clear == 0) {
        return ss_max(deepest, darkness);
    }
    /* One that is lighter may have the object's shadow on it, so all must be. */
    return deepest <= 0 ? deepest : ss_max(ss_percentile(shades, clear, 0.7), 0);
}

static void discount_misplaced(SsGrid *evidence, float width)
{
    g_autoptr(SsGrid) lighter = ss_grid_like(evidence, 1);
    for (int i = 0; i < ss_grid_cells(evidence); i++) {
        lighter->values[i] = ss_clamp(-evidence->values[i], 0, 2 * DEEP);
    }
    ss_grid_blur(lighter, ss_clamp(0.12F * width, 3, 12));
    for (int i = 0; i < ss_grid_cells(evidence); i++) {
        evidence->values[i] = ss_max(evidence->values[i] - FALSE_SHADE * lighter->values[i], 0);
    }
}

/* Deep shade under and beside the object's feet. */
static SsGrid *darkness_of(const Sightings *sightings, SsBounds bounds, bool is_at_rest)
{
    SsGrid *darkness = ss_grid_like(sightings->own, 1);
    g_autoptr(GArray) ground = g_array_new(FALSE, FALSE, sizeof(float));
    SS_EACH_CELL (darkness, x, y) {
        const float apart = *ss_grid_at(sightings->distance, 0, x, y);
        const float brightness = fmaxf(ss_colour_brightness(colour_at(sightings->own, x, y)), 0) + 4;
        if (apart > 0 && apart < 2 * CLEAR &&
            ss_grid_position(darkness, x, y).y >
                ss_mix(bounds.top, bounds.bottom, is_at_rest ? 0.4F : 0.75F)) {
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
            ss_grid_position(darkness, x, y).y > ss_mix(bounds.top, bounds.bottom, 0.5F)) {
            *ss_grid_at(darkness, 0, x, y) = 2 * DEEP;
        }
    }
    return darkness;
}

typedef struct {
    int cells, deep;
    int at_feet, below, aslant, at_rim; /* cells */
    SsBounds bounds;
} Patch;

/* A shadow touches its object's feet, or lies flat under one that is in the air. It fades out within reach.
 */
static SsGrid *choose_patches(const Sightings *sightings, const SsGrid *evidence, SsBounds body,
                              bool *lies_farther)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(evidence));
    const int count =
        ss_filter_label_parts(evidence->values, labels, evidence->size.width, evidence->size.height, FAINT);
    g_autoptr(SsGrid) broad = ss_grid_copy(evidence);
    for (int i = 0; i < ss_grid_cells(broad); i++) {
        broad->values[i] = ss_min(broad->values[i], 1.5F * DEEP);
    }
    ss_grid_blur(broad, 1.3F);
    g_autofree Patch *patches = g_new0(Patch, count + 1);
    SS_EACH_CELL (evidence, x, y) {
        Patch *patch = &patches[labels[y * evidence->size.width + x]];
        const float apart = *ss_grid_at(sightings->distance, 0, x, y);
        const SsPoint here = ss_grid_position(evidence, x, y);
        /* Thin streaks come from edges that parallax has misplaced. */
        const bool is_deep =
            *ss_grid_at(evidence, 0, x, y) > DEEP && *ss_grid_at(broad, 0, x, y) > 0.8F * DEEP;
        patch->cells++;
        patch->deep += is_deep;
        patch->at_feet += is_deep && apart < TOUCHING && here.y > ss_mix(body.top, body.bottom, 0.55F);
        patch->below += is_deep && here.y > body.bottom && here.x > body.left && here.x < body.right;
        patch->aslant += is_deep && here.y > ss_mix(body.top, body.bottom, 0.85F) &&
                         here.x > body.left - ss_bounds_width(body) &&
                         here.x < body.right + ss_bounds_width(body);
        patch->bounds = ss_bounds_united(patch->bounds, (SsBounds){here.x, here.y, here.x + 1, here.y + 1});
        patch->at_rim += apart > 0.85F * sightings->reach;
    }
    bool is_airborne = true;
    for (int label = 1; label <= count; label++) {
        is_airborne &= patches[label].at_feet < 3;
    }
    SsGrid *chosen = ss_grid_like(evidence, 1);
    for (int i = 0; i < ss_grid_cells(evidence); i++) {
        const Patch *patch = &patches[labels[i]];
        const bool is_anchored =
            patch->at_feet >= 3 || (patch->below >= 20 && patch->below * 3 > patch->cells) ||
            (patch->aslant >= 10 && patch->aslant * (is_airborne ? 3 : 2) > patch->cells &&
             ss_bounds_width(patch->bounds) > (is_airborne ? 1.5F : 2.5F) * ss_bounds_height(patch->bounds));
        const bool runs_on = patch->at_rim > 2 * patch->at_feet + patch->below;
        *lies_farther |=
            labels[i] && is_airborne && is_anchored && patch->at_rim > 0 && patch->deep * 3 > patch->cells;
        chosen->values[i] = (float)(labels[i] && patch->deep * 6 > patch->cells && is_anchored &&
                                    (!runs_on || sightings->distance->values[i] < CLEAR));
    }
    return chosen;
}

/* Whether a view shows this cell with the object so far off that its shadow cannot have been on it. */
static bool was_seen_alone(const Sightings *sightings, int x, int y)
{
    bool was_seen = false;
    for (guint i = 0; i < sightings->others->len; i++) {
        was_seen |= *ss_grid_at(g_ptr_array_index(sightings->others, i), 3, x, y) > ALONE;
    }
    return was_seen;
}

/* Above 0 near the ground, on cells that look more like the chosen ones than like the rest, and on
 * the legs that part those. */
static SsGrid *alike_cells(const Sightings *sightings, const SsGrid *chosen, const SsGrid *evidence,
                           SsBounds body)
{
    SsColour sums[2] = {0};
    float counts[2] = {1e-3F, 1e-3F};
    SsGrid *alike = ss_grid_like(chosen, 1);
    g_autoptr(SsGrid) inside = ss_grid_signed_distance(chosen, 0.5F);
    SS_EACH_CELL (chosen, x, y) {
        const float depth = *ss_grid_at(inside, 0, x, y);
        const bool is_deep = depth > 0 && *ss_grid_at(evidence, 0, x, y) > 1.5F * DEEP;
        if (*ss_grid_at(sightings->distance, 0, x, y) * sightings->width > 2 &&
            (is_deep || (depth < -1 && depth > -5))) {
            sums[is_deep] = ss_colour_add_scaled(sums[is_deep], colour_at(sightings->own, x, y), 1);
            counts[is_deep]++;
        }
    }
    const SsColour lit = ss_colour_scaled(sums[0], 1 / counts[0]);
    const SsColour shaded = ss_colour_scaled(sums[1], 1 / counts[1]);
    const bool is_distinct =
        counts[1] > 8 && ss_colour_brightness(shaded) < (1 - 1.5F * DEEP) * ss_colour_brightness(lit);
    SS_EACH_CELL (alike, x, y) {
        const float apart = *ss_grid_at(sightings->distance, 0, x, y);
        *ss_grid_at(alike, 0, x, y) =
            (float)(is_distinct && apart < sightings->reach &&
                    ss_grid_position(alike, x, y).y > ss_mix(body.top, body.bottom, 0.8F) &&
                    (*ss_grid_at(chosen, 0, x, y) > 0 || !was_seen_alone(sightings, x, y)) &&
                    (apart * sightings->width < 1.5F ||
                     ss_colour_distance_squared(colour_at(sightings->own, x, y), shaded) <
                         0.36F * ss_colour_distance_squared(lit, shaded)));
    }
    return alike;
}

/* A slow mover's shadow covers some ground in every view, so only its leading part is found by comparing.
 * The rest hangs together with that part, and is as dark. A patch that grows too far is something else. */
static void grow_over_alike(const Sightings *sightings, SsGrid *chosen, const SsGrid *evidence, SsBounds body)
{
    g_autoptr(SsGrid) alike = alike_cells(sightings, chosen, evidence, body);
    g_autofree int *labels = g_new(int, ss_grid_cells(alike));
    const int count = ss_filter_label_parts(alike->values, labels, alike->size.width, alike->size.height, 0);
    g_autofree Patch *patches = g_new0(Patch, count + 1);
    for (int i = 0; i < ss_grid_cells(alike); i++) {
        patches[labels[i]].cells += sightings->distance->values[i] * sightings->width >= 1.5F;
        patches[labels[i]].deep += chosen->values[i] > 0;
    }
    for (int i = 0; i < ss_grid_cells(alike); i++) {
        const Patch *patch = &patches[labels[i]];
        if (labels[i] && patch->deep * MOST_GROWTH > patch->cells &&
            (float)patch->cells < 0.25F * ss_square(sightings->width) &&
            sightings->distance->values[i] * sightings->width >= 1.5F) {
            chosen->values[i] = 1;
        }
    }
}

SsGrid *ss_shade_find(const SsSurroundings *around, SsStance stance, bool *lies_farther)
{
    g_auto(Sightings) sightings = {read_picture(around->picture), g_ptr_array_new_with_free_func(g_free),
                                   .reach = around->reach};

    sightings.width = around->width / ss_grid_step(sightings.own);
    sightings.distance = ss_grid_resampled(around->distance, 0, sightings.own, 0);
    sightings.darkness = stance == SS_STANCE_UNKNOWN
                             ? ss_grid_like(sightings.own, 1)
                             : darkness_of(&sightings, around->bounds, stance == SS_STANCE_RESTING);
    for (guint i = 0; i < around->views->len; i++) {
        g_ptr_array_add(sightings.others, read_reference(g_ptr_array_index(around->views, i), &sightings));
    }
    g_autoptr(SsGrid) evidence = ss_grid_like(sightings.own, 1);
    SS_EACH_CELL (evidence, x, y) {
        const float apart = *ss_grid_at(sightings.distance, 0, x, y);
        /* What lies nearer to another layer is that one's. */
        const float from_others = around->clearance
                                      ? ss_grid_sample(around->clearance, 0, ss_grid_position(evidence, x, y))
                                      : G_MAXFLOAT;
        *ss_grid_at(evidence, 0, x, y) =
            apart > 0 && apart < sightings.reach && apart < from_others ? evidence_at(&sightings, x, y) : 0;
    }
    discount_misplaced(evidence, sightings.width);
    SsGrid *chosen = choose_patches(&sightings, evidence, around->bounds, lies_farther);
    grow_over_alike(&sightings, chosen, evidence, around->bounds);
    return chosen;
}
