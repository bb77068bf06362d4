

#include "engine/base/geometry.h"
#include "engine/base/specks.h"
#include "engine/solve/tracker_private.h"

#define LONGEST_SIDE 1000
#define CORNERS 2500
/* One track for each cell of a grid, so that a busy mover cannot outvote the rest of the picture. */
#define GRID_CELLS 900
/* Specks are tracked only to make up this many. */
#define ENOUGH_TRACKS 60
#define MOST_BRIDGED 5
#define FEWEST_FOLLOWED 12
#define EDGE 6.0F
#define ROUND_TRIP_PIXELS 0.6F

struct SsTrackerFrame {
    SsVisionFrame *vision;
    float *distrusted;
    SsPoint corners[CORNERS];
    int corner_count, solid_count; /* the solid ones come first */
    SsThumbnail thumbnail;
};

SsSize ss_tracker_size_for(SsSize picture)
{
    const int divisor = ss_divide_up(MAX(picture.width, picture.height), LONGEST_SIDE);
    return (SsSize){MAX(1, picture.width / divisor), MAX(1, picture.height / divisor)};
}

static float cell_side(SsSize size)
{
    return fmaxf(8, sqrtf((float)(size.width * size.height) / GRID_CELLS));
}

static void put_solid_first(SsTrackerFrame *frame, const float *brightness, SsSize size)
{
    g_autoptr(SsGrid) speckled = ss_specks_in(brightness, size);
    g_autofree SsPoint *specks = g_new(SsPoint, CORNERS);
    for (int i = 0; i < frame->corner_count; i++) {
        const SsPoint corner = frame->corners[i];
        if (ss_grid_sample(speckled, 0, corner) < 0.25F) {
            frame->corners[frame->solid_count++] = corner;
        } else {
            specks[i - frame->solid_count] = corner;
        }
    }
    memcpy(frame->corners + frame->solid_count, specks,
           sizeof *specks * (size_t)(frame->corner_count - frame->solid_count));
}

SsTrackerFrame *ss_tracker_frame_new(SsImage *picture, const SsImage *distrusted)
{
    const SsSize size = ss_image_size(picture);
    g_autoptr(SsImage) plane = ss_picture_brightness(picture);
    g_autofree float *brightness = ss_image_read(plane);
    SsTrackerFrame *frame = g_new0(SsTrackerFrame, 1);
    frame->distrusted = distrusted ? ss_image_read(distrusted) : NULL;
    frame->vision = ss_vision_frame_new(brightness, size.width, size.height);
    frame->corner_count =
        ss_vision_find_corners(frame->vision, cell_side(size) * 0.4F, frame->corners, CORNERS);
    put_solid_first(frame, brightness, size);
    float counts[SS_THUMBNAIL_CELLS] = {0};
    for (int y = 0; y < size.height; y += 2) {
        for (int x = 0; x < size.width; x += 2) {
            const int cell =
                y * SS_THUMBNAIL_SIDE / size.height * SS_THUMBNAIL_SIDE + x * SS_THUMBNAIL_SIDE / size.width;
            frame->thumbnail.cells[cell] += brightness[y * size.width + x];
            counts[cell]++;
        }
    }
    for (int cell = 0; cell < SS_THUMBNAIL_CELLS; cell++) {
        frame->thumbnail.cells[cell] /= fmaxf(counts[cell], 1);
    }
    return frame;
}

void ss_tracker_frame_free(SsTrackerFrame *frame)
{
    if (frame) {
        ss_vision_frame_free(frame->vision);
        g_free(frame->distrusted);
        g_free(frame);
    }
}

static void clear_track(void *track)
{
    g_array_unref(((SsTrack *)track)->points);
}

SsTracker *ss_tracker_new(SsSize picture)
{
    SsTracker *tracker = g_new0(SsTracker, 1);
    tracker->tracks = (SsTracks){ss_tracker_size_for(picture),
                                 g_array_new(FALSE, FALSE, sizeof(SsTrack)),
                                 g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
                                 g_array_new(FALSE, FALSE, sizeof(int)),
                                 g_byte_array_new(),
                                 g_array_new(FALSE, FALSE, sizeof(SsThumbnail)),
                                 g_array_new(FALSE, FALSE, sizeof(int))};
    tracker->waiting = g_ptr_array_new_with_free_func((GDestroyNotify)ss_tracker_frame_free);
    g_array_set_clear_func(tracker->tracks.tracks, clear_track);
    return tracker;
}

