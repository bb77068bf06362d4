#include "engine/frames/cropped.h"

static SsFrame *cropped_frame(SsWork *work, const SsSource *source, int frame,
                              SsKeeping keeping G_GNUC_UNUSED)
{
    g_autoptr(SsImage) whole = ss_source_picture_in(work, source->input, frame, source->crop);
    if (!whole) {
        return NULL;
    }
    SsImage *picture = ss_picture_in(work->device, source->input->size, source->crop, whole->levels);
    ss_picture_paste(picture, whole);
    picture->plane = ss_plane_local(picture->plane);
    return ss_frame_of_picture(picture);
}

SsImage *ss_depth_cropped(const SsImage *depth, SsSize size, SsBounds bounds)
{
    g_autoptr(SsGrid) whole = ss_grid_from_image(depth, ss_bounds_of_size(size));
    g_autoptr(SsGrid) part = ss_grid_new(ss_bounds_cells(bounds, ss_grid_cells(whole), ss_grid_step(whole)),
                                         SS_DEPTH_LAYERS, bounds);
    for (int layer = 0; layer < SS_DEPTH_LAYERS; layer++) {
        SS_EACH_CELL (part, x, y) {
            *ss_grid_at(part, layer, x, y) = ss_grid_sample(whole, layer, ss_grid_position(part, x, y));
        }
    }
    return ss_grid_to_image(part, depth->device);
}

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    const SsSource *source = request.source;
    g_autoptr(SsImage) depth = ss_source_depth(work, source->input, request.frame);
    return depth ? ss_depth_cropped(depth, source->input->size, ss_bounds_of_area(source->crop)) : NULL;
}

static SsImage *cropped_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached_image(work, make_depth, (SsRequest){source, frame});
}

static SsSolvedFrame cropped_solved(SsWork *work, const SsSource *source, int frame)
{
    SsSolvedFrame solved = ss_source_solved(work, source->input, frame);
    solved.camera = ss_camera_resized(solved.camera, source->input->size);
    solved.camera.lens.centre_x -= (float)source->crop.left;
    solved.camera.lens.centre_y -= (float)source->crop.top;
    solved.camera.lens.width = source->size.width;
    solved.camera.lens.height = source->size.height;
    return solved;
}

SsSource ss_source_cropped(const SsSource *input, SsArea area)
{
    static const SsSourceType type = {cropped_frame, cropped_depth, cropped_solved};
    SsSource source = ss_source_derived(input, &type, "cropped");
    source.key = ss_hash_bytes(source.key, &area, sizeof area);
    source.size = (SsSize){ss_area_width(area), ss_area_height(area)};
    source.crop = area;
    return source;
}
