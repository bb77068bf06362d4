/*
 * In tallies, effects add up what the user should hear of once an export is done. Any thread may use them.
 */
#pragma once

#include <glib.h>

typedef enum {
    SS_TALLY_INVENTED,      /* of what was replaced */
    SS_TALLY_UNSEEN_BORDER, /* of the picture */
    SS_TALLY_COUNT
} SsTally;

/* Starts zeroed, with its lock initialised. */
typedef struct {
    GMutex lock;
    double parts[SS_TALLY_COUNT], wholes[SS_TALLY_COUNT];
} SsTallies;

void ss_tally_add(SsTallies *tallies, SsTally tally, float part, float whole);
/* The share since the last call, or -1 if nothing was added. */
double ss_tally_take(SsTallies *tallies, SsTally tally);
