#include "engine/effects/aperture/defocus.h"

/* In cells: the largest circle on the finest level, and on the others. More gives highlights a crisper rim,
 * and costs its square. */
#define FINEST_REACH 4.0F
#define REACH 9.0F
#define MOST_LEVELS 10
/* The least circle that spreads over what lies behind it. */
#define LEAST_SPREAD 1.4F
/* Its height over its width, as an anamorphic lens has it. */
#define OVAL 1.6F
/* Of the width: a mover whose middle blurs less than this has parts that are in focus, and stays sharp. */
#define BODY_SLACK 0.0008F

typedef struct {
    SsImage *taps;
    int count;
} Opening;

void ss_lens_layers_clear(SsLensLayers *layers)
{
    ss_image_unref(layers->picture);
    ss_image_unref(layers->world);
    ss_image_unref(layers->depth);
    g_clear_pointer(&layers->bodies, g_array_unref);
}

/* Every shape has the area of the circle. */
static float distance_in(SsOpening opening, float across, float down)
{
    if (opening == SS_OPENING_ROUND || opening == SS_OPENING_OVAL) {
        const float squeeze = opening == SS_OPENING_OVAL ? sqrtf(OVAL) : 1;
        return hypotf(across * squeeze, down / squeeze);
    }
    const int blades = opening == SS_OPENING_HEXAGON ? 6 : 8;
    float farthest = 0;
    for (int blade = 0; blade < blades; blade++) {
        const float angle = 2 * SS_PI * ((float)blade + 0.25F) / (float)blades;
        farthest = fmaxf(farthest, across * cosf(angle) + down * sinf(angle));
    }
    return farthest * sqrtf((float)blades * tanf(SS_PI / (float)blades) / SS_PI);
}

static int nearest_first(const void *a, const void *b)
{
    const float distances[2] = {((const float *)a)[SS_TAP_DISTANCE], ((const float *)b)[SS_TAP_DISTANCE]};
    return (distances[0] > distances[1]) - (distances[0] < distances[1]);
}

static Opening opening_of(SsDevice *device, SsOpening shape)
{
    const int side = (int)(sqrtf(OVAL) * (REACH + 1));
    g_autoptr(GArray) taps = g_array_new(FALSE, FALSE, SS_TAP_NUMBERS * sizeof(float));
    for (int down = -side; down <= side; down++) {
        for (int across = -side; across <= side; across++) {
            const float tap[SS_TAP_NUMBERS] = {(float)across, (float)down,
                                               distance_in(shape, (float)across, (float)down)};
            g_array_append_vals(taps, tap, tap[SS_TAP_DISTANCE] < REACH + 0.5F);
        }
    }
    g_array_sort(taps, nearest_first);
    const Opening opening = {ss_floats_new(device, (SsSize){(int)taps->len * SS_TAP_NUMBERS, 1}, 1),
                             (int)taps->len};
    ss_image_write(opening.taps, taps->data);
    return opening;
}

static SsLensBand band_of(int level)
{
    return (SsLensBand){level == 0 ? LEAST_SPREAD : (level == 1 ? FINEST_REACH : REACH) / 2,
                        level == 0 ? FINEST_REACH : REACH};
}

static SsImage *gathered(const SsImage *cells, const SsImage *coarser, int level, Opening opening,
                         SsArea area)
{
    const SsSize size = ss_image_size(cells);
    const SsLensBand band = band_of(level);
    g_autoptr(SsImage) spread = ss_floats_like(cells, SS_SPREAD_LAYERS);
    SS_LAUNCH_OVER(cells->device, SsLensSpread, size, .cells = cells->plane, .spread = spread->plane,
                   .band = band);
    const SsImage own_reach = ss_image_layers(spread, SS_SPREAD_REACH, 1);
    g_autoptr(SsImage) reach = ss_masks_united(NULL, &own_reach, 1);
    ss_image_replace(&reach, ss_floats_dilated(reach, sqrtf(OVAL) * band.most));
    SsImage *blurred = ss_floats_like(cells, SS_BLUR_LAYERS);
    SS_LAUNCH_IN(cells->device, SsLensGather, area, .cells = cells->plane, .spread = spread->plane,
                 .reach = reach->plane, .coarser = ss_plane_of(coarser), .taps = opening.taps->plane.data,
                 .blurred = blurred->plane, .band = band, .tap_count = opening.count,
                 .is_finest = level == 0);
    return blurred;
}

/* `largest` is in the cells, which are the finest. Those cost most, and are done only in the area. */
static SsImage *blurred_world(SsImage *finest, float largest, Opening opening, SsArea area)
{
    g_autoptr(GPtrArray) levels = ss_image_list_new();
    g_ptr_array_add(levels, ss_image_ref(finest));
    while (ldexpf(largest, 1 - (int)levels->len) > SS_HAND_OVER * band_of((int)levels->len - 1).most &&
           levels->len < MOST_LEVELS) {
        const SsImage *large = g_ptr_array_index(levels, levels->len - 1);
        SsImage *small =
            ss_floats_new(large->device, ss_size_halved(ss_image_size(large)), SS_LENS_CELL_LAYERS);
        SS_LAUNCH_OVER(large->device, SsLensHalve, small->plane, .large = large->plane,
                       .small = small->plane);
        g_ptr_array_add(levels, small);
    }
    SsImage *blurred = NULL;
    for (int level = (int)levels->len - 1; level >= 0; level--) {
        const SsImage *cells = g_ptr_array_index(levels, level);
        ss_image_replace(&blurred,
                         gathered(cells, blurred, level, opening, level ? cells->plane.area : area));
    }
    return blurred;
}

