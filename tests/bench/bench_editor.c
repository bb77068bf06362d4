/* How live the editor is, in the real window: how soon a gesture shows on a new clip, and then how scrubbing
 * and the controls of each effect answer. */
#include "engine/analysis/analysis.h"
#include "engine/base/output.h"
#include "ui/editor.h"
#include "ui/model/edits.h"
#include "ui/model/loading.h"
#include "ui/window.h"

#define CHANGES 24
#define ALL_VIEWS 3

static const struct {
    const char *effect, *param;
    double from, to;
    int layout;
} drags[] = {
    {"denoise", "strength", 0.6, 1.6}, {"aperture", "blur", 2, 4},
    {"aperture", "focus", 8, 14},      {"aperture", "focus", 8.1, 14.1, ALL_VIEWS},
    {"remove", "margin", 0.2, 0.6},    {"long-exposure", "length", 15, 25},
    {"trails", "opacity", 0.2, 0.8},   {"upscale", "sigma-rgb", 30, 60},
};

static const SsResources resources = {0};
static const char *clip, *work_folder, *thing;
static gint64 woke_at, longest_stall;

/* Whatever the window's thread does between two polls is a stall. */
static int timed_poll(GPollFD *files, guint count, int timeout)
{
    longest_stall = woke_at ? MAX(longest_stall, g_get_monotonic_time() - woke_at) : 0;
    const int ready = g_poll(files, count, timeout);
    woke_at = g_get_monotonic_time();
    return ready;
}

static double milliseconds_since(gint64 start)
{
    return (double)(g_get_monotonic_time() - start) / 1000;
}

static void wait_until_idle(SsPreview *preview)
{
    while (!ss_preview_is_idle(preview) ||
           ss_document_is_busy(ss_preview_document(preview), SS_ACTIVITY_ANALYSIS) ||
           ss_document_is_busy(ss_preview_document(preview), SS_ACTIVITY_OUTLINING)) {
        g_main_context_iteration(NULL, TRUE);
    }
}

/* As `scenespace render --frames N` does it: with the analysis on disk, and nothing in memory. */
static double time_full_render(const SsProject *project, int frame)
{
    g_autoptr(SsScene) scene = ss_project_open_scene(project, &resources, NULL);
    g_autoptr(SsStage) stage = ss_stage_new(scene, project->effects, (SsDraft){0});
    ss_analysis_find_cameras(scene, &(SsJob){0}, NULL);
    const gint64 start = g_get_monotonic_time();
    g_autoptr(SsShownFrame) shown =
        ss_shown_frame_new(scene, &(SsShowing){{stage}}, frame, &(SsJob){0}, NULL);
    return shown ? milliseconds_since(start) : (double)NAN;
}

static void note_paint(bool *is_painted)
{
    *is_painted = true;
}

/* Milliseconds from `start` until a picture other than `before` is made, and until it is painted. */
static void time_answer(SsEditorWindow *window, const SsShownFrame *before, gint64 start, float *made,
                        float *painted)
{
    while (ss_preview_frame(ss_editor_window_preview(window)) == before) {
        g_main_context_iteration(NULL, TRUE);
    }
    *made = (float)milliseconds_since(start);
    bool is_painted = false;
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    const gulong watch = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(note_paint), &is_painted);
    while (!*(volatile bool *)&is_painted) {
        g_main_context_iteration(NULL, TRUE);
    }
    g_signal_handler_disconnect(clock, watch);
    *painted = (float)milliseconds_since(start);
}

static void time_change(SsEditorWindow *window, int param, double value, float *made, float *painted)
{
    SsPreview *preview = ss_editor_window_preview(window);
    SsDocument *document = ss_preview_document(preview);
    g_autoptr(SsShownFrame) before = ss_shown_frame_ref(ss_preview_frame(preview));
    const gint64 start = g_get_monotonic_time();
    ss_effect_set_number(ss_document_selected_effect(document), param, 0, value);
    ss_document_edited(document);
    time_answer(window, before, start, made, painted);
}

/* The median time until a frame is painted, while the playhead is dragged over frames that are not rendered.
 */
