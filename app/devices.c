#include "app/gl_window.h"
#include "app/terminal.h"
#include "engine/check/conformance.h"
#include "kernels/comparison.h"
#include "kernels/cpu/cpu.h"
#include "kernels/cuda/cuda_device.h"
#include "render/interop_check.h"

#include <sys/utsname.h>

static const SsOption options[] = {
    {"check", 0, NULL, N_("run every kernel on each device and compare the results")},
    {"quiet", 'q', NULL, N_("show no progress")},
    {0},
};

typedef struct {
    int failed, unreached;
    double worst_share; /* of elements that differ, in any kernel */
    SsKernelId worst;
    double reference_seconds, candidate_seconds;
    const char *interop;
} Findings;

static void print_scores(const SsDevice *comparison, Findings *findings)
{
    printf("  %-28s %10s %7s %9s\n", _("kernel"), _("agreement"), _("worst"), _("speed"));
    for (SsKernelId kernel = 0; kernel < SS_KERNEL_COUNT; kernel++) {
        const SsKernelScore score = ss_comparison_score(comparison, kernel);
        const bool passes = ss_kernel_score_passes(kernel, score);
        const char *reason = score.disagreements > 0 ? ss_kernel_reason_to_differ(kernel) : NULL;
        const char *verdict = score.elements > 0 ? _("FAILED") : _("NOT REACHED");
        printf("  %-28s %8.3f %% %7.3f %8.1fx  %s\n", ss_kernel_name(kernel),
               100 * (score.elements - score.disagreements) / MAX(score.elements, 1), score.worst_error,
               score.reference_seconds / MAX(score.candidate_seconds, 1e-9),
               !passes ? verdict : (reason ? reason : ""));
        findings->failed += !passes && score.elements > 0;
        findings->unreached += score.elements == 0;
        findings->reference_seconds += score.reference_seconds;
        findings->candidate_seconds += score.candidate_seconds;
        if (score.disagreements / MAX(score.elements, 1) > findings->worst_share) {
            findings->worst_share = score.disagreements / MAX(score.elements, 1);
            findings->worst = kernel;
        }
    }
    printf(_("  %d of %d kernels agree.\n"), SS_KERNEL_COUNT - findings->failed - findings->unreached,
           SS_KERNEL_COUNT);
}

static bool check_kernels(SsDevice *reference, SsDevice *candidate, Findings *findings, const SsJob *job,
                          GError **error)
{
    g_autoptr(SsDevice) comparison = ss_comparison_device_new(reference, candidate);
    if (!ss_conformance_run(comparison, job, error)) {
        return false;
    }
    printf(_("\n%s against %s, on small frames and one thread:\n"), ss_device_name(candidate),
           ss_device_name(reference));
    print_scores(comparison, findings);
    if (findings->failed == 0 && findings->unreached > 0) {
        return ss_fail(
            error,
            _("The check gave some kernels nothing to do, which is no fault of %s; report the table above."),
            ss_device_name(candidate));
    }
    return findings->failed == 0 ||
           ss_fail(error, _("%s gives wrong results; do not use it, and report the table above."),
                   ss_device_name(candidate));
}

static bool check_interop(SsDevice *card, Findings *findings, const SsJob *job, GError **error)
{
    g_autoptr(GLFWwindow) window = ss_gl_window_open("Scenespace", false, NULL);
    if (!window) {
        findings->interop = _("not tried, for want of a display with OpenGL 3.3");
        return true;
    }
    const SsInteropResult result = ss_interop_check(card, job);
    findings->interop = !result.right ? _("frames reach the screen wrongly")
                                      : (result.shared ? _("frames go straight from the card to the screen")
                                                       : _("frames go through host memory"));
    return result.right || ss_fail(error, _("Frames from %s reach the screen wrongly; use --device cpu."),
                                   ss_device_name(card));
}

static void print_report(SsDevice *candidate, SsDevice *reference, const Findings *findings)
{
    SsCudaReport cuda;
    ss_device_unref(ss_cuda_device_new(&cuda));
    struct utsname system = {0};
    uname(&system);
    g_autofree char *distribution = g_get_os_info(G_OS_INFO_KEY_PRETTY_NAME);
    printf(_("\nTo paste into a bug report:\n"));
    printf(_("  Scenespace:  %s on %s, %s\n"), SS_VERSION, distribution ? distribution : system.sysname,
           system.machine);
    printf(_("  Device:      %s\n"), ss_device_name(candidate));
    printf(_("  Driver:      %s\n"), *cuda.driver ? cuda.driver : _("none"));
    printf(_("  Interop:     %s\n"), findings->interop);
    printf(_("  Differences: %d kernels fail; at most %.3f %% of values differ, in %s\n"), findings->failed,
           100 * findings->worst_share, ss_kernel_name(findings->worst));
    printf(_("  Time:        %.2f s, beside %.2f s on %s\n"), findings->candidate_seconds,
           findings->reference_seconds, ss_device_name(reference));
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
    SsInstructionSet sets[SS_MOST_INSTRUCTION_SETS];
    ss_cpu_list_instruction_sets(sets);
    g_autoptr(SsDevice) reference = card ? ss_device_ref(cpu) : ss_cpu_device_new(sets[0]);
    Findings findings = {.interop = _("not tried")};
    const bool is_right = check_kernels(reference, card ? card : cpu, &findings, job, error) &&
                          (!card || check_interop(card, &findings, job, error));
    if (findings.reference_seconds > 0) {
        print_report(card ? card : cpu, reference, &findings);
    }
    return is_right;
}

const SsCommand ss_command_devices = {
    "devices", "devices [--check]", N_("List the devices that can do the pixel work."), options, NULL, false,
    run};
