#include "engine/analysis/still_tracks.h"

#include "engine/shapes/region.h"
#include "engine/subjects/progress.h"

/* In the tracker's pixels: a track this near the outline has the subject in its window. */
#define MARGIN 5.0F
/* With fewer left on a frame, the subject is most of what there is to track. */
#define FEWEST_LEFT 25

typedef struct {
    const SsTracks *tracks;
    const SsSubject *subject;
    SsWindow shot;
    int *votes; /* for each track: the keys on which it lies on the subject, less half the others */
} Survey;

static SsWindow shot_of(const SsTracks *tracks, int frame)
{
    SsWindow shot = {0, (int)tracks->frames->len - 1};
    for (guint i = 0; i < tracks->cuts->len; i++) {
        const int cut = g_array_index(tracks->cuts, int, i);
        if (!ss_tracks_were_lost_at(tracks, cut)) {
            shot =
                cut <= frame ? (SsWindow){cut, shot.last} : (SsWindow){shot.first, MIN(shot.last, cut - 1)};
        }
    }
    return shot;
}

static void *survey_frame(SsWork *work, int frame, void *user)
{
    const Survey *survey = user;
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, survey->subject, survey->shot, frame);
    if (!outline) {
        return NULL;
    }
    const SsSize clip = ss_scene_info(work->scene)->size;
    const SsPoint scale = {(float)clip.width / (float)survey->tracks->size.width,
                           (float)clip.height / (float)survey->tracks->size.height};
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(outline->coverage, 0.5F);
    const GArray *numbers = ss_tracks_in(survey->tracks, frame);
    g_autofree bool *are_on = g_new(bool, numbers->len + 1);
    guint left = 0;
    for (guint i = 0; i < numbers->len; i++) {
        const SsPoint point = ss_track_point(ss_track(survey->tracks, g_array_index(numbers, int, i)), frame);
        const SsPoint position = {point.x * scale.x + (float)clip.width / 2,
                                  point.y * scale.y + (float)clip.height / 2};
        are_on[i] = ss_grid_sample_or(distance, position, -1e6F) * ss_grid_step(distance) > -MARGIN * scale.x;
        left += !are_on[i];
    }
    for (guint i = 0; left >= FEWEST_LEFT && i < numbers->len; i++) {
        survey->votes[g_array_index(numbers, int, i)] += are_on[i] ? 2 : -1;
    }
    return user;
}

static bool drop_subject(SsTracker *tracker, const SsSubject *subject, SsScene *scene, const SsJob *job,
                         GError **error)
{
    const SsTracks *tracks = ss_tracker_tracks(tracker);
    g_autofree int *votes = g_new0(int, tracks->tracks->len + 1);
    Survey survey = {tracks, subject, shot_of(tracks, subject->hints->frame), votes};
    if (!ss_subject_outline_range(scene, subject, survey.shot, survey.shot, SS_KEY_INTERVAL, job, error)) {
        return false;
    }
    for (int frame = survey.shot.first; frame <= survey.shot.last; frame++) {
        if ((frame - subject->hints->frame) % SS_KEY_INTERVAL == 0 &&
            !ss_scene_run(scene, job, survey_frame, NULL, frame, &survey, error)) {
            return false;
        }
    }
    ss_tracker_drop(tracker, votes);
    return true;
}

bool ss_tracker_drop_subjects(SsTracker *tracker, SsScene *scene, const SsJob *job, GError **error)
{
    const GPtrArray *regions = ss_scene_given(scene)->distrusted;
    for (guint i = 0; regions && i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        if (region->subject && !drop_subject(tracker, region->subject, scene, job, error)) {
            return false;
        }
    }
    return true;
}
