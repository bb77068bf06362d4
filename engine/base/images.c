#include "engine/base/images.h"

SsSize ss_image_size(const SsImage *image) { return (SsSize){image->plane.width, image->plane.height}; }

SsSize ss_size_within(SsSize size, int pixels)
{
    const double scale = fmin(1, sqrt(pixels / ((double)size.width * size.height)));
    return (SsSize){MAX(1, (int)lround(size.width * scale)), MAX(1, (int)lround(size.height * scale))};
}

SsSize ss_size_halved(SsSize size) { return (SsSize){(size.width + 1) / 2, (size.height + 1) / 2}; }

SsPicture ss_picture_of(const SsImage *image) { return (SsPicture){image->plane, image->levels}; }

SsPlane ss_plane_of(const SsImage *image) { return image ? image->plane : (SsPlane){0}; }

SsImage *ss_floats_new(SsDevice *device, SsSize size, int layers) { return ss_image_new(device, SS_ELEMENT_FLOAT, size.width, size.height, layers); }

SsImage *ss_floats_filled(SsDevice *device, SsSize size, int layers, float value)
{
    SsImage *floats = ss_floats_new(device, size, layers);
    SS_LAUNCH_OVER(device, SsFill, size, floats->plane, value);
    return floats;
}

SsImage *ss_picture_new(SsDevice *device, SsSize size, SsLevels levels)
{
    SsImage *picture = ss_image_new(device, SS_ELEMENT_PIXEL, size.width, size.height, 1);
    picture->levels = levels;
    return picture;
}

SsImage *ss_picture_shrunk(SsImage *picture, SsSize size)
{
    if (size.width == picture->plane.width && size.height == picture->plane.height) {
        return ss_image_ref(picture);
    }
    SsImage *small = ss_picture_new(picture->device, size, picture->levels);
    SS_LAUNCH_OVER(picture->device, SsShrinkPicture, size, ss_picture_of(picture), ss_picture_of(small));
    return small;
}

static SsImage *split_picture(const SsImage *picture, int layers)
{
    SsImage *planes = ss_floats_new(picture->device, ss_image_size(picture), layers);
    SS_LAUNCH_OVER(picture->device, SsSplitPicture, planes->plane, ss_picture_of(picture), planes->plane);
    return planes;
}

SsImage *ss_picture_brightness(const SsImage *picture) { return split_picture(picture, 1); }
SsImage *ss_picture_opponent(const SsImage *picture) { return split_picture(picture, 3); }

SsImage *ss_floats_halved(const SsImage *floats, float outer)
{
    SsImage *small = ss_floats_new(floats->device, ss_size_halved(ss_image_size(floats)), floats->plane.layers);
    SS_LAUNCH_OVER(floats->device, SsHalve, small->plane, floats->plane, small->plane, outer);
    return small;
}

static SsImage *blur_line(const SsImage *floats, int step_x, int step_y, float sigma)
{
    SsImage *blurred = ss_floats_new(floats->device, ss_image_size(floats), floats->plane.layers);
    SS_LAUNCH_OVER(floats->device, SsBlurLine, floats->plane, floats->plane, blurred->plane, step_x, step_y, (int)ceilf(2.5F * sigma), sigma);
    return blurred;
}

SsImage *ss_floats_blurred(const SsImage *floats, float sigma)
{
    g_autoptr(SsImage) across = blur_line(floats, 1, 0, sigma);
    return blur_line(across, 0, 1, sigma);
}

SsImage *ss_floats_transposed(const SsImage *floats)
{
    const SsPlane from = floats->plane;
    SsImage *turned = ss_floats_new(floats->device, (SsSize){from.height, from.width}, from.layers);
    SS_LAUNCH(floats->device, SsTranspose, from.height, from.layers, from, turned->plane);
    return turned;
}

static size_t packed_row_bytes(const SsImage *image) { return (size_t)image->plane.width * ss_element_size(image->element); }

void *ss_image_read(const SsImage *image)
{
    const size_t layer_bytes = packed_row_bytes(image) * (size_t)image->plane.height;
    char *elements = g_malloc_n((size_t)image->plane.layers, layer_bytes);
    for (int layer = 0; layer < image->plane.layers; layer++) {
        ss_image_download(image, layer, elements + (size_t)layer * layer_bytes, (ptrdiff_t)packed_row_bytes(image));
    }
    return elements;
}

void ss_image_write(SsImage *image, const void *elements)
{
    const size_t layer_bytes = packed_row_bytes(image) * (size_t)image->plane.height;
    for (int layer = 0; layer < image->plane.layers; layer++) {
        ss_image_upload(image, layer, (const char *)elements + (size_t)layer * layer_bytes, (ptrdiff_t)packed_row_bytes(image));
    }
}

void ss_image_replace(SsImage **slot, SsImage *image)
{
    ss_image_unref(*slot);
    *slot = image;
}
