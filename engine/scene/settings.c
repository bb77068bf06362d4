#include "engine/scene/settings.h"

#include "kernels/cpu/cpu.h"

#include <glib/gi18n.h>

const char *const ss_depth_method_names[] = {"best", "paper", NULL};
const char *const ss_device_choice_names[] = {"auto", "cpu", "cuda", NULL};

int ss_choice_index(const char *const *choices, const char *name)
{
    for (int i = 0; name && choices[i]; i++) {
        if (g_str_equal(choices[i], name)) {
            return i;
        }
    }
    return -1;
}

SsDevice *ss_device_open(SsDeviceChoice choice, GError **error)
{
    if (choice == SS_DEVICE_CUDA) {
        ss_fail(error, _("This build has no CUDA; use --device cpu."));
        return NULL;
    }
    return ss_cpu_device_new(ss_cpu_best_instruction_set());
}
