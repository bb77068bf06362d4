/* Work runs at once, but clocks remember what a real card could still be doing. */
#include "tests/cuda/stand_in.h"

struct CUevent_st {
    SsClock clock;
};

static SsClock host;
static bool in_use[SS_STAND_IN_STREAMS];
static guint64 ticks;

static void merge(SsClock *into, const SsClock *other)
{
    for (int i = 0; i < SS_STAND_IN_STREAMS; i++) {
        into->ticks[i] = MAX(into->ticks[i], other->ticks[i]);
    }
}

bool ss_host_has_seen(const SsClock *clock)
{
    SsClock both = host;
    merge(&both, clock);
    return memcmp(&both, &host, sizeof both) == 0;
}

void ss_stream_advance(CUstream stream)
{
    ss_handle_check("stream", stream);
    merge(&stream->clock, &host);
    stream->clock.ticks[stream->number] = ++ticks;
}

static CUresult create_stream(CUstream *phStream, unsigned Flags, int priority)
{
    int number = 0;
    while (number < SS_STAND_IN_STREAMS - 1 && in_use[number]) {
        number++;
    }
    ss_require(Flags <= CU_STREAM_NON_BLOCKING && !in_use[number], "bad flags, or too many streams");
    in_use[number] = true;
    *phStream = ss_handle_new("stream", sizeof **phStream);
    (*phStream)->number = number;
    (*phStream)->is_urgent = priority < 0;
    return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream *phStream, unsigned Flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    return create_stream(phStream, Flags, 0);
}

CUresult cuStreamCreateWithPriority(CUstream *phStream, unsigned flags, int priority)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    return create_stream(phStream, flags, priority);
}

CUresult cuStreamDestroy(CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("stream", hStream);
    in_use[hStream->number] = false;
    ss_handle_free("stream", hStream);
    return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream hStream)
{
    g_autoptr(GMutexLocker) locked = ss_stand_in_enter(__func__, SS_NEEDS_CONTEXT);
    ss_handle_check("stream", hStream);
    /* An error from here is the work's own, so the work is over either way. */
    merge(&host, &hStream->clock);
    return ss_stand_in_fails(__func__) ? CUDA_ERROR_UNKNOWN : CUDA_SUCCESS;
}

CUresult cuStreamWaitEvent(CUstream hStream, CUevent hEvent, unsigned Flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("event", hEvent);
    ss_require(Flags == 0, "the flags must be 0 outside a capture");
    ss_stream_advance(hStream);
    merge(&hStream->clock, &hEvent->clock);
    return CUDA_SUCCESS;
}

CUresult cuEventCreate(CUevent *phEvent, unsigned Flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require(!(Flags & ~(unsigned)(CU_EVENT_BLOCKING_SYNC | CU_EVENT_DISABLE_TIMING)), "unknown flags");
    *phEvent = ss_handle_new("event", sizeof **phEvent);
    return CUDA_SUCCESS;
}

CUresult cuEventDestroy(CUevent hEvent)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_free("event", hEvent);
    return CUDA_SUCCESS;
}

CUresult cuEventRecord(CUevent hEvent, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("event", hEvent);
    ss_stream_advance(hStream);
    hEvent->clock = hStream->clock;
    return CUDA_SUCCESS;
}

CUresult cuEventSynchronize(CUevent hEvent)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("event", hEvent);
    merge(&host, &hEvent->clock);
    return CUDA_SUCCESS;
}
