#include "ui/preview.h"

#include "ui/task.h"

typedef enum { STEP_BARE, STEP_DRAFT, STEP_FINAL, STEP_DONE } Step;

static const SsDraft draft = {.most_pixels = 130000, .reach = 0.3F};

struct _SsPreview {
    GObject parent;
    SsDocument *document;
    int playhead;
    bool with_depth, playing;
    SsShownFrame *frame;
    Step next_step;
    SsTask *task;
    Step running_step;
    bool is_stale; /* the running task's frame is no longer the wanted one */
    char *failure;
    guint play_timer;
    gint64 frame_due;
};

G_DEFINE_FINAL_TYPE(SsPreview, ss_preview, G_TYPE_OBJECT)

typedef struct {
    SsScene *scene;
    SsStage *stage;
    int index;
    bool with_depth;
    SsShownFrame *frame;
} Request;

static void free_request(void *data)
{
    Request *request = data;
    g_clear_pointer(&request->frame, ss_shown_frame_unref);
    ss_stage_free(request->stage);
    ss_scene_unref(request->scene);
    g_free(request);
}

static bool render(void *data, const SsJob *job, GError **error)
{
    Request *request = data;
    request->frame =
        ss_shown_frame_new(request->scene, request->stage, request->index, request->with_depth, job, error);
    return request->frame != NULL;
}

static bool has_effects(SsPreview *self)
{
    const GPtrArray *effects = ss_document_project(self->document)->effects;
    for (guint i = 0; i < effects->len; i++) {
        if (((SsEffect *)g_ptr_array_index(effects, i))->enabled) {
            return true;
        }
    }
    return false;
}

static bool has_cameras(SsPreview *self)
{
    return ss_scene_cameras(ss_document_scene(self->document)) != NULL;
}
static bool can_show_effects(SsPreview *self)
{
    return has_effects(self) && has_cameras(self);
}

static void show_notice(GObject *owner, const char *message)
{
    ss_document_tell(SS_PREVIEW(owner)->document, message);
}

static void take_frame(GObject *owner, void *data, const GError *error);

static void start_next_step(SsPreview *self)
{
    static const SsTaskType type = {render, take_frame, NULL, show_notice, free_request};
    if (self->task || self->next_step == STEP_DONE) {
        return;
    }
    SsScene *scene = ss_document_scene(self->document);
    const Step step = can_show_effects(self) ? self->next_step : STEP_BARE;
    Request *request = g_new0(Request, 1);
    request->scene = ss_scene_ref(scene);
    request->stage =
        ss_stage_new(scene, step == STEP_BARE ? NULL : ss_document_project(self->document)->effects,
                     step == STEP_DRAFT ? draft : (SsDraft){0});
    request->index = self->playhead;
    request->with_depth = self->with_depth && has_cameras(self);
    self->running_step = step;
    self->is_stale = false;
    self->task = ss_task_start(&type, self, request);
}

static void restart(SsPreview *self, Step step)
{
    if (!ss_document_scene(self->document)) {
        return;
    }
    self->next_step = step;
    self->is_stale = true;
    g_clear_pointer(&self->failure, g_free);
    /* Quick steps are left to finish, or a steady drag would never show anything. */
    if (self->task && self->running_step > step) {
        ss_task_cancel(self->task);
    }
    start_next_step(self);
    g_signal_emit_by_name(self, "changed");
}

static void move_playhead(SsPreview *self, int index, Step step)
{
    self->playhead = index;
    g_signal_emit_by_name(self, "moved");
    restart(self, step);
}

static gboolean play_next_frame(void *user)
{
    SsPreview *self = user;
    self->play_timer = 0;
    move_playhead(self, (self->playhead + 1) % ss_scene_info(ss_document_scene(self->document))->frames,
                  STEP_FINAL);
    return G_SOURCE_REMOVE;
}

static void schedule_next_frame(SsPreview *self)
{
    if (self->playing && self->next_step == STEP_DONE && !self->play_timer) {
        const SsClipInfo *info = ss_scene_info(ss_document_scene(self->document));
        const double seconds =
            ss_clip_seconds(info, self->playhead + 1) - ss_clip_seconds(info, self->playhead);
        const gint64 now = g_get_monotonic_time();
        self->frame_due = MAX(now, self->frame_due + (gint64)(seconds * G_USEC_PER_SEC));
        self->play_timer = g_timeout_add_full(
            G_PRIORITY_DEFAULT_IDLE, (guint)((self->frame_due - now) / 1000), play_next_frame, self, NULL);
    }
}

