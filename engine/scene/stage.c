#include "engine/scene/stage.h"

#include "engine/depth/depth.h"
#include "engine/regions/bars.h"
#include "engine/regions/mask.h"

#define WEAK_REACH 8

SsStage ss_stage_of_footage(const SsScene *scene)
{
    return (SsStage){.size = ss_scene_info(scene)->size, .reach = 1};
}

SsStage ss_stage_shrunk(const SsStage *input, int most_pixels)
{
    const SsSize size = ss_size_within(input->size, most_pixels);
    return (SsStage){(SsStage *)input, NULL, size, ss_hash_bytes(input->key, &size, sizeof size),
                     input->reach};
}

static guint64 key_without(const SsStage *stage, int param)
{
    return ss_hash_bytes(ss_effect_hash(stage->effect, param, stage->input->key), &stage->reach,
                         sizeof stage->reach);
}

SsStage ss_stage_keyed_by_regions(const SsStage *stage)
{
    SsStage keyed = *stage;
    keyed.key = ss_regions_hash(stage->effect->regions, stage->input->key);
    return keyed;
}

SsStage ss_stage_keyed_without(const SsStage *stage, int param)
{
    SsStage keyed = *stage;
    keyed.key = key_without(stage, param);
    return keyed;
}

static SsStage *stage_above(SsStage *input, const SsEffect *effect, SsDraft draft)
{
    const int scale =
        effect->type->scale_param ? (int)ss_effect_value(effect, effect->type->scale_param, 0) : 1;
    SsStage *stage = g_new(SsStage, 1);
    *stage = (SsStage){input,
                       ss_effect_copy(effect),
                       {MIN(input->size.width * scale, SS_LARGEST_SIDE + 1),
                        MIN(input->size.height * scale, SS_LARGEST_SIDE + 1)},
                       .reach = draft.reach > 0 ? draft.reach : 1};
    stage->key = key_without(stage, -1);
    return stage;
}

SsStage *ss_stage_new_through(const SsScene *scene, const GPtrArray *effects, int last, SsDraft draft)
{
    SsStage *top = g_new(SsStage, 1);
    *top = ss_stage_of_footage(scene);
    if (draft.most_pixels > 0 && draft.most_pixels < top->size.width * top->size.height) {
        const SsStage small = ss_stage_shrunk(top, draft.most_pixels);
        top = g_memdup2(&small, sizeof small);
    }
    for (int i = 0; i <= last; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        /* Enlarged fields would be neither fields nor a picture. */
        if (effect->enabled && effect->type->scale_param && ss_scene_info(scene)->fields != SS_FIELDS_NONE &&
            top->size.height == ss_scene_info(scene)->size.height) {
            top = g_memdup2(
                &(SsStage){top, NULL, top->size, ss_hash_text(top->key, "fields"), top->reach, true},
                sizeof *top);
        }
        top = effect->enabled || i == last ? stage_above(top, effect, draft) : top;
    }
    return top;
}

SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft)
{
    int last = effects ? (int)effects->len - 1 : -1;
    while (last >= 0 && !((SsEffect *)g_ptr_array_index(effects, last))->enabled) {
        last--;
    }
    return ss_stage_new_through(scene, effects, last, draft);
}

void ss_stage_free(SsStage *stage)
{
    while (stage) {
        SsStage *input = stage->input;
        g_clear_pointer(&stage->effect, ss_effect_free);
        g_free(stage);
        stage = input;
    }
}

bool ss_stage_has_effects(const SsStage *stage)
{
    return stage->effect != NULL;
}

static SsCacheKey key_for(const SsStage *stage, SsStageMaker make, int frame, int variant)
{
    return (SsCacheKey){stage->key, (uintptr_t)make, frame, variant};
}

static SsImage *claim_or_make(SsWork *work, SsCacheKey key, SsMaker make, const void *user)
{
    if (!ss_work_continues(work)) {
        return NULL;
    }
    SsImage *image = ss_cache_claim(work->cache, key);
    if (!image) {
        /* The ledger is about one render, not about what that render samples. */
        SsLedger *ledger = g_steal_pointer(&work->ledger);
        image = make(work, user);
        work->ledger = ledger;
        if (!ss_work_continues(work)) {
            ss_image_replace(&image, NULL);
        }
        ss_cache_put(work->cache, key, image);
    }
    return image;
}

SsImage *ss_work_cached(SsWork *work, guint64 key, SsMaker make, const void *user)
{
    return claim_or_make(work, (SsCacheKey){key, (uintptr_t)make}, make, user);
}

SsImage *ss_work_kept(SsWork *work, guint64 key, SsMaker make, const void *user)
{
    return ss_scene_keeps_samples(work->scene) && !work->ledger ? ss_work_cached(work, key, make, user)
                                                                : make(work, user);
}

typedef struct {
    const SsStage *stage;
    SsStageMaker make;
    int frame, variant;
} Order;

static SsImage *fill_order(SsWork *work, const void *user)
{
    const Order *order = user;
    return order->make(work, order->stage, order->frame, order->variant);
}

SsImage *ss_stage_cached(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant)
{
    return claim_or_make(work, key_for(stage, make, frame, variant), fill_order,
                         &(Order){stage, make, frame, variant});
}

void ss_stage_prefetch(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant)
{
    if (!ss_cache_knows(work->cache, key_for(stage, make, frame, variant))) {
        ss_image_unref(ss_stage_cached(work, stage, make, frame, variant));
    }
}

