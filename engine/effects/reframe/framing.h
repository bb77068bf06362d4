/*
 * This module decides where the new frame lies in the picture. All positions are in shares of the picture.
 */
#pragma once

#include "engine/effects/stage.h"

enum {
    SS_FRAMING_ASPECT,
    SS_FRAMING_ZOOM,
    SS_FRAMING_FOLLOW,
    SS_FRAMING_PAN,
    SS_FRAMING_TILT,
    SS_FRAMING_SMOOTHNESS
};
enum { SS_FOLLOW_SUBJECT, SS_FOLLOW_NOTHING };

/* Width over height, from "9:16" or "0.5625"; 0 if it is malformed or out of range. */
float ss_aspect_parse(const char *text);

/* The new frame's width and height at a zoom of 1. */
SsPoint ss_framing_extent(const SsEffect *effect, const SsClipInfo *clip);
/* Round the planned centre, with the user's pan, tilt and zoom on this frame, and inside the picture. */
SsBounds ss_framing_window(const SsEffect *effect, const SsClipInfo *clip, SsPoint planned, int frame);

/* The centre that an operator would choose. It does not depend on the pan and the tilt. */
SsPoint ss_framing_planned(SsWork *work, const SsStage *stage, int frame);
/* A hash of all that it does depend on. */
guint64 ss_framing_key(const SsStage *stage);
