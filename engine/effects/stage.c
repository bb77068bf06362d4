#include "engine/effects/stage.h"

#include "engine/depth/depth.h"
#include "engine/frames/letterbox.h"
#include "engine/movers/mover_depth.h"
#include "engine/regions/mask.h"

static const SsStage *stage_of(const SsSource *output)
{
    G_STATIC_ASSERT(offsetof(SsStage, output) == 0);
    return (const SsStage *)output;
}

static SsImage *render(SsWork *work, const SsSource *output, int frame)
{
    const SsStage *stage = stage_of(output);
    const SsEffect *effect = stage->effect;
    if (MAX(output->size.width, output->size.height) > SS_LARGEST_SIDE) {
        ss_fail(&work->error, _("The picture would be more than %d pixels a side; lower the scale."),
                SS_LARGEST_SIDE);
    }
    g_autoptr(SsImage) original = ss_source_picture(work, stage->input, frame);
    if (!original || (effect->type->needs_regions && effect->regions->len == 0)) {
        return g_steal_pointer(&original);
    }
    /* Making it again could mean sampling a whole window of every stage below. */
    ss_work_mark_costly(work);
    g_autoptr(SsImage) result = effect->type->render(work, stage, frame, original);
    g_autoptr(SsImage) bars = result && !effect->type->scale_param && !effect->type->covers_bars
                                  ? ss_letterbox_added(work, output->size, frame, NULL)
                                  : NULL;
    if (bars) {
        ss_image_replace(&bars, ss_mask_inverted(bars));
        ss_image_replace(&result, ss_pictures_blended(work, original, result, bars, 1));
    }
    if (!result || effect->type->reads_regions || effect->regions->len == 0) {
        return g_steal_pointer(&result);
    }
    if (effect->type->scale_param) {
        ss_image_replace(&original, ss_picture_enlarged(original, output->size, false));
    }
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    return mask ? ss_pictures_blended(work, original, result, mask, 1) : NULL;
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    const SsStage *stage = stage_of(output);
    return stage->effect->type->depth && stage->effect->regions->len > 0
               ? stage->effect->type->depth(work, stage, frame)
               : ss_source_depth(work, stage->input, frame);
}

static guint64 key_without(const SsStage *stage, guint params)
{
    return ss_hash_bytes(ss_effect_hash(stage->effect, params, stage->input->key), &stage->reach,
                         sizeof stage->reach);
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

static SsStage *stage_with(SsSource output, SsStage *below)
{
    SsStage *stage = g_new(SsStage, 1);
    *stage = (SsStage){output, output.input, below, NULL, 1};
    return stage;
}

static SsStage *stage_above(SsStage *below, const SsEffect *effect, SsDraft draft)
{
    static const SsSourceType type = {render, depth};
    const int scale =
        effect->type->scale_param ? (int)ss_effect_value(effect, effect->type->scale_param, 0) : 1;
    const SsSize size = {MIN(below->output.size.width * scale, SS_LARGEST_SIDE + 1),
                         MIN(below->output.size.height * scale, SS_LARGEST_SIDE + 1)};
    SsStage *stage = stage_with((SsSource){&type, &below->output, size}, below);
    stage->effect = ss_effect_copy(effect);
    stage->reach = draft.reach > 0 ? draft.reach : 1;
    stage->output.key = key_without(stage, 0);
    return stage;
}

static SsStage *with_effect(SsStage *top, const SsClipInfo *clip, const SsEffect *effect, SsDraft draft)
{
    /* Enlarged or moved fields would be neither fields nor a picture. */
    if (effect->enabled && (effect->type->scale_param || effect->type->camera) &&
        clip->fields != SS_FIELDS_NONE && top->output.size.height == clip->size.height) {
        top = stage_with(ss_source_deinterlaced(&top->output), top);
    }
    return stage_above(top, effect, draft);
}

SsStage *ss_stage_new_through(const SsScene *scene, const GPtrArray *effects, int last, SsDraft draft)
{
    const SsClipInfo *clip = ss_scene_info(scene);
    SsStage *top = stage_with(ss_source_of_footage(scene), NULL);
    if (draft.most_pixels > 0 && draft.most_pixels < clip->size.width * clip->size.height) {
        top = stage_with(ss_source_shrunk(&top->output, draft.most_pixels), top);
    }
    for (int i = 0; i <= last; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        top = (effect->type->camera ? i == last && !draft.keeps_camera : i == last || effect->enabled)
                  ? with_effect(top, clip, effect, draft)
                  : top;
    }
    return top;
}

const SsEffect *ss_effects_find_camera(const GPtrArray *effects)
{
    const SsEffect *found = NULL;
    for (guint i = 0; effects && i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        found = effect->enabled && effect->type->camera ? effect : found;
    }
    return found;
}

SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft)
{
    int last = -1;
    for (guint i = 0; effects && i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        last = effect->enabled && !effect->type->camera ? (int)i : last;
    }
    SsStage *top = ss_stage_new_through(scene, effects, last, draft);
    const SsEffect *moving = draft.keeps_camera ? NULL : ss_effects_find_camera(effects);
    return moving ? with_effect(top, ss_scene_info(scene), moving, draft) : top;
}

void ss_stage_free(SsStage *stage)
{
    while (stage) {
        SsStage *below = stage->below;
        g_clear_pointer(&stage->effect, ss_effect_free);
        g_free(stage);
        stage = below;
    }
}

bool ss_stage_has_effects(const SsStage *stage)
{
    return stage->effect != NULL;
}

typedef struct {
    const SsStage *stage;
    SsStageMaker make;
    int frame;
} Request;

static SsImage *answer(SsWork *work, const void *user)
{
    const Request *request = user;
    return request->make(work, request->stage, request->frame);
}

SsImage *ss_stage_cached(SsWork *work, const SsStage *stage, SsStageMaker make, int frame)
{
    return ss_work_cached_as(work, (SsCacheKey){stage->output.key, (uintptr_t)make, frame}, answer,
                             &(Request){stage, make, frame});
}

SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame)
{
    const SsSource with_movers = ss_source_with_movers(stage->input);
    /* Marked movers only, since looking for others would fetch the models. */
    return ss_regions_mask(work, ss_scene_settings(work->scene)->movers ? &with_movers : stage->input,
                           stage->effect->regions, frame);
}

SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after)
{
    return ss_work_window(work, frame, (int)ceilf((float)before * stage->reach),
                          (int)ceilf((float)after * stage->reach));
}

SsWindow ss_stage_chosen_window(SsWork *work, const SsStage *stage, int frame, int param, int usual)
{
    const int asked = (int)ss_effect_value(stage->effect, param, frame);
    return ss_stage_window(work, stage, frame, asked ? asked : usual, asked ? asked : usual);
}
