/*
 * A surface is a flat thing in the scene that something is pinned on. It is followed on the footage, so a
 * change to an effect or to a preview's size never follows it again.
 */
#pragma once

#include "engine/movers/find.h"
#include "engine/surfaces/pin.h"
#include "engine/surfaces/view.h"

typedef enum {
    SS_PLACING_SURFACE, /* on what the corners hold */
    SS_PLACING_UPRIGHT, /* in the air, facing the camera, with its lower edge on the ground */
    SS_PLACING_BEHIND,  /* the same, behind every layer and before all scenery */
} SsPlacing;

/* As one key of its pin describes it. It borrows what it points to. */
typedef struct {
    SsPinKey key;
    SsPlacing placing;
    float aspect; /* of the rectangle that is laid round a click */
    const SsCast *cast;
    const GPtrArray *regions; /* SsRegion: its effect's, of which those that are kept lie in front */
} SsSurface;

static inline guint64 ss_surface_hash(const SsSurface *surface)
{
    const float numbers[] = {(float)surface->placing, surface->key.points == 1 ? surface->aspect : 0};
    return ss_hash_bytes(ss_hash_bytes(ss_regions_hash(surface->regions, ss_cast_hash(surface->cast)),
                                       numbers, sizeof numbers),
                         &surface->key, sizeof surface->key);
}

/* A plane's inverse depth along a ray is this, times that ray. */
typedef struct {
    float of_ray[3];
} SsScenePlane;

/* A surface on its key's frame. */
typedef struct {
    SsHomography pose;
    SsScenePlane plane;
    SsViewPlan view;
} SsFooting;

/* False on failure. */
bool ss_surface_footing(SsWork *work, const SsSurface *surface, SsFooting *footing);
/* Its plane in another frame's camera. */
SsScenePlane ss_footing_plane_in(SsWork *work, const SsSurface *surface, const SsFooting *footing, int frame);
/* Where the cameras alone carry a pose from one frame to another. */
SsHomography ss_footing_carry(SsWork *work, const SsSurface *surface, const SsFooting *footing,
                              SsHomography pose, int from, int to);
/* On a view's cells: 1 where the footage's scenery is surely nearer than the plane. NULL if it has no depth.
 */
SsGrid *ss_scenery_before(SsWork *work, int frame, SsScenePlane plane, const SsHomography *pose,
                          const SsGrid *view);
