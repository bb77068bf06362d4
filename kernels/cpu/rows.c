#include "kernels/cpu/rows.h"

#define STEP_LANES SS_LANES
#define STEP_SINGLE 1
#define STEP_TEAM 1

/* The arguments are copied so that the compiler knows no store can change them. */
#define ROW_LOOP(Arguments, function, shape) \
    static void function##_rows(const void *arguments, int width, int first_row, int end_row) \
    { \
        const Arguments job = *(const Arguments *)arguments; \
        for (int y = first_row; y < end_row; y++) { \
            for (int x = 0; x < width; x += STEP_##shape) { \
                function(&job, x, y); \
            } \
        } \
    }
SS_KERNELS(ROW_LOOP)

#define TABLE_ENTRY(Arguments, function, shape) function##_rows,
const SsRowLoop SS_ROWS_TABLE[SS_KERNEL_COUNT] = {SS_KERNELS(TABLE_ENTRY)};
