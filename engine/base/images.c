#include "engine/base/images.h"

/* In sigmas. The 1 % that lies farther out is not worth its taps. */
#define BLUR_REACH 2.5F
/* Wider ones go through a smaller copy, so that they cost no more. */
#define WIDEST_DIRECT_BLUR 5.0F
/* A mean is taken on the host once halving has left no more elements than these. */
#define MEAN_ELEMENTS 4096

SsSize ss_image_size(const SsImage *image)
{
    return (SsSize){image->plane.width, image->plane.height};
}

SsPicture ss_picture_of(const SsImage *image)
{
    return (SsPicture){image->plane, image->levels};
}

SsPlane ss_plane_of(const SsImage *image)
{
    return image ? image->plane : (SsPlane){0};
}

SsImage *ss_floats_new(SsDevice *device, SsSize size, int layers)
{
    return ss_image_new(device, SS_ELEMENT_FLOAT, size.width, size.height, layers);
}

SsImage *ss_floats_filled(SsDevice *device, SsSize size, int layers, float value)
{
    SsImage *floats = ss_floats_new(device, size, layers);
    SS_LAUNCH_OVER(device, SsFill, size, .plane = floats->plane, .value = value);
    return floats;
}

SsImage *ss_floats_in(SsDevice *device, SsSize size, SsArea area, int layers)
{
    return ss_image_new_in(device, SS_ELEMENT_FLOAT, size.width, size.height, layers, area);
}

SsImage *ss_floats_like(const SsImage *image, int layers)
{
    return ss_floats_in(image->device, ss_image_size(image), image->plane.area, layers);
}

SsImage *ss_floats_zeroed_in(SsDevice *device, SsSize size, SsArea area, int layers)
{
    SsImage *floats = ss_floats_in(device, size, area, layers);
    SS_LAUNCH_IN(device, SsFill, area, .plane = floats->plane, .value = 0);
    return floats;
}

SsImage *ss_picture_in(SsDevice *device, SsSize size, SsArea area, SsLevels levels)
{
    SsImage *picture = ss_image_new_in(device, SS_ELEMENT_PIXEL, size.width, size.height, 1, area);
    picture->levels = levels;
    return picture;
}

SsImage *ss_picture_new(SsDevice *device, SsSize size, SsLevels levels)
{
    return ss_picture_in(device, size, ss_area_of(size), levels);
}

SsImage *ss_picture_shrunk(SsImage *picture, SsSize size)
{
    if (size.width == picture->plane.width && size.height == picture->plane.height) {
        return ss_image_ref(picture);
    }
    SsImage *small = ss_picture_new(picture->device, size, picture->levels);
    SS_LAUNCH_OVER(picture->device, SsShrinkPicture, size, .large = ss_picture_of(picture),
                   .small = ss_picture_of(small));
    return small;
}

static SsImage *split_picture(const SsImage *picture, int layers)
{
    SsImage *planes = ss_floats_like(picture, layers);
    SS_LAUNCH_IN(picture->device, SsSplitPicture, planes->plane.area, .picture = ss_picture_of(picture),
                 .planes = planes->plane);
    return planes;
}

SsImage *ss_picture_brightness(const SsImage *picture)
{
    return split_picture(picture, 1);
}

SsImage *ss_picture_opponent(const SsImage *picture)
{
    return split_picture(picture, 3);
}

SsImage *ss_floats_halved(const SsImage *floats, float outer)
{
    const SsSize size = ss_size_halved(ss_image_size(floats));
    SsImage *small =
        ss_floats_in(floats->device, size, ss_area_scaled(floats->plane.area, ss_image_size(floats), size),
                     floats->plane.layers);
    SS_LAUNCH_IN(floats->device, SsHalve, small->plane.area, .large = floats->plane, .small = small->plane,
                 .outer = outer);
    return small;
}

static SsImage *floats_round(const SsImage *floats, float margin)
{
    const SsSize size = ss_image_size(floats);
    return ss_floats_in(floats->device, size, ss_area_grown(floats->plane.area, margin, size),
                        floats->plane.layers);
}

/* NOLINTNEXTLINE(misc-no-recursion): each call halves the sigma. */
SsImage *ss_floats_blurred(const SsImage *floats, float sigma)
{
    if (sigma > WIDEST_DIRECT_BLUR && MIN(floats->plane.width, floats->plane.height) > 2) {
        /* Halving and enlarging blur a little too. */
        g_autoptr(SsImage) half = ss_floats_halved(floats, 0);
        ss_image_replace(&half, ss_floats_blurred(half, sqrtf(sigma * sigma - 1) / 2));
        return ss_floats_rescaled(half, ss_image_size(floats));
    }
    const int radius = (int)ceilf(BLUR_REACH * sigma);
    g_autoptr(SsImage) across = floats_round(floats, (float)radius);
    SsImage *blurred = ss_floats_like(across, floats->plane.layers);
    SS_LAUNCH_IN(floats->device, SsBlurLine, across->plane.area, .from = floats->plane, .to = across->plane,
                 .step_x = 1, .radius = radius, .sigma = sigma);
    SS_LAUNCH_IN(floats->device, SsBlurLine, across->plane.area, .from = across->plane, .to = blurred->plane,
                 .step_y = 1, .radius = radius, .sigma = sigma);
    return blurred;
}

