#include "kernels/cpu/rows.h"

#define STEP_LANES SS_LANES
#define STEP_SINGLE 1
#define STEP_TEAM 1

/* The arguments are copied so that the compiler knows no store can change them. */
#define ROW_LOOP(Arguments, function, shape) \
    static void function##_rows(const void *arguments, SsArea area) \
    { \
        const Arguments job = *(const Arguments *)arguments; \
        for (int y = area.top; y < area.bottom; y++) { \
            for (int x = area.left; x < area.right; x += STEP_##shape) { \
                function(&job, x, y); \
            } \
        } \
    }
SS_KERNELS(ROW_LOOP)

#define TABLE_ENTRY(Arguments, function, shape) function##_rows,
const SsRowLoop SS_ROWS_TABLE[SS_KERNEL_COUNT] = {SS_KERNELS(TABLE_ENTRY)};
