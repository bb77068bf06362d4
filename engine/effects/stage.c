#include "engine/effects/stage.h"

#include "engine/depth/depth.h"
#include "engine/effects/sparing.h"
#include "engine/frames/cropped.h"
#include "engine/frames/decoded.h"
#include "engine/frames/fields.h"
#include "engine/layers/layer.h"
#include "engine/movers/mover_depth.h"
#include "engine/regions/mask.h"
#include "engine/subjects/known.h"

/* Of the width. With more, a fast pan finds more of its samples. */
#define VIEW_MARGIN 0.02F

const SsStage *ss_stage_of(const SsSource *output)
{
    G_STATIC_ASSERT(offsetof(SsStage, output) == 0);
    return (const SsStage *)output;
}

/* Where the mask is 0, the input comes through. */
static SsFrame *limited(SsWork *work, const SsStage *stage, int frame, const SsFrame *result,
                        const SsImage *mask)
{
    const SsSize size = stage->output.size;
    g_autoptr(SsImage) original = mask ? ss_source_picture(work, stage->input, frame) : NULL;
    if (!original) {
        return NULL;
    }
    if (!ss_sizes_are_equal(size, stage->input->size)) {
        ss_image_replace(&original, ss_picture_enlarged(original, size, false));
    }
    g_autoptr(SsImage) picture = ss_frame_picture(result, ss_area_of(size));
    return ss_frame_of_picture(ss_pictures_blended(work, original, picture, mask, 1));
}

static SsFrame *render(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const SsEffectType *type = stage->effect->type;
    const SsSize size = stage->output.size;
    const int frame = request.frame;
    if (MAX(size.width, size.height) > SS_LARGEST_SIDE) {
        ss_fail(&work->error, _("The picture would be more than %d pixels a side; lower the scale."),
                SS_LARGEST_SIDE);
        return NULL;
    }
    if ((ss_effect_needs_regions(type) && !ss_regions_select_any(stage->effect->regions)) ||
        ss_effect_lacks(stage->effect)) {
        return ss_source_frame(work, stage->input, frame);
    }
    g_autoptr(SsImage) original = type->render ? ss_source_picture(work, stage->input, frame) : NULL;
    g_autoptr(SsFrame) result =
        type->render ? ss_frame_of_picture(original ? type->render(work, stage, frame, original) : NULL)
                     : type->source.frame(work, &stage->output, frame, request.keeping);
    result = ss_stage_spare_screen(work, stage, frame, g_steal_pointer(&result));
    if (!result || type->regions != SS_REGIONS_LIMIT || stage->effect->regions->len == 0) {
        return g_steal_pointer(&result);
    }
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    return limited(work, stage, frame, result, mask);
}

static SsFrame *rendered(SsWork *work, const SsSource *output, int frame, SsKeeping keeping)
{
    /* Making it again could mean sampling a whole window of every stage below. */
    const SsRequest request = {output, frame, .keeping = keeping == SS_KEEP_NOT ? keeping : SS_KEEP_ON_DISK};
    return work->provenance && keeping == SS_KEEP_NOT ? render(work, request)
                                                      : ss_cached(work, render, request);
}

/* What is known changes, so it is not cached. */
static SsFrame *sketched(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    if (!stage->effect->type->sketcher->draw) {
        return stage->effect->type->source.frame(work, output, frame, SS_KEEP_NOT);
    }
    g_autoptr(SsImage) original = ss_source_picture_in(work, stage->input, frame, ss_area_of(output->size));
    return ss_frame_of_picture(original ? stage->effect->type->sketcher->draw(work, stage, frame, original)
                                        : NULL);
}

bool ss_stage_is_ready(SsWork *work, const SsStage *stage, int frame)
{
    while (stage && (!stage->is_sketch || stage->effect->type->sketcher->is_ready(work, stage, frame))) {
        stage = stage->below;
    }
    return !stage;
}

bool ss_stage_knows_subjects(SsWork *work, const SsStage *stage, int frame)
{
    bool is_known = true;
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        is_known &= !region->subject || ss_subject_is_known(work, region->subject, frame);
    }
    return is_known;
}

bool ss_stage_has_rendered(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cache_state(work->cache, ss_request_key(render, (SsRequest){&stage->output, frame})) ==
           SS_CACHE_READY;
}

static guint64 key_without(const SsStage *stage, guint params)
{
    return ss_hash_bytes(
        ss_effect_hash(stage->effect, params, ss_regions_hash(stage->other_layers, stage->input->key)),
        (float[]){stage->reach, stage->pace}, 2 * sizeof(float));
}

SsStage ss_stage_keyed_by_regions(const SsStage *stage)
{
    SsStage keyed = *stage;
    keyed.output.key = ss_regions_hash(stage->effect->regions, stage->input->key);
    return keyed;
}

