#include "engine/layers/surroundings.h"

#include "engine/gather/static_warp.h"

/* In pixels: the fringe of a layer that is held out with it. */
#define FRINGE 2.0F

SsGrid *ss_surroundings_read(const SsSurroundings *around, const SsImage *mask)
{
    const SsSize size = ss_image_size(around->picture);
    g_autoptr(SsImage) part = ss_floats_resized_in((SsImage *)mask, size, around->picture->plane.area);
    return ss_grid_from_image(part, ss_bounds_of_size(size));
}

static SsGrid *distance_from(const SsSurroundings *around, const SsImage *mask)
{
    g_autoptr(SsGrid) cells = ss_surroundings_read(around, mask);
    SsGrid *distance = ss_grid_signed_distance(cells, 0.3F);
    for (int i = 0; i < ss_grid_cells(distance); i++) {
        distance->values[i] /= -around->width;
    }
    return distance;
}

bool ss_surroundings_init(SsSurroundings *around, SsWork *work, const SsSource *small, const SsLayer *layer,
                          const SsImage *others, int frame, float reach)
{
    *around = (SsSurroundings){.views = ss_image_list_new(), .reach = reach};
    g_autoptr(SsImage) matte = ss_layer_matte(work, small, layer, frame);
    const SsBounds bounds = matte ? ss_mask_bounds(matte) : (SsBounds){0};
    if (ss_bounds_are_empty(bounds) || ss_bounds_side(bounds) < 3) {
        return matte != NULL;
    }
    around->width = ss_bounds_side(bounds);
    const SsArea area = ss_area_round(ss_bounds_grown(bounds, reach * around->width + 8), small->size);
    g_autoptr(SsImage) whole = ss_source_picture(work, small, frame);
    if (!whole) {
        return false;
    }
    around->bounds = bounds;
    around->picture = ss_picture_in(work->device, small->size, area, whole->levels);
    ss_picture_paste(around->picture, whole);
    around->distance = distance_from(around, matte);
    around->clearance = others ? distance_from(around, others) : NULL;
    return true;
}

static SsImage *make_held_out(SsWork *work, SsRequest request)
{
    g_autoptr(SsImage) matte = ss_layer_matte(work, request.source, request.user, request.frame);
    if (!matte) {
        return NULL;
    }
    g_autoptr(SsImage) solid = ss_masks_united(NULL, matte, 10);
    return ss_floats_dilated(solid, FRINGE);
}

static SsImage *held_out(SsWork *work, const SsSource *small, const SsLayer *layer, int frame)
{
    return ss_cached_image(work, make_held_out,
                           (SsRequest){small, frame, .key = ss_layer_hash(layer), .user = layer});
}

/* Neighbouring frames choose the same sources, which the cache then holds. */
void ss_surroundings_look(SsSurroundings *around, SsWork *work, const SsSource *small, const SsLayer *layer,
                          int frame)
{
    static const int distances[SS_WORLD_VIEWS / 2] = {6, 13, 26, 52};
    g_autoptr(SsImage) depth = ss_source_depth(work, small, frame);
    g_autoptr(SsImage) own = held_out(work, small, layer, frame);
    const SsWindow shot = ss_source_shot(work, small, frame);
    const SsArea area = around->picture->plane.area;
    const guint64 key = ss_hash_bytes(ss_layer_hash(layer), &area, sizeof area);
    for (int direction = -1; own && direction <= 1; direction += 2) {
        g_auto(SsStaticAligner) aligner = {small, frame, depth, own, .key = key, .area = area};
        for (int i = 0, last = frame; i < SS_WORLD_VIEWS / 2; i++) {
            const int spacing = 2 << i;
            const int wanted = frame + direction * distances[i];
            const int source = CLAMP((wanted + spacing / 2) / spacing * spacing, shot.first, shot.last);
            g_autoptr(SsImage) mask = abs(source - last) > 2 ? held_out(work, small, layer, source) : NULL;
            SsImage *warped = mask ? ss_static_aligner_warp(work, &aligner, source, mask) : NULL;
            if (warped) {
                g_ptr_array_add(around->views, warped);
                last = source;
            }
        }
    }
}

void ss_surroundings_clear(SsSurroundings *around)
{
    ss_image_unref(around->picture);
    g_clear_pointer(&around->views, g_ptr_array_unref);
    g_free(around->distance);
    g_free(around->clearance);
}
