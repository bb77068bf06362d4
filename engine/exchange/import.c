#include "engine/exchange/import.h"

#include "engine/exchange/completion.h"
#include "engine/exchange/lens_fit.h"
#include "engine/exchange/matching.h"

/* Floats would round a camera's steps away beyond this many times its path. */
#define FARTHEST_ORIGIN 1000.0
/* Typical depths that the kernels take as they are. */
#define LEAST_DEPTH 0.2
#define MOST_DEPTH 100.0
#define FEWEST_POINTS 10

/* The views that the frames go by. */
typedef struct {
    const SsForeignSolve *foreign;
    SsForeignSolve *resampled;
    int *places; /* for each frame; -1 for none. NULL if nothing matches. */
    double origin[3];
} Match;

static void clear_match(Match *match)
{
    g_clear_pointer(&match->resampled, ss_foreign_free);
    g_clear_pointer(&match->places, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Match, clear_match)

static const SsForeignView *view_of(const Match *match, int frame)
{
    const SsForeignView *view = match->places && match->places[frame] >= 0
                                    ? ss_foreign_view(match->foreign, (guint)match->places[frame])
                                    : NULL;
    return view && view->is_solved ? view : NULL;
}

static void choose_origin(Match *match, int frames)
{
    const SsForeignView *first = NULL;
    double extent = 0;
    for (int frame = 0; frame < frames; frame++) {
        const SsForeignView *view = view_of(match, frame);
        first = first ? first : view;
        for (int axis = 0; view && axis < 3; axis++) {
            extent = fmax(extent, fabs(view->position[axis] - first->position[axis]));
        }
    }
    if (first && hypot(hypot(first->position[0], first->position[1]), first->position[2]) >
                     FARTHEST_ORIGIN * fmax(extent, 0.1)) {
        memcpy(match->origin, first->position, sizeof match->origin);
    }
}

/* Nothing matches if a video's frames cannot be numbered from there. */
static Match match_views(const SsImport *import, const SsForeignSolve *foreign, int first_number)
{
    const SsClipInfo *info = ss_clip_info(import->clip);
    Match match = {.resampled = foreign->goes_by_time ? ss_resample_by_time(import->clip, foreign) : NULL};
    match.foreign = match.resampled ? match.resampled : foreign;
    const int count = (int)match.foreign->views->len;
    g_autofree const char **names = g_new(const char *, count);
    for (int i = 0; i < count; i++) {
        names[i] = ss_foreign_view(match.foreign, (guint)i)->name;
    }
    const bool is_numbered = info->video_path && count != info->frames;
    if (is_numbered ? ss_names_can_start_at(names, count, info->frames, first_number) : first_number == 0) {
        match.places = ss_match_names(import->clip, names, count, first_number);
    }
    choose_origin(&match, info->frames);
    return match;
}

static int count_matched(const Match *match, int frames)
{
    int count = 0;
    for (int frame = 0; frame < frames; frame++) {
        count += view_of(match, frame) != NULL;
    }
    return count;
}

bool ss_import_check(const SsImport *import, const SsForeignSolve *foreign, GError **error)
{
    const SsClipInfo *info = ss_clip_info(import->clip);
    g_auto(Match) from_zero = match_views(import, foreign, 0);
    g_auto(Match) from_one = match_views(import, foreign, 1);
    const Match *match = count_matched(&from_zero, info->frames) ? &from_zero : &from_one;
    for (int frame = 0; frame < info->frames; frame++) {
        const SsForeignView *view = view_of(match, frame);
        float worst = 0;
        const SsLens lens =
            ss_lens_from_foreign(view ? &view->lens : &(SsForeignLens){0}, info->size, &worst);
        if (view && view->lens.size.height > 0 && !ss_sizes_are_alike(view->lens.size, info->size)) {
            return ss_fail(error,
                           _("The cameras in “%s” are for %d×%d pictures and the clip is %d×%d; solve the "
                             "clip's own frames, upright and uncropped."),
                           import->path, view->lens.size.width, view->lens.size.height, info->size.width,
                           info->size.height);
        }
        if (!(lens.focal_x == 0 || (fminf(lens.focal_x, lens.focal_y) >= 1 &&
                                    lens.focal_x + lens.focal_y + fabsf(lens.centre_x) +
                                            fabsf(lens.centre_y) + fabsf(lens.distortion) <
                                        1e6F))) {
            return ss_fail(error, _("The lens of frame %d in “%s” is not a possible one; solve it again."),
                           frame, import->path);
        }
    }
    return count_matched(match, info->frames) >= MIN(info->frames, 2) ||
           ss_fail(error,
                   _("The %u cameras in “%s” do not belong to the clip's %d frames by name, number or time; "
                     "name the images as the solve does."),
                   foreign->views->len, import->path, info->frames);
}

/* For each of the file's views, its frame plus one; or 0. */
static int *frames_of_views(const Match *match, int count)
{
    int *frames = g_new0(int, match->foreign->views->len);
    for (int index = 0; index < count; index++) {
        if (view_of(match, index)) {
            frames[match->places[index]] = index + 1;
        }
    }
    return frames;
}

/* For each frame, how many of the file's points are seen both before it, and in it or later. */
static int *count_spanning_points(const Match *match, int count)
{
    const SsForeignSolve *foreign = match->foreign;
    g_autofree int *frames = frames_of_views(match, count);
    g_autofree int *firsts = g_new0(int, 2 * foreign->points->len + 1);
    int *lasts = firsts + foreign->points->len;
    for (guint i = 0; i < foreign->sightings->len; i++) {
        const SsForeignSighting *seen = &g_array_index(foreign->sightings, SsForeignSighting, i);
        const int frame = frames[seen->view];
        if (frame > 0) {
            firsts[seen->point] = firsts[seen->point] ? MIN(firsts[seen->point], frame) : frame;
            lasts[seen->point] = MAX(lasts[seen->point], frame);
        }
    }
    int *spanning = g_new0(int, count + 1);
    for (guint i = 0; i < foreign->points->len; i++) {
        spanning[firsts[i]]++;
        spanning[lasts[i]]--;
    }
    for (int index = 1; index < count; index++) {
        spanning[index] += spanning[index - 1];
    }
    return spanning;
}

/* Photographs of one scene look like cuts to the tracker: there are many, or points span them. */
static void divide_into_shots(SsSolve *solve, const Match *match, const SsTracks *tracks)
{
    const guint cuts = (int)tracks->cuts->len * 4 > solve->count ? 0 : tracks->cuts->len;
    g_autofree int *spanning = count_spanning_points(match, solve->count);
    int first = 0;
    int shot = 0;
    for (guint cut = 0; cut <= cuts; cut++) {
        const int end = cut < cuts ? g_array_index(tracks->cuts, int, cut) : solve->count;
        if (cut < cuts && spanning[end] >= FEWEST_POINTS) {
            continue;
        }
        for (int index = first; index < end; index++) {
            solve->frames[index].shot = shot;
            solve->frames[index].shot_first = first;
            solve->frames[index].shot_last = end - 1;
        }
        first = end;
        shot++;
    }
}

/* Returns the worst difference between the file's lenses and ours. */
static float pose_frames(const SsImport *import, const Match *match, SsCompletion *completion)
{
    const SsClipInfo *info = ss_clip_info(import->clip);
    float worst = 0;
    float focal = 0;
    for (int index = 0; index < info->frames; index++) {
        const SsForeignView *view = view_of(match, index);
        SsCamera *camera = &completion->solve->frames[index].camera;
        camera->lens = ss_lens_from_foreign(view ? &view->lens : &(SsForeignLens){0}, info->size, &worst);
        completion->is_posed[index] = view != NULL;
        focal = view ? camera->lens.focal_x : focal;
        if (import->focal > 0) {
            camera->lens.focal_x = (float)import->focal;
            camera->lens.focal_y = (float)(import->focal * av_q2d(info->pixel_aspect));
        }
        for (int i = 0; view && i < 9; i++) {
            camera->rotation[i] = (float)view->rotation[i];
            camera->position[i / 3] = (float)(view->position[i / 3] - match->origin[i / 3]);
        }
    }
    if (import->focal <= 0 && (focal <= 0 || match->foreign->lens_is_a_hint)) {
        ss_completion_find_focal(completion, focal, (float)av_q2d(info->pixel_aspect));
    }
    return worst;
}

/* Some writers measure from the picture's corner where the format says centre. */
static bool measures_from_corner(const SsForeignSolve *foreign)
{
    for (guint i = 0; i < foreign->sightings->len; i++) {
        if (g_array_index(foreign->sightings, SsForeignSighting, i).place.x < 0) {
            return false;
        }
    }
    return true;
}

/* Adds each sighting's error and inverse depth to its frame's array. */
static void reproject(const Match *match, const SsSolve *solve, GArray **found)
{
    const SsForeignSolve *foreign = match->foreign;
    g_autofree int *frames = frames_of_views(match, solve->count);
    const float centre = measures_from_corner(foreign) ? 0 : 0.5F;
    for (guint i = 0; i < foreign->sightings->len; i++) {
        const SsForeignSighting *sighting = &g_array_index(foreign->sightings, SsForeignSighting, i);
        const int index = frames[sighting->view] - 1;
        if (index < 0) {
            continue;
        }
        const SsCamera *camera = &solve->frames[index].camera;
        const double *point = (const double *)foreign->points->data + 3 * (ptrdiff_t)sighting->point;
        const SsSighting seen = ss_camera_project(camera, (SsVector){(float)(point[0] - match->origin[0]),
                                                                     (float)(point[1] - match->origin[1]),
                                                                     (float)(point[2] - match->origin[2])});
        const int width = view_of(match, index)->lens.size.width;
        const float scale = width > 0 ? (float)camera->lens.width / (float)width : 1;
        const float pair[2] = {
            hypotf(seen.x - sighting->place.x * scale - centre * (float)camera->lens.width,
                   seen.y - sighting->place.y * scale - centre * (float)camera->lens.height),
            seen.inverse_depth};
        for (int part = 0; part < 2 && seen.in_front && isfinite(pair[0]); part++) {
            g_array_append_val(found[2 * index + part], pair[part]);
        }
    }
}

/* The file's own points, where it has enough, know more than our tracks. */
static void measure_by_own_points(const Match *match, SsSolve *solve)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (int i = 0; i < 2 * solve->count; i++) {
        g_ptr_array_add(found, g_array_new(FALSE, FALSE, sizeof(float)));
    }
    reproject(match, solve, (GArray **)found->pdata);
    for (int index = 0; index < solve->count; index++) {
        const GArray *errors = g_ptr_array_index(found, (ptrdiff_t)2 * index);
        const GArray *depths = g_ptr_array_index(found, 2 * index + 1);
        SsSolvedFrame *frame = &solve->frames[index];
        if (errors->len >= FEWEST_POINTS) {
            frame->tracks = (int)errors->len;
            frame->error = ss_percentile((float *)errors->data, errors->len, 0.5);
            frame->farthest = ss_percentile((float *)depths->data, depths->len, 0.02);
            frame->nearest = ss_percentile((float *)depths->data, depths->len, 0.98);
            for (int other = frame->shot_first;
                 other <= frame->shot_last && solve->frames[frame->shot_last].motion != SS_MOTION_MOVES;
                 other++) {
                solve->frames[other].motion = SS_MOTION_MOVES;
            }
        }
    }
}

