/* What running a program takes. */
#pragma once

typedef struct {
    double seconds;
    long kilobytes; /* at the peak */
} SsCost;

/* `words` ends in NULL. The program must succeed; what it prints on standard output is dropped. */
SsCost ss_cost_of(const char *const *words);
