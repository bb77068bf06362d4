#include "engine/media/colour_match.h"

#include "engine/base/geometry.h"

#include <lcms2.h>
#include <libavutil/csp.h>
#include <pango/pango.h>

static const SsClipInfo srgb = {
    .colour = {.rgb = true, .bits = 8, .transfer = AVCOL_TRC_IEC61966_2_1, .primaries = AVCOL_PRI_BT709}};

/* NULL unless it is primaries and a curve, which is all that can be followed in light. */
static cmsHPROFILE embedded_profile(const SsClipInfo *info)
{
    cmsHPROFILE profile = info->icc_profile
                              ? cmsOpenProfileFromMem(g_bytes_get_data(info->icc_profile, NULL),
                                                      (cmsUInt32Number)g_bytes_get_size(info->icc_profile))
                              : NULL;
    if (profile &&
        !(cmsReadTag(profile, cmsSigRedColorantTag) && cmsReadTag(profile, cmsSigGreenColorantTag) &&
          cmsReadTag(profile, cmsSigBlueColorantTag) && cmsReadTag(profile, cmsSigGreenTRCTag))) {
        g_clear_pointer(&profile, cmsCloseProfile);
    }
    return profile;
}

static cmsCIExyY chromaticity(AVCIExy point)
{
    return (cmsCIExyY){av_q2d(point.x), av_q2d(point.y), 1};
}

/* To XYZ under one white for all. Players show standard video's several primaries as BT.709's. */
static SsMatrix to_xyz(const SsClipInfo *info)
{
    const enum AVColorPrimaries tag = info->colour.primaries;
    const AVColorPrimariesDesc *known = av_csp_primaries_desc_from_id(
        ss_colour_format_is_wide(&info->colour)
            ? tag
            : (ss_colour_format_is_hdr(&info->colour) && tag == AVCOL_PRI_UNSPECIFIED ? AVCOL_PRI_BT2020
                                                                                      : AVCOL_PRI_BT709));
    const cmsCIExyY white = chromaticity(known->wp);
    cmsHPROFILE profile = embedded_profile(info);
    profile =
        profile
            ? profile
            : cmsCreateRGBProfile(&white,
                                  &(cmsCIExyYTRIPLE){chromaticity(known->prim.r), chromaticity(known->prim.g),
                                                     chromaticity(known->prim.b)},
                                  NULL);
    SsMatrix matrix;
    SS_EACH_CHANNEL (c) {
        const cmsCIEXYZ *primary =
            cmsReadTag(profile, (cmsTagSignature[]){cmsSigRedColorantTag, cmsSigGreenColorantTag,
                                                    cmsSigBlueColorantTag}[c]);
        matrix.m[c] = primary->X;
        matrix.m[3 + c] = primary->Y;
        matrix.m[6 + c] = primary->Z;
    }
    cmsCloseProfile(profile);
    return matrix;
}

static void match_primaries(const SsClipInfo *file, const SsClipInfo *clip, float primaries[9])
{
    ss_matrix_to_floats(ss_matrix_times(ss_matrix_inverse(to_xyz(clip)), to_xyz(file)), primaries);
}

static bool is_standard_range(const SsColourFormat *format)
{
    return !format->floating && !ss_colour_format_is_hdr(format) && format->transfer != AVCOL_TRC_LINEAR;
}

static double light_of(const SsClipInfo *file, const cmsToneCurve *curve, const SsClipInfo *clip,
                       double coded)
{
    const bool are_standard = is_standard_range(&file->colour) && is_standard_range(&clip->colour);
    if (!curve) {
        return ss_colour_to_light(are_standard ? &clip->colour : &file->colour, coded);
    }
    const double light = (double)cmsEvalToneCurveFloat(curve, (float)fmin(coded, 1));
    return are_standard ? ss_colour_to_light(&clip->colour, ss_srgb_from_light(light)) : light;
}

SsColourMatch ss_colour_match(SsDevice *device, const SsClipInfo *file, const SsClipInfo *clip)
{
    cmsHPROFILE profile = is_standard_range(&file->colour) ? embedded_profile(file) : NULL;
    const cmsToneCurve *curve = profile ? cmsReadTag(profile, cmsSigGreenTRCTag) : NULL;
    g_autofree float *light = g_new(float, SS_LIGHT_TABLE_SIZE);
    for (int i = 0; i < SS_LIGHT_TABLE_SIZE; i++) {
        const double coded = ss_light_table_coded(&file->colour, i);
        light[i] = (float)copysign(255 * light_of(file, curve, clip, fabs(coded)), coded);
    }
    g_clear_pointer(&profile, cmsCloseProfile);
    SsColourMatch match = {ss_floats_new(device, (SsSize){SS_LIGHT_TABLE_SIZE, 1}, 1)};
    ss_image_write(match.light_table, light);
    match_primaries(file, clip, match.primaries);
    return match;
}

SsImage *ss_colour_match_apply(const SsColourMatch *match, SsImage *picture, const SsImage *clip_table,
                               SsLevels clip_levels)
{
    g_autoptr(SsImage) light = ss_floats_like(picture, 4);
    SS_LAUNCH_OVER(picture->device, SsLightFromPicture, picture->plane, .picture = ss_picture_of(picture),
                   .light = light->plane, .light_table = match->light_table->plane.data, .white = 1);
    g_autofree float *values = ss_image_read(light);
    const ptrdiff_t count = (ptrdiff_t)picture->plane.width * picture->plane.height;
    for (float *value = values; value < values + count; value++) {
        const SsColour turned =
            ss_colour_turned(match->primaries, (SsColour){{value[0], value[count], value[2 * count]}});
        SS_EACH_CHANNEL (c) {
            value[c * count] = turned.channel[c];
        }
    }
    ss_image_write(light, values);
    SsImage *result = ss_picture_new(picture->device, ss_image_size(picture), clip_levels);
    SS_LAUNCH_OVER(picture->device, SsPictureFromLight, result->plane, .picture = ss_picture_of(result),
                   .light = light->plane, .light_table = clip_table->plane.data, .white = 1);
    return result;
}

void ss_colour_match_clear(SsColourMatch *match)
{
    ss_image_replace(&match->light_table, NULL);
}

bool ss_colour_check(const char *text, GError **error)
{
    return pango_color_parse(&(PangoColor){0}, text) ||
           ss_fail_usage(error, _("“%s” is no colour; write #rrggbb, or a name such as white."), text);
}

void ss_colour_light(const char *text, const SsClipInfo *clip, float light[3])
{
    PangoColor colour = {0};
    pango_color_parse(&colour, text);
    float primaries[9];
    match_primaries(&srgb, clip, primaries);
    SsColour own = {{colour.red, colour.green, colour.blue}};
    SS_EACH_CHANNEL (c) {
        own.channel[c] = (float)(255 * light_of(&srgb, NULL, clip, (double)own.channel[c] / G_MAXUINT16));
    }
    memcpy(light, ss_colour_turned(primaries, own).channel, sizeof own);
}

void ss_colour_luminance_shares(const SsClipInfo *clip, float shares[3])
{
    const SsMatrix matrix = to_xyz(clip);
    SS_EACH_CHANNEL (c) {
        shares[c] = (float)matrix.m[3 + c];
    }
}
