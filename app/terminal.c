#include "app/terminal.h"

#include <gio/gio.h>
#include <glib-unix.h>
#include <unistd.h>

#define BAR_WIDTH 24
#define BAR_INTERVAL (G_USEC_PER_SEC / 10)
#define LOG_INTERVAL ((gint64)5 * G_USEC_PER_SEC)

static struct {
    GMutex lock;
    SsJob job;
    bool quiet, has_bar;
    SsEstimate estimate;
    gint64 printed_at;
} terminal;

static void draw_bar(const char *task, int done, int total, const char *left)
{
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++) {
        bar[i] = (gint64)i * total < (gint64)done * BAR_WIDTH ? '#' : '-';
    }
    terminal.has_bar = done < total;
    fprintf(stderr, "\r%-16s [%s] %d/%d %s\033[K%s", task, bar, done, total, left,
            terminal.has_bar ? "" : "\n");
}

static void show_progress(void *user G_GNUC_UNUSED, const char *task, int done, int total)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&terminal.lock);
    const bool is_terminal = isatty(STDERR_FILENO);
    const gint64 now = g_get_monotonic_time();
    g_autofree char *left = ss_estimate_time_left(&terminal.estimate, task, done, total);
    /* A log gets a line as soon as there is a time to tell, and then few. */
    if (done < total && (now - terminal.printed_at < (is_terminal ? BAR_INTERVAL : LOG_INTERVAL) ||
                         (!is_terminal && !*left))) {
        return;
    }
    terminal.printed_at = done < total ? now : 0;
    if (is_terminal) {
        draw_bar(task, done, total, left);
    } else {
        fprintf(stderr, "%s %d/%d%s%s\n", task, done, total, *left ? ", " : "", left);
    }
}

void ss_terminal_say(const char *message)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&terminal.lock);
    fprintf(stderr, "%s%s\n", terminal.has_bar ? "\r\033[K" : "", message);
    terminal.has_bar = false;
}

void ss_terminal_inform(const char *message)
{
    if (!terminal.quiet) {
        ss_terminal_say(message);
    }
}

static void show_notice(void *user G_GNUC_UNUSED, const char *message)
{
    ss_terminal_say(message);
}

/* Runs once: a second signal ends the program the usual way. */
static gboolean cancel_job(void *cancel)
{
    g_cancellable_cancel(cancel);
    return G_SOURCE_REMOVE;
}

static void *watch_signals(void *context)
{
    for (;;) {
        g_main_context_iteration(context, TRUE);
    }
    return NULL;
}

const SsJob *ss_terminal_job(const SsArguments *arguments)
{
    if (terminal.job.cancel) {
        return &terminal.job;
    }
    terminal.quiet = ss_arguments_get(arguments, "quiet") != NULL;
    terminal.job = (SsJob){g_cancellable_new(), terminal.quiet ? NULL : show_progress, show_notice, NULL};
    GMainContext *context = g_main_context_new();
    const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        struct sigaction current;
        /* What nohup has switched off stays off. */
        if (sigaction(signals[i], NULL, &current) == 0 && current.sa_handler != SIG_IGN) {
            g_autoptr(GSource) source = g_unix_signal_source_new(signals[i]);
            g_source_set_callback(source, cancel_job, terminal.job.cancel, NULL);
            g_source_attach(source, context);
        }
    }
    g_thread_unref(g_thread_new("signals", watch_signals, context));
    return &terminal.job;
}