static double time_scrubbing(SsEditorWindow *window, int first)
{
    SsPreview *preview = ss_editor_window_preview(window);
    float painted[CHANGES];
    ss_document_hold(ss_preview_document(preview), true);
    for (int i = 0; i < CHANGES; i++) {
        g_autoptr(SsShownFrame) before = ss_shown_frame_ref(ss_preview_frame(preview));
        const gint64 start = g_get_monotonic_time();
        ss_preview_seek(preview, first + i);
        time_answer(window, before, start, &(float){0}, &painted[i]);
    }
    ss_document_hold(ss_preview_document(preview), false);
    return (double)ss_percentile(painted, CHANGES, 0.5);
}

static double time_whole_job(const char *effect, const char *option, const char *value)
{
    g_autofree char *cache = g_build_filename(work_folder, effect, NULL);
    g_autofree char *output = g_strconcat(cache, ".mp4", NULL);
    const char *words[] = {SS_PROGRAM, "render", clip, "--cache", cache,  "--effect", effect,
                           option,     value,    "-q", "-o",      output, NULL};
    const gint64 start = g_get_monotonic_time();
    int status = 1;
    g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, NULL, &status, NULL);
    return status == 0 ? milliseconds_since(start) : (double)NAN;
}

static void open_anew(SsPreview *preview)
{
    SsDocument *document = ss_preview_document(preview);
    g_autofree char *cache = g_build_filename(work_folder, "scenespace", NULL);
    ss_activity_cancel(ss_document_activity(document, SS_ACTIVITY_ANALYSIS));
    ss_remove_tree(cache);
    ss_document_open(document, ss_project_new(clip), true);
    while (ss_document_is_busy(document, SS_ACTIVITY_OPENING) || !ss_preview_frame(preview)) {
        g_main_context_iteration(NULL, TRUE);
    }
    /* Software OpenGL compiles its shaders for the first picture. */
    while (g_main_context_iteration(NULL, FALSE)) {
    }
}

static void measure_gesture(SsEditorWindow *window, bool focuses)
{
    SsPreview *preview = ss_editor_window_preview(window);
    SsDocument *document = ss_preview_document(preview);
    const char *name = focuses ? "aperture" : "remove";
    open_anew(preview);
    g_autoptr(SsRegion) region = ss_region_new(SS_REGION_SUBJECT, thing, NULL);
    const SsBounds box = ss_hint_bounds(region->subject->hints);
    const SsPicks picks = {{{region->frame, {(box.left + box.right) / 2, ss_mix(box.top, box.bottom, 0.3F)}}},
                           1};
    ss_preview_seek(preview, region->frame);
    const gint64 start = g_get_monotonic_time();
    woke_at = 0;
    ss_edit_reach_effect(document, name);
    focuses ? ss_edit_focus_on(document, picks.picks[0], 1)
            : ss_edit_add_region(document, g_steal_pointer(&region));
    float first = 0;
    /* The bare frame may come once more. */
    while (ss_preview_frame(preview)->is_final) {
        g_autoptr(SsShownFrame) before = ss_shown_frame_ref(ss_preview_frame(preview));
        time_answer(window, before, start, &(float){0}, &first);
    }
    wait_until_idle(preview);
    const int from = MAX(ss_scene_info(ss_document_scene(document))->frames - CHANGES, 0);
    const double scrubbed = time_scrubbing(window, from);
    const double stall = (double)longest_stall / 1000;
    ss_edit_delete_effect(document, 0);
    const double plain = time_scrubbing(window, from);
    g_autofree char *point = ss_picks_format(&picks);
    g_autofree char *setting = g_strconcat("points=", point, NULL);
    const double whole =
        focuses ? time_whole_job(name, "--set", setting) : time_whole_job(name, "--subject", thing);
    printf("%-13s %6.0f %7.0f %6.3f %9.0f %6.0f %6.2f %6.0f\n", name, (double)first, whole,
           (double)first / whole, scrubbed, plain, scrubbed / plain, stall);
}

