/*
 * In tallies, effects add up what the user should hear of once an export is done. Any thread may use them.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    SS_TALLY_INVENTED,      /* of what was replaced */
    SS_TALLY_UNSEEN_BORDER, /* of the picture */
    SS_TALLY_COUNT
} SsTally;

typedef struct {
    GMutex lock;
    double parts[SS_TALLY_COUNT], wholes[SS_TALLY_COUNT];
    GHashTable *doubts; /* a set of hashes, each of an effect and a frame */
} SsTallies;

void ss_tallies_init(SsTallies *tallies);
void ss_tallies_clear(SsTallies *tallies);

void ss_tally_add(SsTallies *tallies, SsTally tally, float part, float whole);
/* The share since the last call, or -1 if nothing was added. */
double ss_tally_take(SsTallies *tallies, SsTally tally);

/* An effect, named by its hash, has checked this frame of its result and is not content. */
void ss_tally_doubt(SsTallies *tallies, guint64 effect, int frame);
bool ss_tally_has_doubt(SsTallies *tallies, guint64 effect, int frame);
