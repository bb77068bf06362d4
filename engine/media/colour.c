/* Transfer curves: from coded values, where white is 1, to light, where diffuse white is 1. */
#include "engine/media/colour.h"

#define REFERENCE_WHITE_NITS 203.0

static double srgb_to_light(double coded)
{
    return coded <= 0.04045 ? coded / 12.92 : pow((coded + 0.055) / 1.055, 2.4);
}

double ss_srgb_from_light(double light)
{
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

/* sRGB, continued above white by a logarithm, which makes room for highlights. */
static double wide_srgb_to_light(double coded)
{
    const double over = coded - 1;
    return over <= 0 ? srgb_to_light(coded) : exp(over * 2.4 / 1.055 + 1.5 * over * over);
}

static double bt709_to_light(double coded)
{
    return coded < 0.08124286 ? coded / 4.5 : pow((coded + 0.09929683) / 1.09929683, 1 / 0.45);
}

static double hlg_to_scene(double coded)
{
    return coded <= 0.5 ? coded * coded / 3 : (exp((coded - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

static double pq_to_nits(double coded)
{
    const double power = pow(fmin(coded, 1), 1 / 78.84375);
    const double light =
        pow(fmax(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power), 1 / 0.1593017578125);
    /* The straight term keeps the curve rising outside its own range. */
    return 10000 * light + 1e-3 * coded + 1e5 * fmax(coded - 1, 0);
}

double ss_colour_to_light(const SsColourFormat *format, double coded)
{
    if (format->floating) {
        return wide_srgb_to_light(coded);
    }
    switch (format->transfer) {
    case AVCOL_TRC_ARIB_STD_B67:
        return hlg_to_scene(coded) / hlg_to_scene(0.75);
    case AVCOL_TRC_SMPTE2084:
        return pq_to_nits(coded) / REFERENCE_WHITE_NITS;
    case AVCOL_TRC_BT709:
    case AVCOL_TRC_SMPTE170M:
    case AVCOL_TRC_BT2020_10:
    case AVCOL_TRC_BT2020_12:
        return bt709_to_light(coded);
    case AVCOL_TRC_LINEAR:
        return coded;
    case AVCOL_TRC_GAMMA22:
        return pow(coded, 2.2);
    case AVCOL_TRC_GAMMA28:
        return pow(coded, 2.8);
    default:
        return srgb_to_light(coded);
    }
}

const char *ss_matrix_name(enum AVColorSpace matrix)
{
    if (matrix == AVCOL_SPC_BT2020_NCL || matrix == AVCOL_SPC_BT2020_CL) {
        return "BT.2020";
    }
    return matrix == AVCOL_SPC_BT709 || matrix == AVCOL_SPC_SMPTE240M ? "BT.709" : "BT.601";
}

bool ss_colour_format_is_hdr(const SsColourFormat *format)
{
    return format->transfer == AVCOL_TRC_ARIB_STD_B67 || format->transfer == AVCOL_TRC_SMPTE2084;
}

bool ss_colour_format_is_wide(const SsColourFormat *format)
{
    return format->primaries == AVCOL_PRI_BT2020 || format->primaries == AVCOL_PRI_SMPTE431 ||
           format->primaries == AVCOL_PRI_SMPTE432;
}

/* Deep RGB needs all 16 bits. Everything else gets 14 and room on both sides, because YUV holds
 * colours outside the RGB cube, and those have to come back unharmed. */
SsLevels ss_colour_levels(const SsColourFormat *format)
{
    if (format->rgb && format->bits > 12 && !format->floating) {
        return (SsLevels){-32768, 257};
    }
    return (SsLevels){-8192, 64};
}

double ss_light_table_coded(const SsColourFormat *format, int entry)
{
    const SsLevels levels = ss_colour_levels(format);
    return (entry - 32768 - (double)levels.black) / (double)levels.step / 255;
}

SsImage *ss_light_table_new(SsDevice *device, const SsColourFormat *format)
{
    g_autofree float *light = g_new(float, SS_LIGHT_TABLE_SIZE);
    for (int i = 0; i < SS_LIGHT_TABLE_SIZE; i++) {
        const double coded = ss_light_table_coded(format, i);
        light[i] = (float)copysign(255 * ss_colour_to_light(format, fabs(coded)), coded);
    }
    SsImage *table = ss_floats_new(device, (SsSize){SS_LIGHT_TABLE_SIZE, 1}, 1);
    ss_image_write(table, light);
    return table;
}

SsImage *ss_data_table_new(SsDevice *device, const SsColourFormat *format)
{
    return ss_light_table_new(device, &(SsColourFormat){.transfer = AVCOL_TRC_LINEAR,
                                                        .bits = format->bits,
                                                        .rgb = format->rgb && !format->floating});
}
