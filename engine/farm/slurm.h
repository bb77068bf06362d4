/*
 * This module talks to Slurm by running its commands. No shell sees their arguments.
 */
#pragma once

#include "engine/base/error.h"

typedef struct {
    const char *name;         /* shared by all jobs of a render */
    const char *script;       /* its text */
    const char *array;        /* task numbers, as sbatch takes them; or NULL */
    const char *after;        /* the job that must succeed first; or NULL */
    const char *log;          /* for what Slurm itself has to say, such as why it killed a task */
    const GPtrArray *options; /* the user's own */
} SsSlurmJob;

/* The command, which reads the script from its input. Ends in NULL. */
GStrv ss_slurm_submit_command(const SsSlurmJob *job);
/* Returns the job's id, followed by ";CLUSTER" if Slurm names the one that took it. */
char *ss_slurm_submit(const SsSlurmJob *job, GError **error);

/* The rest ask the clusters that sbatch would choose from with these options. */

/* Whether the user has a job of this name that is waiting or running. */
bool ss_slurm_is_busy(const char *name, const GPtrArray *options, bool *is_busy, GError **error);
bool ss_slurm_cancel(const char *name, const GPtrArray *options, GError **error);

/* The most tasks in an array; Slurm's default if the cluster does not say. */
int ss_slurm_array_limit(const GPtrArray *options);
