#include "engine/gather/inpaint.h"

#include "engine/base/geometry.h"
#include "engine/base/hash.h"
#include "engine/gather/patch_match.h"
#include "engine/gather/structure.h"

/* Patches are matched on a copy that has been halved until it has no more cells than these. */
#define MOST_CELLS 1100000
#define MOST_HOLE_CELLS 160000
#define SURVEY_PIXELS 130000
/* In the survey's pixels: a gap no deeper than this is filled smoothly. */
#define SHALLOW 1.2F
/* In cells: the depth of the hole on the coarsest level. */
#define COARSEST_DEPTH 10.0F
#define BLEND_CELLS 5
#define FEWEST_SOURCES 150
#define TEXTURE_GAIN 90.0F

enum { BRIGHTNESS, WARMTH, TINT, BRIGHTNESS_AGAIN, ROUGH_ACROSS, ROUGH_DOWN, ROUGH_BROADLY, DEPTH };
G_STATIC_ASSERT(DEPTH == SS_PATCH_FEATURES - 1);

typedef struct {
    SsGrid *features, *hole, *unusable;
} Level;

static void clear_level(void *data)
{
    Level *level = data;
    g_free(level->features);
    g_free(level->hole);
    g_free(level->unusable);
}

/* Without these, the blur of many votes would match smooth patches best, and the fill would lose its texture.
 */
static void add_roughness(SsGrid *features, const SsGrid *hole)
{
    g_autoptr(SsGrid) rough = ss_grid_like(features, 3);
    g_autoptr(SsGrid) known = ss_grid_like(features, 1);
    g_autoptr(SsGrid) soft = ss_grid_resampled(features, BRIGHTNESS, features, 0);
    g_autoptr(SsGrid) softer = ss_grid_copy(soft);
    g_autoptr(SsGrid) inside = ss_grid_signed_distance(hole, 0.5F);
    ss_grid_blur(soft, 1.5F);
    ss_grid_blur(softer, 4);
    /* Roots are averaged, so that one strong edge does not count as texture. */
    SS_EACH_CELL (features, x, y) {
        const float *value = ss_grid_at(features, BRIGHTNESS, x, y);
        const int right = x + 1 < features->size.width;
        const int down = y + 1 < features->size.height ? features->size.width : 0;
        *ss_grid_at(rough, 0, x, y) = sqrtf(fabsf(value[right] - *value));
        *ss_grid_at(rough, 1, x, y) = sqrtf(fabsf(value[down] - *value));
        *ss_grid_at(rough, 2, x, y) = sqrtf(fabsf(*ss_grid_at(soft, 0, x, y) - *ss_grid_at(softer, 0, x, y)));
        *ss_grid_at(known, 0, x, y) = *ss_grid_at(inside, 0, x, y) < -2;
    }
    g_autoptr(SsGrid) mean = ss_grid_weighted_mean(rough, known, 5.0F);
    for (int i = 0; i < 3 * ss_grid_cells(features); i++) {
        ss_grid_layer(features, ROUGH_ACROSS)[i] = TEXTURE_GAIN * logf(1 + ss_square(mean->values[i]) / 3);
    }
}

static SsGrid *read_halved(SsImage *floats, int halvings, SsBounds area)
{
    const SsImage local = ss_image_local(floats);
    g_autoptr(SsImage) small = NULL;
    for (int i = 0; i < halvings; i++) {
        ss_image_replace(&small, ss_floats_halved(small ? small : &local, 0));
    }
    return ss_grid_from_image(small ? small : &local, area);
}

static Level first_level(SsImage *smooth, SsImage *unknown, SsImage *depth, SsImage *unusable, int halvings)
{
    const SsBounds whole = ss_bounds_of_area(smooth->plane.area);
    g_autoptr(SsImage) barred =
        unusable ? ss_floats_resized_in(unusable, ss_image_size(smooth), smooth->plane.area) : NULL;
    g_autoptr(SsGrid) colours = read_halved(smooth, halvings, whole);
    g_autoptr(SsGrid) inverse = depth ? ss_grid_from_image(depth, ss_bounds_of_size(ss_image_size(smooth)))
                                      : ss_grid_new((SsSize){1, 1}, 1, whole);
    const Level level = {ss_grid_like(colours, SS_PATCH_FEATURES), read_halved(unknown, halvings, whole),
                         unusable ? read_halved(barred, halvings, whole) : ss_grid_like(colours, 1)};
    g_autofree float *sorted = g_memdup2(inverse->values, sizeof(float) * (size_t)ss_grid_cells(inverse));
    const float usual = ss_percentile(sorted, (size_t)ss_grid_cells(inverse), 0.7) + 1e-6F;
    SS_EACH_CELL (colours, x, y) {
        const SsColour opponent = ss_opponent_from_rgb((SsColour){
            {*ss_grid_at(colours, 0, x, y), *ss_grid_at(colours, 1, x, y), *ss_grid_at(colours, 2, x, y)}});
        *ss_grid_at(level.features, BRIGHTNESS, x, y) = *ss_grid_at(level.features, BRIGHTNESS_AGAIN, x, y) =
            opponent.channel[0] * SS_ROOT_THIRD;
        *ss_grid_at(level.features, WARMTH, x, y) = 128 + 1.5F * opponent.channel[1];
        *ss_grid_at(level.features, TINT, x, y) = 128 + 2 * opponent.channel[2];
        *ss_grid_at(level.features, DEPTH, x, y) =
            40 * ss_grid_sample(inverse, SS_DEPTH_INVERSE, ss_grid_position(colours, x, y)) / usual;
        *ss_grid_at(level.hole, 0, x, y) = *ss_grid_at(level.hole, 0, x, y) > 0.05F;
    }
    add_roughness(level.features, level.hole);
    return level;
}

