#include "engine/layers/belongings.h"

#include "engine/depth/depth.h"
#include "engine/frames/raster.h"
#include "engine/layers/parts.h"
#include "engine/layers/pointed.h"
#include "engine/layers/shade.h"

/* In the layer's widths: how far parts are looked for if no shadow is. */
#define LEAST_REACH 0.6F
/* Times the usual reach, for the shadow of a thing in the air. */
#define AIRBORNE_REACH 1.5F
/* In the zone's pixels: how far each mask is solid beyond what was found, and then fades. */
#define PART_MARGIN 3.0F
#define SHADE_MARGIN 4.5F
#define FADE 3.0F
/* Of a stroke: a thin thing that moves makes at least this much of it differ from the world. */
#define LEAST_MOVING 0.03F

typedef struct {
    const SsLayer *layer;
    const GArray *others;
    float shadow;
} Request;

/* NULL if there are none. */
static SsImage *mask_of_others(SsWork *work, const SsSource *small, const Request *given, int frame)
{
    SsImage *all = NULL;
    for (guint i = 0; i < given->others->len; i++) {
        g_autoptr(SsImage) matte =
            ss_layer_matte(work, small, &g_array_index(given->others, SsLayer, i), frame);
        if (matte && !ss_bounds_are_empty(ss_mask_bounds(matte))) {
            ss_image_replace(&all, ss_masks_united(all, matte, 1));
        }
    }
    /* Another outline may have strayed onto this one, and would then claim all round it. */
    g_autoptr(SsImage) own = all ? ss_layer_matte(work, small, given->layer, frame) : NULL;
    if (own) {
        ss_image_replace(&own, ss_floats_dilated(own, PART_MARGIN));
        ss_image_replace(&own, ss_masks_united(NULL, own, 10));
        ss_image_replace(&all, ss_mask_without(all, own));
    }
    return all;
}

/* NULL if nothing was found. */
static SsImage *mask_round(const SsSurroundings *around, const SsGrid *found, float margin)
{
    if (ss_bounds_are_empty(ss_grid_bounds_above(found, 0.5F))) {
        return NULL;
    }
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(found, 0.5F);
    g_autoptr(SsGrid) cells = ss_grid_resampled(distance, 0, around->distance, 0);
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        cells->values[i] = ss_ease(cells->values[i] * ss_grid_step(distance), -margin - FADE, -margin);
    }
    g_autoptr(SsImage) mask =
        ss_image_placed(ss_grid_to_image(cells, around->picture->device), around->picture);
    const SsSize size = ss_image_size(mask);
    g_autoptr(SsImage) rim =
        ss_floats_zeroed_in(mask->device, size, ss_area_grown(mask->plane.area, 1, size), 1);
    ss_image_replace(&mask, ss_masks_united(rim, mask, 1));
    return ss_mask_trimmed(mask, size);
}

/* In the layer's widths: far enough to take in the mask, which may be NULL. */
static float reach_for(SsWork *work, const SsSource *small, const SsLayer *layer, int frame, SsImage *mask,
                       float least)
{
    g_autoptr(SsImage) matte = mask ? ss_layer_matte(work, small, layer, frame) : NULL;
    const SsBounds body = matte ? ss_mask_bounds(matte) : (SsBounds){0};
    const SsBounds wanted = matte ? ss_mask_bounds(mask) : body;
    if (ss_bounds_are_empty(body) || ss_bounds_are_empty(wanted)) {
        return least;
    }
    const float across = fmaxf(fmaxf(body.left - wanted.left, wanted.right - body.right), 0);
    const float down = fmaxf(fmaxf(body.top - wanted.top, wanted.bottom - body.bottom), 0);
    return fmaxf(least, hypotf(across, down) / ss_bounds_side(body));
}

