#include "engine/frames/settings.h"

#include "kernels/cpu/cpu.h"
#include "kernels/cuda/cuda_device.h"

const char *const ss_depth_method_names[] = {"best", "paper", NULL};
const char *const ss_device_choice_names[] = {"auto", "cpu", "cuda", NULL};

static char *advice;
static int has_advised;

static void explain_missing_card(const SsCudaReport *report, GError **error)
{
    switch (report->state) {
    case SS_CUDA_NOT_BUILT:
        ss_fail(error,
                _("This is a build without CUDA; build again with the CUDA Toolkit, or use --device cpu."));
        break;
    case SS_CUDA_NO_DRIVER:
        ss_fail(error, _("There is no NVIDIA driver (%s); install one, or use --device cpu."),
                report->detail);
        break;
    case SS_CUDA_OLD_DRIVER:
        ss_fail(error,
                _("The NVIDIA driver is too old (%s); update it, build with the toolkit that suits it, or "
                  "use --device cpu."),
                report->detail);
        break;
    case SS_CUDA_NO_CARD:
        ss_fail(error, _("The NVIDIA driver finds no card; use --device cpu."));
        break;
    case SS_CUDA_OLD_CARD:
        ss_fail(error, _("There is no card that is new enough (%s); use --device cpu."), report->detail);
        break;
    default:
        ss_fail(error, _("The NVIDIA card cannot be used (%s); use --device cpu."), report->detail);
    }
}

SsDevice *ss_device_open(SsDeviceChoice choice, GError **error)
{
    SsCudaReport report = {0};
    SsDevice *card = choice == SS_DEVICE_CPU ? NULL : ss_cuda_device_new(&report);
    if (!card && choice == SS_DEVICE_CUDA) {
        explain_missing_card(&report, error);
        return NULL;
    }
    if (!card && choice == SS_DEVICE_AUTO &&
        (report.state == SS_CUDA_OLD_DRIVER || report.state == SS_CUDA_OLD_CARD ||
         report.state == SS_CUDA_BROKEN) &&
        g_atomic_int_compare_and_exchange(&has_advised, 0, 1)) {
        g_autoptr(GError) reason = NULL;
        explain_missing_card(&report, &reason);
        g_atomic_pointer_set(&advice, g_strdup_printf(_("Working on the CPU. %s"), reason->message));
    }
    return card ? card : ss_cpu_device_new(ss_cpu_best_instruction_set());
}

char *ss_device_take_advice(void)
{
    return g_atomic_pointer_exchange(&advice, NULL);
}
