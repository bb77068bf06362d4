#include "engine/effects/obscure/cover.h"

#include "engine/effects/obscure/obscure.h"
#include "engine/frames/crop.h"
#include "engine/frames/raster.h"
#include "engine/layers/pointed.h"
#include "engine/networks/models.h"
#include "engine/subjects/known.h"

#define SIDES 32
/* In the layer's widths: the margin that doubt adds, and each frame of a gap. */
#define DOUBT_MARGIN 0.25F
#define GAP_MARGIN 0.03F
#define MOST_GAP_MARGIN 0.6F
/* In pixels, and of the margin. */
#define LEAST_MARGIN 3.0F
#define FEATHER 0.4F
/* In frames: how far off a lost layer is looked for, and how soon one that left by the edge is let go. */
#define LONGEST_GAP 250
#define LEAVING 3
/* Of its neighbours' area: a smaller outline has lost a part. */
#define LEAST_KEPT 0.7F

/* A convex figure, as how far it reaches in each direction. */
typedef struct {
    float reaches[SIDES];
} Hull;

static SsPoint direction_of(int side)
{
    return (SsPoint){cosf(2 * SS_PI * (float)side / SIDES), sinf(2 * SS_PI * (float)side / SIDES)};
}

static Hull empty_hull(void)
{
    Hull hull;
    for (int side = 0; side < SIDES; side++) {
        hull.reaches[side] = -G_MAXFLOAT;
    }
    return hull;
}

static void take_in(Hull *hull, const SsGrid *coverage)
{
    SsPoint directions[SIDES];
    for (int side = 0; side < SIDES; side++) {
        directions[side] = direction_of(side);
    }
    const float level = 0.2F;
    SS_EACH_CELL (coverage, x, y) {
        const float *cell = ss_grid_at(coverage, 0, x, y);
        if (*cell > level &&
            (x == 0 || x == coverage->size.width - 1 || cell[-1] <= level || cell[1] <= level)) {
            const SsPoint place = ss_grid_position(coverage, x, y);
            for (int side = 0; side < SIDES; side++) {
                hull->reaches[side] =
                    fmaxf(hull->reaches[side], place.x * directions[side].x + place.y * directions[side].y);
            }
        }
    }
}

static SsBounds bounds_of(const Hull *hull)
{
    return ss_bounds_grown((SsBounds){-hull->reaches[SIDES / 2], -hull->reaches[3 * SIDES / 4],
                                      hull->reaches[0], hull->reaches[SIDES / 4]},
                           0.5F);
}

/* NULL where it is lost. */
static SsOutline *outline_on(SsWork *work, SsMover mover, int frame)
{
    g_autoptr(SsOutline) outline = frame >= mover.span.first && frame <= mover.span.last
                                       ? ss_subject_outline_in(work, mover.subject, mover.span, frame)
                                       : NULL;
    return outline && !ss_outline_is_lost(&outline->info) ? g_steal_pointer(&outline) : NULL;
}

/* Brush strokes, and the rectangle itself if the outline fills little of it. */
static void take_in_pointed(SsWork *work, const SsSource *input, const SsLayer *layer, int frame, Hull *hull)
{
    const SsSource small = ss_source_shrunk(input, SS_OUTLINE_CELLS);
    g_autoptr(SsImage) pointed = ss_layer_pointed_at(work, &small, layer, frame);
    g_autoptr(SsGrid) cells = pointed ? ss_grid_from_image(pointed, ss_work_picture_bounds(work)) : NULL;
    if (cells) {
        take_in(hull, cells);
    }
}

static SsOutline *nearest_found(SsWork *work, SsMover mover, int frame, int direction)
{
    SsOutline *found = NULL;
    for (int gap = 1; !found && gap <= LONGEST_GAP && ss_work_continues(work); gap++) {
        found = outline_on(work, mover, frame + direction * gap);
    }
    return found;
}

static bool has_left(SsWork *work, const SsOutline *last, int frame)
{
    const SsBounds inner =
        ss_bounds_grown(ss_work_picture_bounds(work), -2 * ss_grid_step(last->coverage) - 1);
    const SsBounds own = last->info.bounds;
    return abs(frame - last->info.frame) > LEAVING &&
           !(ss_bounds_hold(inner, (SsPoint){own.left, own.top}) &&
             ss_bounds_hold(inner, (SsPoint){own.right, own.bottom}));
}