/* Whether other frames show the same in the place of a correction's strokes. The variant is its number. */
static SsRecord *make_keeps_still(SsWork *work, SsRequest request)
{
    SsLayer before = *(const SsLayer *)request.user;
    const SsHint *hint = &before.mover.subject->hints[request.variant];
    g_autofree SsSubject *earlier =
        g_memdup2(before.mover.subject, sizeof(SsSubject) + sizeof(SsHint) * (size_t)request.variant);
    earlier->count = request.variant;
    before.mover.subject = earlier;
    g_autoptr(SsImage) strokes =
        ss_raster_marks(work, hint->shape, ss_shape_marks_at(hint->shape, hint->frame), request.source->size);
    g_auto(SsSurroundings) around = {0};
    bool keeps_still = false;
    if (ss_surroundings_init(&around, work, request.source, &before, NULL, hint->frame,
                             reach_for(work, request.source, &before, hint->frame, strokes, LEAST_REACH)) &&
        around.picture) {
        ss_surroundings_look(&around, work, request.source, &before, hint->frame);
        g_autoptr(SsGrid) cells = ss_surroundings_read(&around, strokes);
        keeps_still = ss_grid_area_above(cells, 0) > 0 && ss_share_strange(&around, cells) < LEAST_MOVING;
    }
    return SS_RECORD_OF(keeps_still);
}

/* A still thing that is brushed in must go from every frame, or it would be sampled back. */
static void add_still_strokes(SsWork *work, const SsSource *small, const SsLayer *layer, int frame,
                              SsImage **parts)
{
    const SsSubject *subject = layer->mover.subject;
    for (int i = 1; subject && i < subject->count; i++) {
        const SsHint *hint = &subject->hints[i];
        bool keeps_still = false;
        if (hint->frame >= layer->mover.span.first && hint->frame <= layer->mover.span.last) {
            SS_RECORD_TAKE(ss_cached(work, make_keeps_still,
                                     (SsRequest){small, hint->frame, i, hint->name, layer, SS_KEEP_ON_DISK}),
                           keeps_still);
        }
        g_autoptr(SsImage) strokes = keeps_still ? ss_hint_in_scene(work, small, hint, frame) : NULL;
        if (strokes) {
            ss_image_replace(&strokes, ss_floats_dilated(strokes, 1));
            ss_image_replace(parts, ss_masks_united(*parts, strokes, 2));
        }
    }
}

/* Returns whether a wider search would find more of its shadow. */
static bool find_round(SsWork *work, const SsSource *small, const Request *given, int frame, SsStance stance,
                       SsRecord *record)
{
    const SsLayer *layer = given->layer;
    const bool is_drawn = !layer->mover.subject;

    g_autoptr(SsImage) others = mask_of_others(work, small, given, frame);
    g_autoptr(SsImage) pointed = ss_layer_pointed_at(work, small, layer, frame);
    g_auto(SsSurroundings) around = {0};
    if (!ss_surroundings_init(
            &around, work, small, layer, others, frame,
            is_drawn ? given->shadow
                     : reach_for(work, small, layer, frame, pointed, fmaxf(given->shadow, LEAST_REACH))) ||
        !around.picture) {
        return false;
    }
    /* A slow walker can pass for a still thing at another distance. */
    if (stance != SS_STANCE_RESTING || !is_drawn) {
        ss_surroundings_look(&around, work, small, layer, frame);
    }
    bool lies_farther = false;
    g_autoptr(SsGrid) shade = ss_shade_find(&around, stance, &lies_farther);
    SsBelongings told = {.body = around.bounds};
    if (!is_drawn) {
        g_autoptr(SsGrid) likely = pointed ? ss_surroundings_read(&around, pointed) : NULL;
        const SsParts found = ss_parts_find(&around, shade, likely);
        ss_image_replace(&record->images[SS_BELONGINGS_PARTS], mask_round(&around, found.parts, PART_MARGIN));
        told.is_in_doubt = found.is_in_doubt;
        g_free(found.parts);
    }
    SS_EACH_CELL (shade, x, y) {
        *ss_grid_at(shade, 0, x, y) *=
            (float)(ss_grid_sample(around.distance, 0, ss_grid_position(shade, x, y)) < given->shadow);
    }
    ss_image_replace(&record->images[SS_BELONGINGS_SHADE], mask_round(&around, shade, SHADE_MARGIN));
    memcpy(record->data, &told, sizeof told);
    return lies_farther;
}

