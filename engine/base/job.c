#include "engine/base/job.h"

#include <gio/gio.h>

void ss_job_report(const SsJob *job, const char *task, int done, int total)
{
    if (job->progress) {
        job->progress(job->user, task, done, total);
    }
}

void ss_job_notify(const SsJob *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (job->notice) {
        job->notice(job->user, message);
    }
}

bool ss_job_continues(const SsJob *job, GError **error)
{
    return !g_cancellable_set_error_if_cancelled(job->cancel, error);
}

char *ss_estimate_time_left(SsEstimate *estimate, const char *task, int done, int total)
{
    const gint64 now = g_get_monotonic_time();
    /* The first step fills caches, so the clock starts after it. */
    if (estimate->task != task || estimate->done_at_start == 0 || done < estimate->done_at_start) {
        *estimate = (SsEstimate){task, now, done};
    }
    if (done <= estimate->done_at_start || done >= total || now - estimate->started < G_USEC_PER_SEC / 2) {
        return g_strdup("");
    }
    const gint64 seconds =
        (now - estimate->started) * (total - done) / (done - estimate->done_at_start) / G_USEC_PER_SEC + 1;
    return g_strdup_printf(_("%d:%02d left"), (int)(seconds / 60), (int)(seconds % 60));
}
