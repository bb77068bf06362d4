#include "kernels/cuda/driver.h"

#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>

#define OLDEST_ARCHITECTURE 75

#define QUOTED(name) #name
#define SYMBOL(name) {QUOTED(name), offsetof(SsDriver, name)},

__attribute__((format(printf, 3, 4))) static bool refuse(SsCudaReport *report, SsCudaState state,
                                                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report->state = state;
    vsnprintf(report->detail, sizeof report->detail, format, arguments);
    va_end(arguments);
    return false;
}

const char *ss_driver_error_name(const SsDriver *driver, CUresult result)
{
    const char *name = NULL;
    return driver->cuGetErrorName(result, &name) == CUDA_SUCCESS && name ? name : "an unknown error";
}

/* The number that packages and nvidia-smi show, which the driver's functions do not tell. */
static void find_release(SsCudaReport *report, int version)
{
    char release[32] = "";
    FILE *file = fopen("/sys/module/nvidia/version", "re");
    if (file) {
        release[fgets(release, sizeof release, file) ? strcspn(release, "\n") : 0] = '\0';
        fclose(file);
    }
    snprintf(report->driver, sizeof report->driver, "CUDA %d.%d%s%s", version / 1000, version % 1000 / 10,
             *release ? ", release " : "", release);
}

/* Code from one toolkit runs on every driver of the same major version. */
static bool check_version(void *library, SsCudaReport *report)
{
    __typeof__(cuDriverGetVersion) *get_version = dlsym(library, "cuDriverGetVersion");
    int version = 0;
    if (!get_version || get_version(&version) != CUDA_SUCCESS) {
        return refuse(report, SS_CUDA_NO_DRIVER, "libcuda.so.1 is not a working driver");
    }
    find_release(report, version);
    const int major = CUDA_VERSION / 1000;
    return version / 1000 >= major ||
           refuse(report, SS_CUDA_OLD_DRIVER, "it is for %s, and this CUDA %d build needs driver %d or later",
                  report->driver, major, major >= 13 ? 580 : (major == 12 ? 525 : 470));
}

static bool load(SsDriver *driver, SsCudaReport *report)
{
    static const struct {
        const char *name;
        size_t offset;
    } symbols[] = {SS_DRIVER_FUNCTIONS(SYMBOL)};
    void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        return refuse(report, SS_CUDA_NO_DRIVER, "libcuda.so.1 was not found");
    }
    if (!check_version(library, report)) {
        return false;
    }
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
        void *address = dlsym(library, symbols[i].name);
        if (!address) {
            return refuse(report, SS_CUDA_OLD_DRIVER, "it lacks %s", symbols[i].name);
        }
        memcpy((char *)driver + symbols[i].offset, &address, sizeof address);
    }
    return true;
}

static bool choose_card(const SsDriver *driver, int count, CUdevice *chosen, SsCudaReport *report)
{
    size_t most = 0;
    for (int ordinal = 0; ordinal < count; ordinal++) {
        CUdevice card = 0;
        int major = 0;
        int minor = 0;
        size_t bytes = 0;
        char name[128] = "";
        if (driver->cuDeviceGet(&card, ordinal) || driver->cuDeviceGetName(name, sizeof name, card) ||
            driver->cuDeviceTotalMem(&bytes, card) ||
            driver->cuDeviceGetAttribute(&major, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, card) ||
            driver->cuDeviceGetAttribute(&minor, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, card)) {
            return refuse(report, SS_CUDA_BROKEN, "card %d does not answer", ordinal);
        }
        if (major * 10 + minor >= OLDEST_ARCHITECTURE && bytes > most) {
            most = bytes;
            *chosen = card;
            report->state = SS_CUDA_READY;
            snprintf(report->detail, sizeof report->detail, "%s", name);
        } else if (most == 0) {
            refuse(report, SS_CUDA_OLD_CARD, "%s has compute capability %d.%d and 7.5 is needed", name, major,
                   minor);
        }
    }
    return most > 0;
}

bool ss_driver_open(SsDriver *driver, CUdevice *card, SsCudaReport *report)
{
    *report = (SsCudaReport){.state = SS_CUDA_NO_CARD};
    if (!load(driver, report)) {
        return false;
    }
    int count = 0;
    CUresult result = driver->cuInit(0);
    result = result ? result : driver->cuDeviceGetCount(&count);
    if (result == CUDA_ERROR_STUB_LIBRARY) {
        return refuse(report, SS_CUDA_NO_DRIVER, "libcuda.so.1 is only the toolkit's stub");
    }
    if (result && result != CUDA_ERROR_NO_DEVICE) {
        return refuse(report, SS_CUDA_BROKEN, "starting the driver gave %s",
                      ss_driver_error_name(driver, result));
    }
    return choose_card(driver, count, card, report);
}
