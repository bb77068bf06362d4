#include "engine/effects/aperture/focus.h"

#include "engine/depth/depth.h"
#include "engine/movers/mover_depth.h"
#include "engine/subjects/follow.h"

#define UNKNOWNS (SS_FOCUS_POINTS + 3)

/* A picked point as the frame sees it. */
typedef struct {
    float u, v, inverse_depth;
} Seen;

static SsSighting still_point_seen_from(SsWork *work, const SsSource *input, const SsCast *cast, SsPick pick,
                                        int frame)
{
    const SsSize size = ss_scene_info(work->scene)->size;
    g_autoptr(SsImage) map = ss_scenery_depth(work, input, cast, pick.frame);
    g_autoptr(SsGrid) depth = map ? ss_grid_from_image(map, ss_bounds_of_size(size)) : NULL;
    float around[25] = {1};
    for (int tap = 0; depth && tap < 25; tap++) {
        const div_t step = div(tap, 5);
        around[tap] = ss_grid_sample(depth, SS_DEPTH_INVERSE,
                                     (SsPoint){pick.place[0] + (float)(step.rem - 2) * ss_grid_step(depth),
                                               pick.place[1] + (float)(step.quot - 2) * ss_grid_step(depth)});
    }
    const SsViewPair views = ss_source_views(work, input, size, pick.frame, frame);
    return ss_view_pair_carry(&views, pick.place[0], pick.place[1], ss_percentile(around, 25, 0.5));
}

/* The point keeps its place within the mover's bounds. */
SsSighting ss_pick_seen_from(SsWork *work, const SsCast *cast, int number, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource *input = &footage;
    const SsPick pick = cast->picks.picks[number];
    const SsMover mover = ss_mover_under(work, input, cast, number);
    g_autoptr(SsOutline) picked =
        mover.subject ? ss_subject_outline_in(work, mover.subject, mover.span, pick.frame) : NULL;
    g_autoptr(SsOutline) now = picked ? ss_subject_outline_in(work, mover.subject, mover.span, frame) : NULL;
    if (!now || ss_outline_is_lost(&picked->info)) {
        return still_point_seen_from(work, input, cast, pick, frame);
    }
    SsMark mark = {pick.place[0], pick.place[1]};
    if (!ss_outline_is_lost(&now->info)) {
        ss_marks_refit(&mark, 1, picked->info.bounds, now->info.bounds);
    }
    return (SsSighting){mark.x, mark.y, ss_mover_inverse_depth(work, input, cast, mover, frame),
                        !ss_outline_is_lost(&now->info)};
}

bool ss_pick_counts(SsWork *work, const SsCast *cast, int pick, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const int picked = cast->picks.picks[pick].frame;
    const SsWindow shot = ss_source_shot(work, &footage, frame);
    const SsWindow take = ss_source_take(work, &footage, frame);
    return (picked >= shot.first && picked <= shot.last) ||
           (picked >= take.first && picked <= take.last &&
            ss_mover_under(work, &footage, cast, pick).subject);
}

static Seen on_picture(SsWork *work, const SsSource *input, const SsCast *cast, int frame, SsSighting seen)
{
    const SsSize size = ss_scene_info(work->scene)->size;

    const float width = (float)size.width;
    /* A point that the camera has passed holds the focus at the nearest there is. */
    return (Seen){ss_clamp(seen.x / width - 0.5F, -3, 3),
                  ss_clamp((seen.y - (float)size.height / 2) / width, -3, 3),
                  fminf(seen.inverse_depth, ss_scenery_nearest_focus(work, input, cast, frame))};
}

float ss_pull_value(SsPull pull, const int *arrivals, const float *values, int count, int frame)
{
    int from = -1;
    int to = -1;
    for (int i = 0; i < count; i++) {
        from = arrivals[i] <= frame && (from < 0 || arrivals[i] >= arrivals[from]) ? i : from;
        to = arrivals[i] > frame && (to < 0 || arrivals[i] < arrivals[to]) ? i : to;
    }
    if (from < 0 || to < 0) {
        return count > 0 ? values[MAX(from, to)] : 0;
    }
    const int start = pull.length > 0 ? MAX(arrivals[to] - pull.length, arrivals[from]) : arrivals[from];
    const float even = ss_clamp((float)(frame - start) / (float)(arrivals[to] - start), 0, 1);
    return ss_mix(values[from], values[to], ss_mix(even, ss_ease(even, 0, 1), pull.ease));
}

