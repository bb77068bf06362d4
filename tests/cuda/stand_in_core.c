/* The stand-in's bookkeeping, devices and context. */
#include "tests/cuda/stand_in.h"

#include <stdio.h>
#include <unistd.h>

static GMutex lock;
static GHashTable *handles; /* to their kinds */
static GHashTable *counts;
static const char *current_function = "";
static bool initialised, may_leak;
static int context_references;
static _Thread_local int pushed;
static char the_context;

void ss_stand_in_refuse(const char *rule)
{
    fprintf(stderr, "stand-in driver: %s: %s\n", current_function, rule);
    _exit(86);
}

gint64 ss_stand_in_setting(const char *name, gint64 fallback)
{
    g_autofree char *variable = g_strconcat("SS_STAND_IN_", name, NULL);
    return g_getenv(variable) ? g_ascii_strtoll(g_getenv(variable), NULL, 10) : fallback;
}

static gint64 *counter(const char *event)
{
    if (!g_hash_table_contains(counts, event)) {
        g_hash_table_insert(counts, (void *)event, g_new0(gint64, 1));
    }
    return g_hash_table_lookup(counts, event);
}

void ss_stand_in_count(const char *event)
{
    ++*counter(event);
}

GMutexLocker *ss_stand_in_enter(const char *function, SsNeed need)
{
    GMutexLocker *locked = g_mutex_locker_new(&lock);
    if (!handles) {
        handles = g_hash_table_new(NULL, NULL);
        counts = g_hash_table_new(g_str_hash, g_str_equal);
    }
    current_function = function;
    ss_stand_in_count(function);
    ss_stand_in_count("all");
    ss_require(need < SS_NEEDS_INIT || initialised, "called before cuInit");
    ss_require(need < SS_NEEDS_CONTEXT || (pushed > 0 && context_references > 0),
               "called with no current context");
    return locked;
}

bool ss_stand_in_fails(const char *function)
{
    const char *setting = g_getenv("SS_STAND_IN_FAIL");
    const char *colon = setting ? strchr(setting, ':') : NULL;
    if (!colon || strncmp(function, setting, (size_t)(colon - setting)) != 0 ||
        *counter(colon == setting ? "all" : function) != g_ascii_strtoll(colon + 1, NULL, 10)) {
        return false;
    }
    ss_stand_in_count("injected");
    /* What the driver would not take back is not the program's leak. */
    may_leak |= g_regex_match_simple("Free|Destroy|Unload|Release|Unregister|Unmap|CtxP", function, 0, 0);
    if (g_str_has_prefix(function, "cuCtxPop")) {
        pushed--;
    }
    return true;
}

void *ss_handle_new(const char *kind, size_t size)
{
    void *handle = g_malloc0(MAX(size, 1));
    g_hash_table_insert(handles, handle, (void *)kind);
    return handle;
}

void ss_handle_check(const char *kind, const void *handle)
{
    ss_require(g_strcmp0(g_hash_table_lookup(handles, handle), kind) == 0,
               "a handle is stale or of another kind");
}

void ss_handle_free(const char *kind, void *handle)
{
    ss_handle_check(kind, handle);
    g_hash_table_remove(handles, handle);
    g_free(handle);
}

__attribute__((destructor)) static void report(void)
{
    if (!handles) {
        return;
    }
    g_autoptr(GString) log = g_string_new(NULL);
    GHashTableIter each;
    g_hash_table_iter_init(&each, counts);
    for (void *name, *count; g_hash_table_iter_next(&each, &name, &count);) {
        g_string_append_printf(log, "%s %" G_GINT64_FORMAT "\n", (char *)name, *(gint64 *)count);
    }
    if (g_getenv("SS_STAND_IN_LOG")) {
        g_file_set_contents(g_getenv("SS_STAND_IN_LOG"), log->str, -1, NULL);
    }
    g_autoptr(GList) leaked = g_hash_table_get_values(handles);
    current_function = leaked ? leaked->data : "context";
    ss_require(may_leak || (!leaked && context_references == 0), "leaked");
}

CUresult cuInit(unsigned Flags)
{
    SS_ENTER(SS_NEEDS_NOTHING);
    ss_require(Flags == 0, "the flags must be 0");
    initialised = ss_stand_in_setting("CARDS", 1) > 0;
    return initialised ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuDriverGetVersion(int *driverVersion)
{
    SS_ENTER(SS_NEEDS_NOTHING);
    *driverVersion = (int)ss_stand_in_setting("VERSION", CUDA_VERSION);
    return CUDA_SUCCESS;
}

CUresult cuGetErrorName(CUresult error, const char **pStr)
{
    *pStr = error == CUDA_ERROR_UNKNOWN ? "CUDA_ERROR_UNKNOWN" : NULL;
    return *pStr ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuDeviceGetCount(int *count)
{
    SS_ENTER(SS_NEEDS_INIT);
    *count = (int)ss_stand_in_setting("CARDS", 1);
    return CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice *device, int ordinal)
{
    SS_ENTER(SS_NEEDS_INIT);
    ss_require(ordinal >= 0 && ordinal < ss_stand_in_setting("CARDS", 1), "there is no such card");
    *device = ordinal;
    return CUDA_SUCCESS;
}

CUresult cuDeviceGetName(char *name, int len, CUdevice dev)
{
    SS_ENTER(SS_NEEDS_INIT);
    g_snprintf(name, (gulong)len, "Stand-in card %d", dev);
    return CUDA_SUCCESS;
}

CUresult cuDeviceGetAttribute(int *pi, CUdevice_attribute attrib, CUdevice dev G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_INIT);
    const int architecture = (int)ss_stand_in_setting("ARCHITECTURE", 86);
    ss_require(attrib == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR ||
                   attrib == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR,
               "the stand-in does not know this attribute");
    *pi = attrib == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR ? architecture / 10 : architecture % 10;
    return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *pctx, CUdevice dev G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_INIT);
    context_references++;
    *pctx = (CUcontext)&the_context;
    return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice dev G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_INIT);
    ss_require(context_references-- > 0, "the context was not retained");
    ss_require(context_references > 0 || pushed == 0, "the context is still current");
    return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent(CUcontext ctx)
{
    SS_ENTER(SS_NEEDS_INIT);
    ss_require(ctx == (CUcontext)&the_context && context_references > 0, "the context is not alive");
    pushed++;
    return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent(CUcontext *pctx)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    pushed--;
    *pctx = (CUcontext)&the_context;
    return CUDA_SUCCESS;
}
