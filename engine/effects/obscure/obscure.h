/*
 * Obscuring comes first in a stack, wherever it stands, so that no other effect ever samples what it hides.
 */
#pragma once

#include "engine/effects/stage.h"

enum { SS_OBSCURE_STYLE, SS_OBSCURE_STRENGTH, SS_OBSCURE_MARGIN, SS_OBSCURE_COLOUR };

/* Replaces `*picture`, which is of the input's size, with one that is hidden where the stage hides its own.
 * Data, such as depth or a matte, becomes even there. */
void ss_obscure_frame(SsWork *work, const SsStage *stage, const SsSource *input, int frame, bool is_data,
                      SsFrame **picture);
