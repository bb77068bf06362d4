#include "engine/solve/keyframes.h"

#include "engine/base/geometry.h"

#define LONGEST_KEY_GAP 12
#define LEAST_ZOOM 1.06

int ss_tracks_count_shared(const SsTracks *tracks, int earlier, int later, float *travel)
{
    const GArray *numbers = ss_tracks_in(tracks, earlier);
    g_autofree float *distances = g_new(float, numbers->len + 1);
    size_t count = 0;
    for (guint i = 0; i < numbers->len; i++) {
        const SsTrack *track = ss_track(tracks, g_array_index(numbers, int, i));
        if (ss_track_is_in(track, later)) {
            distances[count++] =
                ss_point_distance(ss_track_point(track, earlier), ss_track_point(track, later));
        }
    }
    if (travel) {
        *travel = ss_percentile(distances, count, 0.5);
    }
    return (int)count;
}

GArray *ss_keyframes_choose(const SsTracks *tracks, int first, int last)
{
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(int));
    const float far_enough = 0.04F * (float)MAX(tracks->size.width, tracks->size.height);
    const int longest_gap = CLAMP((last - first) / 12, 1, LONGEST_KEY_GAP);
    g_array_append_val(keys, first);
    for (int frame = first + 1, key = first; frame <= last; frame++) {
        float travel = 0;
        const int kept = frame < last ? ss_tracks_count_shared(tracks, key, frame + 1, &travel) : 0;
        if (ss_tracks_were_bridged(tracks, frame)) {
            continue;
        }
        if (frame - key >= longest_gap || kept * 10 <= (int)ss_tracks_in(tracks, key)->len * 6 ||
            (travel > far_enough && frame - key >= 3)) {
            key = frame;
            g_array_append_val(keys, key);
        }
    }
    return keys;
}

/* The spread of the tracks that two frames share, in the later over that in the earlier. */
static double growth_between(const SsTracks *tracks, int earlier, int later)
{
    const GArray *numbers = ss_tracks_in(tracks, earlier);
    g_autofree float *ratios = g_new(float, numbers->len + 1);
    size_t count = 0;
    const SsTrack *other = NULL;
    for (guint i = 0; i < numbers->len; i++) {
        const SsTrack *track = ss_track(tracks, g_array_index(numbers, int, i));
        if (other && ss_track_is_in(track, later)) {
            ratios[count++] =
                (ss_point_distance(ss_track_point(track, later), ss_track_point(other, later)) + 1) /
                (ss_point_distance(ss_track_point(track, earlier), ss_track_point(other, earlier)) + 1);
        }
        other = ss_track_is_in(track, later) ? track : other;
    }
    return count >= SS_FEWEST_SHARED ? (double)ss_percentile(ratios, count, 0.5) : 1;
}

bool ss_keyframes_change_scale(const SsModel *plan)
{
    double scale = 1;
    double extremes[2] = {1, 1};
    for (int place = 1; place < (int)plan->keys->len; place++) {
        scale *= growth_between(plan->tracks, ss_model_key(plan, place - 1), ss_model_key(plan, place));
        extremes[0] = fmin(extremes[0], scale);
        extremes[1] = fmax(extremes[1], scale);
    }
    return extremes[1] > LEAST_ZOOM * extremes[0];
}
