/*
 * A draft plan chooses a preview's size from how long the last ones took. Sizes come in a few steps, so
 * that the shrunk frames and their alignment are found in the cache again.
 */
#pragma once

#include "engine/effects/stage.h"

/* Starts zeroed. */
typedef struct {
    int step;                            /* from the size to start with */
    int timed;                           /* drafts at this step */
    double draft_seconds, final_seconds; /* 0 until known */
} SsDraftPlan;

/* The first answer to a change. */
SsDraft ss_draft_plan_first(const SsDraftPlan *plan);

/* One between that and a slow final render. False if it is not worth its time. */
bool ss_draft_plan_second(const SsDraftPlan *plan, SsSize size, SsDraft *draft);

void ss_draft_plan_time_first(SsDraftPlan *plan, double seconds);
void ss_draft_plan_time_final(SsDraftPlan *plan, double seconds);
