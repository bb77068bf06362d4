/*
 * The history holds the states of a project that undo and redo move between.
 */
#pragma once

#include "engine/project/project.h"

typedef struct SsHistory SsHistory;

/* It keeps copies throughout. */
SsHistory *ss_history_new(const SsProject *project, bool is_saved);
void ss_history_free(SsHistory *history);

/* A new step, or with `amends` a change to the last one. False if nothing has changed. */
bool ss_history_record(SsHistory *history, const SsProject *project, bool amends);

/* `direction` is -1 for undo and 1 for redo. */
bool ss_history_can_move(const SsHistory *history, int direction);
SsProject *ss_history_move(SsHistory *history, int direction);

/* The present state, for changes that are no edit of the user's. */
SsProject *ss_history_present(SsHistory *history);

void ss_history_set_saved(SsHistory *history, bool is_saved);
bool ss_history_is_saved(const SsHistory *history);
