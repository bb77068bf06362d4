/*
 * A strict stand-in for libcuda.so.1. Misuse ends the program with status 86. Its settings are
 * environment variables:
 *   SS_STAND_IN_VERSION, _CARDS, _ARCHITECTURE, _MEMORY (bytes)   what it claims to be
 *   SS_STAND_IN_GL_ELSEWHERE=1   OpenGL runs on another card
 *   SS_STAND_IN_FAIL=NAME:N      the N-th call of NAME fails; an empty NAME counts every call
 *   SS_STAND_IN_LOG=FILE         gets a line "NAME COUNT" for each function, at exit
 */
#pragma once

#include <cuda.h>
#include <glib.h>
#include <stdbool.h>

#define SS_STAND_IN_STREAMS 8

/* For each stream, how many of its operations are known to have happened before. */
typedef struct {
    guint64 ticks[SS_STAND_IN_STREAMS];
} SsClock;

struct CUstream_st {
    int number;
    SsClock clock;
    bool is_urgent; /* the stand-in cannot tell reads from writes, and takes this one's uses for reads */
};

typedef enum { SS_NEEDS_NOTHING, SS_NEEDS_INIT, SS_NEEDS_CONTEXT } SsNeed;

/* Starts a driver function: takes the lock, checks its needs, and returns an injected failure. */
#define SS_ENTER(need) \
    g_autoptr(GMutexLocker) locked = ss_stand_in_enter(__func__, need); \
    if (ss_stand_in_fails(__func__)) { \
        return CUDA_ERROR_UNKNOWN; \
    }

GMutexLocker *ss_stand_in_enter(const char *function, SsNeed need);
bool ss_stand_in_fails(const char *function);
void ss_stand_in_count(const char *event);
gint64 ss_stand_in_setting(const char *name, gint64 fallback);
G_GNUC_NORETURN void ss_stand_in_refuse(const char *rule);

static inline void ss_require(bool condition, const char *rule)
{
    if (!condition) {
        ss_stand_in_refuse(rule);
    }
}

/* Handles of every kind are tracked, to find stale ones and leaks. */
void *ss_handle_new(const char *kind, size_t size);
void ss_handle_check(const char *kind, const void *handle);
void ss_handle_free(const char *kind, void *handle);

/* Starts an operation on a stream. */
void ss_stream_advance(CUstream stream);

/* Device addresses are not mapped on the host, and never come back once freed. */
CUdeviceptr ss_memory_map(void *backing, size_t bytes);
void ss_memory_unmap(CUdeviceptr address);
/* The host bytes behind a range that an operation on `stream` uses. */
void *ss_memory_use(CUdeviceptr address, size_t bytes, CUstream stream);
void ss_memory_note_launch(bool is_later_tile);
bool ss_host_has_seen(const SsClock *clock);

/* A launch, checked and with its own copy of the arguments. */
typedef struct {
    CUDA_KERNEL_NODE_PARAMS node;
    _Alignas(16) char parameters[4096];
} SsKeptLaunch;

void ss_kept_launch_set(SsKeptLaunch *launch, const CUDA_KERNEL_NODE_PARAMS *node);
void ss_kept_launch_run(SsKeptLaunch launch, CUstream stream);
