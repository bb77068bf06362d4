/* Tracks fade in and out through a dissolve, so the tracker sees no cut. But each frame of one is a plain mix
 * of the frames on either side, which no camera move gives. A fade is a dissolve to or from a flat picture.
 */
#include "engine/solve/tracker_private.h"

#define LONGEST_HALF 24
/* Pictures more alike than this are one scene, in changing light at most. */
#define MOST_LIKENESS 0.6F
/* Of 255. */
#define LEAST_CHANGE 12.0F
#define FLAT 1.5F
/* Of the change from end to end. */
#define MOST_MISFIT 0.16F
/* The share of the mix within which a frame counts as wholly one picture. */
#define PURE 0.04F

float ss_thumbnail_correlation(const SsThumbnail *first, const SsThumbnail *second)
{
    const float *a = first->cells;
    const float *b = second->cells;
    float sums[5] = {0};
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        sums[0] += a[i] / SS_THUMBNAIL_CELLS;
        sums[1] += b[i] / SS_THUMBNAIL_CELLS;
    }
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        sums[2] += (a[i] - sums[0]) * (b[i] - sums[1]);
        sums[3] += ss_square(a[i] - sums[0]);
        sums[4] += ss_square(b[i] - sums[1]);
    }
    return (sums[2] + 1) / (sqrtf(sums[3]) * sqrtf(sums[4]) + 1);
}

static const SsThumbnail *thumbnail_of(const SsTracks *tracks, int frame)
{
    return &g_array_index(tracks->thumbnails, SsThumbnail, frame);
}

static bool is_flat(const SsThumbnail *thumbnail)
{
    float range[2] = {G_MAXFLOAT, -G_MAXFLOAT};
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        range[0] = fminf(range[0], thumbnail->cells[i]);
        range[1] = fmaxf(range[1], thumbnail->cells[i]);
    }
    return range[1] - range[0] < 4 * FLAT;
}

typedef struct {
    float share;  /* of the last frame */
    float misfit; /* what the mix leaves unexplained, over the change */
    float change;
} Mix;

static Mix mix_of(const SsTracks *tracks, int first, int frame, int last)
{
    float sums[3] = {1e-6F};
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        const float whole = thumbnail_of(tracks, last)->cells[i] - thumbnail_of(tracks, first)->cells[i];
        const float part = thumbnail_of(tracks, frame)->cells[i] - thumbnail_of(tracks, first)->cells[i];
        sums[0] += whole * whole;
        sums[1] += whole * part;
        sums[2] += part * part;
    }
    const float share = sums[1] / sums[0];
    return (Mix){share, sqrtf(fmaxf(sums[2] / sums[0] - share * share, 0)),
                 sqrtf(sums[0] / SS_THUMBNAIL_CELLS)};
}

static bool is_dissolve(const SsTracks *tracks, int first, int last)
{
    const Mix middle = mix_of(tracks, first, (first + last) / 2, last);
    const SsThumbnail *ends[2] = {thumbnail_of(tracks, first), thumbnail_of(tracks, last)};
    if (middle.change < LEAST_CHANGE || fabsf(middle.share - 0.5F) > 0.2F ||
        is_flat(thumbnail_of(tracks, (first + last) / 2)) ||
        !(is_flat(ends[0]) != is_flat(ends[1]) ||
          ss_thumbnail_correlation(ends[0], ends[1]) < MOST_LIKENESS)) {
        return false;
    }
    for (int frame = first + 1; frame < last; frame++) {
        if (mix_of(tracks, first, frame, last).misfit > MOST_MISFIT) {
            return false;
        }
    }
    return true;
}

/* Tracks end before the frame. */
static void cut_before(SsTracks *tracks, int cut)
{
    guint place = 0;
    while (place < tracks->cuts->len && g_array_index(tracks->cuts, int, place) < cut) {
        place++;
    }
    if (cut <= 0 || cut >= (int)tracks->frames->len ||
        (place < tracks->cuts->len && g_array_index(tracks->cuts, int, place) == cut)) {
        return;
    }
    g_array_insert_val(tracks->cuts, place, cut);
    /* Those that began before it start anew there, in the order that the solver expects. */
    g_autoptr(GArray) crossing = g_array_new(FALSE, FALSE, sizeof(SsTrack));
    guint later = 0;
    for (; later < tracks->tracks->len && ss_track(tracks, (int)later)->first < cut; later++) {
        const SsTrack *track = ss_track(tracks, (int)later);
        if (ss_track_is_in(track, cut)) {
            const SsTrack rest = {cut, g_array_copy(track->points)};
            g_array_remove_range(rest.points, 0, (guint)(cut - track->first));
            g_array_set_size(track->points, (guint)(cut - track->first));
            g_array_append_val(crossing, rest);
        }
    }
    g_array_insert_vals(tracks->tracks, later, crossing->data, crossing->len);
    for (guint frame = (guint)cut; frame < tracks->frames->len; frame++) {
        g_array_set_size(g_ptr_array_index(tracks->frames, frame), 0);
    }
    for (int number = (int)later; number < (int)tracks->tracks->len; number++) {
        for (int frame = ss_track(tracks, number)->first; frame <= ss_track_last(ss_track(tracks, number));
             frame++) {
            g_array_append_val(g_ptr_array_index(tracks->frames, frame), number);
        }
    }
}

void ss_tracker_cut_at_dissolves(SsTracker *tracker)
{
    SsTracks *tracks = &tracker->tracks;
    const int count = (int)tracks->frames->len;
    for (int middle = 2; middle < count - 2; middle++) {
        int half = MIN(LONGEST_HALF, MIN(middle, count - 1 - middle));
        while (half >= 2 && !is_dissolve(tracks, middle - half, middle + half)) {
            half--;
        }
        if (half < 2) {
            continue;
        }
        int first = middle;
        int last = middle;
        while (first > middle - half &&
               mix_of(tracks, middle - half, first - 1, middle + half).share > PURE) {
            first--;
        }
        while (last < middle + half &&
               mix_of(tracks, middle - half, last + 1, middle + half).share < 1 - PURE) {
            last++;
        }
        cut_before(tracks, first);
        cut_before(tracks, last + 1);
        middle = last + 1;
    }
}
