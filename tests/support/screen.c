#include "tests/support/screen.h"

#include <sys/prctl.h>
#include <sys/wait.h>

#define PATIENCE ((gint64)60 * G_USEC_PER_SEC)
#define GRAB \
    "ffmpeg -v error -y -f x11grab -draw_mouse 0 -video_size %dx%d -i \"$DISPLAY+%d,%d\" -frames:v 1 " \
    "-pix_fmt rgb24"

static void end_with_the_test(void *unused G_GNUC_UNUSED)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static void pause_before(gint64 deadline)
{
    if (g_get_monotonic_time() > deadline) {
        g_error("waited in vain; the program said: %s", ss_shell("cat window.log"));
    }
    g_usleep(G_USEC_PER_SEC / 10);
}

void ss_wait_until(const char *command)
{
    for (const gint64 deadline = g_get_monotonic_time() + PATIENCE;; pause_before(deadline)) {
        g_auto(SsRun) run = ss_run("%s", command);
        if (run.status == 0) {
            return;
        }
    }
}

GPid ss_screen_start(const char *words)
{
    g_autofree char *command = g_strdup_printf("exec scenespace %s 2>window.log", words);
    GPid program = 0;
    g_assert_true(g_spawn_async(NULL, (char *[]){"/bin/sh", "-c", command, NULL}, NULL,
                                G_SPAWN_DO_NOT_REAP_CHILD, end_with_the_test, NULL, &program, NULL));
    g_autofree char *search = g_strdup_printf("test \"$(xdotool getactivewindow getwindowpid)\" = %d && "
                                              "xdotool mousemove 401 301 mousemove 400 300",
                                              program);
    ss_wait_until(search);
    return program;
}

int ss_screen_wait_for_exit(GPid program)
{
    int status = 0;
    for (const gint64 deadline = g_get_monotonic_time() + PATIENCE;
         waitpid(program, &status, WNOHANG) == 0;) {
        pause_before(deadline);
    }
    /* Under load, GTK 4.8 sometimes maps a popup of its own with no monitor, and logs that. */
    g_assert_cmpstr(ss_shell("grep -E -- '-(CRITICAL|WARNING)|stand-in driver' window.log | "
                             "grep -v 'gdk_monitor_get_geometry: assertion' || true"),
                    ==, "");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void ss_screen_save(SsScreenArea area, const char *path)
{
    ss_shell(GRAB " %s", area.width, area.height, area.x, area.y, path);
}

double ss_screen_psnr(SsScreenArea area, const char *path, int frame)
{
    g_auto(SsRgb) wanted = ss_rgb_load(path, frame);
    ss_shell(GRAB " -vf scale=%d:%d:flags=lanczos screen.png", area.width, area.height, area.x, area.y,
             wanted.size.width, wanted.size.height);
    g_auto(SsRgb) shown = ss_rgb_load("screen.png", 0);
    return ss_rgb_psnr(&shown, &wanted, NULL);
}

void ss_screen_wait_for(SsScreenArea area, const char *path, int frame, double low, double high)
{
    for (const gint64 deadline = g_get_monotonic_time() + PATIENCE;; pause_before(deadline)) {
        const double psnr = ss_screen_psnr(area, path, frame);
        if (psnr >= low && psnr < high) {
            return;
        }
    }
}
