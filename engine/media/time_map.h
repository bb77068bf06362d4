/*
 * A time map relates the time in which a clip was filmed to the time in which it is written, at another speed
 * or frame rate. Both count seconds from the first frame. It is counted and immutable.
 */
#pragma once

#include "engine/media/clip.h"

typedef enum { SS_PITCH_KEPT, SS_PITCH_SHIFTED, SS_PITCH_MUTED } SsPitch;

typedef struct {
    int filmed_frames;
    double *filmed, *written; /* when each of those starts, and when the last ends */
    double slowest, fastest;
    AVRational rate;
    int frames; /* that are written; at most one over SS_MOST_FRAMES */
    SsPitch pitch;
} SsTimeMap;

/* `speeds` has one above 0 for each of the clip's frames. A `rate` of 0 takes the clip's. */
SsTimeMap *ss_time_map_new(const SsClipInfo *clip, const double *speeds, double rate, SsPitch pitch);
/* Both take NULL. */
SsTimeMap *ss_time_map_ref(const SsTimeMap *map);
void ss_time_map_unref(SsTimeMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsTimeMap, ss_time_map_unref)

/* A map of NULL changes nothing, in all of these. Past the ends, the speed there goes on. */
double ss_time_written(const SsTimeMap *map, double filmed_seconds);
double ss_time_filmed(const SsTimeMap *map, double written_seconds);
bool ss_time_changes_speed(const SsTimeMap *map);
double ss_time_speed(const SsTimeMap *map, double filmed_seconds);

/* When a written frame starts; one past the last gives the duration. */
double ss_time_seconds(const SsTimeMap *map, const SsClipInfo *clip, int written_frame);

/* Where a written frame lies among the filmed ones. It is a whole number if it falls on one. */
double ss_time_place(const SsTimeMap *map, double written_frame);
/* The filmed frame during which a written one starts. */
int ss_time_filmed_frame(const SsTimeMap *map, int written_frame);
/* The written frames that start during these filmed ones, or else the nearest. */
SsWindow ss_time_written_frames(const SsTimeMap *map, SsWindow filmed);
