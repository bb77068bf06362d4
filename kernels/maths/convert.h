/*
 * These kernels convert between a codec's planes and our pictures. A round trip gives back the same codes.
 */
#pragma once

#include "kernels/base/channel.h"
#include "kernels/base/picture.h"

/* Planes of 8-bit or 16-bit codes: three channels, then alpha, whose data is NULL if there is none. */
typedef struct {
    SsPlane planes[4];
    int deep;                   /* 16-bit elements */
    int halved_x, halved_y;     /* 1 where channels 1 and 2 are subsampled */
    float largest;              /* code */
    float matrix[9], offset[3]; /* in the kernel's direction: result = matrix * input + offset */
} SsCodedPlanes;

SS_KERNEL SsLanes ss_codes_load(const SsCodedPlanes *coded, int channel, int x, int y)
{
    return ss_codes_get(coded->planes[channel], coded->deep, x, y);
}

SS_KERNEL void ss_codes_store(const SsCodedPlanes *coded, int channel, int x, int y, SsLanes value)
{
    ss_codes_put(coded->planes[channel], coded->deep, x, y, value, coded->largest);
}

SS_KERNEL SsColour ss_coded_transform(const SsCodedPlanes *coded, SsColour input)
{
    SsColour result = ss_colour_turned(coded->matrix, input);
    SS_EACH_CHANNEL (c) {
        result.channel[c] += coded->offset[c];
    }
    return result;
}

/* Lays a slope through each chroma sample, so that its pixels still average to the sample. */
SS_KERNEL void ss_chroma_expand(const SsCodedPlanes *coded, int channel, int pair, int y,
                                float to[2 * SS_LANES])
{
    const int row = y >> coded->halved_y;
    SsLanes centre = ss_codes_load(coded, channel, pair, row);
    if (coded->halved_y && (y | 1) < coded->planes[0].height) {
        const SsLanes rise =
            ss_codes_load(coded, channel, pair, row + 1) - ss_codes_load(coded, channel, pair, row - 1);
        centre += rise * (y & 1 ? 0.125F : -0.125F);
    }
    const SsLanes slope =
        (ss_codes_load(coded, channel, pair + 1, row) - ss_codes_load(coded, channel, pair - 1, row)) *
        0.125F;
    const SsLanes paired_slope = ss_keep(ss_ramp(pair) * 2.0F + 1.0F < (float)coded->planes[0].width, slope);
    ss_store_zipped(to, centre - paired_slope, centre + paired_slope);
}

typedef struct {
    SsCodedPlanes coded;
    SsPicture picture;
} SsDecodeColour;

/* Over pairs of pixels. */
SS_KERNEL void ss_decode_colour(const SsDecodeColour *job, int pair, int y)
{
    const SsCodedPlanes *coded = &job->coded;
    float chroma[2][2 * SS_LANES];
    for (int c = 0; c < 2 && coded->halved_x; c++) {
        ss_chroma_expand(coded, c + 1, pair, y, chroma[c]);
    }
    SS_UNROLL
    for (int part = 0; part < 2 * SS_LANES; part += SS_LANES) {
        const int x = 2 * pair + part;
        SsColour codes;
        SS_EACH_CHANNEL (c) {
            codes.channel[c] =
                c > 0 && coded->halved_x ? ss_load(&chroma[c - 1][part]) : ss_codes_load(coded, c, x, y);
        }
        const SsLanes alpha =
            coded->planes[3].data ? ss_codes_load(coded, 3, x, y) / coded->largest : ss_lanes(1);
        ss_picture_put(job->picture, x, y, ss_coded_transform(coded, codes), alpha);
    }
}

typedef struct {
    SsPicture picture;
    SsCodedPlanes coded;
} SsEncodeColour;

/* Over pairs of pixels, and the rows of channel 1. */
SS_KERNEL void ss_encode_colour(const SsEncodeColour *job, int pair, int chroma_row)
{
    const SsCodedPlanes *coded = &job->coded;
    const int rows = 1 + coded->halved_y;
    SsColour sums[2] = {ss_colour_grey(0), ss_colour_grey(0)};
    for (int row = 0; row < rows; row++) {
        const int y = ss_int_min(chroma_row * rows + row, job->picture.plane.height - 1);
        SS_UNROLL
        for (int part = 0; part < 2; part++) {
            const int x = 2 * pair + part * SS_LANES;
            const SsColour codes = ss_coded_transform(coded, ss_picture_get_clamped(job->picture, x, y));
            sums[part] = ss_colour_add_scaled(sums[part], codes, ss_lanes(0.5F / (float)rows));
            SS_EACH_CHANNEL (c) {
                if (c == 0 || !coded->halved_x) {
                    ss_codes_store(coded, c, x, y, codes.channel[c]);
                }
            }
            if (coded->planes[3].data) {
                ss_codes_store(coded, 3, x, y, ss_picture_alpha(job->picture, x, y) * coded->largest);
            }
        }
    }
    for (int c = 1; c < 3 && coded->halved_x; c++) {
        SsLanes even;
        SsLanes odd;
        ss_unzip(sums[0].channel[c], sums[1].channel[c], &even, &odd);
        ss_codes_store(coded, c, pair, chroma_row, even + odd);
    }
}