SsImage *ss_floats_transposed(const SsImage *floats)
{
    const SsPlane from = floats->plane;
    SsImage *turned = ss_floats_new(floats->device, (SsSize){from.height, from.width}, from.layers);
    SS_LAUNCH(floats->device, SsTranspose, from.height, from.layers, .from = from, .to = turned->plane);
    return turned;
}

static size_t packed_row_bytes(const SsImage *image)
{
    return (size_t)ss_area_width(image->plane.area) * ss_element_size(image->element);
}

void *ss_image_read(const SsImage *image)
{
    const size_t layer_bytes = packed_row_bytes(image) * (size_t)ss_area_height(image->plane.area);
    char *elements = g_malloc_n((size_t)image->plane.layers, layer_bytes);
    int layer = 0;
    do {
        ss_image_download(image, layer, elements + (size_t)layer * layer_bytes,
                          (ptrdiff_t)packed_row_bytes(image));
    } while (++layer < image->plane.layers);
    return elements;
}

guint8 *ss_picture_read_for_screen(const SsImage *picture, const SsImage *light_table)
{
    const size_t count = (size_t)picture->plane.width * (size_t)picture->plane.height;
    g_autofree SsPixel *pixels = ss_image_read(picture);
    g_autofree float *light = light_table ? ss_image_read(light_table) : NULL;
    guint8 *bytes = g_malloc_n(count, 4);
    for (size_t i = 0; i < count; i++) {
        const SsColour stored = {{pixels[i].red, pixels[i].green, pixels[i].blue}};
        const SsColour colour = light ? ss_tone_map(ss_light_from_stored(light, stored))
                                      : ss_colour_from_stored(picture->levels, stored);
        SS_EACH_CHANNEL (c) {
            bytes[4 * i + (size_t)c] = (guint8)ss_clamp(colour.channel[c] + 0.5F, 0, 255);
        }
        bytes[4 * i + 3] = (guint8)(pixels[i].alpha >> 8);
    }
    return bytes;
}

void ss_image_write(SsImage *image, const void *elements)
{
    const size_t layer_bytes = packed_row_bytes(image) * (size_t)ss_area_height(image->plane.area);
    for (int layer = 0; layer < image->plane.layers; layer++) {
        ss_image_upload(image, layer, (const char *)elements + (size_t)layer * layer_bytes,
                        (ptrdiff_t)packed_row_bytes(image));
    }
}

void ss_image_replace(SsImage **slot, SsImage *image)
{
    ss_image_unref(*slot);
    *slot = image;
}

GPtrArray *ss_image_list_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)ss_image_unref);
}

SsImage *ss_picture_like(const SsImage *picture)
{
    return ss_picture_in(picture->device, ss_image_size(picture), picture->plane.area, picture->levels);
}

SsImage *ss_picture_enlarged(const SsImage *picture, SsSize size, bool bilinear)
{
    SsImage *large = ss_picture_new(picture->device, size, picture->levels);
    SS_LAUNCH_OVER(picture->device, SsEnlargePicture, size, .small = ss_picture_of(picture),
                   .large = ss_picture_of(large), .bilinear = bilinear);
    return large;
}

SsImage *ss_floats_resized_in(SsImage *floats, SsSize size, SsArea area)
{
    g_autoptr(SsImage) source = ss_image_ref(floats);
    while (source->plane.width >= 2 * size.width && source->plane.height >= 2 * size.height) {
        ss_image_replace(&source, ss_floats_halved(source, 0));
    }
    if (ss_sizes_are_equal(ss_image_size(source), size) &&
        memcmp(&source->plane.area, &area, sizeof area) == 0) {
        return g_steal_pointer(&source);
    }
    SsImage *resized = ss_floats_in(floats->device, size, area, floats->plane.layers);
    SS_LAUNCH_IN(floats->device, SsStretch, area, .from = source->plane, .to = resized->plane);
    return resized;
}

SsImage *ss_floats_resized(SsImage *floats, SsSize size)
{
    return ss_floats_resized_in(floats, size, ss_area_of(size));
}

