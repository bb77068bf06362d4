/*
 * Smoke, spray and passing shade lie over the background in one frame and not in those that were sampled. The
 * ring round a hole shows how thick that veil is, and this module lays it over the fill.
 */
#pragma once

#include "engine/effects/remove/views.h"

/* Changes `behind`, which is as SsConsensus leaves it. */
void ss_veil_carry_over(SsWork *work, const SsTarget *target, SsImage *behind);