SsStage ss_stage_keyed_without(const SsStage *stage, guint params)
{
    SsStage keyed = *stage;
    keyed.output.key = key_without(stage, params);
    return keyed;
}

/* With a margin for what a local effect samples beside it. */
static SsArea area_in_view(SsBounds view, SsSize size)
{
    const float width = (float)size.width;
    const float height = (float)size.height;
    return ss_bounds_are_empty(view)
               ? ss_area_of(size)
               : ss_area_round(ss_bounds_grown((SsBounds){view.left * width, view.top * height,
                                                          view.right * width, view.bottom * height},
                                               VIEW_MARGIN * width),
                               size);
}

static SsStage *stage_with(SsSource output, SsStage *below)
{
    SsStage *stage = g_new(SsStage, 1);
    *stage = (SsStage){output, output.input, below, NULL, 1, ss_area_of(output.size)};
    return stage;
}

static GPtrArray *other_subjects(const GPtrArray *effects, const SsEffect *own)
{
    GPtrArray *others = ss_regions_new();
    for (guint i = 0; i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        for (guint k = 0; effect != own && effect->enabled && effect->type->regions != SS_REGIONS_REMOVED &&
                          k < effect->regions->len;
             k++) {
            const SsRegion *region = g_ptr_array_index(effect->regions, k);
            if (region->subject) {
                g_ptr_array_add(others, ss_region_copy(region));
            }
        }
    }
    return others;
}

/* A camera that is seen faster must be calm for longer. */
static float pace_for(const SsEffect *effect, const GPtrArray *effects, int frames)
{
    const SsEffect *timing = ss_effects_find(effects, SS_PART_TIME);
    if (!timing || effect->type->part == SS_PART_PICTURE) {
        return 1;
    }
    double sum = 0;
    for (int frame = 0; frame < frames; frame++) {
        sum += ss_effect_value(timing, ss_effect_find_role(timing->type, SS_ROLE_SPEED), frame);
    }
    return (float)fmax(round(sum / frames), 1);
}

static SsStage *stage_above(SsStage *below, const SsScene *scene, const GPtrArray *effects,
                            const SsEffect *effect, SsDraft draft)
{
    const int scale = MAX(ss_effect_needs(effect).scale, 1);
    SsStage *stage = stage_with(ss_source_derived(&below->output, NULL, ""), below);
    stage->is_sketch = draft.is_sketch;
    stage->type = draft.is_sketch ? (SsSourceType){0} : effect->type->source;
    stage->type.frame = draft.is_sketch ? sketched : rendered;
    stage->effect = ss_effect_copy(effect);
    stage->other_layers = effect->type->regions >= SS_REGIONS_FADED ||
                                  (effect->type->part == SS_PART_PICTURE &&
                                   effect->type->needs(effect).analysis >= SS_ANALYSIS_MOVERS)
                              ? other_subjects(effects, effect)
                              : NULL;
    stage->reach = draft.reach > 0 ? draft.reach : 1;
    stage->pace = pace_for(effect, effects, below->output.frames);
    stage->output.type = &stage->type;
    stage->output.size = (SsSize){MIN(below->output.size.width * scale, SS_LARGEST_SIDE + 1),
                                  MIN(below->output.size.height * scale, SS_LARGEST_SIDE + 1)};
    stage->area = area_in_view(draft.view, stage->output.size);
    stage->output.key = key_without(stage, 0) + draft.is_sketch;
    /* Results that outlive a change of parameters do not depend on it. */
    if (!ss_bounds_are_empty(draft.view)) {
        stage->output.key = ss_hash_bytes(stage->output.key, &stage->area, sizeof stage->area);
    }
    if (effect->type->reshape) {
        effect->type->reshape(stage, ss_scene_info(scene));
    }
    return stage;
}

/* The input of the crop below, with what the effects between have made of the crop laid over it. */
static SsFrame *uncropped_frame(SsWork *work, const SsSource *output, int frame,
                                SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    const SsSource *part = &stage->below->output;
    g_autoptr(SsImage) made = ss_source_picture_in(work, part, frame, ss_area_of(part->size));
    g_autoptr(SsFrame) whole = ss_source_frame(work, output->input, frame);
    if (!whole) {
        return NULL;
    }
    if (!ss_sizes_are_equal(output->size, output->input->size)) {
        g_autoptr(SsImage) small = ss_frame_picture(whole, ss_area_of(output->input->size));
        ss_record_unref(whole);
        whole = ss_frame_of_picture(ss_picture_enlarged(small, output->size, true));
    }
    g_autoptr(SsImage) patch = ss_picture_like(made);
    ss_picture_paste(patch, made);
    return ss_frame_patched(whole, ss_image_placed(patch, &(SsImage){{.width = output->size.width,
                                                                      .height = output->size.height,
                                                                      .area = stage->area}}));
}

