#include "engine/effects/remove/shadow.h"

#define BROAD_PIXELS 15000

static SsImage *weighted_colours(const SsImage *picture, const SsImage *weights)
{
    SsImage *sums = ss_floats_filled(picture->device, ss_image_size(picture), 4, 0);
    SS_LAUNCH_OVER(picture->device, SsAddWeighted, sums->plane, ss_picture_of(picture), ss_plane_of(weights),
                   sums->plane);
    return sums;
}

SsImage *ss_shadow_lifted(SsImage *picture, SsImage *mask, float reach)
{
    const SsSize size = ss_size_within(ss_image_size(picture), BROAD_PIXELS);
    g_autoptr(SsImage) zone = ss_floats_resized(mask, size);
    const float width = sqrtf(ss_floats_mean(zone, 0) * (float)size.width * (float)size.height);
    if (width * reach < 1) {
        return ss_image_ref(picture);
    }
    ss_image_replace(&zone, ss_floats_dilated(zone, width * reach));
    ss_image_replace(&zone, ss_floats_blurred(zone, fmaxf(0.15F * width * reach, 0.5F)));
    g_autoptr(SsImage) outside = ss_mask_inverted(zone);
    g_autoptr(SsImage) small = ss_picture_shrunk(picture, size);
    g_autoptr(SsImage) shaded = weighted_colours(small, NULL);
    g_autoptr(SsImage) lit = weighted_colours(small, outside);
    const float sigma = fmaxf(0.04F * width, 0.6F);
    ss_image_replace(&shaded, ss_floats_blurred(shaded, sigma));
    ss_image_replace(&lit, ss_floats_without_holes(lit));
    ss_image_replace(&lit, ss_floats_blurred(lit, sigma));
    SsImage *result = ss_picture_like(picture);
    SS_LAUNCH_OVER(picture->device, SsLiftShadow, result->plane, ss_picture_of(picture),
                   ss_picture_of(result), shaded->plane, lit->plane, zone->plane);
    return result;
}
