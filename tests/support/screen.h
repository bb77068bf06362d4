/* Drives a real window on the X display, with real pointer and key events. */
#pragma once

#include "tests/support/support.h"

typedef struct {
    int x, y, width, height;
} SsScreenArea;

/* Starts `scenespace WORDS` and waits for its window. Its standard error goes to "window.log". */
GPid ss_screen_start(const char *words);
/* Waits for it to end, and returns its exit status. */
int ss_screen_wait_for_exit(GPid program);

/* How alike an area of the screen, scaled to a file's size, is to a frame of that file. */
double ss_screen_psnr(SsScreenArea area, const char *path, int frame);
/* Waits until that is at least `low` and less than `high`. Fails after a minute. */
void ss_screen_wait_for(SsScreenArea area, const char *path, int frame, double low, double high);
/* Saves an area of the screen. */
void ss_screen_save(SsScreenArea area, const char *path);
/* Waits until a shell command succeeds. Fails after a minute. */
void ss_wait_until(const char *command);
