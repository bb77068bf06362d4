#include "app/gl_window.h"
#include "app/terminal.h"
#include "engine/check/conformance.h"
#include "kernels/comparison.h"
#include "kernels/cpu/cpu.h"
#include "render/interop_check.h"

static const SsOption options[] = {
    {"check", 0, NULL, N_("run every kernel on each device and compare the results")},
    {"quiet", 'q', NULL, N_("show no progress")},
    {0},
};

static bool print_scores(const SsDevice *comparison)
{
    int failed = 0;
    printf("  %-28s %10s %9s\n", _("kernel"), _("agreement"), _("speed"));
    for (SsKernelId kernel = 0; kernel < SS_KERNEL_COUNT; kernel++) {
        const SsKernelScore score = ss_comparison_score(comparison, kernel);
        const bool passes = ss_kernel_score_passes(score);
        printf("  %-28s %8.3f %% %8.1fx%s\n", ss_kernel_name(kernel),
               100 * (score.elements - score.disagreements) / MAX(score.elements, 1),
               score.reference_seconds / MAX(score.candidate_seconds, 1e-9), passes ? "" : _("  FAILED"));
        failed += !passes;
    }
    printf(_("  %d of %d kernels agree.\n"), SS_KERNEL_COUNT - failed, SS_KERNEL_COUNT);
    return failed == 0;
}

static bool check_kernels(SsDevice *reference, SsDevice *candidate, const SsJob *job, GError **error)
{
    g_autoptr(SsDevice) comparison = ss_comparison_device_new(reference, candidate);
    if (!ss_conformance_run(comparison, job, error)) {
        return false;
    }
    printf(_("\n%s against %s, on small frames and one thread:\n"), ss_device_name(candidate),
           ss_device_name(reference));
    return print_scores(comparison) ||
           ss_fail(error, _("%s gives wrong results; do not use it, and report the table above."),
                   ss_device_name(candidate));
}

static bool check_interop(SsDevice *card, const SsJob *job, GError **error)
{
    g_autoptr(GLFWwindow) window = ss_gl_window_open("Scenespace", false, NULL);
    if (!window) {
        puts(_("Interop: not tried, for want of a display with OpenGL 3.3."));
        return true;
    }
    const SsInteropResult result = ss_interop_check(card, job);
    if (result.right) {
        puts(result.shared ? _("Interop: frames go straight from the card to the screen.")
                           : _("Interop: frames go through host memory."));
    }
    return result.right || ss_fail(error, _("Frames from %s reach the screen wrongly; use --device cpu."),
                                   ss_device_name(card));
}

static bool run(const SsArguments *arguments, GError **error)
{
    if (arguments->operand) {
        return ss_fail_usage(error, _("“%s” is not expected here; see “scenespace devices --help”."),
                             arguments->operand);
    }
    g_autoptr(GError) no_card = NULL;
    g_autoptr(SsDevice) cpu = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsDevice) card = ss_device_open(SS_DEVICE_CUDA, &no_card);
    printf(_("cpu   %s, %d threads\n"), ss_device_name(cpu), ss_cpu_count());
    if (card) {
        printf(_("cuda  %s, %zu MiB free\n"), ss_device_name(card), ss_device_capacity(card) >> 20);
    } else {
        printf("cuda  %s\n", no_card->message);
    }
    if (!ss_arguments_get(arguments, "check")) {
        return true;
    }
    const SsJob *job = ss_terminal_job(arguments);
    ss_cpu_use_threads(1);
    if (card) {
        return check_kernels(cpu, card, job, error) && check_interop(card, job, error);
    }
    SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS];
    ss_cpu_list_instruction_sets(sets);
    g_autoptr(SsDevice) plain = ss_cpu_device_new(sets[0]);
    return check_kernels(plain, cpu, job, error);
}

const SsCommand ss_command_devices = {
    "devices", "devices [--check]", N_("List the devices that can do the pixel work."), options, NULL, false,
    run};
