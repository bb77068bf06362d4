/* Tracks fade in and out through a dissolve, so the tracker sees no cut. But each frame of one is a plain mix
 * of the frames on either side, which no camera move gives. Where the cameras move as well, the mix fits only
 * roughly, but still loses contrast as a mix does. A fade is a dissolve to or from a flat picture.
 */
#include "engine/solve/tracker_private.h"

#define LONGEST_HALF 24
/* Pictures more alike than this are one scene, in changing light at most. */
#define MOST_LIKENESS 0.6F
/* Of 255. */
#define LEAST_CHANGE 12.0F
#define FLAT 1.5F
/* Of the change from end to end. */
#define STILL_MISFIT 0.16F
#define MOVING_MISFIT 0.4F
/* From 0, where the middle frame has a mix's contrast, to 1, where it has that of the ends. */
#define MOST_CONTRAST 0.35F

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

/* Of a mix of two pictures, as the energy of its steps from cell to cell. */
static float contrast_of(const SsThumbnail *first, const SsThumbnail *second, float share)
{
    float cells[SS_THUMBNAIL_CELLS];
    float energy = 0;
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        cells[i] = first->cells[i] + share * (second->cells[i] - first->cells[i]);
        energy += i % SS_THUMBNAIL_SIDE ? ss_square(cells[i] - cells[i - 1]) : 0;
        energy += i >= SS_THUMBNAIL_SIDE ? ss_square(cells[i] - cells[i - SS_THUMBNAIL_SIDE]) : 0;
    }
    return energy;
}

static bool has_contrast_of_mix(const SsThumbnail *middle, const SsThumbnail *const ends[2], float share)
{
    const float mixed = contrast_of(ends[0], ends[1], share);
    const float plain =
        (1 - share) * contrast_of(ends[0], ends[1], 0) + share * contrast_of(ends[0], ends[1], 1);
    return contrast_of(middle, middle, 0) - mixed < MOST_CONTRAST * (plain - mixed);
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
    const float most_misfit =
        has_contrast_of_mix(thumbnail_of(tracks, (first + last) / 2), ends, middle.share) ? MOVING_MISFIT
                                                                                          : STILL_MISFIT;
    for (int frame = first + 1; frame < last; frame++) {
        if (mix_of(tracks, first, frame, last).misfit > most_misfit) {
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

/* How far the widest dissolve round this frame reaches on each side; 0 if there is none. */
static int half_length_at(const SsTracks *tracks, int middle)
{
    for (int half = MIN(LONGEST_HALF, MIN(middle, (int)tracks->frames->len - 1 - middle)); half >= 2;
         half--) {
        if (is_dissolve(tracks, middle - half, middle + half)) {
            return half;
        }
    }
    return 0;
}

/* The mix is taken to change evenly, at the rate that it has between a quarter and three quarters. */
static int cut_round(SsTracks *tracks, int middle, int half)
{
    int first = middle - 1;
    int last = middle + 1;
    while (first > middle - half && mix_of(tracks, middle - half, first, middle + half).share > 0.25F) {
        first--;
    }
    while (last < middle + half && mix_of(tracks, middle - half, last, middle + half).share < 0.75F) {
        last++;
    }
    const float from = mix_of(tracks, middle - half, first, middle + half).share;
    const float to = mix_of(tracks, middle - half, last, middle + half).share;
    const float frames = (float)(last - first) / fmaxf(to - from, 0.25F);
    const int end = MIN(last + (int)roundf((1 - to) * frames), middle + half);
    cut_before(tracks, MAX(first - (int)roundf(from * frames), middle - half) + 1);
    cut_before(tracks, end);
    return end;
}

void ss_tracker_cut_at_dissolves(SsTracker *tracker)
{
    SsTracks *tracks = &tracker->tracks;
    for (int middle = 2; middle < (int)tracks->frames->len - 2; middle++) {
        int half = half_length_at(tracks, middle);
        /* A part of a dissolve passes for one, so the whole is sought just ahead. */
        for (int later = middle + 1; later <= middle + half; later++) {
            const int wider = half_length_at(tracks, later);
            if (wider && mix_of(tracks, later - wider, later, later + wider).change >
                             mix_of(tracks, middle - half, middle, middle + half).change) {
                middle = later;
                half = wider;
            }
        }
        middle = half ? cut_round(tracks, middle, half) : middle;
    }
}
