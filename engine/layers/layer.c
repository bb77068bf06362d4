#include "engine/layers/layer.h"

#include "engine/depth/depth.h"
#include "engine/depth/grounded.h"
#include "engine/frames/raster.h"
#include "engine/layers/pointed.h"
#include "engine/movers/blobs.h"
#include "engine/movers/mover_depth.h"
#include "engine/regions/mask.h"
#include "engine/regions/stillness.h"
#include "engine/subjects/follow.h"
#include "engine/subjects/matte.h"

/* Of a resting thing's rectangle: no more than this is seen to move. */
#define MOST_MOVING 0.06F

static SsLayer layer_of(SsWork *work, const SsRegion *region)
{
    return (SsLayer){
        region,
        {region->subject, region->subject ? ss_source_take(work, ss_scene_decoded(work->scene), region->frame)
                                          : (SsWindow){0}}};
}

static bool has_subject(const SsMovers *movers, const SsSubject *subject)
{
    bool has = false;
    for (int i = 0; i < movers->count; i++) {
        has |= ss_subject_name(movers->movers[i].subject) == ss_subject_name(subject);
    }
    return has;
}

static bool add_mover(SsMovers *movers, SsMover mover, int frame)
{
    const bool is_new = mover.subject && frame >= mover.span.first && frame <= mover.span.last &&
                        movers->count < SS_MOST_MOVERS && !has_subject(movers, mover.subject);
    if (is_new) {
        movers->movers[movers->count++] = mover;
    }
    return is_new;
}

static void add_marked(SsWork *work, SsMovers *movers, int frame)
{
    SsMovers marked = {0};
    ss_movers_add_marked(work, frame, &marked);
    for (int i = 0; i < marked.count; i++) {
        add_mover(movers, marked.movers[i], frame);
    }
}

static void append_from(GArray *layers, const SsMovers *movers, int first, const SsRegion *region)
{
    for (int i = first; i < movers->count; i++) {
        g_array_append_vals(layers, &(SsLayer){region, movers->movers[i]}, 1);
    }
}

GArray *ss_layers_of(SsWork *work, const GPtrArray *regions, int frame)
{
    GArray *layers = g_array_new(FALSE, FALSE, sizeof(SsLayer));
    const SsRegion *all = NULL;
    SsMovers movers = {0};
    for (guint i = 0; i < regions->len; i++) {
        const SsLayer layer = layer_of(work, g_ptr_array_index(regions, i));
        all = layer.region->kind == SS_REGION_MOVERS ? layer.region : all;
        g_array_append_vals(layers, &layer, layer.region != all);
        add_mover(&movers, layer.mover, frame);
    }
    if (all) {
        const SsSource footage = ss_source_of_footage(work->scene);
        const int named = movers.count;
        add_marked(work, &movers, frame);
        ss_census_add(work, &footage, frame, SS_CENSUS_ALL, &movers);
        append_from(layers, &movers, named, all);
    }
    return layers;
}

GArray *ss_layers_beside(SsWork *work, const GArray *layers, const GPtrArray *known, int frame)
{
    SsMovers movers = {0};
    bool wants_census = false;
    bool has_all = false;
    for (guint i = 0; i < layers->len; i++) {
        const SsLayer *layer = &g_array_index(layers, SsLayer, i);
        wants_census |= add_mover(&movers, layer->mover, frame) && ss_layer_is_selected(layer);
        has_all |= layer->region->kind == SS_REGION_MOVERS;
    }
    const int own = movers.count;
    for (guint i = 0; known && i < known->len; i++) {
        add_mover(&movers, layer_of(work, g_ptr_array_index(known, i)).mover, frame);
    }
    add_marked(work, &movers, frame);
    if (wants_census && !has_all) {
        const SsSource footage = ss_source_of_footage(work->scene);
        ss_census_add(work, &footage, frame, SS_CENSUS_NEAR, &movers);
    }
    GArray *others = g_array_new(FALSE, FALSE, sizeof(SsLayer));
    append_from(others, &movers, own, NULL);
    return others;
}

