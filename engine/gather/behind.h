/* What lies behind a stage's regions, for remove and see-through. */
#pragma once

#include "engine/scene/stage.h"

/* Those two effects' tables start alike. */
enum { SS_BEHIND_METHOD, SS_BEHIND_MARGIN, SS_BEHIND_WINDOW, SS_BEHIND_SIGMA_COLOUR, SS_BEHIND_PARAMS };

#define SS_BEHIND_PARAM_TABLE(sigma_colour) \
    [SS_BEHIND_METHOD] = SS_METHOD_PARAM, \
    [SS_BEHIND_MARGIN] = \
        {.name = "margin", \
         .label = N_("Margin"), \
         .help = \
             N_("How far beyond the region the object's fringe may reach. Boxes get three times as much."), \
         .unit = N_("% of the width"), \
         .min = 0, \
         .max = 5, \
         .initial = 0.3}, \
    [SS_BEHIND_WINDOW] = SS_WINDOW_PARAM( \
        N_("Frames searched on each side. 0 chooses: as far as it takes, or 60 for the paper's method.")), \
    [SS_BEHIND_SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(sigma_colour)

/* The stage's input with the regions gone, to the degree `opacity` leaves them. */
SsImage *ss_behind_picture(SsWork *work, const SsStage *stage, int frame, SsImage *original, float opacity);
SsImage *ss_behind_depth(SsWork *work, const SsStage *stage, int frame);
