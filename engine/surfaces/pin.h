/*
 * A pin is how the user describes a surface: its corners on one frame, and again on any frame where it was
 * corrected.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/base/size.h"

#define SS_MOST_PIN_KEYS 100

typedef struct {
    int frame;
    int points;         /* 4; or 1 for a click, round which a rectangle is laid */
    SsPoint corners[4]; /* in the clip's pixels, clockwise from the top left */
} SsPinKey;

typedef struct {
    int count;
    SsPinKey keys[SS_MOST_PIN_KEYS]; /* by rising frame */
} SsPin;

/* "FRAME:X,Y,X,Y,X,Y,X,Y" or "FRAME:X,Y", joined by ";"; or nothing. */
bool ss_pin_parse(const char *text, SsPin *pin, GError **error);
char *ss_pin_format(const SsPin *pin);
/* Replaces any key on the same frame. False if there is no room. */
bool ss_pin_put(SsPin *pin, SsPinKey key);
/* The place of the key nearest to a frame, among those in a window; or -1. */
int ss_pin_nearest(const SsPin *pin, int frame, SsWindow window);
SsPinKey ss_pin_key_of(int frame, SsBounds rectangle);
