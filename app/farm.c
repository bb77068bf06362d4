#include "app/output_options.h"
#include "app/shared.h"
#include "app/terminal.h"
#include "engine/base/text.h"
#include "engine/farm/submission.h"
#include "engine/networks/models.h"

#define USUAL_CHUNK 100

static const SsOption options[] = {
    SS_OUTPUT_OPTIONS,
    {"sbatch", 0, "OPTION", N_("pass one option to sbatch, as in --sbatch=--partition=gpu")},
    {"chunk", 0, "N", N_("frames in each task (100)")},
    {"dry-run", 0, NULL, N_("print the jobs and submit nothing")},
    {"detach", 0, NULL, N_("submit and leave; the same command watches again")},
    {"cancel", 0, NULL, N_("cancel the jobs that make this output")},
    {"step", 0, "NAME", N_("run one job's work here; the job scripts use this")},
    {0},
};

/* Adds the given options that have one of these names. */
static GPtrArray *pass_on(GPtrArray *words, const SsArguments *arguments, const char *const *names)
{
    for (guint i = 0; i < arguments->options->len; i++) {
        const SsGivenOption *given = &g_array_index(arguments->options, SsGivenOption, i);
        if (g_strv_contains(names, given->option->name)) {
            g_ptr_array_add(words, g_strconcat("--", given->option->name, given->option->value ? "=" : "",
                                               given->value, NULL));
        }
    }
    return words;
}

static GPtrArray *step_command(const SsArguments *arguments)
{
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    char *program = g_file_read_link("/proc/self/exe", NULL);
    g_ptr_array_add(words, program ? program : g_strdup("scenespace"));
    g_ptr_array_add(words, g_strdup("farm"));
    return pass_on(words, arguments,
                   (const char *[]){"output", "start-number", "strip-metadata", "models", "codec", "quality",
                                    "purpose", "size", "bitrate", "file-size", "hardware", "passes",
                                    "overwrite", "device", "memory", "threads", "cache", NULL});
}

static GPtrArray *sbatch_options(const SsArguments *arguments)
{
    GPtrArray *words = g_ptr_array_new();
    for (guint i = 0; i < arguments->options->len; i++) {
        const SsGivenOption *given = &g_array_index(arguments->options, SsGivenOption, i);
        if (g_str_equal(given->option->name, "sbatch")) {
            g_ptr_array_add(words, (char *)given->value);
        }
    }
    return words;
}

static bool take_step(const SsArguments *arguments, SsProject *project, SsExportSettings settings,
                      GError **error)
{
    const int step = ss_choice_index(ss_step_names, ss_arguments_get(arguments, "step"));
    g_autofree char *folder = g_path_get_dirname(arguments->operand);
    g_auto(SsJobFolder) job_folder = ss_job_folder_at(folder);
    SsResources resources;
    if (step < 0 || !g_file_test(job_folder.plan, G_FILE_TEST_EXISTS)) {
        return ss_fail_usage(error, _("--step is for the job scripts, which --dry-run shows; leave it out."));
    }
    if (!ss_shared_read_resources(arguments, &resources, error)) {
        return false;
    }
    resources.cache_folder = resources.cache_folder ? resources.cache_folder : job_folder.cache;
    resources.shared = job_folder.pieces;
    g_autoptr(SsScene) scene = ss_shared_open_scene_with(&resources, project, error);
    return scene && ss_job_folder_take_step(&job_folder, (SsStep)step, scene, project, settings,
                                            ss_terminal_job(arguments), error);
}

static bool carry_out(const SsArguments *arguments, const SsSubmission *submission, const SsProject *project,
                      const SsJob *job, GError **error)
{
    if (ss_arguments_get(arguments, "dry-run")) {
        g_autofree char *jobs = ss_submission_describe(submission);
        fputs(jobs, stdout);
        return true;
    }
    bool is_under_way = false;
    if (!ss_submission_is_under_way(submission, &is_under_way, error)) {
        return false;
    }
    if (is_under_way && !g_file_test(submission->job_folder->plan, G_FILE_TEST_EXISTS)) {
        return ss_fail(error, _("Another render is making “%s”; wait for it, or stop it with --cancel."),
                       submission->output);
    }
    /* Nodes may have no internet, so any model is fetched here, into a folder that they share. */
    if (!is_under_way && ss_project_runs_networks(project)) {
        ss_segmenter_open(job);
    }
    return (is_under_way || (ss_job_folder_set_up(submission->job_folder, project, error) &&
                             ss_submission_send(submission, error))) &&
           (ss_arguments_get(arguments, "detach") || ss_submission_wait(submission, job, error));
}

static bool place_order(const SsArguments *arguments, const SsProject *project,
                        const SsExportSettings *settings, GError **error)
{
    const char *chunk = ss_arguments_get(arguments, "chunk");
    SsSubmission submission = {.output = settings->path, .chunk = USUAL_CHUNK};
    if (chunk && !ss_parse_int(chunk, 1, SS_MOST_FRAMES, &submission.chunk)) {
        return ss_fail_usage(error, _("--chunk cannot be “%s”; give a number of frames."), chunk);
    }
    const SsJob *job = ss_terminal_job(arguments);
    g_autoptr(SsScene) scene = ss_shared_open_scene(arguments, project, error);
    g_autofree char *folder = scene && ss_project_range(project, scene, &submission.range, error)
                                  ? ss_job_folder_name(scene, project, settings, job, error)
                                  : NULL;
    if (!folder) {
        return false;
    }
    g_auto(SsJobFolder) job_folder = ss_job_folder_at(folder);
    if (ss_job_folder_has_delivered(&job_folder, settings->path, submission.range)) {
        ss_terminal_inform(_("The output is up to date."));
        return true;
    }
    g_autoptr(GPtrArray) command = step_command(arguments);
    g_autoptr(GPtrArray) analysis = pass_on(g_ptr_array_new_with_free_func(g_free), arguments,
                                            (const char *[]){"cameras", "depth", "depth-scale", NULL});
    g_autoptr(GPtrArray) sbatch = sbatch_options(arguments);
    submission = (SsSubmission){
        &job_folder, submission.output, submission.range, submission.chunk, command, analysis, sbatch};
    return ss_export_check(scene, project, settings, error) &&
           carry_out(arguments, &submission, project, job, error);
}

static bool run(const SsArguments *arguments, GError **error)
{
    SsExportSettings settings;
    if (!ss_output_options_read(arguments, &settings, error)) {
        return false;
    }
    if (ss_arguments_get(arguments, "cancel")) {
        g_autoptr(GPtrArray) sbatch = sbatch_options(arguments);
        return ss_submission_cancel(settings.path, sbatch, error);
    }
    g_autoptr(SsProject) project = ss_shared_open_project(arguments, error);
    return project && ss_output_options_read_range(arguments, project, error) &&
           (ss_arguments_get(arguments, "step") ? take_step(arguments, project, settings, error)
                                                : place_order(arguments, project, &settings, error));
}

const SsCommand ss_command_farm = {"farm",
                                   "farm PROJECT -o OUTPUT",
                                   N_("Render a project on a Slurm cluster, over a shared folder."),
                                   options,
                                   "PROJECT",
                                   true,
                                   run};