static SsStage *uncropped(SsStage *top, const SsSource *crop)
{
    static const SsSourceType type = {.frame = uncropped_frame};
    const int scale = top->output.size.width / crop->size.width;
    SsStage *stage = stage_with(ss_source_derived(crop->input, &type, "uncropped"), top);
    stage->output.key = ss_hash_text(top->output.key, "uncropped");
    stage->output.size = (SsSize){crop->input->size.width * scale, crop->input->size.height * scale};
    stage->area = (SsArea){crop->crop.left * scale, crop->crop.top * scale, crop->crop.right * scale,
                           crop->crop.bottom * scale};
    return stage;
}

static bool takes_part(const GPtrArray *effects, int index, int last, SsDraft draft)
{
    const SsEffect *effect = g_ptr_array_index(effects, index);
    if (draft.is_sketch) {
        return effect->enabled && effect->type->sketcher;
    }
    return index == last || (effect->enabled && effect->type->part == SS_PART_PICTURE);
}

/* What knows nothing of the scene, and looks only round each pixel, can work on each field by itself. */
static bool keeps_fields(const SsClipInfo *clip, const GPtrArray *effects, int last, SsDraft draft)
{
    bool keeps = clip->fields != SS_FIELDS_NONE && !draft.is_progressive && !draft.is_sketch &&
                 draft.most_pixels == 0 && ss_bounds_are_empty(draft.view);
    for (int i = 0; keeps && i <= last; i++) {
        const SsNeeds needs = ss_effect_needs(g_ptr_array_index(effects, i));
        keeps = !takes_part(effects, i, last, draft) ||
                (needs.is_local && needs.analysis == SS_ANALYSIS_NONE && ss_fields_can_be_stacked(clip));
    }
    return keeps;
}

SsStage *ss_stage_new_through(const SsScene *scene, const GPtrArray *effects, int last, SsDraft draft)
{
    SsStage *top = stage_with(ss_source_of_footage(scene), NULL);
    const bool has_fields = keeps_fields(ss_scene_info(scene), effects, last, draft);
    top = has_fields ? stage_with(ss_source_interlaced(&top->output, ss_scene_info(scene)), top) : top;
    top = has_fields && last >= 0 ? stage_with(ss_source_stacked(&top->output), top) : top;
    if (draft.most_pixels > 0 && draft.most_pixels < top->output.size.width * top->output.size.height) {
        top = stage_with(ss_source_shrunk(&top->output, draft.most_pixels), top);
    }
    /* The last effect that is not local is told of the view, and those above it get a crop. */
    int told = last;
    while (told >= 0 && (!takes_part(effects, told, last, draft) ||
                         ss_effect_needs(g_ptr_array_index(effects, told)).is_local)) {
        told--;
    }
    const SsSource *crop = NULL;
    for (int i = 0; i <= last; i++) {
        if (i > told && !crop && !ss_bounds_are_empty(draft.view)) {
            top =
                stage_with(ss_source_cropped(&top->output, area_in_view(draft.view, top->output.size)), top);
            crop = &top->output;
        }
        SsDraft own = draft;
        own.view = i == told ? draft.view : (SsBounds){0};
        top = takes_part(effects, i, last, draft)
                  ? stage_above(top, scene, effects, g_ptr_array_index(effects, i), own)
                  : top;
    }
    top =
        has_fields && last >= 0 ? stage_with(ss_source_woven(&top->output, ss_scene_info(scene)), top) : top;
    return crop ? uncropped(top, crop) : top;
}

const SsEffect *ss_effects_find(const GPtrArray *effects, SsPart part)
{
    const SsEffect *found = NULL;
    for (guint i = 0; effects && i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        found = effect->enabled && effect->type->part == part ? effect : found;
    }
    return found;
}

/* An effect before it could copy what is to be hidden to another place or frame. */
static GPtrArray *hiding_first(const GPtrArray *effects)
{
    GPtrArray *ordered = g_ptr_array_new();
    int hiding = 0;
    for (guint i = 0; effects && i < effects->len; i++) {
        SsEffect *effect = g_ptr_array_index(effects, i);
        g_ptr_array_insert(ordered, effect->type->regions == SS_REGIONS_HIDDEN ? hiding++ : -1, effect);
    }
    return ordered;
}

SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft)
{
    g_autoptr(GPtrArray) ordered = hiding_first(effects);
    int last = -1;
    for (guint i = 0; i < ordered->len; i++) {
        const SsEffect *effect = g_ptr_array_index(ordered, i);
        last = effect->enabled && effect->type->part == SS_PART_PICTURE ? (int)i : last;
    }
    const SsEffect *later[SS_PARTS] = {0};
    for (SsPart part = SS_PART_PICTURE + 1; part < SS_PARTS && !draft.is_sketch; part++) {
        later[part] = draft.skipped_parts & 1U << part ? NULL : ss_effects_find(effects, part);
        draft.view = later[part] ? (SsBounds){0} : draft.view;
        draft.is_progressive |= later[part] && part != SS_PART_TIME;
    }
    SsStage *top = ss_stage_new_through(scene, ordered, last, draft);
    for (SsPart part = SS_PART_PICTURE; part < SS_PARTS; part++) {
        top = later[part] ? stage_above(top, scene, effects, later[part], draft) : top;
    }
    return top;
}

SsStage *ss_stage_new_beside(const SsScene *scene, const GPtrArray *effects, const SsStage *picture)
{
    SsStage *top = ss_stage_new(scene, effects, (SsDraft){.is_progressive = true});
    for (SsStage *stage = top; stage->effect && stage->effect->type->part > SS_PART_PICTURE;
         stage = stage->below) {
        stage->guide = picture;
        stage->output.key =
            ss_hash_bytes(stage->output.key, &picture->output.key, sizeof picture->output.key);
        picture = picture->below;
    }
    return top;
}

SsStage *ss_stage_new_for_data(const SsScene *scene, const SsEffect *effect, const SsStage *picture)
{
    const SsStage *later[SS_PARTS] = {0};
    for (; picture->effect && picture->effect->type->part > SS_PART_PICTURE; picture = picture->below) {
        later[picture->effect->type->part] = picture;
    }
    g_autoptr(GPtrArray) none = g_ptr_array_new();
    SsStage *top = stage_above((SsStage *)picture, scene, none, effect, (SsDraft){0});
    top->guide = g_steal_pointer(&top->below);
    for (SsPart part = SS_PART_PICTURE; part < SS_PARTS; part++) {
        if (later[part]) {
            top = stage_above(top, scene, none, later[part]->effect, (SsDraft){0});
            top->pace = later[part]->pace;
            top->guide = later[part];
        }
    }
    return top;
}

void ss_stage_free(SsStage *stage)
{
    while (stage) {
        SsStage *below = stage->below;
        g_clear_pointer(&stage->effect, ss_effect_free);
        g_clear_pointer(&stage->other_layers, g_ptr_array_unref);
        ss_time_map_unref(stage->time);
        g_free(stage);
        stage = below;
    }
}

bool ss_stage_has_effects(const SsStage *stage)
{
    while (stage && !stage->effect) {
        stage = stage->below;
    }
    return stage != NULL;
}

SsNeeds ss_stage_needs(const SsStage *stage)
{
    SsNeeds all = {SS_ANALYSIS_NONE};
    for (; stage; stage = stage->below) {
        const SsNeeds needs = stage->effect ? ss_effect_needs(stage->effect) : all;
        all.analysis = MAX(all.analysis, needs.analysis);
        all.alpha |= needs.alpha;
        all.is_data |= needs.is_data;
    }
    return all;
}

SsCast ss_stage_cast(const SsStage *stage)
{
    SsCast cast = {.known = stage->other_layers, .gone = g_ptr_array_new()};
    for (const SsStage *below = stage->below; below; below = below->below) {
        if (below->effect && below->effect->type->regions == SS_REGIONS_REMOVED) {
            g_ptr_array_add(cast.gone, below->effect->regions);
        }
    }
    return cast;
}

SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) part = ss_stage_mask_trimmed(work, stage, frame);
    return part ? ss_floats_resized(part, stage->input->size) : NULL;
}

SsImage *ss_stage_mask_trimmed(SsWork *work, const SsStage *stage, int frame)
{
    const SsSource with_movers = ss_source_with_movers(stage->input);
    /* Marked movers only, since looking for others would fetch the models. */
    return ss_regions_mask(
        work,
        ss_scene_settings(work->scene)->movers && ss_scene_cameras(work->scene) ? &with_movers : stage->input,
        stage->effect->regions, frame);
}

SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after)
{
    return ss_source_window(work, stage->input, frame, (int)ceilf((float)before * stage->reach),
                            (int)ceilf((float)after * stage->reach));
}

SsWindow ss_stage_chosen_window(SsWork *work, const SsStage *stage, int frame, int param, int usual)
{
    const int asked = (int)ss_effect_value(stage->effect, param, frame);
    return ss_stage_window(work, stage, frame, asked ? asked : usual, asked ? asked : usual);
}
