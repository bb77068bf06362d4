#include "engine/surfaces/passers.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"
#include "engine/layers/layer.h"
#include "engine/subjects/follow.h"

/* Of a surface: a layer that covers this much of it, where it was pinned, carries it. */
#define CARRIED 0.7F
#define PROBES 8
/* In a view's cells: an outline misses hair and blur by about this. */
#define SPARE_SIGMA 1.5F
#define MASK_PIXELS 120000

static const SsBounds whole = {0, 0, 1, 1};

static bool covers(const SsOutline *outline, const SsHomography *pose, const SsLens *lens)
{
    float sum = 0;
    for (int i = 0; outline && i < PROBES * PROBES; i++) {
        const div_t probe = div(i, PROBES);
        const SsSighting seen = ss_pose_sighting(
            pose, lens, (SsPoint){((float)probe.rem + 0.5F) / PROBES, ((float)probe.quot + 0.5F) / PROBES});
        sum += ss_grid_sample_or(outline->coverage, (SsPoint){seen.x, seen.y}, 0);
    }
    return sum > CARRIED * PROBES * PROBES;
}

/* Whether one of these, which are on the key's frame, carries it. */
static bool any_carries(SsWork *work, const SsSurface *surface, const SsMover *movers, int count)
{
    const int frame = surface->key.frame;
    const SsLens lens = ss_source_camera(work, ss_scene_decoded(work->scene), frame).lens;
    SsFooting footing;
    bool carries = false;
    for (const SsMover *mover = movers; mover < movers + count && ss_surface_footing(work, surface, &footing);
         mover++) {
        g_autoptr(SsOutline) outline = frame >= mover->span.first && frame <= mover->span.last &&
                                               !ss_mover_is_gone(work, surface->cast, *mover)
                                           ? ss_subject_outline_in(work, mover->subject, mover->span, frame)
                                           : NULL;
        carries |= covers(outline, &footing.pose, &lens);
    }
    return carries;
}

/* In another stretch of a long shot, the same thing is another mover. */
static bool is_carrier(SsWork *work, const SsSurface *surface, const SsPasser *passer,
                       const SsHomography *pose, const SsLens *lens)
{
    const SsWindow span = passer->mover.span;
    if (surface->placing != SS_PLACING_SURFACE) {
        return false;
    }
    if (surface->key.frame >= span.first && surface->key.frame <= span.last) {
        return any_carries(work, surface, &passer->mover, 1);
    }
    const SsMovers at_key = covers(passer->outline, pose, lens)
                                ? ss_movers_all(work, surface->cast, surface->key.frame)
                                : (SsMovers){0};
    return any_carries(work, surface, at_key.movers, at_key.count);
}

/* Its nearest key tells, and is there already. */
static bool may_reach(SsWork *work, SsMover mover, int frame, SsBounds bounds)
{
    const int drawn = mover.subject->hints->frame;
    const int key = drawn + (int)lround((double)(frame - drawn) / SS_KEY_INTERVAL) * SS_KEY_INTERVAL;
    g_autoptr(SsOutline) outline =
        ss_subject_outline_in(work, mover.subject, mover.span, CLAMP(key, mover.span.first, mover.span.last));
    return outline &&
           (ss_outline_is_lost(&outline->info) ||
            !ss_bounds_are_empty(ss_bounds_within(
                ss_bounds_grown(outline->info.bounds, SS_KEY_INTERVAL * outline->info.speed +
                                                          0.3F * ss_bounds_side(outline->info.bounds)),
                bounds)));
}

static void clear_passer(void *passer)
{
    ss_outline_free(((SsPasser *)passer)->outline);
}

GArray *ss_passers_on(SsWork *work, const SsSurface *surface, int frame, const SsHomography *pose,
                      bool as_filmed)
{
    const SsLens lens = ss_source_camera(work, ss_scene_decoded(work->scene), frame).lens;
    const SsBounds bounds = ss_pose_bounds(pose, &lens, ss_bounds_grown(whole, 0.15F));
    const SsMovers movers =
        ss_bounds_are_empty(bounds) ? (SsMovers){0} : ss_movers_all(work, surface->cast, frame);
    GArray *passers = g_array_new(FALSE, FALSE, sizeof(SsPasser));
    g_array_set_clear_func(passers, clear_passer);
    for (const SsMover *mover = movers.movers; mover < movers.movers + movers.count; mover++) {
        g_autoptr(SsOutline) outline =
            frame >= mover->span.first && frame <= mover->span.last && may_reach(work, *mover, frame, bounds)
                ? ss_subject_outline_in(work, mover->subject, mover->span, frame)
                : NULL;
        if (outline && !ss_bounds_are_empty(ss_bounds_within(outline->info.bounds, bounds)) &&
            (ss_mover_is_gone(work, surface->cast, *mover)
                 ? as_filmed
                 : !is_carrier(work, surface, &(SsPasser){*mover, outline}, pose, &lens))) {
            g_array_append_vals(passers, &(SsPasser){*mover, g_steal_pointer(&outline)}, 1);
        }
    }
    return passers;
}

static void unite(SsGrid **all, const SsGrid *part, const SsGrid *view, const SsHomography *pose,
                  const SsLens *lens)
{
    SsGrid *cells = ss_view_of_grid(part, 0, view, pose, lens);
    for (int i = 0; *all && i < ss_grid_cells(cells); i++) {
        cells->values[i] = fmaxf(cells->values[i], (*all)->values[i]);
    }
    ss_grid_replace(all, cells);
}

SsGrid *ss_passers_in_view(SsWork *work, const SsSurface *surface, int frame, const SsHomography *pose,
                           const SsGrid *view, const GArray *passers, bool as_filmed)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, MASK_PIXELS);
    const SsLens lens = ss_source_camera(work, &footage, frame).lens;
    SsGrid *all = NULL;
    for (guint i = 0; passers && i < passers->len; i++) {
        unite(&all, g_array_index(passers, SsPasser, i).outline->coverage, view, pose, &lens);
    }
    for (guint i = 0; i <= (as_filmed ? surface->cast->gone->len : 0); i++) {
        g_autoptr(SsImage) mask =
            i == 0 ? ss_regions_kept(work, &small, surface->regions, frame)
                   : ss_regions_mask(work, &small, g_ptr_array_index(surface->cast->gone, i - 1), frame);
        g_autoptr(SsGrid) cells = mask ? ss_grid_from_image(mask, ss_work_picture_bounds(work)) : NULL;
        if (cells) {
            unite(&all, cells, view, pose, &lens);
        }
    }
    if (all) {
        ss_grid_blur(all, SPARE_SIGMA);
        for (int i = 0; i < ss_grid_cells(all); i++) {
            all->values[i] = (float)(all->values[i] > 0.03F);
        }
    }
    return all;
}

void ss_view_hold_out(SsGrid *view, const SsGrid *cells)
{
    for (int i = 0; cells && i < ss_grid_cells(view); i++) {
        ss_grid_layer(view, SS_VIEW_SEEN)[i] *= 1 - cells->values[i];
    }
}