/* `light` holds linear R, G, B and alpha. */
typedef struct {
    SsPicture picture;
    SsPlane light;
    const float *light_table;
    float white; /* in `light` */
} SsLightFromPicture, SsPictureFromLight;

SS_KERNEL void ss_light_from_picture(const SsLightFromPicture *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    ss_colour_put(job->light, 0, x, y,
                  ss_colour_scaled(ss_light_from_stored(job->light_table, ss_words_stored(words)),
                                   ss_lanes(job->white / 255)));
    ss_put(job->light, 3, x, y, ss_words_alpha(words));
}

SS_KERNEL void ss_picture_from_light(const SsPictureFromLight *job, int x, int y)
{
    const SsColour light = ss_colour_scaled(ss_colour_get(job->light, 0, x, y), ss_lanes(255 / job->white));
    ss_words_store(
        job->picture.plane, x, y,
        ss_words_from_stored(ss_stored_from_light(job->light_table, light), ss_get(job->light, 3, x, y)));
}

/* The stored picture is first transposed, then mirrored. */
typedef struct {
    int transposed, mirrored_x, mirrored_y;
} SsOrientation;

typedef struct {
    SsPlane stored, upright;
    SsOrientation orientation;
} SsTurnUpright;

SS_KERNEL void ss_turn_upright(const SsTurnUpright *job, int x, int y)
{
    const SsOrientation turn = job->orientation;
    const SsLanes column = turn.mirrored_x ? (float)(job->upright.width - 1) - ss_ramp(x) : ss_ramp(x);
    const SsLanes row = ss_lanes((float)(turn.mirrored_y ? job->upright.height - 1 - y : y));
    const SsIntLanes index =
        turn.transposed ? ss_index_at(job->stored, row, column) : ss_index_at(job->stored, column, row);
    ss_words_store(job->upright, x, y, ss_words_gather(job->stored, index));
}

typedef struct {
    SsPicture interlaced, joined;
    int kept_rows; /* 0 for the even ones, 1 for the odd */
} SsJoinFields;

/* The other field stays where it lies between its neighbours, as it does where nothing moves. */
SS_KERNEL void ss_join_fields(const SsJoinFields *job, int x, int y)
{
    const int step = (y & 1) == job->kept_rows ? 0 : 1;
    const SsColour above = ss_picture_get_clamped(job->interlaced, x, y > 0 ? y - step : y + step);
    const SsColour below =
        ss_picture_get_clamped(job->interlaced, x, y + 1 < job->joined.plane.height ? y + step : y - step);
    SsColour colour = ss_picture_get(job->interlaced, x, y);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] =
            ss_lanes_min(ss_lanes_max(colour.channel[c], ss_lanes_min(above.channel[c], below.channel[c])),
                         ss_lanes_max(above.channel[c], below.channel[c]));
    }
    ss_picture_put(job->joined, x, y, colour, ss_picture_alpha(job->interlaced, x, y));
}

/* One channel at another depth. */
typedef struct {
    SsCodedPlanes from, to;
    int channel;
    float gain, offset;
} SsRecodePlane;

SS_KERNEL void ss_recode_plane(const SsRecodePlane *job, int x, int y)
{
    ss_codes_store(&job->to, job->channel, x, y,
                   ss_codes_load(&job->from, job->channel, x, y) * job->gain + job->offset);
}

typedef struct {
    SsPlane stored, upright;
    int deep;
    SsOrientation orientation;
} SsTurnPlane;

SS_KERNEL void ss_turn_plane(const SsTurnPlane *job, int x, int y)
{
    const SsOrientation turn = job->orientation;
    const int column = turn.mirrored_x ? job->upright.width - 1 - x : x;
    const int row = turn.mirrored_y ? job->upright.height - 1 - y : y;
    const ptrdiff_t from =
        ss_plane_offset(job->stored, 0, turn.transposed ? row : column, turn.transposed ? column : row);
    const ptrdiff_t to = ss_plane_offset(job->upright, 0, x, y);
    if (job->deep) {
        ((uint16_t *)job->upright.data)[to] = ((const uint16_t *)job->stored.data)[from];
    } else {
        ((uint8_t *)job->upright.data)[to] = ((const uint8_t *)job->stored.data)[from];
    }
}
