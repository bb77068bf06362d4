#include "ui/model/task.h"

#define NEWS_INTERVAL_MS 100

struct SsTask {
    const SsTaskType *type;
    GObject *owner;
    void *data;
    SsJob job;
    GError *error;
    guint timer;
    bool abandoned;

    GMutex lock;
    const char *doing;
    int done, total;
    GQueue notices;
};

static void note_progress(void *user, const char *doing, int done, int total)
{
    SsTask *task = user;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&task->lock);
    task->doing = doing;
    task->done = done;
    task->total = total;
}

static void note_notice(void *user, const char *message)
{
    SsTask *task = user;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&task->lock);
    g_queue_push_tail(&task->notices, g_strdup(message));
}

static gboolean deliver_news(void *user)
{
    SsTask *task = user;
    g_mutex_lock(&task->lock);
    const char *doing = task->doing;
    const int done = task->done;
    const int total = task->total;
    GQueue notices = task->notices;
    g_queue_init(&task->notices);
    g_mutex_unlock(&task->lock);
    if (!task->abandoned && doing && task->type->progress) {
        task->type->progress(task->owner, doing, done, total);
    }
    while (!g_queue_is_empty(&notices)) {
        g_autofree char *message = g_queue_pop_head(&notices);
        if (task->type->notice) {
            task->type->notice(task->owner, message);
        }
    }
    return G_SOURCE_CONTINUE;
}

static void run(GTask *runner, void *owner G_GNUC_UNUSED, void *user, GCancellable *cancel G_GNUC_UNUSED)
{
    SsTask *task = user;
    g_task_return_boolean(runner, task->type->run(task->data, &task->job, &task->error));
}

static void finish(GObject *source G_GNUC_UNUSED, GAsyncResult *result G_GNUC_UNUSED, void *user)
{
    SsTask *task = user;
    g_source_remove(task->timer);
    deliver_news(task);
    if (!task->abandoned) {
        task->type->done(task->owner, task->data, task->error);
    }
    if (task->type->free_data) {
        task->type->free_data(task->data);
    }
    g_object_unref(task->owner);
    g_clear_error(&task->error);
    g_object_unref(task->job.cancel);
    g_mutex_clear(&task->lock);
    g_free(task);
    g_application_release(g_application_get_default());
}

SsTask *ss_task_start(const SsTaskType *type, void *owner, void *data)
{
    SsTask *task = g_new(SsTask, 1);
    *task = (SsTask){.type = type,
                     .owner = g_object_ref(owner),
                     .data = data,
                     .job = {g_cancellable_new(), note_progress, note_notice, task}};
    g_mutex_init(&task->lock);
    task->timer = g_timeout_add(NEWS_INTERVAL_MS, deliver_news, task);
    g_application_hold(g_application_get_default());
    /* A GTask may be freed on its worker, so it must not hold the owner. */
    g_autoptr(GTask) runner = g_task_new(NULL, NULL, finish, task);
    g_task_set_task_data(runner, task, NULL);
    g_task_run_in_thread(runner, run);
    return task;
}

void ss_task_abandon(SsTask **task)
{
    if (*task) {
        (*task)->abandoned = true;
        g_cancellable_cancel((*task)->job.cancel);
        *task = NULL;
    }
}
