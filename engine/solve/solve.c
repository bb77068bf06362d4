#include "engine/solve/solve.h"

#include <glib/gi18n.h>

#define FEWEST_TRACKS 20
#define LISTED 8

size_t ss_solve_bytes(int frames)
{
    return sizeof(SsSolve) + (size_t)frames * sizeof(SsSolvedFrame);
}

SsSolve *ss_solve_new(int frames)
{
    SsSolve *solve = g_malloc0(ss_solve_bytes(frames));
    solve->count = frames;
    return solve;
}

bool ss_solved_frame_is_weak(const SsSolvedFrame *frame)
{
    return frame->shot_last > frame->shot_first &&
           (frame->tracks < FEWEST_TRACKS ||
            frame->error > 0.003F * (float)MAX(frame->camera.lens.width, frame->camera.lens.height));
}

static void describe_shot(GString *text, const SsSolvedFrame *frames)
{
    const size_t count = (size_t)frames->shot_last - (size_t)frames->shot_first + 1;
    g_autofree float *errors = g_new(float, count);
    for (size_t i = 0; i < count; i++) {
        errors[i] = frames[i].error;
    }
    const double error = (double)ss_percentile(errors, count, 0.5);
    float focals[2] = {G_MAXFLOAT, 0};
    for (size_t i = 0; i < count; i++) {
        focals[0] = fminf(focals[0], frames[i].camera.lens.focal_x);
        focals[1] = fmaxf(focals[1], frames[i].camera.lens.focal_x);
    }
    g_autofree char *focal = g_strdup_printf(focals[1] > 1.02F * focals[0] ? _("%.0f to %.0f") : "%.0f",
                                             (double)focals[0], (double)focals[1]);
    g_string_append_printf(text, _("Frames %d-%d: "), frames->shot_first, frames->shot_last);
    if (frames->motion == SS_MOTION_MOVES) {
        g_string_append_printf(text, _("the camera moves; focal length %s px, error %.2f px."), focal, error);
    } else if (frames->motion == SS_MOTION_TURNS) {
        g_string_append_printf(text,
                               _("the camera only turns, solved as a rotation with far depth; focal length "
                                 "%s px, error %.2f px."),
                               focal, error);
    } else {
        g_string_append(text, frames->motion == SS_MOTION_MEASURED
                                  ? _("the camera stays in one place, and the depth is as given.")
                                  : _("the camera stands still, solved as a rotation with far depth."));
    }
}

static void list_weak_frames(GString *text, const SsSolve *solve)
{
    int runs = 0;
    for (int first = 0; first < solve->count; first++) {
        if (!ss_solved_frame_is_weak(&solve->frames[first])) {
            continue;
        }
        int last = first;
        while (last + 1 < solve->count && ss_solved_frame_is_weak(&solve->frames[last + 1])) {
            last++;
        }
        if (runs++ < LISTED) {
            g_string_append(text, runs == 1 ? _("\nTracking is weak in frames ") : ", ");
            g_string_append_printf(text, last > first ? "%d-%d" : "%d", first, last);
        }
        first = last;
    }
    g_string_append(text, runs > LISTED ? _(" and more.") : (runs ? "." : ""));
}

char *ss_solve_summarise(const SsSolve *solve)
{
    GString *text = g_string_new(NULL);
    int first = 0;
    for (; first < solve->count && solve->frames[first].shot < LISTED;
         first = solve->frames[first].shot_last + 1) {
        g_string_append(text, first ? "\n" : "");
        describe_shot(text, &solve->frames[first]);
    }
    if (first < solve->count) {
        g_string_append_printf(text, _("\nThere are %d shots in all."),
                               solve->frames[solve->count - 1].shot + 1);
    }
    list_weak_frames(text, solve);
    return g_string_free(text, FALSE);
}
