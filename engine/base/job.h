/*
 * A job connects long work to whoever started it. Through it the work reports progress, passes on warnings
 * and learns that it was cancelled.
 */
#pragma once

#include "engine/base/error.h"

/* Any member may be NULL. The callbacks come from worker threads. */
typedef struct {
    GCancellable *cancel;
    void (*progress)(void *user, const char *task, int done, int total);
    void (*notice)(void *user, const char *message);
    void *user;
} SsJob;

void ss_job_report(const SsJob *job, const char *task, int done, int total);
void ss_job_notify(const SsJob *job, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* False, with an error, once the job has been cancelled. */
bool ss_job_continues(const SsJob *job, GError **error);

/* Turns a task's progress into time left. Starts zeroed. */
typedef struct {
    const char *task;
    gint64 started;
    int done_at_start;
} SsEstimate;

/* "2:05 left", or "" until there is enough to go on. */
char *ss_estimate_time_left(SsEstimate *estimate, const char *task, int done, int total);
