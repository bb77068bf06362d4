#include "ui/model/inspector.h"

#include "ui/model/task.h"

struct _SsInspector {
    GObject parent;
    SsPreview *preview;
    bool is_on;
    float u, v;
    guint64 key; /* of the stage and the frame that the provenance is for */
    const SsEffectType *type;
    SsTask *task;
    SsProvenance *provenance;
    GArray *samples;
};

G_DEFINE_FINAL_TYPE(SsInspector, ss_inspector, G_TYPE_OBJECT)

typedef struct {
    SsScene *scene;
    SsStage *stage;
    int frame;
    SsProvenance *provenance;
} Request;

static void free_request(void *data)
{
    g_autofree Request *request = data;
    g_clear_pointer(&request->provenance, ss_provenance_free);
    ss_stage_free(request->stage);
    ss_scene_unref(request->scene);
}

static bool record(void *data, const SsJob *job, GError **error)
{
    Request *request = data;
    request->provenance =
        ss_provenance_new(request->scene, &request->stage->output, request->frame, job, error);
    return request->provenance != NULL;
}

void ss_inspector_point_at(SsInspector *self, float u, float v)
{
    self->u = ss_clamp(u, 0, 1);
    self->v = ss_clamp(v, 0, 1);
    g_clear_pointer(&self->samples, g_array_unref);
    self->samples = self->provenance ? ss_provenance_samples(self->provenance, self->u, self->v) : NULL;
    g_signal_emit_by_name(self, "changed");
}

/* A failure is the preview's too, which shows it. */
static void take_ledger(GObject *owner, void *data, const GError *error G_GNUC_UNUSED)
{
    SsInspector *self = SS_INSPECTOR(owner);
    self->task = NULL;
    self->provenance = g_steal_pointer(&((Request *)data)->provenance);
    ss_inspector_point_at(self, self->u, self->v);
}

static SsStage *stage_to_inspect(SsInspector *self)
{
    SsDocument *document = ss_preview_document(self->preview);
    if (!self->is_on || !ss_document_cameras(document) || ss_preview_speed(self->preview)) {
        return NULL;
    }
    const GPtrArray *effects = ss_document_project(document)->effects;
    const SsEffect *selected = ss_document_selected_effect(document);
    g_autoptr(SsStage) stage =
        selected && selected->enabled && selected->type->part == SS_PART_PICTURE
            ? ss_stage_new_through(ss_document_scene(document), effects,
                                   ss_document_selection(document).effect, (SsDraft){0})
            : ss_stage_new(ss_document_scene(document), effects,
                           (SsDraft){.skipped_parts = SS_PARTS_AFTER_PICTURE});
    return ss_stage_has_effects(stage) ? g_steal_pointer(&stage) : NULL;
}

/* It waits for the picture, which matters more. */
static void refresh(SsInspector *self)
{
    static const SsTaskType type = {record, take_ledger, NULL, NULL, free_request};
    g_autoptr(SsStage) stage = stage_to_inspect(self);
    const int frame = ss_preview_playhead(self->preview);
    const guint64 key = stage && !ss_preview_status(self->preview) && !ss_preview_advice(self->preview)
                            ? ss_hash_bytes(stage->output.key, &frame, sizeof frame)
                            : 0;
    const SsEffectType *inspected = stage ? stage->effect->type : NULL;
    if (key == self->key && inspected == self->type) {
        return;
    }
    self->key = key;
    self->type = inspected;
    ss_task_abandon(&self->task);
    g_clear_pointer(&self->provenance, ss_provenance_free);
    if (key) {
        const Request request = {ss_scene_ref(ss_document_scene(ss_preview_document(self->preview))),
                                 g_steal_pointer(&stage), frame};
        self->task = ss_task_start(&type, self, g_memdup2(&request, sizeof request));
    }
    ss_inspector_point_at(self, self->u, self->v);
}

void ss_inspector_set_on(SsInspector *self, bool is_on)
{
    self->is_on = is_on;
    refresh(self);
}

const GArray *ss_inspector_samples(SsInspector *self)
{
    return self->samples;
}

char *ss_inspector_describe(SsInspector *self)
{
    if (!self->samples) {
        return g_strdup(self->type ? _("Finding the samples…") : _("Switch an effect on to see its samples"));
    }
    const char *name = _(self->type->label);
    const int playhead = ss_preview_playhead(self->preview);
    SsWindow span = {G_MAXINT, 0};
    float own = 0;
    guint others = 0;
    for (guint i = 0; i < self->samples->len; i++) {
        const SsSample *sample = &g_array_index(self->samples, SsSample, i);
        span = (SsWindow){MIN(span.first, sample->frame), MAX(span.last, sample->frame)};
        own += sample->frame == playhead ? sample->weight : 0;
        others += sample->frame != playhead;
    }
    if (others == 0) {
        return g_strdup_printf(own > 0 ? _("%s takes this pixel from this frame alone")
                                       : _("%s fills this in: no frame saw behind it"),
                               name);
    }
    return g_strdup_printf(ngettext("%s: %.0f %% from this frame, the rest from %u other in %d–%d",
                                    "%s: %.0f %% from this frame, the rest from %u others in %d–%d", others),
                           name, (double)(100 * own), others, span.first, span.last);
}

static void finalize(GObject *object)
{
    SsInspector *self = SS_INSPECTOR(object);
    g_clear_pointer(&self->provenance, ss_provenance_free);
    g_clear_pointer(&self->samples, g_array_unref);
    g_object_unref(self->preview);
    G_OBJECT_CLASS(ss_inspector_parent_class)->finalize(object);
}

static void ss_inspector_class_init(SsInspectorClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "changed", 0);
}

static void ss_inspector_init(SsInspector *self)
{
    self->u = self->v = 0.5F;
}

SsInspector *ss_inspector_new(SsPreview *preview)
{
    SsInspector *self = g_object_new(SS_TYPE_INSPECTOR, NULL);
    self->preview = g_object_ref(preview);
    SS_WATCH(preview, "changed", refresh, self);
    return self;
}