void ss_tracker_free(SsTracker *tracker)
{
    ss_tracker_frame_free(tracker->previous);
    g_array_unref(tracker->tracks.tracks);
    g_ptr_array_unref(tracker->tracks.frames);
    g_array_unref(tracker->tracks.cuts);
    g_byte_array_unref(tracker->tracks.bridged);
    g_array_unref(tracker->tracks.thumbnails);
    g_array_unref(tracker->tracks.losses);
    g_ptr_array_unref(tracker->waiting);
    g_free(tracker);
}

void ss_tracker_drop(SsTracker *tracker, const int *unwanted)
{
    SsTracks *tracks = &tracker->tracks;
    SsTrack *all = (SsTrack *)tracks->tracks->data;
    g_autofree int *renumbered = g_new(int, tracks->tracks->len + 1);
    int kept = 0;
    for (guint i = 0; i < tracks->tracks->len; i++) {
        renumbered[i] = unwanted[i] > 0 ? -1 : kept;
        if (unwanted[i] <= 0) {
            const SsTrack dropped = all[kept];
            all[kept++] = all[i];
            all[i] = dropped;
        }
    }
    g_array_set_size(tracks->tracks, (guint)kept);
    for (guint frame = 0; frame < tracks->frames->len; frame++) {
        GArray *numbers = g_ptr_array_index(tracks->frames, frame);
        guint left = 0;
        for (guint i = 0; i < numbers->len; i++) {
            g_array_index(numbers, int, left) = renumbered[g_array_index(numbers, int, i)];
            left += g_array_index(numbers, int, left) >= 0;
        }
        g_array_set_size(numbers, left);
    }
}

const SsTracks *ss_tracker_tracks(const SsTracker *tracker)
{
    return &tracker->tracks;
}

static SsPoint centre_of(SsSize size)
{
    return (SsPoint){(float)(size.width - 1) / 2, (float)(size.height - 1) / 2};
}

static bool is_clear_of_edges(SsPoint point, SsSize size)
{
    return point.x >= EDGE && point.y >= EDGE && point.x < (float)size.width - EDGE &&
           point.y < (float)size.height - EDGE;
}

/* The grid's cells, and how many tracks each holds in the frame being added. */
typedef struct {
    SsTracks *tracks;
    GArray *numbers;
    guint8 *taken;
    int columns;
    float side;
    const float *distrusted;
} Crowd;

static bool admit(Crowd *crowd, SsPoint point, int most_in_cell)
{
    if (!is_clear_of_edges(point, crowd->tracks->size) ||
        (crowd->distrusted &&
         crowd->distrusted[(int)point.y * crowd->tracks->size.width + (int)point.x] > 0)) {
        return false;
    }
    guint8 *taken =
        &crowd->taken[(int)(point.y / crowd->side) * crowd->columns + (int)(point.x / crowd->side)];
    return *taken < most_in_cell && ++*taken;
}

static void extend(SsTracks *tracks, int number, SsPoint point)
{
    const SsPoint centre = centre_of(tracks->size);
    const SsPoint centred = {point.x - centre.x, point.y - centre.y};
    g_array_append_val(ss_track(tracks, number)->points, centred);
}

/* Follows points there and back. Returns how many came home. */
static int follow_both_ways(const SsTracker *tracker, const SsTrackerFrame *frame, const SsPoint *points,
                            SsPoint guess, SsPoint *found, guint8 *followed, int count)
{
    g_autofree SsPoint *back = g_memdup2(points, sizeof *points * (size_t)count);
    g_autofree guint8 *returned = g_new(guint8, count);
    for (int i = 0; i < count; i++) {
        found[i] = (SsPoint){points[i].x + guess.x, points[i].y + guess.y};
    }
    ss_vision_follow(tracker->previous->vision, frame->vision, points, found, followed, count, 4);
    ss_vision_follow(frame->vision, tracker->previous->vision, found, back, returned, count, 1);
    int home = 0;
    for (int i = 0; i < count; i++) {
        followed[i] = followed[i] && returned[i] &&
                      hypotf(back[i].x - points[i].x, back[i].y - points[i].y) < ROUND_TRIP_PIXELS;
        home += followed[i];
    }
    return home;
}

