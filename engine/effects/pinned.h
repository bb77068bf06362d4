/*
 * What `insert` and `paint` share: the parameters that fit an overlay into the shot, which come last in their
 * tables.
 */
#pragma once

#include "engine/effects/stage.h"
#include "engine/surfaces/overlay.h"

enum {
    SS_PINNED_OPACITY,
    SS_PINNED_LIGHT,
    SS_PINNED_TEXTURE,
    SS_PINNED_HIDING,
    SS_PINNED_SOFTNESS,
    SS_PINNED_GRAIN,
    SS_PINNED_SHUTTER,
    SS_PINNED_PARAMS
};

#define SS_PINNED_PARAM_ROWS \
    {.name = "opacity", \
     .label = N_("Opacity"), \
     .help = N_("How much of it shows."), \
     .max = 1, \
     .initial = 1, \
     .animatable = true}, \
        {.name = "light", \
         .label = N_("Scene's light"), \
         .help = N_("How much it follows passing shadows and changes of exposure; 0 suits a lit screen."), \
         .max = 1, \
         .initial = 1, \
         .advanced = true}, \
        {.name = "texture", \
         .label = N_("Surface's texture"), \
         .help = N_("Lets the surface's own grain through, as if it were painted on."), \
         .max = 1}, \
        {.name = "hidden-by", \
         .label = N_("Hidden by"), \
         .help = N_("All that comes in front; only layers, for a surface that changes, such as water; or " \
                    "nothing."), \
         .kind = SS_PARAM_CHOICE, \
         .choices = ss_hiding_names, \
         .advanced = true}, \
        {.name = "softness", \
         .label = N_("Softness"), \
         .help = N_("Matches a shot that is not quite sharp."), \
         .unit = N_("pixels"), \
         .max = 20, \
         .initial = 0.5, \
         .advanced = true}, \
        {.name = "grain", \
         .label = N_("Grain"), \
         .help = N_("How much of the shot's own grain it gets."), \
         .max = 2, \
         .initial = 1, \
         .advanced = true}, \
    { \
        .name = "shutter", .label = N_("Shutter angle"), \
        .help = N_("For its motion blur; -1 measures the shot's."), .unit = N_("degrees"), .min = -1, \
        .max = 360, .initial = -1, .advanced = true \
    }
extern const char *const ss_hiding_names[];

/* With those parameters and its surface's surroundings filled in. It borrows the cast. */
SsOverlay ss_overlay_of(const SsStage *stage, const SsCast *cast, int frame);
/* Notes a frame on which it is lost or absent, for the export's warning. */
void ss_overlay_report(SsWork *work, const SsStage *stage, int frame, SsOverlayState state);
bool ss_overlay_is_ready(SsWork *work, const SsStage *stage, int frame);
SsNeeds ss_overlay_needs(const SsEffect *effect);
