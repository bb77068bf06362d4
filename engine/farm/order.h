/* What a farm render still lacks, as a chain of Slurm jobs. */
#pragma once

#include "engine/farm/workshop.h"

typedef struct {
    const SsWorkshop *workshop;
    const char *output;
    SsWindow range;
    int chunk;                 /* frames in a task; raised if the cluster's arrays are too short */
    const GPtrArray *command;  /* words that run a step, once --step and its project are added */
    const GPtrArray *analysis; /* more words, for the solve alone */
    const GPtrArray *sbatch;   /* the user's own options */
} SsOrder;

/* The sbatch commands with their scripts, as a shell would take them. */
char *ss_order_describe(const SsOrder *order);
/* A refused job takes the earlier ones back. */
bool ss_order_submit(const SsOrder *order, GError **error);

/* These know a render by its output alone. */
bool ss_order_is_under_way(const char *output, bool *is_under_way, GError **error);
bool ss_order_cancel(const char *output, GError **error);

/* Reports progress until the queue has none of its jobs. Cancelling the job cancels them. */
bool ss_order_wait(const SsOrder *order, const SsJob *job, GError **error);
