#include "ui/model/outlining.h"

#define HASH_KEY "ss-outlined"

typedef struct {
    SsScene *scene;
    SsSubject *subject;
    SsWindow shot;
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
        !ss_subject_outline_range(outlining->scene, outlining->subject, shot, shot, 1, job, error)) {
        return false;
    }
    g_autofree char *trouble =
        outlining->name ? ss_subject_describe_trouble(outlining->subject, outlining->name, shot, shot) : NULL;
    if (trouble) {
        ss_job_notify(job, "%s", trouble);
    }
    return true;
}

static void start(SsDocument *document, SsSubject *subject, const char *name)
{
    static const SsActivityType type = {N_("Outlining"), N_("Outlining Failed"), outline, NULL, NULL,
                                        free_outlining};
    const Outlining outlining = {ss_scene_ref(ss_document_scene(document)), ss_subject_ref(subject),
                                 ss_document_subject_shot(document, subject), name};
    ss_activity_queue(ss_document_activity(document, SS_ACTIVITY_OUTLINING), &type,
                      g_memdup2(&outlining, sizeof outlining));
}

static void catch_up(SsDocument *document)
{
    g_autoptr(GPtrArray) subjects = ss_project_subjects(ss_document_project(document));
    guint64 hash = 0;
    for (guint i = 0; i < subjects->len; i++) {
        const SsSubject *subject = g_ptr_array_index(subjects, i);
        hash += ss_subject_name(subject);
    }
    guint64 *outlined = g_object_get_data(G_OBJECT(document), HASH_KEY);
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
}

static void start_over(SsDocument *document)
{
    *(guint64 *)g_object_get_data(G_OBJECT(document), HASH_KEY) = 0;
    catch_up(document);
}

void ss_document_keep_outlining(SsDocument *document)
{
    g_object_set_data_full(G_OBJECT(document), HASH_KEY, g_new0(guint64, 1), g_free);
    g_signal_connect(document, "edited", G_CALLBACK(catch_up), NULL);
    g_signal_connect(document, "opened", G_CALLBACK(start_over), NULL);
    g_signal_connect(document, "analysed", G_CALLBACK(start_over), NULL);
}
