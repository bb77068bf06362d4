/*
 * This is removal as the paper has it: a mean shift over the samples that lie outside the regions.
 */
#pragma once

#include "engine/effects/stage.h"

/* With `see_through`, samples near the input pixel's colour count too. */
SsImage *ss_paper_removal(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                          bool see_through);