static SsPoint median_step(const SsPoint *points, const SsPoint *found, const guint8 *followed, int count)
{
    g_autofree float *across = g_new(float, count);
    g_autofree float *down = g_new(float, count);
    size_t used = 0;
    for (int i = 0; i < count; i++) {
        if (followed[i]) {
            across[used] = found[i].x - points[i].x;
            down[used++] = found[i].y - points[i].y;
        }
    }
    return (SsPoint){ss_percentile(across, used, 0.5), ss_percentile(down, used, 0.5)};
}

/* Where the previous frame's tracks are in a later one. */
typedef struct {
    int count, kept;
    SsPoint *from, *to;
    guint8 *followed;
} Steps;

static void clear_steps(Steps *steps)
{
    g_free(steps->from);
    g_free(steps->to);
    g_free(steps->followed);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Steps, clear_steps)

static Steps follow(const SsTracker *tracker, const SsTrackerFrame *frame, int gap)
{
    const SsTracks *tracks = &tracker->tracks;
    const int before = (int)tracks->frames->len - 1;
    const GArray *numbers = ss_tracks_in(tracks, before);
    const int count = (int)numbers->len;
    const SsPoint centre = centre_of(tracks->size);
    Steps steps = {count, 0, g_new0(SsPoint, count + 1), g_new(SsPoint, count + 1), g_new(guint8, count + 1)};
    for (int i = 0; i < count; i++) {
        const SsPoint point = ss_track_point(ss_track(tracks, g_array_index(numbers, int, i)), before);
        steps.from[i] = (SsPoint){point.x + centre.x, point.y + centre.y};
    }
    const SsPoint guess = {tracker->drift.x * (float)(gap + 1), tracker->drift.y * (float)(gap + 1)};
    steps.kept = follow_both_ways(tracker, frame, steps.from, guess, steps.to, steps.followed, count);
    /* After a jerk the last step is a bad guess, and the few that came home make a better one. */
    if (steps.kept < count / 2) {
        steps.kept = follow_both_ways(tracker, frame, steps.from,
                                      median_step(steps.from, steps.to, steps.followed, count), steps.to,
                                      steps.followed, count);
    }
    return steps;
}

int ss_tracks_begin_one(SsTracks *tracks)
{
    const SsTrack track = {(int)tracks->frames->len, g_array_new(FALSE, FALSE, sizeof(SsPoint))};
    g_array_append_val(tracks->tracks, track);
    return (int)tracks->tracks->len - 1;
}

static void add_frame(SsTracks *tracks, GArray *numbers, guint8 is_bridged)
{
    g_ptr_array_add(tracks->frames, numbers);
    g_byte_array_append(tracks->bridged, &is_bridged, 1);
}

static void continue_tracks(SsTracker *tracker, const Steps *steps, int gap, Crowd *crowd)
{
    SsTracks *tracks = &tracker->tracks;
    const GArray *before = ss_tracks_in(tracks, (int)tracks->frames->len - 1);
    const SsPoint step = median_step(steps->from, steps->to, steps->followed, steps->count);
    tracker->drift = (SsPoint){step.x / (float)(gap + 1), step.y / (float)(gap + 1)};
    for (int i = 0; i < steps->count; i++) {
        const bool stays = steps->followed[i] && admit(crowd, steps->to[i], 3);
        for (int frame = 1; stays && frame <= gap + 1; frame++) {
            const float share = (float)frame / (float)(gap + 1);
            extend(tracks, g_array_index(before, int, i),
                   frame > gap ? steps->to[i]
                               : (SsPoint){ss_mix(steps->from[i].x, steps->to[i].x, share),
                                           ss_mix(steps->from[i].y, steps->to[i].y, share)});
        }
        if (stays) {
            g_array_append_val(crowd->numbers, g_array_index(before, int, i));
        }
    }
    for (int frame = 0; frame < gap; frame++) {
        add_frame(tracks, g_array_copy(crowd->numbers), true);
    }
}