SsImage *ss_floats_dilated(SsImage *floats, float radius)
{
    const int diagonal = (int)(fabsf(radius) * 0.293F);
    const int straight = (int)lroundf(fabsf(radius)) - 2 * diagonal;
    const int lines[4][3] = {{1, 0, straight}, {0, 1, straight}, {1, 1, diagonal}, {1, -1, diagonal}};
    const SsSize size = ss_image_size(floats);
    const SsArea area = ss_area_grown(floats->plane.area, fmaxf(radius, 0), size);
    floats = ss_image_ref(floats);
    for (int i = 0; i < 4 && lines[i][2] > 0; i++) {
        SsImage *grown = ss_floats_in(floats->device, size, area, 1);
        SS_LAUNCH_IN(floats->device, SsDilateLine, area, .from = floats->plane, .to = grown->plane,
                     .step_x = lines[i][0], .step_y = lines[i][1], .radius = lines[i][2],
                     .sign = radius < 0 ? -1.0F : 1.0F);
        ss_image_replace(&floats, grown);
    }
    return floats;
}

SsImage *ss_floats_without_holes(SsImage *weighted)
{
    g_autoptr(GPtrArray) levels = ss_image_list_new();
    const SsImage local = ss_image_local(weighted);
    for (const SsImage *last = &local; last->plane.width > 1 || last->plane.height > 1;
         last = g_ptr_array_index(levels, levels->len - 1)) {
        g_ptr_array_add(levels, ss_floats_halved(last, 0.125F));
    }
    SsImage *filled = NULL;
    for (guint i = levels->len + 1; i-- > 0;) {
        const SsImage *level = i ? g_ptr_array_index(levels, i - 1) : &local;
        SsImage *finer = ss_floats_new(level->device, ss_image_size(level), level->plane.layers - 1);
        SS_LAUNCH_OVER(level->device, SsFillHoles, level->plane, .weighted = level->plane,
                       .coarse = ss_plane_of(filled), .filled = finer->plane, .gain = 1 + (float)i);
        ss_image_replace(&filled, finer);
    }
    return ss_image_placed(filled, weighted);
}

float ss_floats_mean(SsImage *floats, int layer)
{
    const SsImage local = ss_image_local(floats);
    g_autoptr(SsImage) halved = NULL;
    const SsImage *small = &local;
    for (; small->plane.width * small->plane.height > MEAN_ELEMENTS; small = halved) {
        ss_image_replace(&halved, ss_floats_halved(small, 0));
    }
    g_autofree float *values = ss_image_read(small);
    const int count = small->plane.width * small->plane.height;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        sum += values[layer * count + i];
    }
    return sum / (float)count;
}

SsImage *ss_mask_without(SsImage *mask, const SsImage *cut)
{
    if (!cut) {
        return ss_image_ref(mask);
    }
    SsImage *result = ss_floats_like(mask, 1);
    SS_LAUNCH_IN(mask->device, SsMaskCut, mask->plane.area, .mask = mask->plane, .cut = cut->plane,
                 .result = result->plane);
    return result;
}

SsImage *ss_mask_inverted(const SsImage *mask)
{
    SsImage *inverted = ss_floats_zeroed_in(mask->device, ss_image_size(mask), mask->plane.area, 1);
    SS_LAUNCH_IN(mask->device, SsMaskUnite, mask->plane.area, .mask = inverted->plane, .part = mask->plane,
                 .gain = 1, .inverted = true);
    return inverted;
}

void ss_picture_paste(SsImage *picture, const SsImage *patch)
{
    SS_LAUNCH_IN(picture->device, SsCopyPicture, ss_area_within(picture->plane.area, patch->plane.area),
                 .from = ss_picture_of(patch), .to = ss_picture_of(picture));
}

SsImage ss_image_local(const SsImage *image)
{
    return (SsImage){ss_plane_local(image->plane), image->levels, image->element, image->device};
}

SsImage *ss_image_placed(SsImage *local, const SsImage *like)
{
    g_assert(local);
    local->plane.width = like->plane.width;
    local->plane.height = like->plane.height;
    local->plane.area = like->plane.area;
    return local;
}

SsImage ss_image_layers(const SsImage *floats, int first, int count)
{
    return (SsImage){ss_plane_layers(floats->plane, first, count), .element = floats->element,
                     .device = floats->device};
}

SsImage *ss_floats_rescaled(SsImage *floats, SsSize size)
{
    return ss_floats_resized_in(floats, size,
                                ss_area_scaled(floats->plane.area, ss_image_size(floats), size));
}

SsImage *ss_mask_empty(SsDevice *device, SsSize size)
{
    return ss_floats_zeroed_in(device, size, ss_area_round((SsBounds){0}, size), 1);
}

SsImage *ss_masks_united(const SsImage *a, const SsImage *b, float gain)
{
    const SsArea area = a ? ss_area_united(a->plane.area, b->plane.area) : b->plane.area;
    SsImage *united = ss_floats_zeroed_in(b->device, ss_image_size(b), area, 1);
    for (int i = a ? 0 : 1; i < 2; i++) {
        SS_LAUNCH_IN(b->device, SsMaskUnite, (i ? b : a)->plane.area, .mask = united->plane,
                     .part = (i ? b : a)->plane, .gain = i ? gain : 1);
    }
    return united;
}
