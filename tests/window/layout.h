/* Where things are on the tests' 1280 x 720 screen. */
#pragma once

#include "tests/support/screen.h"

#define SS_EDITOR_PICTURE ((SsScreenArea){47, 73, 868, 488})
#define SS_EDITOR_PICTURE_OVER_CURVE ((SsScreenArea){88, 52, 786, 442})
#define SS_EDITOR_PICTURE_FULL_SCREEN ((SsScreenArea){42, 69, 918, 516})
#define SS_EDITOR_ACTUAL_PIXELS ((SsScreenArea){321, 227, 320, 180})
#define SS_EDITOR_FILM ((SsScreenArea){225, 646, 682, 41})
#define SS_PLAYER_PICTURE ((SsScreenArea){0, 0, 1280, 720})
#define SS_FIRST_SWITCH "1188 102"
#define SS_TIMELINE_END "900 668"
#define SS_CANCEL_BUTTON "1190 674"
#define SS_BLUR_SLIDER "1040 223"
#define SS_TRACK_FORWARD "1120 519"
#define SS_FOCUS_SLIDER "1040 269"
#define SS_FOCUS_JOB "1070 196"
#define SS_STEADY_JOB "1070 256"
#define SS_SAVE_PRESET_ITEM "1090 143"
#define SS_MARKER_ROW_OVER_CURVE 552
#define SS_DRAW_CURVE "60 664"

/* An area that shows a frame is at least this like it, in dB; a neighbouring frame is not. */
#define SS_SHOWS 27
