#include "engine/effects/aperture/behind.h"

#include "engine/gather/inpaint.h"
#include "engine/gather/static_warp.h"

/* Of the width: the fringe of a mover that its matte may miss. */
#define FRINGE 0.002F

/* With no `optic`, of all the bodies. NULL for none. */
static SsImage *hole_of(const GArray *bodies, const SsOptic *optic)
{
    g_autoptr(SsImage) all = NULL;
    for (const SsBody *body = (SsBody *)bodies->data; body < (SsBody *)bodies->data + bodies->len; body++) {
        if (!optic || ss_body_is_see_through(body, optic)) {
            ss_image_replace(&all, ss_masks_united(all, body->matte, 8));
        }
    }
    return all ? ss_floats_dilated(all, fmaxf(FRINGE * (float)all->plane.width, 1)) : NULL;
}

static SsImage *sample_frames(SsWork *work, const SsLensLayers *layers, SsStaticAligner start,
                              const SsCast *cast, SsWindow window)
{
    g_auto(SsViews) views = {0};
    const int frame = start.target;
    for (int side = 0; side < 2; side++) {
        g_auto(SsStaticAligner) aligner = start;
        const int end = side ? window.last : window.first;
        for (int step = 1, last = frame; step <= 2; step++) {
            const int source = frame + (end - frame) * step * step / 4;
            g_autoptr(GArray) bodies =
                source != last ? ss_bodies_on(work, cast, source, start.frames->size) : NULL;
            g_autoptr(SsImage) mask = bodies ? hole_of(bodies, NULL) : NULL;
            if (bodies) {
                ss_views_add(&views, source, ss_static_aligner_warp(work, &aligner, source, mask), 1,
                             step == 1 ? 1 : 0.2F);
            }
            last = source;
        }
    }
    return ss_views_consensus(&views, work->device, ss_image_size(layers->picture), start.area);
}

SsImage *ss_world_behind(SsWork *work, const SsLensLayers *layers, const SsOptic *optic,
                         const SsSource *input, const SsCast *cast, int frame, SsWindow window)
{
    g_autoptr(SsImage) soft_hole = hole_of(layers->bodies, optic);
    if (!soft_hole) {
        return ss_image_ref(layers->picture);
    }
    const SsSize size = ss_image_size(layers->picture);
    const SsArea area = ss_area_grown(soft_hole->plane.area, 8, size);
    g_autoptr(SsImage) hole = ss_masks_united(NULL, soft_hole, 1000);
    ss_image_replace(&hole, ss_floats_resized_in(hole, size, area));
    g_autoptr(SsImage) all = hole_of(layers->bodies, NULL);
    g_autoptr(SsImage) depth =
        window.last > window.first ? ss_depth_behind_movers(work, input, layers->bodies, frame) : NULL;
    g_autoptr(SsImage) behind =
        depth ? sample_frames(
                    work, layers,
                    (SsStaticAligner){input, frame, depth, all,
                                      .key = ss_cast_hash(cast) + ss_hash_bytes(0, &area, sizeof area),
                                      .area = area},
                    cast, window)
              : ss_floats_zeroed_in(work->device, size, area, 4);
    g_autoptr(SsImage) no_seam = ss_floats_zeroed_in(work->device, size, area, 3);
    SS_LAUNCH_IN(work->device, SsSeamMend, area, .original = ss_picture_of(layers->picture),
                 .hole = hole->plane, .behind = behind->plane, .seam = no_seam->plane,
                 .patched = behind->plane);
    ss_image_replace(&behind, ss_floats_without_holes(behind));
    return ss_picture_filled(layers->picture, behind, hole, 1);
}
