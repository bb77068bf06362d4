#include "engine/base/machine.h"

#include "kernels/cpu/cpu.h"

#include <glib.h>
#include <unistd.h>

static char *read_text(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? text : g_strdup("");
}

/* The positive number after a label in a file, or `otherwise`. "max" and -1 both mean no limit. */
static double read_number(const char *folder, const char *name, const char *label, double otherwise)
{
    g_autofree char *text = read_text(folder, name);
    const char *found = strstr(text, label);
    const double number = found ? g_ascii_strtod(found + strlen(label), NULL) : 0;
    return number > 0 ? number : otherwise;
}

/* The least that `measure` gives for our control group and those above it, in both versions of the tree. */
static double least_in_groups(const char *root, const char *controller, double (*measure)(const char *folder))
{
    g_autofree char *text = read_text(root, "proc/self/cgroup");
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    double least = HUGE_VAL;
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) fields = g_strsplit(*line, ":", 3);
        if (g_strv_length(fields) < 3) {
            continue;
        }
        g_auto(GStrv) controllers = g_strsplit(fields[1], ",", -1);
        const bool applies = !*fields[1] || g_strv_contains((const char **)controllers, controller);
        for (char *end = strchr(fields[2], '\0'); applies && end; end = strrchr(fields[2], '/')) {
            *end = '\0';
            g_autofree char *folder = g_build_filename(root, "sys/fs/cgroup", fields[1], fields[2], NULL);
            least = fmin(least, measure(folder));
        }
    }
    return least;
}

/* Cached files count as used, but give way. */
static double memory_left(const char *folder)
{
    const double used = read_number(folder, "memory.stat", "anon ", 0);
    return fmin(read_number(folder, "memory.max", "", HUGE_VAL) - used,
                read_number(folder, "memory.limit_in_bytes", "", HUGE_VAL) -
                    read_number(folder, "memory.stat", "total_rss ", 0));
}

static double processor_share(const char *folder)
{
    return fmin(read_number(folder, "cpu.max", "", HUGE_VAL) / read_number(folder, "cpu.max", " ", 1),
                read_number(folder, "cpu.cfs_quota_us", "", HUGE_VAL) /
                    read_number(folder, "cpu.cfs_period_us", "", 1));
}

size_t ss_machine_free_memory(const char *root)
{
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double available = 1024 * read_number(root, "proc/meminfo", "MemAvailable:", installed / 1024);
    return (size_t)fmax(fmin(available, least_in_groups(root, "memory", memory_left)), 0);
}

int ss_machine_threads(const char *root)
{
    return (int)fmin(ss_cpu_count(), ceil(least_in_groups(root, "cpu", processor_share)));
}