/* From where it was last seen to where it is seen again. Returns the margin that this adds, or -1 if it has
 * left the picture. */
static float bridge(SsWork *work, const SsSource *input, const SsLayer *layer, int frame, Hull *hull)
{
    const SsMover mover = layer->mover;
    g_autoptr(SsOutline) before = nearest_found(work, mover, frame, -1);
    g_autoptr(SsOutline) after = nearest_found(work, mover, frame, 1);
    if ((!before || has_left(work, before, frame)) && (!after || has_left(work, after, frame))) {
        return -1;
    }
    const SsOutline *ends[2] = {before ? before : after, after ? after : before};
    Hull hulls[2] = {empty_hull(), empty_hull()};
    for (int i = 0; i < 2; i++) {
        take_in(&hulls[i], ends[i]->coverage);
        take_in_pointed(work, input, layer, ends[i]->info.frame, &hulls[i]);
    }
    const int gaps[2] = {abs(frame - ends[0]->info.frame), abs(frame - ends[1]->info.frame)};
    for (int side = 0; side < SIDES; side++) {
        hull->reaches[side] = ss_mix(hulls[0].reaches[side], hulls[1].reaches[side],
                                     (float)gaps[0] / (float)(gaps[0] + gaps[1]));
    }
    return DOUBT_MARGIN + fminf(GAP_MARGIN * (float)MIN(gaps[0], gaps[1]), MOST_GAP_MARGIN);
}

/* Near frames show what this one's outline has missed. They are moved along, so that a pan adds nothing. */
static bool take_in_neighbours(SsWork *work, SsMover mover, const SsOutline *own, Hull *hull)
{
    static const int steps[] = {-2 * SS_KEY_INTERVAL, -SS_KEY_INTERVAL,   -2, -1, 1, 2,
                                SS_KEY_INTERVAL,      2 * SS_KEY_INTERVAL};
    const SsBounds here = own->info.bounds;
    float areas[2] = {0, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        g_autoptr(SsOutline) other = outline_on(work, mover, own->info.frame + steps[i]);
        if (other) {
            const SsBounds there = other->info.bounds;
            const SsPoint shift = {ss_clamp(0, fminf(here.left - there.left, here.right - there.right),
                                            fmaxf(here.left - there.left, here.right - there.right)),
                                   ss_clamp(0, fminf(here.top - there.top, here.bottom - there.bottom),
                                            fmaxf(here.top - there.top, here.bottom - there.bottom))};
            SsBounds *area = &other->coverage->area;
            areas[steps[i] > 0] = fmaxf(areas[steps[i] > 0], ss_grid_area_above(other->coverage, 0.5F));
            *area = (SsBounds){area->left + shift.x, area->top + shift.y, area->right + shift.x,
                               area->bottom + shift.y};
            take_in(hull, other->coverage);
        }
    }
    return ss_grid_area_above(own->coverage, 0.5F) < LEAST_KEPT * fminf(areas[0], areas[1]);
}

static SsImage *mask_of(SsWork *work, const Hull *hull, float margin, SsSize size)
{
    SsMark *corners = g_new0(SsMark, SIDES);
    for (int side = 0; side < SIDES; side++) {
        const SsPoint a = direction_of(side);
        const SsPoint b = direction_of(side + 1);
        const float reaches[2] = {hull->reaches[side] + margin, hull->reaches[(side + 1) % SIDES] + margin};
        const float area = a.x * b.y - a.y * b.x;
        corners[side] = (SsMark){(reaches[0] * b.y - reaches[1] * a.y) / area,
                                 (reaches[1] * a.x - reaches[0] * b.x) / area};
    }
    g_autoptr(SsShape) shape = ss_shape_new(SS_FIGURE_POLYGON, 0, corners, SIDES);
    return ss_raster_marks(work, shape, corners, size);
}