/* The waiting frame `gap` becomes the previous one. Without steps, no track goes on. */
static void settle(SsTracker *tracker, const Steps *steps, int gap)
{
    SsTracks *tracks = &tracker->tracks;
    SsTrackerFrame *frame = g_ptr_array_steal_index(tracker->waiting, (guint)gap);
    const float side = cell_side(tracks->size);
    const int columns = (int)((float)tracks->size.width / side) + 1;
    g_autofree guint8 *taken = g_malloc0_n((gsize)columns, (gsize)((float)tracks->size.height / side) + 1);
    Crowd crowd = {tracks, g_array_new(FALSE, FALSE, sizeof(int)), taken, columns, side, frame->distrusted};
    tracker->drift = (SsPoint){0, 0};
    if (steps) {
        continue_tracks(tracker, steps, gap, &crowd);
    }
    tracker->was_followed = crowd.numbers->len >= FEWEST_FOLLOWED;
    for (int i = 0; i < frame->corner_count &&
                    crowd.numbers->len < (i < frame->solid_count ? GRID_CELLS * 2 / 3 : ENOUGH_TRACKS);
         i++) {
        if (admit(&crowd, frame->corners[i], 1)) {
            const int number = ss_tracks_begin_one(tracks);
            extend(tracks, number, frame->corners[i]);
            g_array_append_val(crowd.numbers, number);
        }
    }
    add_frame(tracks, crowd.numbers, false);
    for (int i = 0; i < gap; i++) {
        g_array_append_val(tracks->thumbnails,
                           ((SsTrackerFrame *)g_ptr_array_index(tracker->waiting, i))->thumbnail);
    }
    g_array_append_val(tracks->thumbnails, frame->thumbnail);
    g_ptr_array_remove_range(tracker->waiting, 0, (guint)gap);
    ss_tracker_frame_free(tracker->previous);
    tracker->previous = frame;
}

/* Blur and darkness lose tracks too, but leave the picture's broad layout. Footage in which nothing
 * can be followed stays one shot for as long as that layout does. */
static bool try_to_follow(SsTracker *tracker, int gap)
{
    const SsTrackerFrame *frame = g_ptr_array_index(tracker->waiting, gap);
    g_auto(Steps) steps = follow(tracker, frame, gap);
    const bool is_alike =
        gap == 0 && ss_thumbnail_correlation(&tracker->previous->thumbnail, &frame->thumbnail) > 0.7F;
    const bool holds = steps.kept >= FEWEST_FOLLOWED
                           ? steps.kept * 4 > steps.count ||
                                 (is_alike && (steps.kept * 12 > steps.count || !tracker->was_followed))
                           : is_alike && !tracker->was_followed;
    if (holds) {
        settle(tracker, &steps, gap);
    }
    return holds;
}

/* `tried` of the waiting frames are known not to follow. */
static void work_off(SsTracker *tracker, int tried, bool is_ending)
{
    while (tracker->waiting->len > 0) {
        if (tried < (int)tracker->waiting->len && tried <= (tracker->was_followed ? MOST_BRIDGED : 0)) {
            tried = try_to_follow(tracker, tried) ? 0 : tried + 1;
        } else if (is_ending || tried > (tracker->was_followed ? MOST_BRIDGED : 0)) {
            g_array_append_val(tracker->tracks.cuts, tracker->tracks.frames->len);
            settle(tracker, NULL, 0);
            tried = 0;
        } else {
            return;
        }
    }
}

void ss_tracker_add(SsTracker *tracker, SsTrackerFrame *frame)
{
    if (!tracker->previous && tracker->tracks.frames->len > 0) {
        tracker->previous = frame;
        return;
    }
    g_ptr_array_add(tracker->waiting, frame);
    if (tracker->previous) {
        work_off(tracker, (int)tracker->waiting->len - 1, false);
    } else {
        settle(tracker, NULL, 0);
    }
}

void ss_tracker_finish(SsTracker *tracker)
{
    work_off(tracker, (int)tracker->waiting->len, true);
}