static void measure(SsEditorWindow *window, size_t row)
{
    SsPreview *preview = ss_editor_window_preview(window);
    SsDocument *document = ss_preview_document(preview);
    const SsSize size = ss_scene_info(ss_document_scene(document))->size;
    const SsEffect *effect = ss_edit_add_effect(document, ss_effect_type_find(drags[row].effect, NULL));
    const int param = ss_effect_find_param(effect->type, drags[row].param, NULL);
    if (ss_effect_needs_regions(effect->type)) {
        g_autofree char *middle =
            g_strdup_printf("%d:%d,%d,%d,%d", ss_preview_playhead(preview), size.width * 7 / 20,
                            size.height / 4, size.width * 3 / 10, size.height / 2);
        ss_edit_add_region(document, ss_region_new(SS_REGION_RECT, middle, NULL));
    }
    gtk_widget_activate_action(GTK_WIDGET(window), "view.layout", "i", drags[row].layout);
    wait_until_idle(preview);
    float made[CHANGES];
    float painted[CHANGES];
    woke_at = 0;
    ss_document_hold(document, true);
    for (int i = 0; i < CHANGES; i++) {
        time_change(window, param, drags[row].from + (drags[row].to - drags[row].from) * (i + 0.5) / CHANGES,
                    &made[i], &painted[i]);
    }
    const SsSize draft = ss_image_size(ss_preview_frame(preview)->picture);
    ss_document_hold(document, false);
    const gint64 released = g_get_monotonic_time();
    while (!ss_preview_frame(preview)->is_final) {
        g_main_context_iteration(NULL, TRUE);
    }
    const double refined = milliseconds_since(released);
    wait_until_idle(preview);
    const double stall = (double)longest_stall / 1000;
    const double full = time_full_render(ss_document_project(document), ss_preview_playhead(preview));
    const double first = (double)ss_percentile(made, CHANGES, 0.5);
    printf("%-13s %-9s %-5s %4d×%-4d %6.0f %7.0f %7.0f %6.0f %6.3f %6.0f\n", drags[row].effect,
           drags[row].param, drags[row].layout ? "all" : "video", draft.width, draft.height, first,
           (double)ss_percentile(painted, CHANGES, 0.5), refined, full, first / full, stall);
    ss_edit_delete_effect(document, ss_document_selection(document).effect);
}

static void run_all(void *window)
{
    SsPreview *preview = ss_editor_window_preview(window);
    SsDocument *document = ss_preview_document(preview);
    while (ss_document_is_busy(document, SS_ACTIVITY_OPENING)) {
        g_main_context_iteration(NULL, TRUE);
    }
    if (!ss_document_scene(document)) {
        g_error("The clip could not be opened.");
    }
    g_main_context_set_poll_func(NULL, timed_poll);
    if (thing) {
        printf("Milliseconds, on a new clip.\n%-13s %6s %7s %6s %9s %6s %6s %6s\n", "gesture", "first", "job",
               "ratio", "scrubbed", "plain", "ratio", "stall");
        measure_gesture(window, false);
        measure_gesture(window, true);
    }
    wait_until_idle(preview);
    ss_preview_seek(preview, ss_document_cameras(document)->count / 2);
    printf("Milliseconds; medians of %d changes.\n%-13s %-9s %-5s %-9s %6s %7s %7s %6s %6s %6s\n", CHANGES,
           "effect", "control", "view", "draft", "made", "painted", "refined", "full", "ratio", "stall");
    for (size_t row = 0; row < G_N_ELEMENTS(drags); row++) {
        measure(window, row);
    }
    ss_files_abandon(ss_editor_window_files(window));
    gtk_window_close(window);
}

static void start(void *window)
{
    g_idle_add_once(run_all, window);
}

int main(int count, char **words)
{
    clip = count > 1 ? words[1] : NULL;
    thing = count > 2 ? words[2] : NULL;
    g_autoptr(SsSubject) subject = thing ? ss_subject_parse(thing) : NULL;
    if (count < 2 || count > 3 || (thing && !subject)) {
        fputs("Usage: bench_editor CLIP [FRAME:X,Y,W,H]\n", stderr);
        return 2;
    }
    g_autofree char *folder = g_dir_make_tmp("scenespace-bench-XXXXXX", NULL);
    g_autofree char *models =
        g_build_filename(g_get_home_dir(), ".local", "share", "scenespace", "models", NULL);
    work_folder = folder;
    g_setenv("SCENESPACE_MODELS", models, FALSE);
    g_setenv("XDG_CACHE_HOME", work_folder, TRUE);
    g_setenv("XDG_STATE_HOME", work_folder, TRUE);
    g_setenv("XDG_DATA_HOME", work_folder, TRUE);
    g_autoptr(GError) error = NULL;
    ss_editor_run((SsEditorLaunch){ss_project_new(words[1]), &resources, start}, &error);
    ss_remove_tree(work_folder);
    if (error) {
        fprintf(stderr, "%s\n", error->message);
    }
    return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
