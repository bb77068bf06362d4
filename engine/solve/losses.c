/* Tracks all end at a cut, but also in a whip pan, in a flash and before a plain backdrop. The thumbnails
 * tell these apart: at a cut their likeness drops suddenly, and for good. */
#include "engine/solve/tracker_private.h"

/* In cells: how far the picture may shift from one frame to the next. */
#define MOST_SHIFT 4
/* Of 136 pairs of unrelated clips, nine tenths were less alike than this. */
#define LEAST_LIKENESS 0.33F
/* Of the likeness of the steps on either side. */
#define LEAST_SHARE 0.65F
#define LONGEST_FLASH 2
/* Where so many are followed on both sides, losing them all between like pictures is a jump cut. */
#define PLENTY_OF_TRACKS 150

/* Less its local mean, as most pictures have a bright sky and dark ground in common. */
static SsThumbnail detail_of(const SsTracks *tracks, int frame)
{
    const float *cells = g_array_index(tracks->thumbnails, SsThumbnail, frame).cells;
    SsThumbnail detail = {0};
    for (int i = 0; i < SS_THUMBNAIL_CELLS; i++) {
        for (int tap = 0; tap < 25; tap++) {
            const int x = CLAMP(i % SS_THUMBNAIL_SIDE + tap % 5 - 2, 0, SS_THUMBNAIL_SIDE - 1);
            const int y = CLAMP(i / SS_THUMBNAIL_SIDE + tap / 5 - 2, 0, SS_THUMBNAIL_SIDE - 1);
            detail.cells[i] += (cells[i] - cells[y * SS_THUMBNAIL_SIDE + x]) / 25;
        }
    }
    return detail;
}

static float correlation_at(const SsThumbnail *first, const SsThumbnail *second, int across, int down)
{
    float sums[3] = {0};
    for (int y = MAX(-down, 0); y < SS_THUMBNAIL_SIDE - MAX(down, 0); y++) {
        for (int x = MAX(-across, 0); x < SS_THUMBNAIL_SIDE - MAX(across, 0); x++) {
            const float a = first->cells[y * SS_THUMBNAIL_SIDE + x];
            const float b = second->cells[(y + down) * SS_THUMBNAIL_SIDE + x + across];
            sums[0] += a * b;
            sums[1] += a * a;
            sums[2] += b * b;
        }
    }
    return sums[0] / (sqrtf(sums[1] * sums[2]) + 1);
}

/* 0 past the clip's ends. */
static float likeness(const SsTracks *tracks, int earlier, int later)
{
    if (earlier < 0 || later >= (int)tracks->thumbnails->len) {
        return 0;
    }
    const SsThumbnail first = detail_of(tracks, earlier);
    const SsThumbnail second = detail_of(tracks, later);
    float best = 0;
    for (int down = 1 - MOST_SHIFT; down < MOST_SHIFT; down++) {
        for (int across = -MOST_SHIFT; across <= MOST_SHIFT; across++) {
            best = fmaxf(best, correlation_at(&first, &second, across, down));
        }
    }
    return best;
}

static bool is_well_followed_into(const SsTracks *tracks, int frame)
{
    if (frame < 1 || frame >= (int)tracks->frames->len) {
        return false;
    }
    const GArray *numbers = ss_tracks_in(tracks, frame);
    guint followed = 0;
    for (guint i = 0; i < numbers->len; i++) {
        followed += ss_track(tracks, g_array_index(numbers, int, i))->first < frame;
    }
    return followed >= PLENTY_OF_TRACKS && 2 * followed > ss_tracks_in(tracks, frame - 1)->len;
}

static bool is_cut(const SsTracks *tracks, int first)
{
    float across = likeness(tracks, first - 1, first);
    for (int skipped = 1; skipped <= LONGEST_FLASH; skipped++) {
        /* More pairs give more chances of a false match. */
        across = fmaxf(across, 0.8F * fmaxf(likeness(tracks, first - 1 - skipped, first),
                                            likeness(tracks, first - 1, first + skipped)));
    }
    const float usual = (likeness(tracks, first - 2, first - 1) + likeness(tracks, first, first + 1)) / 2;
    return across < ss_clamp(LEAST_SHARE * usual, LEAST_LIKENESS, 1) ||
           (is_well_followed_into(tracks, first - 1) && is_well_followed_into(tracks, first + 1));
}

void ss_tracker_find_losses(SsTracker *tracker)
{
    SsTracks *tracks = &tracker->tracks;
    for (guint i = 0; i < tracks->cuts->len; i++) {
        const int first = g_array_index(tracks->cuts, int, i);
        g_array_append_vals(tracks->losses, &first, !is_cut(tracks, first));
    }
}

bool ss_tracks_were_lost_at(const SsTracks *tracks, int frame)
{
    bool were_lost = false;
    for (guint i = 0; i < tracks->losses->len; i++) {
        were_lost |= g_array_index(tracks->losses, int, i) == frame;
    }
    return were_lost;
}
