#include "engine/farm/slurm.h"

#include <gio/gio.h>

#define DEFAULT_ARRAY_LIMIT 1001

/* Returns what it printed. */
static char *run(const char *const *words, const char *input, GError **error)
{
    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
        G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
    /* These would hide jobs from squeue and scancel. */
    g_auto(GStrv) variables = g_listenv();
    for (char **name = variables; *name; name++) {
        if (g_str_has_prefix(*name, "SQUEUE_") || g_str_has_prefix(*name, "SCANCEL_")) {
            g_subprocess_launcher_unsetenv(launcher, *name);
        }
    }
    g_autoptr(GSubprocess) child = g_subprocess_launcher_spawnv(launcher, words, NULL);
    if (!child) {
        ss_fail(error, _("Slurm's “%s” was not found; run this on a machine that submits to the cluster."),
                words[0]);
        return NULL;
    }
    g_autoptr(GBytes) given = g_bytes_new(input, strlen(input));
    g_autoptr(GBytes) printed = NULL;
    g_autoptr(GBytes) complaint = NULL;
    g_subprocess_communicate(child, given, NULL, &printed, &complaint, NULL);
    const bool succeeded = g_subprocess_wait_check(child, NULL, NULL);
    GBytes *telling = succeeded ? printed : complaint;
    g_autofree char *text =
        telling && g_bytes_get_size(telling)
            ? g_utf8_make_valid(g_bytes_get_data(telling, NULL), (gssize)g_bytes_get_size(telling))
            : g_strdup("");
    if (!succeeded) {
        ss_fail(error, _("Slurm's “%s” failed: %s"), words[0], g_strdelimit(g_strstrip(text), "\n", ' '));
        return NULL;
    }
    return g_strstrip(g_steal_pointer(&text));
}

/* sbatch expands % in a file name, unless the name has a backslash; then it drops single backslashes. */
static char *output_option(const char *path)
{
    GString *option = g_string_new(path);
    const bool has_backslash = strchr(path, '\\') != NULL;
    g_string_replace(option, has_backslash ? "\\" : "%", has_backslash ? "\\\\" : "%%", 0);
    return g_string_free(g_string_prepend(option, "--output="), FALSE);
}

/* "--clusters=NAMES", or NULL. */
static char *clusters_option(const GPtrArray *options)
{
    const char *names = g_getenv("SBATCH_CLUSTERS");
    for (guint i = 0; i < options->len; i++) {
        const char *word = g_ptr_array_index(options, i);
        const bool is_long = g_str_has_prefix(word, "--cluster") && !g_str_has_prefix(word, "--cluster-");
        const char *joined =
            is_long ? (strchr(word, '=') ? strchr(word, '=') + 1 : "") : word + MIN(strlen(word), 2);
        if (is_long || g_str_has_prefix(word, "-M")) {
            names = *joined || i + 1 == options->len ? joined : g_ptr_array_index(options, i + 1);
        }
    }
    return names && *names ? g_strconcat("--clusters=", names, NULL) : NULL;
}

GStrv ss_slurm_submit_command(const SsSlurmJob *job)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autofree char *clusters = clusters_option(job->options);
    g_autofree char *output = output_option(job->log);
    g_strv_builder_add_many(words, "sbatch", output, "--open-mode=append", NULL);
    for (guint i = 0; i < job->options->len; i++) {
        g_strv_builder_add(words, g_ptr_array_index(job->options, i));
    }
    g_strv_builder_add_many(words, "--parsable", "--job-name", job->name, NULL);
    if (job->array) {
        g_strv_builder_add_many(words, "--array", job->array, NULL);
    }
    if (job->after) {
        g_autofree char *dependency =
            g_strdup_printf("--dependency=afterok:%.*s", (int)strcspn(job->after, ";"), job->after);
        g_strv_builder_add_many(words, dependency, "--kill-on-invalid-dep=yes", NULL);
    }
    /* An id means nothing on another cluster. */
    if (job->after && strchr(job->after, ';') && clusters) {
        g_strv_builder_add_many(words, "--clusters", strchr(job->after, ';') + 1, NULL);
    }
    return g_strv_builder_end(words);
}

char *ss_slurm_submit(const SsSlurmJob *job, GError **error)
{
    g_auto(GStrv) words = ss_slurm_submit_command(job);
    g_autofree char *reply = run((const char *const *)words, job->script, error);
    const size_t digits = reply ? strspn(reply, "0123456789") : 0;
    if (reply && digits == 0) {
        ss_fail(error, _("sbatch answered “%s” and no job id; check the --sbatch options."), reply);
    }
    return digits ? g_strndup(reply, strcspn(reply, "\n")) : NULL;
}

bool ss_slurm_is_busy(const char *name, const GPtrArray *options, bool *is_busy, GError **error)
{
    g_autofree char *clusters = clusters_option(options);
    g_autofree char *ids = run((const char *[]){"squeue", "--noheader", "--all", "--me", "--format=%i",
                                                "--name", name, clusters, NULL},
                               "", error);
    /* Each cluster's name is printed too, whether it has such a job or not. */
    *is_busy = !ids || g_regex_match_simple("^[0-9]", ids, G_REGEX_MULTILINE, 0);
    return ids != NULL;
}

bool ss_slurm_cancel(const char *name, const GPtrArray *options, GError **error)
{
    g_autofree char *clusters = clusters_option(options);
    g_autofree char *reply = run(
        (const char *[]){"scancel", "--user", g_get_user_name(), "--name", name, clusters, NULL}, "", error);
    return reply != NULL;
}

int ss_slurm_array_limit(const GPtrArray *options)
{
    g_autofree char *clusters = clusters_option(options);
    g_autofree char *settings = run((const char *[]){"scontrol", "show", "config", clusters, NULL}, "", NULL);
    const char *row = settings ? strstr(settings, "MaxArraySize") : NULL;
    const char *value = row ? strchr(row, '=') : NULL;
    return value ? (int)CLAMP(g_ascii_strtoll(value + 1, NULL, 10), 1, DEFAULT_ARRAY_LIMIT)
                 : DEFAULT_ARRAY_LIMIT;
}
