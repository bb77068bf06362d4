/*
 * Bars and fixtures are not the scene, so an effect leaves them as they were filmed, unless the user has
 * drawn a region to remove them.
 */
#pragma once

#include "engine/effects/stage.h"

/* Whether the stage lays its input's fixtures back over its result. */
bool ss_stage_spares_fixtures(const SsStage *stage);
/* The stage's result, which it takes over, with those from its input. NULL for NULL. */
SsFrame *ss_stage_spare_screen(SsWork *work, const SsStage *stage, int frame, SsFrame *result);
