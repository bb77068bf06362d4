/* A farm render's folder, which every machine sees, and the steps that they take in it. */
#pragma once

#include "engine/export/export.h"

typedef enum { SS_STEP_SOLVE, SS_STEP_DEPTH, SS_STEP_RENDER, SS_STEP_JOIN, SS_STEP_COUNT } SsStep;
extern const char *const ss_step_names[];

typedef struct {
    char *folder;
    char *plan, *solved; /* the project as submitted, and with its cameras */
    char *cache, *logs;
    char *receipt; /* is there once the output is whole */
    SsStore *pieces;
} SsWorkshop;

/* Creates nothing. */
SsWorkshop ss_workshop_at(const char *folder);
void ss_workshop_clear(SsWorkshop *workshop);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsWorkshop, ss_workshop_clear)

/* A folder beside the output, named after all that decides the result, so that an edit starts afresh. */
char *ss_workshop_name(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                       const SsJob *job, GError **error);

bool ss_workshop_set_up(const SsWorkshop *workshop, const SsProject *project, GError **error);
/* Whether the output is still the one that was made here. */
bool ss_workshop_has_delivered(const SsWorkshop *workshop, const char *output, SsWindow range);
int ss_workshop_count_pieces(const SsWorkshop *workshop, SsWindow range);

/* `project` is the plan for the solve and the solved one after it, with the step's frames as its range. */
bool ss_workshop_take_step(const SsWorkshop *workshop, SsStep step, SsScene *scene, SsProject *project,
                           SsExportSettings settings, const SsJob *job, GError **error);
