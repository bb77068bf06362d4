#include "engine/motion/drift.h"

#define SEARCH_PIXELS 9000
/* Of the width. */
#define WIDEST_SHIFT 0.2F
#define LEAST_OVERLAP 0.15F

/* Brightness without its broad shading; NaN where it must not be compared. */
static float *read_detail(const SsImage *picture, const SsImage *mask)
{
    const SsSize size = ss_image_size(picture);
    g_autoptr(SsImage) brightness = ss_picture_brightness(picture);
    g_autoptr(SsImage) broad = ss_floats_blurred(brightness, 5);
    g_autoptr(SsImage) small = mask ? ss_floats_resized((SsImage *)mask, size) : NULL;
    g_autofree float *shading = ss_image_read(broad);
    g_autofree float *masked = small ? ss_image_read(small) : NULL;
    g_autofree SsPixel *pixels = ss_image_read(picture);
    float *detail = ss_image_read(brightness);
    for (int i = 0; i < size.width * size.height; i++) {
        detail[i] =
            pixels[i].alpha > UINT16_MAX / 2 && !(masked && masked[i] > 0) ? detail[i] - shading[i] : NAN;
    }
    return detail;
}

static float correlation_at(const float *target, const float *source, SsSize size, int across, int down)
{
    float sums[4] = {0};
    for (int y = MAX(0, -down); y < MIN(size.height, size.height - down); y += 2) {
        for (int x = MAX(0, -across); x < MIN(size.width, size.width - across); x++) {
            const float a = target[y * size.width + x];
            const float b = source[(y + down) * size.width + x + across];
            if (!isnan(a + b)) {
                sums[0] += 2;
                sums[1] += a * b;
                sums[2] += a * a;
                sums[3] += b * b;
            }
        }
    }
    return sums[0] > LEAST_OVERLAP * (float)size.width * (float)size.height
               ? sums[1] / sqrtf(sums[2] * sums[3] + 1)
               : 0;
}

SsPoint ss_drift_between(SsWork *work, SsFramePair pair, const SsImage *depth, const SsImage *target_mask,
                         const SsImage *source_mask)
{
    g_autoptr(SsImage) target = ss_source_thumbnail(work, pair.frames, pair.target, SEARCH_PIXELS);
    g_autoptr(SsImage) source = ss_source_thumbnail(work, pair.frames, pair.source, SEARCH_PIXELS);
    if (!source) {
        return (SsPoint){0, 0};
    }
    const SsSize size = ss_image_size(target);
    g_autoptr(SsImage) warped = ss_picture_like(target);
    SS_LAUNCH_OVER(work->device, SsWarpStatic, size, .source = ss_picture_of(source), .depth = depth->plane,
                   .views = ss_source_views(work, pair.frames, size, pair.target, pair.source),
                   .source_mask = ss_plane_of(source_mask), .warped = ss_picture_of(warped));
    g_autofree float *wanted = read_detail(target, target_mask);
    g_autofree float *found = read_detail(warped, NULL);
    const int reach = (int)(WIDEST_SHIFT * (float)size.width);
    const float scale = (float)pair.frames->size.width / (float)size.width;
    float best = fmaxf(correlation_at(wanted, found, size, 0, 0) + 0.1F, 0.4F);
    SsPoint shift = {0, 0};
    for (int down = -reach; down <= reach; down++) {
        for (int across = -reach; across <= reach; across++) {
            /* A repeating pattern fits at many shifts, of which the least is likeliest. */
            const float score = correlation_at(wanted, found, size, across, down) -
                                0.05F * hypotf((float)across, (float)down) / (float)MAX(reach, 1);
            shift = score > best ? (SsPoint){(float)across * scale, (float)down * scale} : shift;
            best = fmaxf(score, best);
        }
    }
    return shift;
}