/* It has no mask if the layer is not in the picture. */
static SsCover cover_of_subject(SsWork *work, const SsStage *stage, const SsSource *input,
                                const SsLayer *layer, int frame)
{
    g_autoptr(SsOutline) own = stage->is_sketch ? ss_subject_outline_so_far(work, layer->mover.subject, frame)
                                                : outline_on(work, layer->mover, frame);
    Hull hull = empty_hull();
    SsCover cover = {.is_in_doubt = true};
    float extra = 0;
    if (own && !ss_outline_is_lost(&own->info)) {
        take_in(&hull, own->coverage);
        cover.is_in_doubt = !stage->is_sketch && (take_in_neighbours(work, layer->mover, own, &hull) ||
                                                  own->info.doubt > SS_DOUBTFUL);
        const bool is_rough = !stage->is_sketch && !ss_segmenter_for(work);
        extra = DOUBT_MARGIN * (cover.is_in_doubt || is_rough ? 1 : own->info.doubt);
    } else {
        extra = stage->is_sketch || frame < layer->mover.span.first || frame > layer->mover.span.last
                    ? -1
                    : bridge(work, input, layer, frame, &hull);
    }
    if (extra < 0) {
        return cover;
    }
    if (!stage->is_sketch) {
        take_in_pointed(work, input, layer, frame, &hull);
    }
    const SsBounds bounds = bounds_of(&hull);
    const SsPoint scale = {(float)input->size.width / ss_work_picture_bounds(work).right,
                           (float)input->size.height / ss_work_picture_bounds(work).bottom};
    const float margin =
        LEAST_MARGIN +
        ((float)ss_effect_value(stage->effect, SS_OBSCURE_MARGIN, frame) + extra) * ss_bounds_side(bounds);
    g_autoptr(SsImage) hard = mask_of(work, &hull, margin, input->size);
    g_autoptr(SsImage) soft = ss_floats_blurred(hard, FEATHER * margin * scale.x / 2);
    /* It fades outwards only. */
    cover.mask = ss_masks_united(hard, soft, 2);
    cover.bounds = (SsBounds){bounds.left * scale.x, bounds.top * scale.y, bounds.right * scale.x,
                              bounds.bottom * scale.y};
    return cover;
}

static void clear_cover(void *cover)
{
    ss_image_unref(((SsCover *)cover)->mask);
}

/* A sketch waits for no cameras and no census. */
static GArray *layers_at_once(const GPtrArray *regions)
{
    GArray *layers = g_array_new(FALSE, FALSE, sizeof(SsLayer));
    for (guint i = 0; i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        g_array_append_vals(layers, &(SsLayer){region, {region->subject}},
                            region->subject || !ss_region_needs_cameras(region));
    }
    return layers;
}

GArray *ss_covers_of(SsWork *work, const SsStage *stage, const SsSource *input, int frame)
{
    const GPtrArray *regions = stage->effect->regions;
    g_autoptr(GArray) layers =
        stage->is_sketch ? layers_at_once(regions) : ss_layers_of(work, regions, frame);
    g_autoptr(SsImage) kept = stage->is_sketch ? NULL : ss_regions_kept(work, input, regions, frame);
    GArray *covers = g_array_new(FALSE, FALSE, sizeof(SsCover));
    g_array_set_clear_func(covers, clear_cover);
    for (const SsLayer *layer = (SsLayer *)layers->data; layer < (SsLayer *)layers->data + layers->len;
         layer++) {
        if (!ss_layer_is_selected(layer) || (stage->is_sketch && layer->region->inverted)) {
            continue;
        }
        const bool is_followed = layer->mover.subject && !layer->region->inverted;
        SsCover cover = is_followed ? cover_of_subject(work, stage, input, layer, frame)
                                    : (SsCover){ss_layer_matte(work, input, layer, frame)};
        g_autoptr(SsImage) plain = g_steal_pointer(&cover.mask);
        if (plain) {
            ss_raster_unite(work, &cover.mask, plain, layer->region);
            cover.bounds = is_followed ? cover.bounds : ss_mask_bounds(cover.mask);
            ss_image_replace(&cover.mask, ss_mask_without(cover.mask, kept));
        }
        /* One that the census has let go of is not lost. */
        cover.is_in_doubt &= plain || layer->region->subject;
        g_array_append_val(covers, cover);
    }
    return covers;
}
