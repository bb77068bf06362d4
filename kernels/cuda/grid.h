/* What the host and the entry points agree on. Each kernel's entry point is `<function>_grid`, and
 * takes an SsLaunchArea followed by the kernel's arguments. */
#pragma once

/* A warp is 32 neighbouring pixels of one row, so its loads and stores coalesce. */
#define SS_BLOCK_WIDTH 32
#define SS_BLOCK_HEIGHT 4
#define SS_TEAM_THREADS 8

/* How many threads work on one (x, y) of a kernel of each shape. */
#define SS_THREADS_LANES 1
#define SS_THREADS_SINGLE 1
#define SS_THREADS_TEAM SS_TEAM_THREADS

typedef struct {
    int first_thread, end_thread; /* of a row */
    int first_row, end_row;
} SsLaunchArea;
