#include "ui/model/outlining.h"
#include "engine/movers/find.h"
#include "kernels/cpu/cpu.h"
#include "ui/model/edits.h"
#include "ui/model/framing.h"

#define HASH_KEY "ss-outlined"

typedef struct {
    SsScene *scene;
    SsSubject *subject;
    SsWindow shot, range;
    const char *name; /* interned; NULL if its trouble has been told already */
} Outlining;

SsWindow ss_document_subject_shot(SsDocument *document, const SsSubject *subject)
{
    const SsSolve *solve = ss_document_cameras(document);
    const int frame = subject->hints->frame;
    return solve && frame < solve->count ? ss_solve_take(solve, frame) : (SsWindow){frame, frame};
}

static void free_outlining(void *data)
{
    g_autofree Outlining *outlining = data;
    ss_scene_unref(outlining->scene);
    ss_subject_unref(outlining->subject);
}

static bool outline(void *data, const SsJob *job, GError **error)
{
    const Outlining *outlining = data;
    const SsWindow shot = outlining->shot;
    if (!ss_scene_open_archive(outlining->scene, job, error) ||
        !ss_subject_outline_range(outlining->scene, outlining->subject, shot, outlining->range, 1, job,
                                  error)) {
        return false;
    }
    g_autofree char *trouble =
        outlining->name
            ? ss_subject_describe_trouble(outlining->subject, outlining->name, shot, outlining->range)
            : NULL;
    if (trouble) {
        ss_job_notify(job, "%s", trouble);
    }
    return true;
}

static void start(SsDocument *document, SsSubject *subject, const char *name)
{
    static const SsActivityType type = {N_("Outlining"), N_("Outlining Failed"), outline, NULL, NULL,
                                        free_outlining};
    const SsWindow shot = ss_document_subject_shot(document, subject);
    const SsWindow range = ss_document_cameras(document) ? ss_document_range(document) : shot;
    const Outlining outlining = {ss_scene_ref(ss_document_scene(document)),
                                 ss_subject_ref(subject),
                                 shot,
                                 {MAX(range.first, shot.first), MIN(range.last, shot.last)},
                                 name};
    ss_activity_queue(ss_document_activity(document, SS_ACTIVITY_OUTLINING), &type,
                      g_memdup2(&outlining, sizeof outlining));
}

typedef struct {
    SsScene *scene;
    SsStage *stage; /* ends in a lens */
    SsWindow range;
    int playhead;
} Placing;

static void free_placing(void *data)
{
    g_autofree Placing *placing = data;
    ss_stage_free(placing->stage);
    ss_scene_unref(placing->scene);
}

static void *place_on(SsWork *work, int frame, void *user)
{
    const SsStage *stage = user;
    stage->effect->type->lens->prepare(work, stage, frame);
    return user;
}

/* The playhead's frame, then those after it, then those before. */
static bool place(void *data, const SsJob *job, GError **error)
{
    const Placing *placing = data;
    const SsWindow range = {MIN(placing->range.first, placing->playhead),
                            MAX(placing->range.last, placing->playhead)};
    const int count = range.last - range.first + 1;
    ss_cpu_use_threads(ss_scene_resources(placing->scene)->threads);
    for (int done = 0; done < count; done++) {
        const int frame =
            placing->playhead + done <= range.last ? placing->playhead + done : range.last - done;
        if (!ss_scene_run(placing->scene, job, place_on, NULL, frame, placing->stage, error)) {
            return false;
        }
        ss_job_report(job, _("Following the focus"), done + 1, count);
    }
    return true;
}

static void start_placing(SsPreview *preview, int effect)
{
    static const SsActivityType type = {
        N_("Following the focus"), N_("Cannot Follow the Focus"), place, NULL, NULL, free_placing};
    SsDocument *document = ss_preview_document(preview);
    SsScene *scene = ss_document_scene(document);
    const Placing placing = {
        ss_scene_ref(scene),
        ss_stage_new_through(scene, ss_document_project(document)->effects, effect, (SsDraft){0}),
        ss_document_range(document), ss_preview_playhead(preview)};
    ss_activity_queue(ss_document_activity(document, SS_ACTIVITY_OUTLINING), &type,
                      g_memdup2(&placing, sizeof placing));
}