static SsRecord *make_belongings(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const SsLayer *layer = given->layer;
    const bool moves = !ss_layer_is_at_rest(work, layer, request.frame);
    const bool is_whole_thing = layer->mover.subject || layer->region->kind == SS_REGION_RECT;
    SsRecord *record = ss_record_new(NULL, sizeof(SsBelongings));
    if (layer->mover.subject || (given->shadow > 0 && (moves || is_whole_thing))) {
        const SsStance stance =
            is_whole_thing ? (moves ? SS_STANCE_MOVING : SS_STANCE_RESTING) : SS_STANCE_UNKNOWN;
        if (find_round(work, request.source, given, request.frame, stance, record) && moves &&
            given->shadow > 0) {
            Request wider = *given;
            wider.shadow *= AIRBORNE_REACH;
            find_round(work, request.source, &wider, request.frame, stance, record);
        }
    }
    add_still_strokes(work, request.source, layer, request.frame, &record->images[SS_BELONGINGS_PARTS]);
    return record;
}

static SsBounds body_in(const SsRecord *record)
{
    SsBelongings told;
    memcpy(&told, record->data, sizeof told);
    return told.body;
}

/* Another frame's shade, moved along with the layer. NULL if it has none. */
static SsGrid *shade_from(SsWork *work, SsRequest request, int frame, SsBounds body)
{
    request.frame = frame;
    g_autoptr(SsRecord) other = ss_cached(work, make_belongings, request);
    if (!other || !other->images[SS_BELONGINGS_SHADE]) {
        return NULL;
    }
    const SsBounds then = body_in(other);
    const SsPoint way = {(body.left + body.right - then.left - then.right) / 2,
                         (body.top + body.bottom - then.top - then.bottom) / 2};
    const SsSize size = request.source->size;
    return ss_grid_from_image(
        other->images[SS_BELONGINGS_SHADE],
        (SsBounds){way.x, way.y, (float)size.width + way.x, (float)size.height + way.y});
}

/* A shadow that is missed on one frame would blink, so what the frames on both sides agree on is added. */
static SsRecord *make_steadied(SsWork *work, SsRequest request)
{
    g_autoptr(SsRecord) own = ss_cached(work, make_belongings, request);
    const SsWindow near = ss_source_window(work, request.source, request.frame, 1, 1);
    const SsBounds body = own ? body_in(own) : (SsBounds){0};
    g_autoptr(SsGrid) before = near.last - near.first == 2 && !ss_bounds_are_empty(body)
                                   ? shade_from(work, request, near.first, body)
                                   : NULL;
    g_autoptr(SsGrid) after = before ? shade_from(work, request, near.last, body) : NULL;
    if (!own || !after) {
        return g_steal_pointer(&own);
    }
    const SsSize size = request.source->size;
    g_autoptr(SsImage) place =
        ss_floats_zeroed_in(work->device, size, ss_area_round(ss_bounds_grown(after->area, 2), size), 1);
    g_autoptr(SsGrid) cells = ss_grid_from_image(place, ss_bounds_of_size(size));
    SS_EACH_CELL (cells, x, y) {
        const SsPoint here = ss_grid_position(cells, x, y);
        *ss_grid_at(cells, 0, x, y) =
            ss_min(ss_grid_sample_or(before, here, 0), ss_grid_sample_or(after, here, 0));
    }
    g_autoptr(SsImage) agreed = ss_image_placed(ss_grid_to_image(cells, work->device), place);
    ss_image_replace(&agreed, ss_masks_united(own->images[SS_BELONGINGS_SHADE], agreed, 1));
    SsRecord *record = ss_record_new(own->data, own->size);
    record->images[SS_BELONGINGS_PARTS] =
        own->images[SS_BELONGINGS_PARTS] ? ss_image_ref(own->images[SS_BELONGINGS_PARTS]) : NULL;
    record->images[SS_BELONGINGS_SHADE] = ss_mask_trimmed(agreed, size);
    return record;
}

SsRecord *ss_belongings_of(SsWork *work, const SsLayer *layer, const GArray *others, int frame, float shadow)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, SS_SURROUNDINGS_PIXELS);
    guint64 key = ss_hash_bytes(ss_layer_hash(layer), &shadow, sizeof shadow);
    for (guint i = 0; i < others->len; i++) {
        key = ss_hash_bytes(ss_layer_hash(&g_array_index(others, SsLayer, i)), &key, sizeof key);
    }
    return ss_cached(work, make_steadied,
                     (SsRequest){&small, frame, .key = key, .user = &(Request){layer, others, shadow},
                                 .keeping = SS_KEEP_ON_DISK});
}