/* Frames without a depth range borrow a neighbour's. Returns the power of ten that the scene is scaled by. */
static float settle_depths(SsSolve *solve)
{
    g_autofree float *middles = g_new(float, solve->count);
    size_t count = 0;
    const SsSolvedFrame *known = NULL;
    for (const SsSolvedFrame *frame = solve->frames + solve->count; frame-- > solve->frames;) {
        if (frame->nearest > 0 && frame->motion == SS_MOTION_MOVES) {
            known = frame;
            middles[count++] = 2 / (frame->nearest + frame->farthest);
        }
    }
    const double typical = count ? (double)ss_percentile(middles, count, 0.5) : 1;
    const float scale =
        typical >= LEAST_DEPTH && typical <= MOST_DEPTH ? 1 : (float)pow(10, -floor(log10(typical)));
    float range[2] = {known ? known->farthest : 0, known ? known->nearest : 0};
    for (SsSolvedFrame *frame = solve->frames; frame < solve->frames + solve->count; frame++) {
        if (frame->nearest > 0) {
            memcpy(range, (float[]){frame->farthest, frame->nearest}, sizeof range);
        }
        frame->motion = known ? frame->motion : SS_MOTION_TURNS;
        const bool moves = frame->motion == SS_MOTION_MOVES;
        frame->farthest = ss_clamp(moves ? range[0] / scale : 0, 1 / SS_FAR, 1 / SS_NEAR);
        frame->nearest = ss_clamp(moves ? range[1] / scale : 0, frame->farthest, 1 / SS_NEAR);
        SS_EACH_CHANNEL (axis) {
            frame->camera.position[axis] *= scale;
        }
    }
    return scale;
}

