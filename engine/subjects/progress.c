#include "engine/subjects/progress.h"

#include "engine/base/text.h"
#include "kernels/cpu/cpu.h"

typedef struct {
    const SsSubject *subject;
    SsWindow shot;
} Request;

static void *find(SsWork *work, int frame, void *user)
{
    const Request *request = user;
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, request->subject, request->shot, frame);
    return outline ? user : NULL;
}

bool ss_subject_outline_range(SsScene *scene, const SsSubject *subject, SsWindow shot, SsWindow range,
                              int interval, const SsJob *job, GError **error)
{
    range = (SsWindow){MAX(range.first, shot.first), MIN(range.last, shot.last)};
    if (range.first > range.last) {
        return true;
    }
    /* The newest hint is where someone is waiting to see the result. */
    const int origin = CLAMP(subject->hints[subject->count - 1].frame, shot.first, shot.last);
    const SsWindow way = {MIN(range.first, origin), MAX(range.last, origin)};
    ss_cpu_use_threads(ss_scene_resources(scene)->threads);
    int done = 0;
    for (int step = 1; step >= -1; step -= 2) {
        for (int frame = step > 0 ? origin : origin - 1; frame >= way.first && frame <= way.last;
             frame += step) {
            const int spacing = frame >= range.first && frame <= range.last ? interval : SS_KEY_INTERVAL;
            if ((frame - subject->hints->frame) % spacing == 0 &&
                !ss_scene_run(scene, job, find, NULL, frame, &(Request){subject, shot}, error)) {
                return false;
            }
            ss_job_report(job, _("Outlining"), ++done, way.last - way.first + 1);
        }
    }
    return true;
}

SsSubjectState ss_subject_state(const SsSubject *subject, SsWindow shot, int frame)
{
    SsOutlineInfo info;
    if (!ss_subject_peek(subject, shot, frame, &info)) {
        return SS_SUBJECT_PENDING;
    }
    return ss_outline_is_lost(&info) ? SS_SUBJECT_LOST
                                     : (info.doubt > SS_DOUBTFUL ? SS_SUBJECT_DOUBTFUL : SS_SUBJECT_FOUND);
}

/* "3-9, 14", or NULL. */
static char *list_frames(const SsSubject *subject, SsWindow shot, SsWindow range, SsSubjectState state)
{
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(int));
    for (int frame = range.first; frame <= range.last; frame++) {
        g_array_append_vals(frames, &frame, ss_subject_state(subject, shot, frame) == state);
    }
    return ss_format_frames(frames);
}

char *ss_subject_describe_trouble(const SsSubject *subject, const char *name, SsWindow shot, SsWindow range)
{
    g_autofree char *lost = list_frames(subject, shot, range, SS_SUBJECT_LOST);
    g_autofree char *doubtful = list_frames(subject, shot, range, SS_SUBJECT_DOUBTFUL);

    if (lost && doubtful) {
        return g_strdup_printf(_("“%s” is not seen on frames %s, and is in doubt on %s; look at "
                                 "those, and correct it with a stroke where it is wrong."),
                               name, lost, doubtful);
    }
    if (lost) {
        return g_strdup_printf(_("“%s” is not seen on frames %s; if it is there, add it with a stroke."),
                               name, lost);
    }
    return doubtful ? g_strdup_printf(_("“%s” is in doubt on frames %s; look at those, and "
                                        "correct it with a stroke where it is wrong."),
                                      name, doubtful)
                    : NULL;
}
