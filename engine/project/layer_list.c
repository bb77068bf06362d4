#include "engine/project/layer_list.h"

#include "engine/analysis/analysis.h"
#include "engine/depth/depth.h"
#include "engine/movers/census.h"
#include "engine/project/named_layers.h"
#include "engine/subjects/follow.h"

/* Of the smaller of two movers' bounds: with this much in common across a stretch's end, they are one. */
#define LEAST_SHARED 0.5F
#define FOUND_PREFIX "Mover "

/* A found layer, and where it was at the end of a stretch. */
typedef struct {
    guint place;
    SsBounds bounds;
} Leaving;

typedef struct {
    const GPtrArray *layers; /* the project's */
    GArray *listed;
    GArray *leaving; /* Leaving */
    int found;
    int next_frame;
} Listing;

static SsBounds bounds_on(SsWork *work, SsMover mover, int frame)
{
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, mover.subject, mover.span, frame);
    return outline ? outline->info.bounds : (SsBounds){0};
}

static SsWindow frames_seen(SsWork *work, SsMover mover)
{
    const int drawn = mover.subject->hints->frame;
    SsWindow seen = {drawn, drawn};
    for (int frame = mover.span.first; frame <= mover.span.last; frame++) {
        const bool is_key =
            (frame - drawn) % SS_KEY_INTERVAL == 0 || frame == mover.span.first || frame == mover.span.last;
        if (is_key && !ss_bounds_are_empty(bounds_on(work, mover, frame))) {
            seen = (SsWindow){MIN(seen.first, frame), MAX(seen.last, frame)};
        }
    }
    return seen;
}

static guint add(SsWork *work, GArray *listed, const char *name, SsMover mover, bool is_found)
{
    const SsHint *hint = mover.subject->hints;
    const SsListedLayer layer = {g_strdup(name),
                                 ss_subject_text_with_hint_at(mover.subject, 0, hint->frame),
                                 hint->frame,
                                 ss_hint_bounds(hint),
                                 frames_seen(work, mover),
                                 ss_source_take(work, ss_scene_decoded(work->scene), hint->frame),
                                 is_found};
    return g_array_append_val(listed, layer)->len - 1;
}

/* The place of the layer that this mover goes on from, or -1. Each goes on only once. */
static int carried_on(GArray *leaving, SsBounds bounds)
{
    for (guint i = 0; i < leaving->len && !ss_bounds_are_empty(bounds); i++) {
        const Leaving before = g_array_index(leaving, Leaving, i);
        const SsBounds shared = ss_bounds_within(before.bounds, bounds);
        if (!ss_bounds_are_empty(shared) &&
            ss_square(ss_bounds_side(shared)) >
                LEAST_SHARED * ss_square(fminf(ss_bounds_side(before.bounds), ss_bounds_side(bounds)))) {
            g_array_remove_index(leaving, i);
            return (int)before.place;
        }
    }
    return -1;
}

static void *list_stretch(SsWork *work, int first, void *user)
{
    Listing *listing = user;
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsWindow take = ss_source_take(work, &footage, first);
    const SsWindow stretch = ss_census_stretch(work, &footage, first);
    SsMovers movers = {0};
    for (guint i = 0; i < listing->layers->len; i++) {
        const SsRegion *layer = g_ptr_array_index(listing->layers, i);
        const bool is_in_take = layer->frame >= take.first && layer->frame <= take.last;
        if (is_in_take && first == take.first) {
            add(work, listing->listed, layer->name, (SsMover){layer->subject, take}, false);
        }
        if (is_in_take && movers.count < SS_MOST_MOVERS) {
            movers.movers[movers.count++] = (SsMover){layer->subject, take};
        }
    }
    const int known = movers.count;
    ss_census_add(work, &footage, first, SS_CENSUS_ALL, &movers);
    g_autoptr(GArray) before = listing->leaving;
    listing->leaving = g_array_new(FALSE, FALSE, sizeof(Leaving));
    for (const SsMover *mover = movers.movers + known; mover < movers.movers + movers.count; mover++) {
        int place = first > take.first ? carried_on(before, bounds_on(work, *mover, first)) : -1;
        if (place < 0) {
            g_autofree char *name = g_strdup_printf(FOUND_PREFIX "%d", ++listing->found);
            place = (int)add(work, listing->listed, name, *mover, true);
        }
        g_array_index(listing->listed, SsListedLayer, place).seen.last = frames_seen(work, *mover).last;
        g_array_append_vals(listing->leaving, &(Leaving){(guint)place, bounds_on(work, *mover, stretch.last)},
                            1);
    }
    listing->next_frame = stretch.last + 1;
    return ss_work_continues(work) ? user : NULL;
}

static void clear_listed(void *data)
{
    g_free(((SsListedLayer *)data)->name);
    g_free(((SsListedLayer *)data)->subject);
}

GArray *ss_project_list_layers(const SsProject *project, SsScene *scene, const SsJob *job, GError **error)
{
    g_autoptr(GPtrArray) layers = ss_project_layers(project);
    g_autoptr(GArray) listed = g_array_new(FALSE, FALSE, sizeof(SsListedLayer));
    g_array_set_clear_func(listed, clear_listed);
    Listing listing = {layers, listed, g_array_new(FALSE, FALSE, sizeof(Leaving))};
    /* The numbers go on from any that the project has taken up. */
    for (guint i = 0; i < layers->len; i++) {
        listing.found =
            MAX(listing.found, ss_found_layer_number(((const SsRegion *)g_ptr_array_index(layers, i))->name));
    }
    const int frames = ss_scene_info(scene)->frames;
    bool goes_on = ss_analysis_find_cameras(scene, job, error);
    while (goes_on && listing.next_frame < frames) {
        ss_job_report(job, _("Finding what moves"), listing.next_frame, frames);
        goes_on = ss_scene_run(scene, job, list_stretch, NULL, listing.next_frame, &listing, error);
    }
    ss_job_report(job, _("Finding what moves"), frames, frames);
    g_array_unref(listing.leaving);
    return goes_on ? g_steal_pointer(&listed) : NULL;
}

int ss_found_layer_number(const char *name)
{
    guint64 number = 0;
    return g_str_has_prefix(name, FOUND_PREFIX) &&
                   g_ascii_string_to_unsigned(name + strlen(FOUND_PREFIX), 10, 1, SS_MOST_FRAMES, &number,
                                              NULL)
               ? (int)number
               : 0;
}