/* Numbered images of a video may start at 0 or at 1, and the tracks tell which. */
static int choose_first_number(const SsImport *import, const SsForeignSolve *foreign,
                               SsCompletion *completion)
{
    const int frames = completion->solve->count;
    g_auto(Match) from_zero = match_views(import, foreign, 0);
    g_auto(Match) from_one = match_views(import, foreign, 1);
    if (!count_matched(&from_zero, frames) || !count_matched(&from_one, frames)) {
        return count_matched(&from_zero, frames) == 0;
    }
    pose_frames(import, &from_zero, completion);
    const float misfit = ss_completion_misfit(completion);
    pose_frames(import, &from_one, completion);
    return ss_completion_misfit(completion) <= misfit;
}

SsSolve *ss_import_cameras(const SsImport *import, const SsForeignSolve *foreign, const SsTracks *tracks,
                           const SsJob *job)
{
    const int frames = ss_clip_info(import->clip)->frames;
    g_autofree bool *is_posed = g_new0(bool, frames);
    SsCompletion completion = {tracks, ss_solve_new(frames), is_posed};
    g_auto(Match) match = match_views(import, foreign, choose_first_number(import, foreign, &completion));
    const float lens_error = pose_frames(import, &match, &completion);
    divide_into_shots(completion.solve, &match, tracks);
    ss_completion_fill(&completion);
    ss_completion_measure(&completion);
    measure_by_own_points(&match, completion.solve);
    const float scale = settle_depths(completion.solve);
    if (count_matched(&match, frames) < frames) {
        ss_job_notify(job, _("“%s” has cameras for %d of the %d frames; the others were filled in."),
                      import->path, count_matched(&match, frames), frames);
    }
    if (scale != 1 || match.origin[0] != 0 || match.origin[1] != 0 || match.origin[2] != 0) {
        ss_job_notify(job,
                      _("The coordinates of “%s” are too large or too small to work in; the origin is now at "
                        "%.10g, %.10g, %.10g, and lengths are multiplied by %g."),
                      import->path, match.origin[0], match.origin[1], match.origin[2], (double)scale);
    }
    if (lens_error > 0.004F * (float)ss_clip_info(import->clip)->size.width) {
        ss_job_notify(job, _("The lens in “%s” is matched only to %.0f pixels near the corners."),
                      import->path, (double)lens_error);
    }
    return completion.solve;
}
