#include "ui/model/framing.h"

#include "engine/effects/reframe/framing.h"
#include "kernels/cpu/cpu.h"

#define PATH_KEY "ss-framing"

/* Counted. A worker fills it in. */
typedef struct {
    GMutex lock;
    int count;
    SsPoint centres[]; /* 0, 0 until known */
} Path;

typedef struct {
    SsScene *scene;
    SsStage *stage;
    Path *path;
    int playhead;
} Planning;

static SsStage *framing_stage(SsDocument *document)
{
    const GPtrArray *effects = ss_document_project(document)->effects;
    const SsEffect *effect = ss_effects_find(effects, SS_PART_FRAMING);
    return effect && ss_document_cameras(document) &&
                   ss_effect_value(effect, SS_FRAMING_FOLLOW, 0) == SS_FOLLOW_SUBJECT
               ? ss_stage_new(ss_document_scene(document), effects,
                              (SsDraft){.skipped_parts = 1U << SS_PART_TIME})
               : NULL;
}

guint64 ss_document_framing_hash(SsDocument *document)
{
    g_autoptr(SsStage) stage = framing_stage(document);
    return stage ? ss_framing_key(stage) : 0;
}

static void *plan_frame(SsWork *work, int frame, void *user)
{
    const Planning *planning = user;
    const SsPoint centre = ss_framing_planned(work, planning->stage, frame);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&planning->path->lock);
    planning->path->centres[frame] = centre;
    return user;
}

static bool plan(void *data, const SsJob *job, GError **error)
{
    const Planning *planning = data;
    const int count = planning->path->count;
    ss_cpu_use_threads(ss_scene_resources(planning->scene)->threads);
    for (int done = 0; done < count; done++) {
        if (!ss_scene_run(planning->scene, job, plan_frame, NULL, (planning->playhead + done) % count, data,
                          error)) {
            return false;
        }
        ss_job_report(job, _("Planning the frame"), done + 1, count);
    }
    return true;
}

static void free_planning(void *data)
{
    g_autofree Planning *planning = data;
    ss_stage_free(planning->stage);
    ss_scene_unref(planning->scene);
    g_atomic_rc_box_release(planning->path);
}

void ss_document_plan_framing(SsDocument *document, int playhead)
{
    static const SsActivityType type = {
        N_("Planning the frame"), N_("Cannot Plan the Frame"), plan, NULL, NULL, free_planning};
    SsStage *stage = ss_document_scene(document) ? framing_stage(document) : NULL;
    Path *path =
        stage ? g_atomic_rc_box_alloc0(sizeof(Path) + sizeof(SsPoint) * (size_t)stage->output.frames) : NULL;
    g_object_set_data_full(G_OBJECT(document), PATH_KEY, path, path ? g_atomic_rc_box_release : NULL);
    if (path) {
        path->count = stage->output.frames;
        const Planning planning = {ss_scene_ref(ss_document_scene(document)), stage,
                                   g_atomic_rc_box_acquire(path), playhead};
        ss_activity_queue(ss_document_activity(document, SS_ACTIVITY_OUTLINING), &type,
                          g_memdup2(&planning, sizeof planning));
    }
}

SsPoint ss_document_framing_centre(SsDocument *document, int frame)
{
    Path *path = g_object_get_data(G_OBJECT(document), PATH_KEY);
    g_autoptr(GMutexLocker) locked = path ? g_mutex_locker_new(&path->lock) : NULL;
    return path && frame < path->count && path->centres[frame].x > 0 ? path->centres[frame]
                                                                     : (SsPoint){0.5F, 0.5F};
}

SsBounds ss_document_framing(SsDocument *document, int frame)
{
    const SsEffect *effect = ss_effects_find(ss_document_project(document)->effects, SS_PART_FRAMING);
    return effect ? ss_framing_window(effect, ss_scene_info(ss_document_scene(document)),
                                      ss_document_framing_centre(document, frame), frame)
                  : (SsBounds){0};
}
