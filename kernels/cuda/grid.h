/* What the host and the entry points agree on. Each kernel's entry point is `<function>_grid`, and
 * takes an SsGrid followed by the kernel's arguments. */
#pragma once

/* A warp is 32 neighbouring pixels of one row, so its loads and stores coalesce. */
#define SS_BLOCK_WIDTH 32
#define SS_BLOCK_HEIGHT 4

typedef struct {
    int width;
    int first_row, end_row;
    int padding; /* so that the arguments follow with no gap */
} SsGrid;
