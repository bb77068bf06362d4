#include "engine/media/frame.h"

const SsColourFormat ss_opponent_planes = {.bits = 16, .opponent = true};

/* The shares of red and blue in luma. What is still untagged here is small, and so BT.601. */
static void luma_shares(enum AVColorSpace matrix, double *red, double *blue)
{
    static const struct {
        enum AVColorSpace matrix;
        double red, blue;
    } known[] = {{AVCOL_SPC_BT709, 0.2126, 0.0722},
                 {AVCOL_SPC_BT2020_NCL, 0.2627, 0.0593},
                 {AVCOL_SPC_BT2020_CL, 0.2627, 0.0593},
                 {AVCOL_SPC_SMPTE240M, 0.212, 0.087},
                 {AVCOL_SPC_FCC, 0.30, 0.11}};
    *red = 0.299;
    *blue = 0.114;
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (known[i].matrix == matrix) {
            *red = known[i].red;
            *blue = known[i].blue;
        }
    }
}

static bool is_full_range(const SsColourFormat *format)
{
    return format->rgb || format->range == AVCOL_RANGE_JPEG;
}

/* A channel's code for black, and its codes for each of the 255 steps to white. */
static SsLevels levels_of(const SsFrameFormat *frame, int channel, bool is_grey)
{
    const SsColourFormat *format = &frame->colour;
    if (format->opponent && channel < SS_FRAME_ALPHA) {
        return (SsLevels){32768 + (channel ? 0 : frame->levels.black), frame->levels.step};
    }
    const double unit = 1 << (format->bits - 8);
    const bool is_full = is_full_range(format) || channel == SS_FRAME_ALPHA;
    const bool is_chroma = (channel == 1 || channel == 2) && !format->rgb && !is_grey;
    return (SsLevels){(float)((is_chroma ? 128 : (is_full ? 0 : 16)) * unit),
                      (float)((is_full ? (1 << format->bits) - 1 : (is_chroma ? 224 : 219) * unit) / 255)};
}