/* Gauss-Jordan with pivoting. The right-hand side is column `size`, and becomes the solution. */
static void solve(double system[UNKNOWNS][UNKNOWNS + 1], int size)
{
    for (int column = 0; column < size; column++) {
        int pivot = column;
        for (int row = column; row < size; row++) {
            pivot = fabs(system[row][column]) > fabs(system[pivot][column]) ? row : pivot;
        }
        double lead[UNKNOWNS + 1];
        memcpy(lead, system[pivot], sizeof lead);
        memmove(system[pivot], system[column], sizeof lead);
        for (int row = 0; row < size; row++) {
            const double factor = system[row][column];
            for (int k = 0; k <= size; k++) {
                system[row][k] =
                    row == column ? lead[k] / lead[column] : system[row][k] - factor * lead[k] / lead[column];
            }
        }
    }
}

/* A plane plus a bump at each point. Without bumps it is the least-squares plane. Slopes cost a
 * little, so that fewer than three points still give one answer. */
static SsFocus interpolate(const Seen *points, int count, bool curved)
{
    double system[UNKNOWNS][UNKNOWNS + 1] = {0};
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < count && curved; k++) {
            system[i][k] = (double)ss_focus_bump(points[i].u - points[k].u, points[i].v - points[k].v);
        }
        system[i][i] -= curved ? 1e-4 : 1;
        const double terms[3] = {1, (double)points[i].u, (double)points[i].v};
        SS_EACH_CHANNEL (k) {
            system[i][count + k] = system[count + k][i] = terms[k];
        }
        system[i][count + 3] = (double)points[i].inverse_depth;
    }
    system[count + 1][count + 1] = system[count + 2][count + 2] = 1e-5;
    solve(system, count + 3);
    SsFocus focus = {.points = curved ? count : 0};
    for (int i = 0; i < count; i++) {
        focus.u[i] = points[i].u;
        focus.v[i] = points[i].v;
        focus.bump[i] = (float)system[i][count + 3];
    }
    SS_EACH_CHANNEL (k) {
        focus.plane[k] = (float)system[count + k][count + 3];
    }
    return focus;
}

SsFocus ss_focus_through(SsWork *work, const SsCast *cast, int frame, SsPull pull)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSolvedFrame solved = ss_source_solved(work, &footage, frame);
    Seen points[SS_FOCUS_POINTS];
    int arrivals[SS_FOCUS_POINTS];
    float values[SS_FOCUS_POINTS];
    int count = 0;
    for (int i = 0; i < cast->picks.count; i++) {
        if (ss_pick_counts(work, cast, i, frame)) {
            points[count] = on_picture(work, &footage, cast, frame, ss_pick_seen_from(work, cast, i, frame));
            arrivals[count] = ss_pick_arrival(cast->picks.picks[i]);
            values[count] = points[count].inverse_depth;
            count++;
        }
    }
    if (count > 0) {
        return pull.shape == SS_FOCUS_FOLLOWS
                   ? (SsFocus){.plane = {ss_pull_value(pull, arrivals, values, count, frame)}}
                   : interpolate(points, count, pull.shape == SS_FOCUS_CURVED);
    }
    const float largest_mover = ss_largest_mover_inverse_depth(work, &footage, cast, frame);
    if (largest_mover > 0) {
        return (SsFocus){.plane = {largest_mover}};
    }
    const SsLens *lens = &solved.camera.lens;
    const SsPick middle = {(solved.shot_first + solved.shot_last) / 2, {lens->centre_x, lens->centre_y}};
    /* On a long walk that point is soon out of sight, so its distance is kept instead. */
    frame = solved.shot_last - solved.shot_first > 120 ? middle.frame : frame;
    return (SsFocus){.plane = {on_picture(work, &footage, cast, frame,
                                          still_point_seen_from(work, &footage, cast, middle, frame))
                                   .inverse_depth}};
}
