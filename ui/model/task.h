/*
 * A task runs an engine job off the window's thread, and brings its progress and result back to that
 * thread.
 */
#pragma once

#include "engine/base/job.h"

#include <gio/gio.h>

typedef struct SsTask SsTask;

typedef struct {
    /* On a worker. */
    bool (*run)(void *data, const SsJob *job, GError **error);
    /* The rest run on the window's thread; all but `done` may be NULL. */
    void (*done)(GObject *owner, void *data, const GError *error);
    void (*progress)(GObject *owner, const char *task, int done, int total);
    void (*notice)(GObject *owner, const char *message);
    GDestroyNotify free_data;
} SsTaskType;

/* The task keeps its owner and the application alive, and frees itself after `done`. */
SsTask *ss_task_start(const SsTaskType *type, void *owner, void *data);

/* Cancels it, and nothing more is heard of it. Sets `*task`, which may be NULL, to NULL. */
void ss_task_abandon(SsTask **task);