float ss_body_circle(const SsBody *body, const SsOptic *optic)
{
    const SsSize size = ss_image_size(body->matte);
    const SsBounds area = ss_bounds_of_area(body->matte->plane.area);
    const float width = (float)size.width;
    const float circle =
        optic->gain * (body->inverse_depth -
                       ss_focus_inverse_depth(&optic->focus, (area.left + area.right) / 2 / width - 0.5F,
                                              (area.top + area.bottom - (float)size.height) / 2 / width));
    return copysignf(ss_clamp(fabsf(circle) - BODY_SLACK * width, 0, optic->largest), circle);
}

bool ss_body_is_see_through(const SsBody *body, const SsOptic *optic)
{
    return ss_body_circle(body, optic) > 2 * SS_ALL_BLURRED;
}

/* As SsLensCells takes them. */
static SsImage *movers_in_world(const SsLensLayers *layers, const SsOptic *optic, SsSize size)
{
    SsImage *all = ss_mask_empty(layers->picture->device, size);
    for (guint i = 0; i < layers->bodies->len; i++) {
        const SsBody *body = &g_array_index(layers->bodies, SsBody, i);
        if (!ss_body_is_see_through(body, optic)) {
            g_autoptr(SsImage) matte = ss_floats_rescaled(body->matte, size);
            ss_image_replace(&matte, ss_floats_dilated(matte, 1));
            ss_image_replace(&all, ss_masks_united(all, matte, 3));
        }
    }
    return all;
}

/* `radius` is in the cells of the half-size picture. */
static SsImage *blurred_body(SsWork *work, const SsBody *mover, const SsImage *half, float radius,
                             float bloom, Opening opening)
{
    g_autoptr(SsImage) matte = ss_floats_rescaled(mover->matte, ss_image_size(half));
    const SsArea area = ss_area_grown(matte->plane.area, 1.5F * radius + 4, ss_image_size(half));
    g_autoptr(SsImage) body = ss_floats_in(work->device, ss_image_size(half), area, SS_BODY_LAYERS);
    SS_LAUNCH_IN(work->device, SsLensBody, area, .picture = ss_picture_of(half), .matte = matte->plane,
                 .light_table = work->light_table->plane.data, .body = body->plane,
                 .bloom = bloom * ss_ease(radius, 0.8F, 2.5F));
    while (radius > REACH) {
        ss_image_replace(&body, ss_floats_halved(body, 0));
        radius /= 2;
    }
    SsImage *soft = ss_floats_like(body, SS_SOFT_LAYERS);
    SS_LAUNCH_IN(work->device, SsLensDisc, soft->plane.area, .body = body->plane,
                 .taps = opening.taps->plane.data, .light_table = work->light_table->plane.data,
                 .soft = soft->plane, .levels = half->levels, .tap_count = opening.count, .radius = radius);
    return soft;
}

SsImage *ss_defocus(SsWork *work, const SsLensLayers *layers, const SsOptic *optic)
{
    const SsSize size = ss_image_size(layers->picture);
    const SsSize half_size = ss_size_halved(size);
    const float *light_table = work->light_table->plane.data;
    const Opening opening = opening_of(work->device, optic->opening);
    g_autoptr(SsImage) half = ss_picture_shrunk(layers->world, half_size);
    g_autoptr(SsImage) movers = movers_in_world(layers, optic, half_size);
    g_autoptr(SsImage) cells = ss_floats_new(work->device, half_size, SS_LENS_CELL_LAYERS);
    SS_LAUNCH_OVER(work->device, SsLensCells, half_size, .picture = ss_picture_of(half),
                   .depth = layers->depth->plane, .movers = movers->plane, .light_table = light_table,
                   .cells = cells->plane, .focus = optic->focus, .gain = optic->gain / 2,
                   .largest = optic->largest / 2, .bloom = optic->bloom);
    const SsArea view = ss_area_is_empty(layers->view) ? ss_area_of(size) : layers->view;
    const SsArea half_view =
        ss_area_grown((SsArea){view.left / 2, view.top / 2, view.right / 2, view.bottom / 2}, 4, half_size);
    g_autoptr(SsImage) blurred = blurred_world(cells, optic->largest / 2, opening, half_view);
    g_autoptr(SsImage) soft = ss_floats_like(cells, SS_SOFT_LAYERS);
    SS_LAUNCH_IN(work->device, SsLensResolve, half_view, .cells = cells->plane, .blurred = blurred->plane,
                 .light_table = light_table, .soft = soft->plane, .levels = half->levels);
    SsImage *result = ss_picture_like(layers->picture);
    if (!ss_area_covers(view, ss_area_of(size))) {
        ss_picture_paste(result, layers->picture);
    }
    SS_LAUNCH_IN(work->device, SsLensWorld, view, .picture = ss_picture_of(layers->world),
                 .soft = soft->plane, .result = ss_picture_of(result));
    if (layers->world != layers->picture) {
        ss_image_replace(&half, ss_picture_shrunk(layers->picture, half_size));
    }
    for (guint i = 0; i < layers->bodies->len; i++) {
        const SsBody *body = &g_array_index(layers->bodies, SsBody, i);
        const float circle = ss_body_circle(body, optic) / 2;
        ss_image_replace(&soft, fabsf(circle) > SS_STILL_SHARP
                                    ? blurred_body(work, body, half, fabsf(circle), optic->bloom, opening)
                                    : NULL);
        SS_LAUNCH_IN(work->device, SsLensMover,
                     ss_area_within(ss_area_grown(body->matte->plane.area, 3 * fabsf(circle), size), view),
                     .picture = ss_picture_of(layers->picture), .matte = body->matte->plane,
                     .soft = ss_plane_of(soft), .cells = cells->plane, .blurred = blurred->plane,
                     .light_table = light_table, .result = ss_picture_of(result), .circle = circle);
    }
    ss_image_unref(opening.taps);
    return result;
}
