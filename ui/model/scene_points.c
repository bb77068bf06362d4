#include "ui/model/scene_points.h"

#include "engine/analysis/cloud.h"
#include "ui/model/task.h"

/* What software OpenGL can still turn. */
#define MOST_POINTS 120000

struct _SsScenePoints {
    GObject parent;
    SsPreview *preview;
    int shot; /* that was asked for; -1 for none */
    SsTask *task;
    GArray *points;
};

G_DEFINE_FINAL_TYPE(SsScenePoints, ss_scene_points, G_TYPE_OBJECT)

typedef struct {
    SsScene *scene;
    SsWindow range;
    GArray *points;
} Request;

static void free_request(void *data)
{
    g_autofree Request *request = data;
    g_clear_pointer(&request->points, g_array_unref);
    ss_scene_unref(request->scene);
}

static bool gather(void *data, const SsJob *job, GError **error)
{
    Request *request = data;
    request->points = ss_cloud_of_scene(request->scene, request->range, MOST_POINTS, job, error);
    return request->points != NULL;
}

static void take_points(GObject *owner, void *data, const GError *error)
{
    SsScenePoints *self = SS_SCENE_POINTS(owner);
    self->task = NULL;
    self->points = g_steal_pointer(&((Request *)data)->points);
    if (error) {
        ss_document_tell(ss_preview_document(self->preview), error->message);
    }
    g_signal_emit_by_name(self, "changed");
}

void ss_scene_points_forget(SsScenePoints *self)
{
    ss_task_abandon(&self->task);
    g_clear_pointer(&self->points, g_array_unref);
    self->shot = -1;
}

GArray *ss_scene_points_get(SsScenePoints *self)
{
    static const SsTaskType type = {gather, take_points, NULL, NULL, free_request};
    SsDocument *document = ss_preview_document(self->preview);
    const SsSolve *solve = ss_document_cameras(document);
    const SsSolvedFrame *frame = solve ? &solve->frames[ss_preview_playhead(self->preview)] : NULL;
    if (frame && frame->shot != self->shot) {
        const Request request = {ss_scene_ref(ss_document_scene(document)),
                                 {frame->shot_first, frame->shot_last}};
        ss_scene_points_forget(self);
        self->shot = frame->shot;
        self->task = ss_task_start(&type, self, g_memdup2(&request, sizeof request));
    }
    return self->points;
}

static void finalize(GObject *object)
{
    ss_scene_points_forget(SS_SCENE_POINTS(object));
    g_object_unref(SS_SCENE_POINTS(object)->preview);
    G_OBJECT_CLASS(ss_scene_points_parent_class)->finalize(object);
}

static void ss_scene_points_class_init(SsScenePointsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "changed", 0);
}

static void ss_scene_points_init(SsScenePoints *self)
{
    self->shot = -1;
}

SsScenePoints *ss_scene_points_new(SsPreview *preview)
{
    SsScenePoints *self = g_object_new(SS_TYPE_SCENE_POINTS, NULL);
    self->preview = g_object_ref(preview);
    SS_WATCH(ss_preview_document(preview), "opened", ss_scene_points_forget, self);
    SS_WATCH(ss_preview_document(preview), "analysed", ss_scene_points_forget, self);
    return self;
}
