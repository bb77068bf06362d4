#include "engine/regions/stillness.h"

#include "engine/base/grid.h"
#include "engine/regions/mask.h"

#define PIXELS 20000
#define TRIALS 5
#define FRAMES_APART 16
/* In its own widths, over that many frames. */
#define MOST_TRAVEL 0.08F

typedef struct {
    const SsSource *small;
    const SsRegion *region;
    SsWindow shot;
} Request;

static SsGrid *mask_of(SsWork *work, const Request *request, int frame)
{
    g_autoptr(SsImage) mask = ss_region_draw(work, request->small, request->region, frame);
    return mask ? ss_grid_from_image(mask, ss_bounds_of_size(request->small->size)) : NULL;
}

static SsPoint centre_of(SsBounds bounds)
{
    return (SsPoint){(bounds.left + bounds.right) / 2, (bounds.top + bounds.bottom) / 2};
}

/* How far the region ends up from where it would if it were as far away as the ground at its foot. Negative
 * if that cannot be told. */
static float travel_between(SsWork *work, const Request *request, int from, int to)
{
    g_autoptr(SsGrid) first = mask_of(work, request, from);
    g_autoptr(SsGrid) second = mask_of(work, request, to);
    g_autoptr(SsImage) depth = ss_source_depth(work, request->small, from);
    if (!first || !second || !depth) {
        return -1;
    }
    const SsBounds before = ss_grid_bounds_above(first, 0.5F);
    const SsBounds after = ss_grid_bounds_above(second, 0.5F);
    if (ss_bounds_are_empty(before) || ss_bounds_are_empty(after)) {
        return ss_bounds_are_empty(before) == ss_bounds_are_empty(after) ? -1 : 1;
    }
    g_autoptr(SsGrid) inverse = ss_grid_from_image(depth, first->area);
    const SsViewPair views = ss_source_views(work, request->small, first->size, from, to);
    const SsPoint centre = centre_of(before);
    float least = G_MAXFLOAT;
    for (int step = 0; step < 3; step++) {
        const float row = before.bottom + (0.08F - 0.25F * (float)step) * ss_bounds_height(before);
        const SsSighting seen = ss_view_pair_carry(
            &views, centre.x, centre.y, ss_grid_sample(inverse, SS_DEPTH_INVERSE, (SsPoint){centre.x, row}));
        least = fminf(least, ss_point_distance((SsPoint){seen.x, seen.y}, centre_of(after)));
    }
    return fmaxf(least - 1, 0) / ss_bounds_side(before);
}

static SsRecord *measure(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const SsWindow shot = given->shot;
    const int apart = MIN(FRAMES_APART, shot.last - shot.first);
    float travels[TRIALS];
    size_t count = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const int from = shot.first + (shot.last - apart - shot.first) * trial / (TRIALS - 1);
        travels[count] = travel_between(work, given, from, from + apart);
        count += travels[count] >= 0;
    }
    const float travel = ss_percentile(travels, count, 0.7);
    return SS_RECORD_OF(travel);
}

bool ss_region_stands_still(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    if (region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT || region->carry == SS_CARRY_SCENE) {
        return true;
    }
    const SsSource small = ss_source_shrunk(input, PIXELS);
    const Request request = {&small, region, ss_source_shot(work, input, frame)};
    float travel = 0;
    SS_RECORD_TAKE(ss_cached(work, measure,
                             (SsRequest){.frame = request.shot.first,
                                         .variant = (int)region->carry,
                                         .key = ss_hash_text(small.key, region->text),
                                         .user = &request,
                                         .keeping = SS_KEEP_ON_DISK}),
                   travel);
    return travel < MOST_TRAVEL;
}
