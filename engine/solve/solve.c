#include "engine/solve/solve.h"

#include <glib/gi18n.h>

#define FEWEST_TRACKS 20
#define SCANT_PARALLAX 0.012F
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

bool ss_solved_frame_is_weak(SsSolvedFrame frame)
{
    return frame.shot_last > frame.shot_first &&
           (frame.tracks < FEWEST_TRACKS ||
            frame.error > 0.003F * (float)MAX(frame.camera.lens.width, frame.camera.lens.height));
}

SsWindow ss_solve_take(const SsSolve *solve, int frame)
{
    SsWindow take = {solve->frames[frame].shot_first, solve->frames[frame].shot_last};
    while (take.first > 0 && solve->frames[take.first].follows_on) {
        take.first = solve->frames[take.first - 1].shot_first;
    }
    while (take.last + 1 < solve->count && solve->frames[take.last + 1].follows_on) {
        take.last = solve->frames[take.last + 1].shot_last;
    }
    return take;
}

/* Of the width: the most that near things shift against far ones between this frame and one that stereo may
 * use. */
static float parallax_at(const SsSolve *solve, int frame)
{
    const SsSolvedFrame *solved = &solve->frames[frame];
    float widest = 0;
    for (int other = MAX(frame - SS_STEREO_REACH, solved->shot_first);
         other <= MIN(frame + SS_STEREO_REACH, solved->shot_last); other++) {
        const SsViewPair views = ss_view_pair_between(&solved->camera, &solve->frames[other].camera);
        /* A frame that has turned away shares too little of the view. */
        const float turn =
            acosf(ss_clamp(views.rotation[8], -1, 1)) * views.from.focal_x / (float)views.from.width;
        const float baseline =
            hypotf(hypotf(views.translation[0], views.translation[1]), 0.3F * views.translation[2]);
        widest = fmaxf(widest, baseline * (1 - ss_ease(turn, 0.35F, 0.6F)));
    }
    return widest * (solved->nearest - solved->farthest) * solved->camera.lens.focal_x /
           (float)solved->camera.lens.width;
}

float ss_solve_depth_trust(const SsSolve *solve, int frame)
{
    const SsMotion motion = solve->frames[frame].motion;
    return motion == SS_MOTION_MOVES
               ? ss_ease(parallax_at(solve, frame), SCANT_PARALLAX, 1.5F * SCANT_PARALLAX)
               : (motion == SS_MOTION_MEASURED ? 1.0F : 0.0F);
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
    g_string_append_printf(
        text, frames->follows_on ? _("Frames %d-%d, tracked anew with no cut: ") : _("Frames %d-%d: "),
        frames->shot_first, frames->shot_last);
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

static bool is_weak(const SsSolve *solve, int frame)
{
    return ss_solved_frame_is_weak(solve->frames[frame]);
}

static bool only_turns(const SsSolve *solve, int frame)
{
    return solve->frames[frame].motion == SS_MOTION_MOVES && ss_solve_depth_trust(solve, frame) < 0.5F;
}

static void list_frames(GString *text, const SsSolve *solve, bool (*counts)(const SsSolve *, int),
                        const char *opening)
{
    int runs = 0;
    for (int first = 0; first < solve->count; first++) {
        if (!counts(solve, first)) {
            continue;
        }
        int last = first;
        while (last + 1 < solve->count && counts(solve, last + 1)) {
            last++;
        }
        if (runs++ < LISTED) {
            g_string_append(text, runs == 1 ? opening : ", ");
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
        int takes = 0;
        for (int frame = 0; frame < solve->count; frame = ss_solve_take(solve, frame).last + 1) {
            takes++;
        }
        g_string_append_printf(
            text,
            ngettext("\nThere is %d shot in all.", "\nThere are %d shots in all.", (unsigned long)takes),
            takes);
    }
    list_frames(text, solve, only_turns,
                _("\nThe camera mostly turns, with too little parallax to measure depth, in frames "));
    list_frames(text, solve, is_weak, _("\nTracking is weak in frames "));
    return g_string_free(text, FALSE);
}
