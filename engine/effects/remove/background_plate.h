/*
 * A background plate is a frame with its regions replaced by what lies behind them. This module builds it
 * from the frames that see past the regions, for remove and see-through.
 */
#pragma once

#include "engine/effects/stage.h"

/* Those two effects' tables start alike. */
enum {
    SS_BACKGROUND_METHOD,
    SS_BACKGROUND_MARGIN,
    SS_BACKGROUND_WINDOW,
    SS_BACKGROUND_SIGMA_COLOUR,
    SS_BACKGROUND_PARAMS
};

#define SS_BACKGROUND_PARAM_TABLE(sigma_colour) \
    [SS_BACKGROUND_METHOD] = SS_METHOD_PARAM, \
    [SS_BACKGROUND_MARGIN] = \
        {.name = "margin", \
         .label = N_("Margin"), \
         .help = \
             N_("How far beyond the region the object's fringe may reach. Boxes get three times as much."), \
         .unit = N_("% of the width"), \
         .min = 0, \
         .max = 5, \
         .initial = 0.3}, \
    [SS_BACKGROUND_WINDOW] = SS_WINDOW_PARAM( \
        N_("Frames searched on each side. 0 chooses: as far as it takes, or 60 for the paper's method.")), \
    [SS_BACKGROUND_SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(sigma_colour)

/* The stage's input with the regions gone, to the degree `opacity` leaves them. */
SsImage *ss_background_picture(SsWork *work, const SsStage *stage, int frame, SsImage *original,
                               float opacity);
SsImage *ss_background_depth(SsWork *work, const SsStage *stage, int frame);
