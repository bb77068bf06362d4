#include "engine/effects/aperture/focus.h"

#include "engine/movers/mover_depth.h"
#include "engine/subjects/follow.h"

#define UNKNOWNS (SS_FOCUS_POINTS + 3)

/* A picked point as the frame sees it. */
typedef struct {
    int frame;
    float u, v, inverse_depth;
} Seen;

static SsSighting still_point_seen_from(SsWork *work, const SsSource *input, const SsPicks *picks,
                                        SsPick pick, int frame)
{
    const SsSize size = ss_scene_info(work->scene)->size;
    g_autoptr(SsImage) map = ss_scenery_depth(work, input, picks, pick.frame);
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
SsSighting ss_pick_seen_from(SsWork *work, const SsSource *input, const SsPicks *picks, SsPick pick,
                             int frame)
{
    const SsMover mover = ss_mover_under(work, input, pick);
    g_autoptr(SsOutline) picked =
        mover.subject ? ss_subject_outline_in(work, mover.subject, mover.span, pick.frame) : NULL;
    g_autoptr(SsOutline) now = picked ? ss_subject_outline_in(work, mover.subject, mover.span, frame) : NULL;
    if (!now || ss_outline_is_lost(&picked->info)) {
        return still_point_seen_from(work, input, picks, pick, frame);
    }
    SsMark mark = {pick.place[0], pick.place[1]};
    if (!ss_outline_is_lost(&now->info)) {
        ss_marks_refit(&mark, 1, picked->info.bounds, now->info.bounds);
    }
    return (SsSighting){mark.x, mark.y, ss_mover_inverse_depth(work, input, picks, mover, frame),
                        !ss_outline_is_lost(&now->info)};
}

static Seen sight(SsWork *work, const SsSource *input, const SsPicks *picks, int frame, SsPick pick)
{
    const SsSize size = ss_scene_info(work->scene)->size;
    const SsSighting seen = ss_pick_seen_from(work, input, picks, pick, frame);
    const float width = (float)size.width;
    /* A point that the camera has passed holds the focus at the nearest there is. */
    return (Seen){
        pick.frame, ss_clamp(seen.x / width - 0.5F, -3, 3),
        ss_clamp((seen.y - (float)size.height / 2) / width, -3, 3),
        fminf(seen.inverse_depth, 2 * ss_scenery_range(work, input, picks, frame).nearest + 1 / SS_FAR)};
}

static float pull(const Seen *points, int count, int frame)
{
    const Seen *from = NULL;
    const Seen *to = NULL;
    for (const Seen *point = points; point < points + count; point++) {
        from = point->frame <= frame && (!from || point->frame >= from->frame) ? point : from;
        to = point->frame > frame && (!to || point->frame < to->frame) ? point : to;
    }
    if (from && to) {
        return ss_mix(from->inverse_depth, to->inverse_depth,
                      ss_ease((float)frame, (float)from->frame, (float)to->frame));
    }
    return (from ? from : (to ? to : points))->inverse_depth;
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

SsFocus ss_focus_through(SsWork *work, const SsSource *input, int frame, const SsPicks *picks,
                         SsFocusShape shape)
{
    const SsSolvedFrame solved = ss_source_solved(work, input, frame);
    Seen points[SS_FOCUS_POINTS];
    int count = 0;
    for (int i = 0; i < picks->count; i++) {
        if (picks->picks[i].frame >= solved.shot_first && picks->picks[i].frame <= solved.shot_last) {
            points[count++] = sight(work, input, picks, frame, picks->picks[i]);
        }
    }
    const float largest_mover = count == 0 ? ss_largest_mover_inverse_depth(work, input, picks, frame) : 0;
    if (largest_mover > 0) {
        return (SsFocus){.plane = {largest_mover}};
    }
    if (count == 0) {
        const SsLens *lens = &solved.camera.lens;
        const SsPick middle = {(solved.shot_first + solved.shot_last) / 2, {lens->centre_x, lens->centre_y}};
        /* On a long walk that point is soon out of sight, so its distance is kept instead. */
        points[count++] = sight(work, input, picks,
                                solved.shot_last - solved.shot_first > 120 ? middle.frame : frame, middle);
    }
    return shape == SS_FOCUS_FOLLOWS ? (SsFocus){.plane = {pull(points, count, frame)}}
                                     : interpolate(points, count, shape == SS_FOCUS_CURVED);
}
