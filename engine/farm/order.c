#include "engine/farm/order.h"

#include "engine/farm/slurm.h"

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

static char *script_for(const SsOrder *order, SsStep step)
{
    g_autofree char *here = g_get_current_dir();
    GString *text = g_string_new("#!/bin/sh\nset -eu\nexec >>");
    append_quoted(text, order->workshop->logs);
    g_string_append_printf(text, "/%s%s.log 2>&1\ncd", ss_step_names[step],
                           is_array(step) ? "-\"$SLURM_ARRAY_TASK_ID\"" : "");
    append_quoted(text, here);
    if (is_array(step)) {
        g_string_append_printf(
            text, "\nfirst=$((%d + %d * SLURM_ARRAY_TASK_ID))\nlast=$((first + %d < %d ? first + %d : %d))",
            order->range.first, order->chunk, order->chunk - 1, order->range.last, order->chunk - 1,
            order->range.last);
    }
    g_string_append(text, "\nexec");
    append_all_quoted(text, order->command);
    if (step == SS_STEP_SOLVE) {
        append_all_quoted(text, order->analysis);
    }
    g_string_append_printf(text, " --step %s%s", ss_step_names[step],
                           is_array(step) ? " --frames \"$first-$last\"" : "");
    append_quoted(text, step == SS_STEP_SOLVE ? order->workshop->plan : order->workshop->solved);
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

/* As "0-3,7"; empty if every frame is there. */
static char *missing_tasks(const SsOrder *order)
{
    GString *list = g_string_new(NULL);
    const int count = ss_divide_up(order->range.last - order->range.first + 1, order->chunk);
    for (int task = 0, run = 0; task <= count; task++) {
        const int first = order->range.first + task * order->chunk;
        const SsWindow part = {first, MIN(first + order->chunk - 1, order->range.last)};
        if (task < count && ss_workshop_count_pieces(order->workshop, part) <= part.last - part.first) {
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

static bool place(SsOrder order, Submitter submit, void *user, GError **error)
{
    order.chunk =
        MAX(order.chunk, ss_divide_up(order.range.last - order.range.first + 1, ss_slurm_array_limit()));
    g_autofree char *name = job_name_for(order.output);
    g_autofree char *tasks = missing_tasks(&order);
    g_autofree char *previous = NULL;
    for (SsStep step = 0; step < SS_STEP_COUNT; step++) {
        if ((step == SS_STEP_SOLVE && g_file_test(order.workshop->solved, G_FILE_TEST_EXISTS)) ||
            (is_array(step) && !*tasks)) {
            continue;
        }
        g_autofree char *script = script_for(&order, step);
        g_autofree char *after = g_steal_pointer(&previous);
        previous = submit(&(SsSlurmJob){name, script, is_array(step) ? tasks : NULL, after, order.sbatch},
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
        ss_slurm_cancel(job->name, NULL);
    }
    return id;
}

char *ss_order_describe(const SsOrder *order)
{
    GString *text = g_string_new(NULL);
    place(*order, write_down, text, NULL);
    return g_string_free(text, FALSE);
}

bool ss_order_submit(const SsOrder *order, GError **error)
{
    return place(*order, hand_in, NULL, error);
}

bool ss_order_is_under_way(const char *output, bool *is_under_way, GError **error)
{
    g_autofree char *name = job_name_for(output);
    return ss_slurm_is_busy(name, is_under_way, error);
}

bool ss_order_cancel(const char *output, GError **error)
{
    g_autofree char *name = job_name_for(output);
    return ss_slurm_cancel(name, error);
}

bool ss_order_wait(const SsOrder *order, const SsJob *job, GError **error)
{
    const int total = order->range.last - order->range.first + 1;
    int done = -1;
    bool is_busy = true;
    for (int round = 0, unanswered = 0; is_busy; round++) {
        const int now = ss_workshop_count_pieces(order->workshop, order->range);
        if (now > done) {
            done = now;
            ss_job_report(job, _("Rendering"), done, total);
        }
        for (int tick = 0; tick < MIN(3 + round / 2, LONGEST_PAUSE_TICKS); tick++) {
            g_usleep(TICK);
            if (g_cancellable_is_cancelled(job->cancel)) {
                return ss_order_cancel(order->output, error) && ss_job_continues(job, error);
            }
        }
        unanswered =
            ss_order_is_under_way(order->output, &is_busy, unanswered == MOST_UNANSWERED ? error : NULL)
                ? 0
                : unanswered + 1;
        if (unanswered > MOST_UNANSWERED) {
            return false;
        }
    }
    return ss_workshop_has_delivered(order->workshop, order->output, order->range) ||
           ss_fail(error,
                   _("A job failed or was cancelled, with %d of %d frames rendered; see “%s”, then run the "
                     "same command to do the rest."),
                   ss_workshop_count_pieces(order->workshop, order->range), total, order->workshop->logs);
}
