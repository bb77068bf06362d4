#include "engine/effects/stabilize/params.h"

typedef struct {
    const SsSteadying *steadying;
    SsSteadyMaker make;
    int frame;
} Request;

static SsImage *answer(SsWork *work, const void *user)
{
    const Request *request = user;
    return request->make(work, request->steadying, request->frame);
}

SsImage *ss_steadying_cached(SsWork *work, const SsSteadying *steadying, SsSteadyMaker make, int frame)
{
    return ss_work_cached_as(work, (SsCacheKey){steadying->key, (uintptr_t)make, frame}, answer,
                             &(Request){steadying, make, frame});
}