static void take_frame(GObject *owner, void *data, const GError *error)
{
    SsPreview *self = SS_PREVIEW(owner);
    Request *request = data;
    self->task = NULL;
    if (request->frame) {
        g_clear_pointer(&self->frame, ss_shown_frame_unref);
        self->frame = g_steal_pointer(&request->frame);
    }
    if (!self->is_stale && error) {
        self->failure = g_strdup(error->message);
        self->next_step = STEP_DONE;
        ss_preview_set_playing(self, false);
    } else if (!self->is_stale) {
        /* After the sharp bare frame, a small draft would look like a step back. */
        self->next_step = self->running_step != STEP_FINAL && can_show_effects(self) ? STEP_FINAL : STEP_DONE;
    }
    start_next_step(self);
    schedule_next_frame(self);
    g_signal_emit_by_name(self, "changed");
}

void ss_preview_seek(SsPreview *self, int index)
{
    SsScene *scene = ss_document_scene(self->document);
    index = scene ? CLAMP(index, 0, ss_scene_info(scene)->frames - 1) : 0;
    if (index != self->playhead) {
        move_playhead(self, index, STEP_BARE);
    }
}

void ss_preview_set_playing(SsPreview *self, bool playing)
{
    self->playing = playing && ss_document_scene(self->document);
    g_clear_handle_id(&self->play_timer, g_source_remove);
    schedule_next_frame(self);
    g_signal_emit_by_name(self, "moved");
}

void ss_preview_set_with_depth(SsPreview *self, bool with_depth)
{
    if (with_depth != self->with_depth) {
        self->with_depth = with_depth;
        restart(self, with_depth ? STEP_BARE : STEP_FINAL);
    }
}

const char *ss_preview_status(SsPreview *self)
{
    if (self->failure || !ss_document_scene(self->document)) {
        return self->failure;
    }
    if (!has_cameras(self) && (self->with_depth || has_effects(self))) {
        return _("Waiting for the camera to be tracked");
    }
    return self->next_step != STEP_DONE && !self->playing && (has_effects(self) || self->with_depth)
               ? _("Rendering…")
               : NULL;
}

void ss_preview_close(SsPreview *self)
{
    ss_task_abandon(&self->task);
    g_clear_handle_id(&self->play_timer, g_source_remove);
    g_clear_pointer(&self->frame, ss_shown_frame_unref);
    self->playing = false;
}

static void show_opened(SsPreview *self)
{
    ss_preview_close(self);
    move_playhead(self, 0, STEP_BARE);
}

static void show_edited(SsPreview *self)
{
    restart(self, STEP_DRAFT);
}
static void show_analysed(SsPreview *self)
{
    restart(self, STEP_FINAL);
}

SsDocument *ss_preview_document(SsPreview *self)
{
    return self->document;
}
int ss_preview_playhead(SsPreview *self)
{
    return self->playhead;
}
bool ss_preview_is_playing(SsPreview *self)
{
    return self->playing;
}
SsShownFrame *ss_preview_frame(SsPreview *self)
{
    return self->frame;
}

static void finalize(GObject *object)
{
    SsPreview *self = SS_PREVIEW(object);
    ss_preview_close(self);
    g_free(self->failure);
    g_object_unref(self->document);
    G_OBJECT_CLASS(ss_preview_parent_class)->finalize(object);
}

static void ss_preview_class_init(SsPreviewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("moved", SS_TYPE_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("changed", SS_TYPE_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void ss_preview_init(SsPreview *self)
{
    self->next_step = STEP_DONE;
}

SsPreview *ss_preview_new(SsDocument *document)
{
    SsPreview *self = g_object_new(SS_TYPE_PREVIEW, NULL);
    self->document = g_object_ref(document);
    g_signal_connect_object(document, "opened", G_CALLBACK(show_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "edited", G_CALLBACK(show_edited), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "analysed", G_CALLBACK(show_analysed), self, G_CONNECT_SWAPPED);
    return self;
}
