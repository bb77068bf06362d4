/*
 * A submission is the chain of Slurm job scripts for whatever a farm render still lacks. This module
 * writes, sends, watches and cancels them.
 */
#pragma once

#include "engine/farm/job_folder.h"

typedef struct {
    const SsJobFolder *job_folder;
    const char *output;
    SsWindow range;
    int chunk;                 /* frames in a task; raised if the cluster's arrays are too short */
    const GPtrArray *command;  /* words that run a step, once --step and its project are added */
    const GPtrArray *analysis; /* more words, for the solve alone */
    const GPtrArray *sbatch;   /* the user's own options */
} SsSubmission;

/* The sbatch commands with their scripts, as a shell would take them. */
char *ss_submission_describe(const SsSubmission *submission);
/* A refused job takes the earlier ones back. */
bool ss_submission_send(const SsSubmission *submission, GError **error);

/* These know a render by its output alone. */
bool ss_submission_is_under_way(const SsSubmission *submission, bool *is_under_way, GError **error);
bool ss_submission_cancel(const char *output, const GPtrArray *sbatch, GError **error);

/* Reports progress until the queue has none of its jobs. Cancelling the job cancels them. */
bool ss_submission_wait(const SsSubmission *submission, const SsJob *job, GError **error);
