#include "engine/farm/submission.h"

#include "engine/farm/slurm.h"

#include <gio/gio.h>

/* Questions to the controller get rarer, because a cluster has many users. */
#define LONGEST_PAUSE_TICKS 100
#define TICK (G_USEC_PER_SEC / 5)
#define MOST_UNANSWERED 5

static char *job_name_for(const char *output)
{
    g_autofree char *path = g_canonicalize_filename(output, NULL);
    return g_strdup_printf("scenespace-%016" G_GINT64_MODIFIER "x", ss_hash_text(0, path));
}

static void append_quoted(GString *text, const char *word)
{
    g_autofree char *quoted = g_shell_quote(word);
    g_string_append_printf(text, " %s", quoted);
}

static void append_all_quoted(GString *text, const GPtrArray *words)
{
    for (guint i = 0; i < words->len; i++) {
        append_quoted(text, g_ptr_array_index(words, i));
    }
}

static bool is_array(SsStep step)
{
    return step == SS_STEP_DEPTH || step == SS_STEP_RENDER;
}

static char *script_for(const SsSubmission *submission, SsStep step)
{
    g_autofree char *here = g_get_current_dir();
    GString *text = g_string_new("#!/bin/sh\nset -eu\nexport HF_HUB_OFFLINE=1\nexec >>");
    append_quoted(text, submission->job_folder->logs);
    g_string_append_printf(text, "/%s%s.log 2>&1\ncd", ss_step_names[step],
                           is_array(step) ? "-\"$SLURM_ARRAY_TASK_ID\"" : "");
    append_quoted(text, here);
    if (is_array(step)) {
        g_string_append_printf(
            text, "\nfirst=$((%d + %d * SLURM_ARRAY_TASK_ID))\nlast=$((first + %d < %d ? first + %d : %d))",
            submission->range.first, submission->chunk, submission->chunk - 1, submission->range.last,
            submission->chunk - 1, submission->range.last);
    }
    g_string_append(text, "\nexec");
    append_all_quoted(text, submission->command);
    if (step == SS_STEP_SOLVE) {
        append_all_quoted(text, submission->analysis);
    }
    g_string_append_printf(text, " --step %s%s", ss_step_names[step],
                           is_array(step) ? " --frames \"$first-$last\"" : "");
    append_quoted(text,
                  step == SS_STEP_SOLVE ? submission->job_folder->plan : submission->job_folder->solved);
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

/* As "0-3,7"; empty if every frame is there. */
static char *missing_tasks(const SsSubmission *submission)
{
    GString *list = g_string_new(NULL);
    const int count = ss_divide_up(submission->range.last - submission->range.first + 1, submission->chunk);
    for (int task = 0, run = 0; task <= count; task++) {
        const int first = submission->range.first + task * submission->chunk;
        const SsWindow part = {first, MIN(first + submission->chunk - 1, submission->range.last)};
        if (task < count &&
            ss_job_folder_count_pieces(submission->job_folder, part) <= part.last - part.first) {
            run++;
        } else if (run > 0) {
            g_string_append_printf(list, run > 1 ? "%s%d-%d" : "%s%d", list->len ? "," : "", task - run,
                                   task - 1);
            run = 0;
        }
    }
    return g_string_free(list, FALSE);
}

/* Returns the job's id, or NULL. */
typedef char *(*Submitter)(const SsSlurmJob *job, void *user, GError **error);

static bool place(SsSubmission submission, Submitter submit, void *user, GError **error)
{
    submission.chunk = MAX(submission.chunk, ss_divide_up(submission.range.last - submission.range.first + 1,
                                                          ss_slurm_array_limit(submission.sbatch)));
    g_autofree char *name = job_name_for(submission.output);
    g_autofree char *tasks = missing_tasks(&submission);
    g_autofree char *log = g_build_filename(submission.job_folder->logs, "slurm.log", NULL);
    g_autofree char *previous = NULL;
    for (SsStep step = 0; step < SS_STEP_COUNT; step++) {
        if ((step == SS_STEP_SOLVE && g_file_test(submission.job_folder->solved, G_FILE_TEST_EXISTS)) ||
            (is_array(step) && !*tasks)) {
            continue;
        }
        g_autofree char *script = script_for(&submission, step);
        g_autofree char *after = g_steal_pointer(&previous);
        previous =
            submit(&(SsSlurmJob){name, script, is_array(step) ? tasks : NULL, after, log, submission.sbatch},
                   user, error);
        if (!previous) {
            return false;
        }
    }
    return true;
}

static char *write_down(const SsSlurmJob *job, void *text, GError **error G_GNUC_UNUSED)
{
    g_auto(GStrv) words = ss_slurm_submit_command(job);
    g_string_append(text, words[0]);
    for (char **word = words + 1; *word; word++) {
        append_quoted(text, *word);
    }
    g_string_append_printf(text, " <<'SCRIPT'\n%sSCRIPT\n\n", job->script);
    return g_strdup("THE_JOB_ABOVE");
}

static char *hand_in(const SsSlurmJob *job, void *user G_GNUC_UNUSED, GError **error)
{
    char *id = ss_slurm_submit(job, error);
    if (!id && job->after) {
        ss_slurm_cancel(job->name, job->options, NULL);
    }
    return id;
}

char *ss_submission_describe(const SsSubmission *submission)
{
    GString *text = g_string_new(NULL);
    place(*submission, write_down, text, NULL);
    return g_string_free(text, FALSE);
}

bool ss_submission_send(const SsSubmission *submission, GError **error)
{
    return place(*submission, hand_in, NULL, error);
}

bool ss_submission_is_under_way(const SsSubmission *submission, bool *is_under_way, GError **error)
{
    g_autofree char *name = job_name_for(submission->output);
    return ss_slurm_is_busy(name, submission->sbatch, is_under_way, error);
}

bool ss_submission_cancel(const char *output, const GPtrArray *sbatch, GError **error)
{
    g_autofree char *name = job_name_for(output);
    return ss_slurm_cancel(name, sbatch, error);
}

bool ss_submission_wait(const SsSubmission *submission, const SsJob *job, GError **error)
{
    const int total = submission->range.last - submission->range.first + 1;
    int done = -1;
    bool is_busy = true;
    for (int round = 0, unanswered = 0; is_busy; round++) {
        const int now = ss_job_folder_count_pieces(submission->job_folder, submission->range);
        if (now > done) {
            done = now;
            ss_job_report(job, _("Rendering"), done, total);
        }
        for (int tick = 0; tick < MIN(3 + round / 2, LONGEST_PAUSE_TICKS); tick++) {
            g_usleep(TICK);
            if (g_cancellable_is_cancelled(job->cancel)) {
                return ss_submission_cancel(submission->output, submission->sbatch, error) &&
                       ss_job_continues(job, error);
            }
        }
        unanswered =
            ss_submission_is_under_way(submission, &is_busy, unanswered == MOST_UNANSWERED ? error : NULL)
                ? 0
                : unanswered + 1;
        if (unanswered > MOST_UNANSWERED) {
            return false;
        }
    }
    return ss_job_folder_has_delivered(submission->job_folder, submission->output, submission->range) ||
           ss_fail(error,
                   _("A job failed or was cancelled, with %d of %d frames rendered; see “%s”, then run the "
                     "same command to do the rest."),
                   ss_job_folder_count_pieces(submission->job_folder, submission->range), total,
                   submission->job_folder->logs);
}
