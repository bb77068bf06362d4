#include "ui/model/activity.h"

#include "ui/model/task.h"

#include <glib/gi18n.h>

typedef struct {
    const SsActivityType *type;
    void *data;
} Work;

struct _SsActivity {
    GObject parent;
    SsTask *task;
    const Work *work;
    GQueue waiting; /* Work */
    SsEstimate estimate;
    char doing[160], text[200];
    double fraction;
};

G_DEFINE_FINAL_TYPE(SsActivity, ss_activity, G_TYPE_OBJECT)

static bool run(void *data, const SsJob *job, GError **error)
{
    const Work *work = data;
    return work->type->run(work->data, job, error);
}

static void free_work(void *data)
{
    g_autofree Work *work = data;
    work->type->free_data(work->data);
}

static void describe(SsActivity *self, const char *doing)
{
    g_autofree char *queue =
        self->waiting.length ? g_strdup_printf(_(" · %u waiting"), self->waiting.length) : NULL;
    g_strlcpy(self->doing, doing, sizeof self->doing);
    g_snprintf(self->text, sizeof self->text, "%s%s", self->doing, queue ? queue : "");
}

static void show_progress(GObject *owner, const char *task, int done, int total)
{
    SsActivity *self = SS_ACTIVITY(owner);
    g_autofree char *left = ss_estimate_time_left(&self->estimate, task, done, total);
    g_autofree char *doing = g_strdup_printf("%s %d/%d%s%s", task, done, total, *left ? " · " : "", left);
    describe(self, doing);
    self->fraction = (double)done / MAX(total, 1);
    if (self->work->type->progressed) {
        self->work->type->progressed(self->work->data);
    }
    g_signal_emit_by_name(self, "changed");
}

static void show_notice(GObject *owner, const char *message)
{
    g_signal_emit_by_name(owner, "message", message);
}

static void start_next(SsActivity *self);

static void finish(GObject *owner, void *data, const GError *error)
{
    const Work *work = data;
    SS_ACTIVITY(owner)->task = NULL;
    if (error) {
        g_signal_emit_by_name(owner, "failed", _(work->type->failure), error->message);
    } else if (work->type->succeeded) {
        work->type->succeeded(work->data);
    }
    start_next(SS_ACTIVITY(owner));
}

static void start_next(SsActivity *self)
{
    static const SsTaskType task_type = {run, finish, show_progress, show_notice, free_work};
    Work *work = self->task ? NULL : g_queue_pop_head(&self->waiting);
    if (work) {
        self->task = ss_task_start(&task_type, self, work);
        self->work = work;
        self->estimate = (SsEstimate){0};
        self->fraction = 0;
    }
    g_autofree char *doing = g_strdup(work ? _(work->type->label) : self->doing);
    describe(self, doing);
    g_signal_emit_by_name(self, "changed");
}

void ss_activity_queue(SsActivity *self, const SsActivityType *type, void *data)
{
    g_queue_push_tail(&self->waiting, g_memdup2(&(Work){type, data}, sizeof(Work)));
    start_next(self);
}

void ss_activity_start(SsActivity *self, const SsActivityType *type, void *data)
{
    ss_task_abandon(&self->task);
    ss_activity_queue(self, type, data);
}

void ss_activity_skip(SsActivity *self)
{
    ss_task_abandon(&self->task);
    start_next(self);
}

void ss_activity_cancel(SsActivity *self)
{
    g_queue_clear_full(&self->waiting, free_work);
    ss_activity_skip(self);
}

int ss_activity_count_waiting(SsActivity *self)
{
    return (int)self->waiting.length;
}

const char *ss_activity_text(SsActivity *self)
{
    return self->task ? self->text : NULL;
}

double ss_activity_fraction(SsActivity *self)
{
    return self->fraction;
}

static void ss_activity_class_init(SsActivityClass *class)
{
    ss_signal_declare(class, "changed", 0);
    ss_signal_declare(class, "message", 1);
    ss_signal_declare(class, "failed", 2);
}

static void ss_activity_init(SsActivity *self G_GNUC_UNUSED) {}