/* Votes still favour smooth patches a little, so the hole asks for rougher ones than it should get. */
static void roughen(const Level *level)
{
    SS_EACH_CELL (level->features, x, y) {
        const bool is_hole = *ss_grid_at(level->hole, 0, x, y) > 0;
        for (int layer = SS_PATCH_PAINTED; is_hole && layer < DEPTH; layer++) {
            *ss_grid_at(level->features, layer, x, y) *= 1.16F;
        }
    }
}

static void take_guides(const Level *level, const Level *coarser)
{
    SS_EACH_CELL (level->features, x, y) {
        const bool is_hole = *ss_grid_at(level->hole, 0, x, y) > 0;
        for (int layer = SS_PATCH_PAINTED; is_hole && layer < DEPTH; layer++) {
            *ss_grid_at(level->features, layer, x, y) =
                ss_grid_sample(coarser->features, layer, ss_grid_position(level->features, x, y));
        }
    }
}

/* Any start leads to much the same fill, so each further seed does without some parts of the picture. */
static void bar_some_sources(SsGrid *unusable, guint32 seed)
{
    const int side = MAX(unusable->size.height / 5, 1);
    SS_EACH_CELL (unusable, x, y) {
        const int block[] = {(x + (int)(seed % 7) * side / 7) / side, y / side};
        *ss_grid_at(unusable, 0, x, y) +=
            seed > 1 && (ss_hash_bytes(seed, block, sizeof block) >> 32) % 3 == 0;
    }
}

/* Coarse to fine. NULL if too little is known to take patches from. */
static SsPatchLevel *match(Level finest, float hole_depth, guint32 seed)
{
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(Level));
    g_array_set_clear_func(levels, clear_level);
    bar_some_sources(finest.unusable, seed);
    g_array_append_val(levels, finest);
    for (Level last = finest; hole_depth > COARSEST_DEPTH * (float)(1 << (levels->len - 1)) &&
                              MIN(last.hole->size.width, last.hole->size.height) >= 6 * SS_PATCH_SIDE;) {
        last =
            (Level){ss_grid_halved(last.features), ss_grid_halved(last.hole), ss_grid_halved(last.unusable)};
        g_array_append_val(levels, last);
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(SsPatchLevel) solved = NULL;
    for (int i = (int)levels->len - 1; i >= 0; i--) {
        const Level *level = &g_array_index(levels, Level, i);
        if (!solved) {
            ss_structure_continue(level->features, DEPTH, level->hole);
            roughen(level);
        } else {
            take_guides(level, level + 1);
        }
        g_autoptr(SsPatchLevel) coarser = g_steal_pointer(&solved);
        g_autoptr(SsPatchLevel) patches = ss_patch_level_new(level->features, level->hole, level->unusable);
        if (patches->sources->len >= FEWEST_SOURCES) {
            ss_patch_level_solve(patches, coarser, i == 0 && coarser ? 1 : (i == 1 && coarser ? 3 : 6),
                                 random);
            solved = g_steal_pointer(&patches);
        }
    }
    return g_steal_pointer(&solved);
}

/* Also just outside the hole, where the copies can be compared with the truth. */
static SsImage *offsets_of(const SsPatchLevel *level, int cell, SsDevice *device)
{
    g_autoptr(SsGrid) offsets = ss_grid_new(level->size, 2, ss_bounds_of_size(level->size));
    const int reach = 2;
    SS_EACH_CELL (offsets, x, y) {
        bool is_near = false;
        for (int tap = 0; tap < 9 && !is_near; tap++) {
            is_near = level->is_hole[CLAMP(y + (tap / 3 - 1) * reach, 0, level->size.height - 1) *
                                         level->size.width +
                                     CLAMP(x + (tap % 3 - 1) * reach, 0, level->size.width - 1)];
        }
        int offset[2] = {0, 0};
        if (is_near) {
            ss_patch_level_offset(level, x, y, offset);
        }
        *ss_grid_at(offsets, 0, x, y) = (float)(offset[0] * cell);
        *ss_grid_at(offsets, 1, x, y) = (float)(offset[1] * cell);
    }
    return ss_grid_to_image(offsets, device);
}

