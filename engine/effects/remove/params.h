/*
 * The parameter tables of remove and see-through start alike, so that the parts they share can read either.
 */
#pragma once

#include "engine/effects/stage.h"

enum {
    SS_BACKGROUND_METHOD,
    SS_BACKGROUND_MARGIN,
    SS_BACKGROUND_WINDOW,
    SS_BACKGROUND_SIGMA_COLOUR,
    SS_BACKGROUND_SHADOW,
    SS_BACKGROUND_FILL,
    SS_BACKGROUND_SHOW,
    SS_BACKGROUND_PLATE,
    SS_BACKGROUND_PLATE_FRAME,
    SS_BACKGROUND_PARAMS
};

extern const char *const ss_plate_view_names[];

#define SS_BACKGROUND_PARAM_TABLE(sigma_colour, shadow) \
    [SS_BACKGROUND_METHOD] = SS_METHOD_PARAM, \
    [SS_BACKGROUND_MARGIN] = {.name = "margin", \
                              .label = N_("Margin"), \
                              .help = N_("How far beyond the region the object's fringe may reach. " \
                                         "Subjects get twice as much, and boxes three times."), \
                              .unit = N_("% of the width"), \
                              .min = 0, \
                              .max = 5, \
                              .initial = 0.3}, \
    [SS_BACKGROUND_WINDOW] = SS_WINDOW_PARAM( \
        N_("Frames searched on each side. 0 chooses: as far as it takes, or 60 for the paper's method.")), \
    [SS_BACKGROUND_SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(sigma_colour), \
    [SS_BACKGROUND_SHADOW] = \
        {.name = "shadow", \
         .label = N_("Shadow"), \
         .help = N_("How far round the object its shadow and glow go with it. 0 leaves them."), \
         .unit = N_("object widths"), \
         .min = 0, \
         .max = 2, \
         .initial = (shadow), \
         .animatable = true}, \
    [SS_BACKGROUND_FILL] = {.name = "fill", \
                            .role = SS_ROLE_SEED, \
                            .label = N_("Fill"), \
                            .help = N_("Each number invents another background where no frame saw one."), \
                            .kind = SS_PARAM_WHOLE, \
                            .min = 1, \
                            .max = 99, \
                            .initial = 1}, \
    [SS_BACKGROUND_SHOW] = {.name = "show", \
                            .label = N_("Show"), \
                            .help = N_("The result; that with invented pixels pink and sampled ones green; " \
                                       "or a matte of the invented ones."), \
                            .kind = SS_PARAM_CHOICE, \
                            .choices = ss_plate_view_names}, \
    [SS_BACKGROUND_PLATE] = \
        {.name = "plate", \
         .label = N_("Clean plate"), \
         .help = \
             N_("An image of one frame with the object painted out, which the whole shot then samples."), \
         .kind = SS_PARAM_TEXT, \
         .initial_text = "", \
         .role = SS_ROLE_FILE}, \
    [SS_BACKGROUND_PLATE_FRAME] = {.name = "plate-frame", \
                                   .label = N_("Plate's frame"), \
                                   .help = N_("The frame that the clean plate was painted on."), \
                                   .kind = SS_PARAM_WHOLE, \
                                   .min = 0, \
                                   .max = SS_MOST_FRAMES, \
                                   .role = SS_ROLE_FILE_FRAME}
