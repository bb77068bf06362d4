/*
 * A blank card or a green screen has nothing to follow but its edge, which the texture of whatever lies
 * behind it would outvote. Keying a view leaves that edge alone in it.
 */
#pragma once

#include "engine/surfaces/view.h"

typedef struct {
    bool is_blank;
    float colour[3];
} SsColourKey;

/* Blank if the view's surface has one colour, and most of its margin has others. */
SsColourKey ss_colour_key_of(const SsGrid *view);
/* Does nothing unless the key is blank. */
void ss_view_apply_key(SsGrid *view, SsColourKey key);
