#include "engine/frames/distrust.h"

#include "engine/frames/letterbox.h"
#include "engine/frames/raster.h"

/* Of the width: half a tracker's window. */
#define DISTRUST_MARGIN 0.008F

SsImage *ss_distrusted_pixels(SsWork *work, int frame, SsSize size)
{
    const GPtrArray *regions = ss_scene_given(work->scene)->distrusted;
    g_autoptr(SsImage) mask = regions ? ss_floats_filled(work->device, size, 1, 0) : NULL;
    for (guint i = 0; regions && i < regions->len && ss_work_continues(work); i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        g_autoptr(SsImage) part = region->subject ? NULL : ss_raster_region(work, region, frame, size);
        if (part) {
            ss_raster_unite(work, &mask, part, region);
        }
    }
    ss_image_replace(&mask, ss_mask_with_bars(work, ss_scene_decoded(work->scene), size, frame, mask));
    return mask ? ss_floats_dilated(mask, DISTRUST_MARGIN * (float)size.width) : NULL;
}
