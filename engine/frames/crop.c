#include "engine/frames/crop.h"

#include "engine/frames/decoded.h"

#define MOST_TAPS 4
#define LEAST_MARGIN 6.0F

static SsGrid *crop(const SsImage *picture, SsBounds whole, SsBounds area, SsSize size, int layers)
{
    const float across = (float)picture->plane.width / ss_bounds_width(whole);
    const float down = (float)picture->plane.height / ss_bounds_height(whole);
    const float step_x = ss_bounds_width(area) * across / (float)size.width;
    const float step_y = ss_bounds_height(area) * down / (float)size.height;
    g_autoptr(SsImage) colours = ss_floats_new(picture->device, size, layers);
    SS_LAUNCH_OVER(picture->device, SsCropPicture, size, .picture = ss_picture_of(picture),
                   .colours = colours->plane, .left = (area.left - whole.left) * across,
                   .top = (area.top - whole.top) * down, .step_x = step_x, .step_y = step_y,
                   .taps = (int)ss_clamp(fmaxf(step_x, step_y) + 0.6F, 1, MOST_TAPS));
    return ss_grid_from_image(colours, area);
}

SsGrid *ss_crop_picture_to_grid(const SsImage *picture, SsBounds whole, SsBounds area, SsSize size)
{
    return crop(picture, whole, area, size, 3);
}

SsGrid *ss_crop_picture_with_alpha(const SsImage *picture, SsBounds area, SsSize size)
{
    return crop(picture, ss_bounds_of_size(ss_image_size(picture)), area, size, 4);
}

SsBounds ss_work_picture_bounds(const SsWork *work)
{
    return ss_bounds_of_size(ss_scene_info(work->scene)->size);
}

SsGrid *ss_crop_footage(SsWork *work, int frame, SsBounds area, SsSize size)
{
    const SsSource *decoded = ss_scene_decoded(work->scene);
    g_autoptr(SsImage) picture =
        ss_source_picture_in(work, decoded, frame, ss_area_round(ss_bounds_grown(area, 3), decoded->size));
    return picture ? ss_crop_picture_to_grid(picture, ss_work_picture_bounds(work), area, size)
                   : ss_grid_new(size, 3, area);
}

SsBounds ss_crop_round(const SsWork *work, SsBounds bounds, float margin)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    const SsBounds grown = ss_bounds_grown(
        bounds, fmaxf(margin * ss_bounds_side(ss_bounds_within(bounds, picture)), LEAST_MARGIN));
    const SsBounds area = ss_bounds_within(
        (SsBounds){floorf(grown.left), floorf(grown.top), ceilf(grown.right), ceilf(grown.bottom)}, picture);
    return ss_bounds_are_empty(area) ? picture : area;
}
