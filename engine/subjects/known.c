#include "engine/subjects/known.h"

#include "engine/subjects/carry.h"

/* In frames. Each costs a small optical flow. */
#define FARTHEST_CARRY 6

/* Until the cameras are known, so are no cuts. */
static SsWindow take_so_far(SsWork *work, const SsSubject *subject)
{
    const SsSource *decoded = ss_scene_decoded(work->scene);
    return ss_scene_cameras(work->scene) ? ss_source_take(work, decoded, subject->hints->frame)
                                         : (SsWindow){0, decoded->frames - 1};
}

bool ss_subject_is_known(SsWork *work, const SsSubject *subject, int frame)
{
    const SsWindow take = take_so_far(work, subject);
    return frame < take.first || frame > take.last ||
           ss_subject_peek(subject, take, frame, &(SsOutlineInfo){0});
}

SsOutline *ss_subject_outline_so_far(SsWork *work, const SsSubject *subject, int frame)
{
    /* Outlines spread out from the newest hint, so the known ones are a stretch round it. */
    int known = subject->hints[subject->count - 1].frame;
    int unknown = frame;
    const bool is_known = ss_subject_is_known(work, subject, frame);
    while (!is_known && abs(unknown - known) > 1) {
        const int middle = (known + unknown) / 2;
        *(ss_subject_is_known(work, subject, middle) ? &known : &unknown) = middle;
    }
    known = is_known ? frame : known;
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, subject, take_so_far(work, subject), known);
    if (!outline || known == frame || abs(known - frame) > FARTHEST_CARRY ||
        ss_outline_is_lost(&outline->info)) {
        return g_steal_pointer(&outline);
    }
    g_autoptr(SsGrid) carried = ss_carry_outline(work, outline, frame);
    SsGrid *coverage = ss_grid_like(carried, 1);
    for (int i = 0; i < ss_grid_cells(coverage); i++) {
        coverage->values[i] = ss_ease(carried->values[i] / ss_grid_step(carried), -1, 1);
    }
    return ss_outline_new(frame, coverage);
}