/* A slow walker can pass for a still thing at another distance, but its legs give it away. */
bool ss_layer_is_at_rest(SsWork *work, const SsLayer *layer, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    if (layer->region->kind == SS_REGION_MOVERS ||
        !ss_region_stands_still(work, &footage, layer->region, frame)) {
        return false;
    }
    const SsWindow stretch = ss_census_stretch(work, &footage, frame);
    const int middle = (stretch.first + stretch.last + 1) / 2;
    g_autoptr(SsOutline) outline =
        layer->mover.subject ? ss_subject_outline_in(work, layer->mover.subject, layer->mover.span, middle)
                             : NULL;
    return !outline || ss_outline_is_lost(&outline->info) ||
           (stretch.last > stretch.first + SS_KEY_INTERVAL &&
            ss_share_moving(work, &footage, middle, outline->info.bounds) < MOST_MOVING);
}

guint64 ss_layer_hash(const SsLayer *layer)
{
    return layer->mover.subject
               ? ss_hash_bytes(ss_subject_name(layer->mover.subject), &layer->mover.span, sizeof(SsWindow))
               : ss_hash_text(layer->region->kind * 8 + layer->region->carry, layer->region->text);
}

static SsImage *make_matte(SsWork *work, SsRequest request)
{
    const SsLayer *layer = request.user;
    if (!layer->mover.subject && layer->region->kind == SS_REGION_DEPTH) {
        const SsSource grounded = ss_source_grounded(request.source);
        return ss_region_draw_by_depth(layer->region,
                                       ss_depth_with_movers(work, &grounded, &(SsCast){0}, request.frame),
                                       request.source->size);
    }
    if (!layer->mover.subject) {
        return ss_region_draw_trimmed(work, request.source, layer->region, request.frame);
    }
    g_autoptr(SsOutline) outline =
        ss_subject_outline_in(work, layer->mover.subject, layer->mover.span, request.frame);
    g_autoptr(SsImage) matte = outline ? ss_outline_matte(work, outline, request.source->size) : NULL;
    /* What is brushed in stays, whatever its colour and however thin. */
    g_autoptr(SsImage) brushed =
        matte ? ss_layer_strokes(work, request.source, layer, request.frame, false) : NULL;
    return brushed ? ss_masks_united(matte, brushed, 1) : g_steal_pointer(&matte);
}

SsImage *ss_layer_matte(SsWork *work, const SsSource *input, const SsLayer *layer, int frame)
{
    return ss_cached_image(work, make_matte,
                           (SsRequest){input, frame, .key = ss_layer_hash(layer), .user = layer});
}

/* NULL if there is none of that kind. */
static SsImage *united(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame, bool is_kept)
{
    g_autoptr(GArray) layers = ss_layers_of(work, regions, frame);
    g_autoptr(SsImage) mask = NULL;
    for (guint i = 0; i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        g_autoptr(SsImage) all = NULL;
        for (const SsLayer *layer = (SsLayer *)layers->data;
             region->is_kept == is_kept && layer < (SsLayer *)layers->data + layers->len; layer++) {
            g_autoptr(SsImage) matte =
                layer->region == region ? ss_layer_matte(work, input, layer, frame) : NULL;
            if (matte) {
                ss_image_replace(&all, all ? ss_masks_united(all, matte, 1) : ss_image_ref(matte));
            }
        }
        if (region->is_kept == is_kept) {
            all = all ? all : ss_mask_empty(work->device, input->size);
            ss_raster_unite(work, &mask, all, region);
        }
    }
    return ss_work_continues(work) ? g_steal_pointer(&mask) : NULL;
}

SsImage *ss_regions_kept(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame)
{
    return united(work, input, regions, frame, true);
}

static SsImage *make_mask(SsWork *work, SsRequest request)
{
    const SsSize size = request.source->size;
    g_autoptr(SsImage) kept = ss_regions_kept(work, request.source, request.user, request.frame);
    g_autoptr(SsImage) mask = united(work, request.source, request.user, request.frame, false);
    if (!mask) {
        mask = kept ? ss_floats_filled(work->device, size, 1, 1) : ss_mask_empty(work->device, size);
    }
    return ss_mask_without(mask, kept);
}

SsImage *ss_regions_mask(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame)
{
    return ss_cached_image(work, make_mask,
                           (SsRequest){input, frame, .key = ss_regions_hash(regions, 0), .user = regions});
}
