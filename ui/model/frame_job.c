#include "ui/model/frame_job.h"

#define SCREEN_PIXELS 2100000

static SsShownStages stages_for(SsDocument *document, SsFrameWish wish, SsDraft draft)
{
    const SsScene *scene = ss_document_scene(document);
    const GPtrArray *effects = ss_document_project(document)->effects;
    const SsEffect *effect = ss_document_selected_effect(document);
    g_autoptr(SsStage) whole = ss_stage_new(scene, effects, (SsDraft){0});
    const bool with_effects = (ss_document_cameras(document) || draft.is_sketch ||
                               ss_stage_needs(whole).analysis == SS_ANALYSIS_NONE) &&
                              !wish.is_bare;
    const bool with_guide = with_effects && ss_document_cameras(document) && wish.with_guide && effect &&
                            (effect->type->lens || effect->type->corners
                                 ? !draft.is_sketch || (effect->enabled && effect->regions->len == 0)
                                 : effect->regions->len > 0 && !draft.is_sketch);
    /* Depth and points belong to the footage's cameras. */
    draft.skipped_parts = (wish.with_depth ? SS_PARTS_AFTER_PICTURE : SS_PARTS_OF_OUTPUT) &
                          ~((unsigned)wish.is_timed << SS_PART_TIME);
    return (SsShownStages){
        ss_stage_new(scene, with_effects ? effects : NULL, draft),
        with_guide
            ? ss_stage_new_through(scene, effects, ss_document_selection(document).effect,
                                   (SsDraft){draft.most_pixels, draft.reach, .is_sketch = draft.is_sketch})
            : NULL};
}

SsFrameJob *ss_frame_job_new(SsDocument *document, int index, SsFrameWish wish)
{
    const GPtrArray *effects = ss_document_project(document)->effects;
    SsFrameJob *job = g_new(SsFrameJob, 1);
    *job = (SsFrameJob){ss_scene_ref(ss_document_scene(document)),
                        {stages_for(document, wish, (SsDraft){0}),
                         wish.draft.most_pixels || !ss_bounds_are_empty(wish.draft.view)
                             ? stages_for(document, wish, wish.draft)
                             : (SsShownStages){0},
                         wish.with_depth && ss_document_cameras(document), wish.with_original,
                         ss_effects_find(effects, SS_PART_STEADYING)
                             ? ss_stage_new(ss_document_scene(document), effects,
                                            (SsDraft){.skipped_parts = SS_PARTS_OF_OUTPUT})
                             : NULL,
                         wish.is_close ? 0 : SCREEN_PIXELS, ss_document_selected_region(document) != NULL},
                        index};
    return job;
}

bool ss_frame_job_run(void *data, const SsJob *job, GError **error)
{
    SsFrameJob *own = data;
    const gint64 start = g_get_monotonic_time();
    own->frame = ss_shown_frame_new(own->scene, &own->showing, own->index, job, error);
    own->seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    return own->frame != NULL;
}

void ss_frame_job_free(void *data)
{
    g_autofree SsFrameJob *job = data;
    g_clear_pointer(&job->frame, ss_shown_frame_unref);
    ss_stage_free(job->showing.final.stage);
    ss_stage_free(job->showing.final.guided);
    ss_stage_free(job->showing.draft.stage);
    ss_stage_free(job->showing.draft.guided);
    ss_stage_free(job->showing.steadied);
    ss_scene_unref(job->scene);
}
