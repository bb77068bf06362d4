/*
 * An activity runs long jobs one at a time, where the user can watch and cancel them. Signals:
 *   "changed"                 a job began, moved on or ended
 *   "message" (text)          a notice from it
 *   "failed" (heading, text)
 */
#pragma once

#include "engine/base/job.h"
#include "ui/model/signals.h"

#define SS_TYPE_ACTIVITY (ss_activity_get_type())
G_DECLARE_FINAL_TYPE(SsActivity, ss_activity, SS, ACTIVITY, GObject)

typedef struct {
    const char *label, *failure; /* to be translated */
    /* On a worker. */
    bool (*run)(void *data, const SsJob *job, GError **error);
    /* The rest run on the window's thread. The first two may be NULL. */
    void (*progressed)(void *data);
    void (*succeeded)(void *data);
    GDestroyNotify free_data;
} SsActivityType;

/* Abandons the job before it. */
void ss_activity_start(SsActivity *self, const SsActivityType *type, void *data);

/* Runs it after those before it. */
void ss_activity_queue(SsActivity *self, const SsActivityType *type, void *data);
int ss_activity_count_waiting(SsActivity *self);

/* The running job stops in its own time, and nothing more is heard of it. */
void ss_activity_skip(SsActivity *self);
/* The same, and those that wait are dropped. */
void ss_activity_cancel(SsActivity *self);

/* What it is doing and how long that will take; NULL if there is no job. */
const char *ss_activity_text(SsActivity *self);
double ss_activity_fraction(SsActivity *self);
