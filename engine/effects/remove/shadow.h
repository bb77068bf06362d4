/*
 * No frame shows the ground round a still object lit, so its shadow and glow must be inferred. They are taken
 * to be the soft shading that is deepest where the object stood. Sharp edges and texture are left as they
 * are.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* `share` is how much of each shadow goes. */
SsFrame *ss_shadows_lifted(SsWork *work, const SsStage *stage, int frame, const SsFrame *removed,
                           float share);
