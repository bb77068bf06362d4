/* Where things are on the tests' 1280 x 720 screen. */
#pragma once

#include "tests/support/screen.h"

#define SS_EDITOR_PICTURE ((SsScreenArea){47, 52, 868, 488})
#define SS_EDITOR_PICTURE_OVER_CURVE ((SsScreenArea){125, 52, 711, 400})
#define SS_EDITOR_PICTURE_FULL_SCREEN ((SsScreenArea){42, 48, 918, 516})
#define SS_EDITOR_ACTUAL_PIXELS ((SsScreenArea){321, 206, 320, 180})
#define SS_EDITOR_FILM ((SsScreenArea){225, 604, 682, 37})
#define SS_PLAYER_PICTURE ((SsScreenArea){0, 0, 1280, 720})
#define SS_FIRST_CARD "1000 202"
#define SS_TIMELINE_END "900 622"
#define SS_CANCEL_BUTTON "1190 674"
#define SS_STOP_SLIDER "1031 282"
#define SS_STOP_FIELD "1130 260"
#define SS_TRACK_FORWARD "1120 581"
#define SS_FOCUS_SLIDER "1040 328"
#define SS_FOCUS_JOB "1070 264"
#define SS_STEADY_JOB "1070 324"
#define SS_DENOISE_JOB "1070 294"
#define SS_SLOW_JOB "1000 415"
#define SS_TITLE_JOB "1000 475"
#define SS_FIRST_LAYER "954 102"
#define SS_SCENE_MENU "1212 571"
#define SS_FIRST_LANE 655
#define SS_SAVE_PRESET_ITEM "1090 143"
#define SS_MARKER_ROW_OVER_CURVE 510
#define SS_DRAW_CURVE "60 664"

/* An area that shows a frame is at least this like it, in dB; a neighbouring frame is not. */
#define SS_SHOWS 27