static void blend_patches(SsImage *copied, const SsImage *source, const SsImage *offsets, int cell)
{
    const float sigma = BLEND_CELLS * (float)cell;
    g_autoptr(SsImage) blurred = ss_floats_blurred(source, sigma);
    g_autoptr(SsImage) copied_blur = ss_floats_new(copied->device, ss_image_size(copied), 4);
    SS_LAUNCH_OVER(copied->device, SsCopyPatches, copied->plane, .colours = blurred->plane,
                   .offsets = offsets->plane, .cell = cell, .copied = copied_blur->plane);
    ss_image_replace(&blurred, ss_floats_blurred(copied, sigma));
    SS_LAUNCH_OVER(copied->device, SsBlendPatches, copied->plane, .blurred_copy = blurred->plane,
                   .copied_blur = copied_blur->plane, .copied = copied->plane);
}

static void paint(const SsImage *result, const SsImage *weighted, const SsPatchLevel *level, int cell)
{
    SsDevice *device = result->device;
    const SsSize size = ss_image_size(result);
    g_autoptr(SsImage) offsets = offsets_of(level, cell, device);
    g_autoptr(SsImage) copied = ss_floats_new(device, size, 4);
    g_autoptr(SsImage) gap = ss_floats_new(device, size, 4);
    SS_LAUNCH_OVER(device, SsCopyPatches, size, .colours = result->plane, .offsets = offsets->plane,
                   .cell = cell, .copied = copied->plane);
    blend_patches(copied, result, offsets, cell);
    SS_LAUNCH_OVER(device, SsInpaintSeam, size, .known = weighted->plane, .copied = copied->plane,
                   .gap = gap->plane);
    /* Only the broad difference is exposure; the rest is texture that happens not to match. */
    ss_image_replace(&gap, ss_floats_halved(gap, 0.125F));
    ss_image_replace(&gap, ss_floats_blurred(gap, 2.0F * (float)cell));
    ss_image_replace(&gap, ss_floats_without_holes(gap));
    SS_LAUNCH_OVER(device, SsInpaintMerge, size, .known = weighted->plane, .copied = copied->plane,
                   .gap = gap->plane, .result = result->plane);
}

static SsImage *unknown_in(const SsImage *weighted)
{
    const SsImage known = ss_image_layers(weighted, 3, 1);
    return ss_mask_inverted(&known);
}

SsGap ss_gap_in(const SsImage *weighted)
{
    const SsSize size = ss_image_size(weighted);
    g_autoptr(SsImage) small = unknown_in(weighted);
    ss_image_replace(&small, ss_floats_rescaled(small, ss_size_within(size, SURVEY_PIXELS)));
    g_autoptr(SsGrid) survey = ss_grid_from_image(small, ss_bounds_of_size(size));
    SsGap gap = {ss_grid_area_above(survey, 0.5F)};
    if (gap.pixels > 0) {
        ss_grid_deepest_point(survey, 0.5F, &gap.depth);
    }
    gap.bounds =
        gap.depth > SHALLOW * ss_grid_step(survey) ? ss_grid_bounds_above(survey, 0.5F) : (SsBounds){0};
    return gap;
}

SsImage *ss_inpaint(SsImage *weighted, SsGap gap, SsImage *depth, SsImage *unusable, guint32 seed)
{
    SsImage *result = ss_floats_without_holes(weighted);
    if (ss_bounds_are_empty(gap.bounds)) {
        return result;
    }
    const SsSize size = ss_image_size(result);
    g_autoptr(SsImage) unknown = unknown_in(weighted);
    int halvings = 0;
    while ((size.width >> halvings) * (size.height >> halvings) > MOST_CELLS ||
           gap.pixels / (float)(1 << 2 * halvings) > MOST_HOLE_CELLS) {
        halvings++;
    }
    g_autoptr(SsPatchLevel) level = match(first_level(result, unknown, depth, unusable, halvings),
                                          gap.depth / (float)(1 << halvings), seed);
    if (level) {
        const SsImage locals[2] = {ss_image_local(result), ss_image_local(weighted)};
        paint(&locals[0], &locals[1], level, 1 << halvings);
    }
    return result;
}

SsImage *ss_picture_filled(const SsImage *picture, const SsImage *colours, const SsImage *mask, float opacity)
{
    SsImage *filled = ss_picture_like(picture);
    ss_picture_paste(filled, picture);
    SS_LAUNCH_IN(picture->device, SsLayColours, colours->plane.area, .colours = colours->plane,
                 .mask = mask->plane, .picture = ss_picture_of(filled), .opacity = opacity);
    return filled;
}