SsImage *ss_stage_render(SsWork *work, const SsStage *stage, int frame)
{
    const SsEffect *effect = stage->effect;
    if (MAX(stage->size.width, stage->size.height) > SS_LARGEST_SIDE) {
        ss_fail(&work->error, _("The picture would be more than %d pixels a side; lower the scale."),
                SS_LARGEST_SIDE);
    }
    g_autoptr(SsImage) original = ss_stage_picture(work, stage->input, frame);
    if (!original || (effect->type->needs_regions && effect->regions->len == 0)) {
        return g_steal_pointer(&original);
    }
    g_autoptr(SsImage) result = effect->type->render(work, stage, frame, original);
    g_autoptr(SsImage) bars =
        result && !effect->type->scale_param ? ss_bars_added(work, stage, frame, NULL) : NULL;
    if (bars) {
        ss_image_replace(&bars, ss_mask_inverted(bars));
        ss_image_replace(&result, ss_pictures_blended(work, original, result, bars, 1));
    }
    if (!result || effect->type->reads_regions || effect->regions->len == 0) {
        return g_steal_pointer(&result);
    }
    if (effect->type->scale_param) {
        ss_image_replace(&original, ss_picture_enlarged(original, stage->size, false));
    }
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    return mask ? ss_pictures_blended(work, original, result, mask, 1) : NULL;
}

static SsImage *make_picture(SsWork *work, const SsStage *stage, int frame, int unused G_GNUC_UNUSED)
{
    if (stage->effect) {
        return ss_stage_render(work, stage, frame);
    }
    if (stage->input) {
        g_autoptr(SsImage) large = ss_stage_picture(work, stage->input, frame);
        if (large && stage->joins_fields) {
            SsImage *joined = ss_picture_like(large);
            SS_LAUNCH_OVER(work->device, SsJoinFields, stage->size, ss_picture_of(large),
                           ss_picture_of(joined),
                           ss_scene_info(work->scene)->fields == SS_FIELDS_TOP_FIRST ? 0 : 1);
            return joined;
        }
        return large ? ss_picture_shrunk(large, stage->size) : NULL;
    }
    return ss_clip_get_picture(ss_scene_clip(work->scene), frame, work->light_table, work->job->cancel,
                               &work->error);
}

SsImage *ss_stage_picture(SsWork *work, const SsStage *stage, int frame)
{
    return ss_stage_cached(work, stage, make_picture, frame, 0);
}

bool ss_stage_has_picture(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cache_knows(work->cache, key_for(stage, make_picture, frame, 0));
}

static SsImage *make_thumbnail(SsWork *work, const SsStage *stage, int frame, int pixels)
{
    g_autoptr(SsImage) picture = ss_stage_picture(work, stage, frame);
    return picture ? ss_picture_shrunk(picture, ss_size_within(stage->size, pixels)) : NULL;
}

SsImage *ss_stage_thumbnail(SsWork *work, const SsStage *stage, int frame, int pixels)
{
    return ss_stage_cached(work, stage, make_thumbnail, frame, pixels);
}

SsImage *ss_stage_depth(SsWork *work, const SsStage *stage, int frame)
{
    for (; stage; stage = stage->input) {
        if (stage->effect && stage->effect->type->depth && stage->effect->regions->len > 0) {
            return stage->effect->type->depth(work, stage, frame);
        }
    }
    return ss_depth_of_footage(work, frame);
}

static SsImage *make_pixel_depth(SsWork *work, const SsStage *stage, int frame, int unused G_GNUC_UNUSED)
{
    g_autoptr(SsImage) depth = ss_stage_depth(work, stage, frame);
    g_autoptr(SsImage) picture = ss_stage_picture(work, stage, frame);
    return depth && picture ? ss_depth_for_picture(depth, picture) : NULL;
}

SsImage *ss_stage_pixel_depth(SsWork *work, const SsStage *stage, int frame)
{
    return ss_stage_cached(work, stage, make_pixel_depth, frame, 0);
}

const SsSolvedFrame *ss_work_solved(SsWork *work, int frame)
{
    return &ss_scene_cameras(work->scene)->frames[frame];
}

SsCamera ss_stage_camera(SsWork *work, const SsStage *stage, int frame)
{
    return ss_camera_resized(ss_work_solved(work, frame)->camera, stage->size);
}

SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    return (SsWindow){MAX(solved->shot_first, frame - (int)ceilf((float)before * stage->reach)),
                      MIN(solved->shot_last, frame + (int)ceilf((float)after * stage->reach))};
}

SsWindow ss_stage_chosen_window(SsWork *work, const SsStage *stage, int frame, int param, int usual)
{
    const int asked = (int)ss_effect_value(stage->effect, param, frame);
    return ss_stage_window(work, stage, frame, asked ? asked : usual, asked ? asked : usual);
}

bool ss_work_can_relate(SsWork *work, int frame, int source)
{
    const bool is_weak = ss_solved_frame_is_weak(ss_work_solved(work, frame));
    return frame == source || (ss_solved_frame_is_weak(ss_work_solved(work, source))
                                   ? is_weak && abs(source - frame) <= WEAK_REACH
                                   : !is_weak || abs(source - frame) <= WEAK_REACH);
}

SsViewPair ss_stage_views(SsWork *work, SsSize size, int from, int to)
{
    const SsCamera cameras[2] = {ss_camera_resized(ss_work_solved(work, from)->camera, size),
                                 ss_camera_resized(ss_work_solved(work, to)->camera, size)};
    return ss_view_pair_between(&cameras[0], &cameras[1]);
}
