/*
 * A farm render keeps its project, analysis and finished frames in one folder that every machine sees. This
 * module lays that folder out and runs the steps that fill it.
 */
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
} SsJobFolder;

/* Creates nothing. */
SsJobFolder ss_job_folder_at(const char *folder);
void ss_job_folder_clear(SsJobFolder *job_folder);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsJobFolder, ss_job_folder_clear)

/* A folder beside the output, named after all that decides the result, so that an edit starts afresh. */
char *ss_job_folder_name(SsScene *scene, const SsProject *project, const SsExportSettings *settings,
                         const SsJob *job, GError **error);

bool ss_job_folder_set_up(const SsJobFolder *job_folder, const SsProject *project, GError **error);
/* Whether the output is still the one that was made here. */
bool ss_job_folder_has_delivered(const SsJobFolder *job_folder, const char *output, SsWindow range);
int ss_job_folder_count_pieces(const SsJobFolder *job_folder, SsWindow range);

/* `project` is the plan for the solve and the solved one after it, with the step's frames as its range. */
bool ss_job_folder_take_step(const SsJobFolder *job_folder, SsStep step, SsScene *scene, SsProject *project,
                             SsExportSettings settings, const SsJob *job, GError **error);
