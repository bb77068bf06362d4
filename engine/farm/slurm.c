#include "engine/farm/slurm.h"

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

GStrv ss_slurm_submit_command(const SsSlurmJob *job)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    /* The scripts write their own logs: Slurm would expand a % in the folder's name. */
    g_strv_builder_add_many(words, "sbatch", "--output=/dev/null", NULL);
    for (guint i = 0; i < job->options->len; i++) {
        g_strv_builder_add(words, g_ptr_array_index(job->options, i));
    }
    g_strv_builder_add_many(words, "--parsable", "--job-name", job->name, NULL);
    if (job->array) {
        g_strv_builder_add_many(words, "--array", job->array, NULL);
    }
    if (job->after) {
        g_autofree char *dependency = g_strconcat("--dependency=afterok:", job->after, NULL);
        g_strv_builder_add_many(words, dependency, "--kill-on-invalid-dep=yes", NULL);
    }
    return g_strv_builder_end(words);
}

char *ss_slurm_submit(const SsSlurmJob *job, GError **error)
{
    g_auto(GStrv) words = ss_slurm_submit_command(job);
    g_autofree char *reply = run((const char *const *)words, job->script, error);
    /* A cluster's name may follow the id. */
    const size_t digits = reply ? strspn(reply, "0123456789") : 0;
    if (reply && digits == 0) {
        ss_fail(error, _("sbatch answered “%s” and no job id; check the --sbatch options."), reply);
    }
    return digits ? g_strndup(reply, digits) : NULL;
}

bool ss_slurm_is_busy(const char *name, bool *is_busy, GError **error)
{
    g_autofree char *ids =
        run((const char *[]){"squeue", "--noheader", "--all", "--me", "--format=%i", "--name", name, NULL},
            "", error);
    *is_busy = !ids || *ids;
    return ids != NULL;
}

bool ss_slurm_cancel(const char *name, GError **error)
{
    g_autofree char *reply =
        run((const char *[]){"scancel", "--user", g_get_user_name(), "--name", name, NULL}, "", error);
    return reply != NULL;
}

int ss_slurm_array_limit(void)
{
    g_autofree char *settings = run((const char *[]){"scontrol", "show", "config", NULL}, "", NULL);
    const char *row = settings ? strstr(settings, "MaxArraySize") : NULL;
    const char *value = row ? strchr(row, '=') : NULL;
    return value ? (int)CLAMP(g_ascii_strtoll(value + 1, NULL, 10), 1, DEFAULT_ARRAY_LIMIT)
                 : DEFAULT_ARRAY_LIMIT;
}
