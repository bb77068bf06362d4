#include "engine/scene/stage.h"

#include "engine/depth/depth.h"

SsStage ss_stage_of_footage(const SsScene *scene) { return (SsStage){.size = ss_scene_info(scene)->size, .reach = 1}; }

static SsStage *stage_above(SsStage *input)
{
    SsStage *stage = g_new(SsStage, 1);
    *stage = (SsStage){.input = input, .size = input->size, .key = input->key, .reach = input->reach};
    return stage;
}

SsStage *ss_stage_new(const SsScene *scene, const GPtrArray *effects, SsDraft draft)
{
    SsStage *top = g_new(SsStage, 1);
    *top = ss_stage_of_footage(scene);
    if (draft.most_pixels > 0 && draft.most_pixels < top->size.width * top->size.height) {
        top = stage_above(top);
        top->size = ss_size_within(top->size, draft.most_pixels);
        top->key = ss_hash_bytes(top->key, &top->size, sizeof top->size);
    }
    for (guint i = 0; effects && i < effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(effects, i);
        if (effect->enabled) {
            top = stage_above(top);
            top->effect = ss_effect_copy(effect);
            top->reach = draft.reach > 0 ? draft.reach : 1;
            top->key = ss_hash_bytes(ss_effect_hash(effect, top->key), &top->reach, sizeof top->reach);
        }
    }
    return top;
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

bool ss_stage_has_effects(const SsStage *stage) { return stage->effect != NULL; }

static SsCacheKey key_for(const SsStage *stage, SsStageMaker make, int frame, int variant) { return (SsCacheKey){stage->key, (uintptr_t)make, frame, variant}; }

SsImage *ss_stage_cached(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant)
{
    if (!ss_work_continues(work)) {
        return NULL;
    }
    const SsCacheKey key = key_for(stage, make, frame, variant);
    SsImage *image = ss_cache_claim(work->cache, key);
    if (!image) {
        image = make(work, stage, frame, variant);
        if (!ss_work_continues(work)) {
            ss_image_replace(&image, NULL);
        }
        ss_cache_put(work->cache, key, image);
    }
    return image;
}

void ss_stage_prefetch(SsWork *work, const SsStage *stage, SsStageMaker make, int frame, int variant)
{
    if (!ss_cache_knows(work->cache, key_for(stage, make, frame, variant))) {
        ss_image_unref(ss_stage_cached(work, stage, make, frame, variant));
    }
}

static SsImage *make_picture(SsWork *work, const SsStage *stage, int frame, int unused G_GNUC_UNUSED)
{
    if (stage->effect) {
        return stage->effect->type->render(work, stage, frame);
    }
    if (stage->input) {
        g_autoptr(SsImage) large = ss_stage_picture(work, stage->input, frame);
        return large ? ss_picture_shrunk(large, stage->size) : NULL;
    }
    return ss_clip_get_picture(ss_scene_clip(work->scene), frame, work->light_table, work->job->cancel, &work->error);
}

SsImage *ss_stage_picture(SsWork *work, const SsStage *stage, int frame) { return ss_stage_cached(work, stage, make_picture, frame, 0); }

static SsImage *make_thumbnail(SsWork *work, const SsStage *stage, int frame, int pixels)
{
    g_autoptr(SsImage) picture = ss_stage_picture(work, stage, frame);
    return picture ? ss_picture_shrunk(picture, ss_size_within(stage->size, pixels)) : NULL;
}

SsImage *ss_stage_thumbnail(SsWork *work, const SsStage *stage, int frame, int pixels) { return ss_stage_cached(work, stage, make_thumbnail, frame, pixels); }

SsImage *ss_stage_depth(SsWork *work, const SsStage *stage, int frame)
{
    (void)stage;
    return ss_depth_of_footage(work, frame);
}

static SsImage *make_pixel_depth(SsWork *work, const SsStage *stage, int frame, int unused G_GNUC_UNUSED)
{
    g_autoptr(SsImage) depth = ss_stage_depth(work, stage, frame);
    g_autoptr(SsImage) picture = ss_stage_picture(work, stage, frame);
    return depth && picture ? ss_depth_for_picture(depth, picture) : NULL;
}

SsImage *ss_stage_pixel_depth(SsWork *work, const SsStage *stage, int frame) { return ss_stage_cached(work, stage, make_pixel_depth, frame, 0); }

const SsSolvedFrame *ss_work_solved(SsWork *work, int frame) { return &ss_scene_cameras(work->scene)->frames[frame]; }

SsCamera ss_stage_camera(SsWork *work, const SsStage *stage, int frame) { return ss_camera_resized(ss_work_solved(work, frame)->camera, stage->size); }

SsWindow ss_stage_window(SsWork *work, const SsStage *stage, int frame, int before, int after)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    return (SsWindow){MAX(solved->shot_first, frame - (int)ceilf((float)before * stage->reach)), MIN(solved->shot_last, frame + (int)ceilf((float)after * stage->reach))};
}
