/*
 * Keyframes animate a parameter. They are held in a GArray of SsKey by rising frame, and are written as
 * "FRAME:VALUE[:EASING],...".
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum { SS_EASING_SMOOTH, SS_EASING_LINEAR, SS_EASING_HOLD } SsEasing;
extern const char *const ss_easing_names[];

typedef struct {
    int frame;
    SsEasing easing; /* on the way to the next key */
    double value;
} SsKey;

/* NULL unless there is a key, and the frames rise from `earliest` on. */
GArray *ss_keys_parse(const char *text, int earliest, SsEasing usual);
char *ss_keys_format(const GArray *keys, SsEasing usual);

/* The first and last values hold before and after. */
double ss_keys_value(const GArray *keys, double frame);

/* The place of the key on this frame, or -1. `keys` may be NULL. */
int ss_keys_find(const GArray *keys, int frame);

/* Adds the key, or gives its value to the one on its frame. Returns its place. */
int ss_keys_put(GArray *keys, SsKey key);
