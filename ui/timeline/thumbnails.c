#include "ui/timeline/thumbnails.h"

#include "kernels/cpu/cpu.h"
#include "ui/model/task.h"
#include "ui/paint.h"

#define COUNT 20
#define PIXELS 12000

/* Counted. The worker sets each surface once. */
typedef struct {
    char *source;
    double rate;
    cairo_surface_t *surfaces[COUNT];
} Thumbnails;

struct _SsThumbnails {
    GObject parent;
    Thumbnails *thumbnails;
    SsTask *task;
};

G_DEFINE_FINAL_TYPE(SsThumbnails, ss_thumbnails, G_TYPE_OBJECT)

static void clear_thumbnails(void *data)
{
    Thumbnails *thumbnails = data;
    for (int i = 0; i < COUNT; i++) {
        g_clear_pointer(&thumbnails->surfaces[i], cairo_surface_destroy);
    }
    g_free(thumbnails->source);
}

static void release_thumbnails(void *thumbnails)
{
    g_atomic_rc_box_release_full(thumbnails, clear_thumbnails);
}

static bool read_all(void *data, const SsJob *job, GError **error)
{
    Thumbnails *thumbnails = data;
    g_autoptr(SsClip) clip = ss_clip_open(thumbnails->source, thumbnails->rate, 1, error);
    if (!clip) {
        return false;
    }
    const SsClipInfo *info = ss_clip_info(clip);
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsImage) light_table = ss_light_table_new(device, &info->colour);
    ss_cpu_use_threads(1);
    for (int i = 0; i < COUNT; i++) {
        g_autoptr(SsImage) picture = ss_job_continues(job, error)
                                         ? ss_clip_get_picture(clip, (int)((i + 0.5) * info->frames / COUNT),
                                                               light_table, job->cancel, error)
                                         : NULL;
        if (!picture) {
            return false;
        }
        g_autoptr(SsImage) small = ss_picture_shrunk(picture, ss_size_within(info->size, PIXELS));
        g_atomic_pointer_set(
            &thumbnails->surfaces[i],
            ss_paint_surface_of(small, ss_colour_format_is_hdr(&info->colour) ? light_table : NULL));
        ss_job_report(job, "", i + 1, COUNT);
    }
    return true;
}

static void show_progress(GObject *self, const char *task G_GNUC_UNUSED, int done G_GNUC_UNUSED,
                          int total G_GNUC_UNUSED)
{
    g_signal_emit_by_name(self, "changed");
}

/* A frame that cannot be read is reported by the viewer and the analysis. */
static void finish(GObject *self, void *data G_GNUC_UNUSED, const GError *error G_GNUC_UNUSED)
{
    SS_THUMBNAILS(self)->task = NULL;
}

void ss_thumbnails_close(SsThumbnails *self)
{
    ss_task_abandon(&self->task);
    g_clear_pointer(&self->thumbnails, release_thumbnails);
}

static void start(SsThumbnails *self, SsDocument *document)
{
    static const SsTaskType type = {read_all, finish, show_progress, NULL, release_thumbnails};
    ss_thumbnails_close(self);
    self->thumbnails = g_atomic_rc_box_new0(Thumbnails);
    self->thumbnails->source = g_strdup(ss_document_project(document)->source);
    self->thumbnails->rate = ss_document_project(document)->analysis.rate;
    self->task = ss_task_start(&type, self, g_atomic_rc_box_acquire(self->thumbnails));
}

cairo_surface_t *ss_thumbnails_get(SsThumbnails *self, float share)
{
    return self->thumbnails
               ? g_atomic_pointer_get(&self->thumbnails->surfaces[CLAMP((int)(share * COUNT), 0, COUNT - 1)])
               : NULL;
}

static void finalize(GObject *object)
{
    ss_thumbnails_close(SS_THUMBNAILS(object));
    G_OBJECT_CLASS(ss_thumbnails_parent_class)->finalize(object);
}

static void ss_thumbnails_class_init(SsThumbnailsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "changed", 0);
}

static void ss_thumbnails_init(SsThumbnails *self G_GNUC_UNUSED) {}

SsThumbnails *ss_thumbnails_new(SsDocument *document)
{
    SsThumbnails *self = g_object_new(SS_TYPE_THUMBNAILS, NULL);
    SS_WATCH(document, "opened", start, self);
    return self;
}
