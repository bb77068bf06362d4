/* Where things are on the tests' 1280 x 720 screen. */
#pragma once

#include "tests/support/screen.h"

#define SS_EDITOR_PICTURE ((SsArea){5, 92, 920, 518})
#define SS_PLAYER_PICTURE ((SsArea){0, 0, 1280, 720})
#define SS_FIRST_SWITCH "1188 124"
#define SS_TIMELINE_END "1222 672"
#define SS_CANCEL_BUTTON "1180 620"
/* An area that shows a frame is at least this like it, in dB; a neighbouring frame is not. */
#define SS_SHOWS 27