static void set_matrix(SsCodedPlanes *coded, const SsFrameFormat *frame, bool is_grey, bool decoding)
{
    const SsColourFormat *format = &frame->colour;
    const bool plain = format->rgb || is_grey;
    double red;
    double blue;
    luma_shares(format->matrix, &red, &blue);
    const double green = 1 - red - blue;
    const double identity[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    const double to_rgb[9] = {
        1, 0, 2 - 2 * red, 1, -blue * (2 - 2 * blue) / green, -red * (2 - 2 * red) / green, 1, 2 - 2 * blue,
        0};
    const double to_yuv[9] = {red,
                              green,
                              blue,
                              -red / (2 - 2 * blue),
                              -green / (2 - 2 * blue),
                              0.5,
                              0.5,
                              -green / (2 - 2 * red),
                              -blue / (2 - 2 * red)};
    /* Scaled so that its first channel is brightness. */
    const double warmth = sqrt(1.5);
    const double tint = sqrt(0.5);
    const double from_opponent[9] = {1, warmth, tint, 1, 0, -2 * tint, 1, -warmth, tint};
    const double to_opponent[9] = {1.0 / 3,     1.0 / 3,  1.0 / 3,       warmth / 3, 0,
                                   -warmth / 3, tint / 3, -2 * tint / 3, tint / 3};
    const double *const mixes[2][2] = {{to_yuv, to_rgb}, {to_opponent, from_opponent}};
    const double *mix = plain ? identity : mixes[format->opponent][decoding];
    for (int channel = 0; channel < 3; channel++) {
        const double span = (double)levels_of(frame, channel, is_grey).step;
        const double zero = (double)levels_of(frame, channel, is_grey).black;
        for (int colour = 0; colour < 3; colour++) {
            if (decoding) {
                coded->matrix[3 * colour + channel] = (float)(mix[3 * colour + channel] / span);
                coded->offset[colour] -= (float)(mix[3 * colour + channel] / span * zero);
            } else {
                coded->matrix[3 * channel + colour] = (float)(mix[3 * channel + colour] * span);
                coded->offset[channel] = (float)zero;
            }
        }
    }
}

SsCodedPlanes ss_frame_planes(const SsFrame *frame, bool decoding)
{
    const SsColourFormat *format = &ss_frame_format(frame)->colour;
    SsCodedPlanes coded = {.deep = format->bits > 8,
                           .halved_x = format->halved_x,
                           .halved_y = format->halved_y,
                           .largest = (float)((1 << format->bits) - 1)};
    set_matrix(&coded, ss_frame_format(frame), !frame->images[1], decoding);
    for (int i = 0; i <= SS_FRAME_ALPHA; i++) {
        coded.planes[i] = ss_plane_of(frame->images[frame->images[i] || i == SS_FRAME_ALPHA ? i : 0]);
    }
    return coded;
}

SsFrame *ss_frame_new(SsDevice *device, const SsFrameFormat *format)
{
    SsFrame *frame = SS_RECORD_OF(*format);
    const SsColourFormat *colour = &format->colour;
    for (int i = 0; i < (colour->alpha ? 4 : 3); i++) {
        const bool is_chroma = i == 1 || i == 2;
        frame->images[i] =
            ss_image_new(device, colour->bits > 8 ? SS_ELEMENT_WORD : SS_ELEMENT_BYTE,
                         AV_CEIL_RSHIFT(format->size.width, is_chroma ? colour->halved_x : 0),
                         AV_CEIL_RSHIFT(format->size.height, is_chroma ? colour->halved_y : 0), 1);
    }
    return frame;
}

SsFrame *ss_frame_of_picture(SsImage *picture)
{
    SsFrame *frame =
        picture ? SS_RECORD_OF(((SsFrameFormat){ss_image_size(picture), picture->levels})) : NULL;
    if (frame) {
        frame->images[SS_FRAME_PATCH] = picture;
    }
    return frame;
}

/* Over pairs of pixels. */
static SsArea pairs_in(SsArea area, int halved_y)
{
    return (SsArea){area.left / 2, area.top >> halved_y, ss_divide_up(area.right, 2),
                    AV_CEIL_RSHIFT(area.bottom, halved_y)};
}

static SsDevice *device_of(const SsFrame *frame)
{
    const SsImage *any = frame->images[frame->images[0] ? 0 : SS_FRAME_PATCH];
    g_assert(any);
    return any->device;
}

static SsImage *new_picture(const SsFrame *frame, SsArea area)
{
    const SsImage *patch = frame->images[SS_FRAME_PATCH];
    SsDevice *device = device_of(frame);
    SsImage *picture =
        ss_picture_in(device, ss_frame_format(frame)->size, area, ss_frame_format(frame)->levels);
    if (frame->images[0]) {
        SS_LAUNCH_IN(device, SsDecodeColour, pairs_in(area, 0), .coded = ss_frame_planes(frame, true),
                     .picture = ss_picture_of(picture));
    }
    if (patch) {
        ss_picture_paste(picture, patch);
    }
    return picture;
}

SsImage *ss_frame_picture(const SsFrame *frame, SsArea area)
{
    SsImage *patch = frame->images[SS_FRAME_PATCH];
    return patch && ss_area_covers(patch->plane.area, area) ? ss_image_ref(patch) : new_picture(frame, area);
}

SsFrame *ss_frame_patched(const SsFrame *frame, SsImage *patch)
{
    const SsImage *earlier = frame->images[SS_FRAME_PATCH];
    SsFrame *patched = SS_RECORD_OF(*ss_frame_format(frame));
    for (int i = 0; i < SS_FRAME_PATCH; i++) {
        patched->images[i] = frame->images[i] ? ss_image_ref(frame->images[i]) : NULL;
    }
    if (earlier && !ss_area_covers(patch->plane.area, earlier->plane.area)) {
        patched->images[SS_FRAME_PATCH] =
            new_picture(frame, ss_area_united(earlier->plane.area, patch->plane.area));
        ss_picture_paste(patched->images[SS_FRAME_PATCH], patch);
    } else {
        patched->images[SS_FRAME_PATCH] = ss_image_ref(patch);
    }
    return patched;
}

/* Whether only their depth differs, so that each plane can be converted by itself. */
static bool planes_correspond(const SsFrame *frame, const SsColourFormat *to)
{
    const SsColourFormat *from = &ss_frame_format(frame)->colour;
    double shares[2][2];
    luma_shares(from->matrix, &shares[0][0], &shares[0][1]);
    luma_shares(to->matrix, &shares[1][0], &shares[1][1]);
    return frame->images[1] && from->rgb == to->rgb && from->opponent == to->opponent &&
           from->halved_x == to->halved_x && from->halved_y == to->halved_y &&
           (from->rgb || shares[0][0] == shares[1][0]) && is_full_range(from) == is_full_range(to) &&
           (frame->images[SS_FRAME_ALPHA] || !to->alpha);
}

SsFrame *ss_frame_recoded(const SsFrame *frame, const SsColourFormat *colour)
{
    const SsFrameFormat *format = ss_frame_format(frame);
    SsImage *patch = frame->images[SS_FRAME_PATCH];
    const bool corresponds = planes_correspond(frame, colour);
    if (corresponds && !patch && format->colour.bits == colour->bits) {
        return ss_record_ref(frame);
    }
    SsDevice *device = device_of(frame);
    SsFrame *recoded = ss_frame_new(device, &(SsFrameFormat){format->size, format->levels, *colour});
    const SsCodedPlanes to = ss_frame_planes(recoded, false);
    for (int i = 0; corresponds && i < (colour->alpha ? 4 : 3); i++) {
        const SsLevels levels[2] = {levels_of(format, i, false),
                                    levels_of(ss_frame_format(recoded), i, false)};
        const float gain = levels[1].step / levels[0].step;
        SS_LAUNCH_OVER(device, SsRecodePlane, to.planes[i], .from = ss_frame_planes(frame, true), .to = to,
                       .channel = i, .gain = gain, .offset = levels[1].black - gain * levels[0].black);
    }
    g_autoptr(SsImage) picture = corresponds ? (patch ? ss_image_ref(patch) : NULL)
                                             : ss_frame_picture(frame, ss_area_of(format->size));
    if (picture) {
        SS_LAUNCH_IN(device, SsEncodeColour, pairs_in(picture->plane.area, colour->halved_y),
                     .picture = ss_picture_of(picture), .coded = to);
    }
    return recoded;
}

SsFrame *ss_frame_upright(const SsFrame *stored, SsOrientation orientation)
{
    if (!orientation.transposed && !orientation.mirrored_x && !orientation.mirrored_y) {
        return ss_record_ref(stored);
    }
    SsFrameFormat format = *ss_frame_format(stored);
    const SsSize size = format.size;
    format.size = orientation.transposed ? (SsSize){size.height, size.width} : size;
    /* Chroma samples would change their shape or their place. */
    if (stored->images[SS_FRAME_PATCH] || !stored->images[1] || (size.width & format.colour.halved_x) ||
        (size.height & format.colour.halved_y) ||
        (orientation.transposed && format.colour.halved_x != format.colour.halved_y)) {
        g_autoptr(SsImage) picture = ss_frame_picture(stored, ss_area_of(size));
        SsImage *upright = ss_picture_new(picture->device, format.size, format.levels);
        SS_LAUNCH_OVER(picture->device, SsTurnUpright, format.size, .stored = picture->plane,
                       .upright = upright->plane, .orientation = orientation);
        return ss_frame_of_picture(upright);
    }
    SsFrame *upright = ss_frame_new(stored->images[0]->device, &format);
    for (int i = 0; upright->images[i]; i++) {
        SS_LAUNCH_OVER(upright->images[i]->device, SsTurnPlane, upright->images[i]->plane,
                       .stored = stored->images[i]->plane, .upright = upright->images[i]->plane,
                       .deep = format.colour.bits > 8, .orientation = orientation);
    }
    return upright;
}

SsChannel ss_frame_channel(const SsFrame *frame, int channel)
{
    const SsLevels levels = levels_of(ss_frame_format(frame), channel, !frame->images[1]);
    return (SsChannel){frame->images[channel]->plane,
                       {levels.black, levels.step * SS_ROOT_THIRD},
                       ss_frame_format(frame)->colour.bits > 8};
}

bool ss_frame_has_luma(const SsFrame *frame)
{
    return !frame->images[SS_FRAME_PATCH] && !ss_frame_format(frame)->colour.rgb;
}

SsImage *ss_frame_shrunk(const SsFrame *frame, SsSize size)
{
    const SsFrameFormat *format = ss_frame_format(frame);
    if (frame->images[SS_FRAME_PATCH] || !frame->images[1] || ss_sizes_are_equal(size, format->size)) {
        g_autoptr(SsImage) picture = ss_frame_picture(frame, ss_area_of(format->size));
        return ss_picture_shrunk(picture, size);
    }
    SsDevice *device = frame->images[0]->device;
    SsFrameFormat small_format = {size, format->levels, format->colour};
    small_format.colour.bits = 16;
    small_format.colour.halved_x = small_format.colour.halved_y = 0;
    g_autoptr(SsFrame) small = ss_frame_new(device, &small_format);
    for (int i = 0; small->images[i]; i++) {
        g_autoptr(SsImage) rows =
            ss_floats_new(device, (SsSize){frame->images[i]->plane.width, size.height}, 1);
        SS_LAUNCH_OVER(device, SsShrinkRows, rows->plane, .large = ss_frame_channel(frame, i),
                       .rows = rows->plane);
        SS_LAUNCH_OVER(device, SsShrinkColumns, size, .rows = rows->plane,
                       .small = ss_frame_channel(small, i));
    }
    return new_picture(small, ss_area_of(size));
}