static bool has_lens(SsDocument *document, int index)
{
    const SsEffect *effect = ss_document_effect(document, index);
    return effect->enabled && effect->type->lens && ss_document_cameras(document);
}

static guint64 hash_of_work(SsDocument *document, const GPtrArray *subjects)
{
    const SsWindow range = ss_document_range(document);
    guint64 hash = ss_hash_bytes(ss_document_framing_hash(document), &range, sizeof range);
    for (guint i = 0; i < subjects->len; i++) {
        hash += ss_subject_name(g_ptr_array_index(subjects, i));
    }
    guint64 regions = 0;
    for (int i = 0; ss_document_effect(document, i); i++) {
        const SsEffect *effect = ss_document_effect(document, i);
        SsCast cast = {0};
        regions = ss_regions_hash(effect->enabled ? effect->regions : NULL, regions);
        if (has_lens(document, i)) {
            ss_picks_parse(effect->values[ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS)].text,
                           &cast.picks);
            hash += ss_cast_hash(&cast) + regions;
        }
    }
    return hash;
}

static void catch_up(SsPreview *preview)
{
    SsDocument *document = ss_preview_document(preview);
    g_autoptr(GPtrArray) subjects = ss_project_subjects(ss_document_project(document));
    const guint64 hash = ss_document_scene(document) ? hash_of_work(document, subjects) : 0;
    guint64 *outlined = g_object_get_data(G_OBJECT(preview), HASH_KEY);
    if (hash == *outlined) {
        return;
    }
    *outlined = hash;
    ss_activity_cancel(ss_document_activity(document, SS_ACTIVITY_OUTLINING));
    const SsRegion *region = ss_document_selected_region(document);
    SsSubject *selected = region ? region->subject : NULL;
    if (selected) {
        start(document, selected, g_intern_string(ss_region_title(region)));
    }
    for (guint i = 0; i < subjects->len; i++) {
        if (g_ptr_array_index(subjects, i) != selected) {
            start(document, g_ptr_array_index(subjects, i), NULL);
        }
    }
    for (int i = 0; ss_document_effect(document, i); i++) {
        if (has_lens(document, i)) {
            start_placing(preview, i);
        }
    }
    ss_document_plan_framing(document, ss_preview_playhead(preview));
}

static void start_over(SsPreview *preview)
{
    *(guint64 *)g_object_get_data(G_OBJECT(preview), HASH_KEY) = 0;
    catch_up(preview);
}

void ss_keep_outlining(SsPreview *preview)
{
    SsDocument *document = ss_preview_document(preview);
    g_object_set_data_full(G_OBJECT(preview), HASH_KEY, g_new0(guint64, 1), g_free);
    SS_WATCH(document, "edited", catch_up, preview);
    SS_WATCH(document, "opened", start_over, preview);
    SS_WATCH(document, "analysed", start_over, preview);
}

bool ss_document_doubts(SsDocument *document, const SsRegion *layer, int frame)
{
    bool has_doubt = false;
    for (int i = 0; ss_document_effect(document, i) && !has_doubt; i++) {
        const SsEffect *effect = ss_document_effect(document, i);
        bool counts = !layer;
        for (guint k = 0; effect->enabled && k < effect->regions->len; k++) {
            const SsRegion *region = g_ptr_array_index(effect->regions, k);
            counts |= layer && region->name == layer->name && !region->is_kept;
            has_doubt |=
                !layer && region->subject &&
                ss_subject_state(region->subject, ss_document_subject_shot(document, region->subject),
                                 frame) >= SS_SUBJECT_DOUBTFUL;
        }
        has_doubt |= counts && effect->enabled && effect->type->doubt && effect->type->part != SS_PART_TIME &&
                     ss_tally_has_doubt(ss_scene_tallies(ss_document_scene(document)),
                                        ss_effect_hash(effect, 0, 0), frame);
    }
    return has_doubt;
}
