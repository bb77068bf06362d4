#include "engine/export/delivery.h"

#include "engine/base/pattern.h"
#include "engine/base/text.h"
#include "engine/media/audio.h"

/* A rate factor of 20. */
#define SHARED_QUALITY 60
/* Of a file's size. The rest is for its index, and for those who count a megabyte as a million. */
#define PAYLOAD 0.93
#define LEAST_BIT_RATE 20000
#define MOST_BIT_RATE 2e9

const char *const ss_purpose_names[] = {"any", "share", "edit", "archive", NULL};

bool ss_delivery_parse_size(const char *text, SsSize *size)
{
    g_auto(GStrv) sides = g_regex_split_simple("[xX]|×", text, 0, 0);
    *size = (SsSize){0};
    const guint count = g_strv_length(sides);
    return (count == 1 || count == 2) &&
           (!*sides[0] || ss_parse_int(sides[0], 2, SS_LARGEST_SIDE, &size->width)) &&
           (!sides[1] || !*sides[1] || ss_parse_int(sides[1], 2, SS_LARGEST_SIDE, &size->height)) &&
           size->width + size->height > 0;
}

bool ss_delivery_parse_bit_rate(const char *text, int64_t *bit_rate)
{
    char *unit = NULL;
    double number = g_ascii_strtod(text, &unit);
    const char *const prefixes = "KMG";
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    number *= prefix ? pow(1000, (double)(prefix - prefixes + 1)) : 1;
    const bool is_valid = !unit[prefix ? 1 : 0] && number >= LEAST_BIT_RATE && number <= MOST_BIT_RATE;
    *bit_rate = is_valid ? llround(number) : 0;
    return is_valid;
}

static int even_side(double side)
{
    return 2 * (int)CLAMP(round(side / 2), 1, SS_LARGEST_SIDE / 2.0);
}

SsFit ss_delivery_fit(const SsDelivery *delivery, SsSize rendered, AVRational pixel_aspect)
{
    const SsSize asked = delivery->size;
    if (asked.width + asked.height == 0) {
        return (SsFit){rendered, rendered, pixel_aspect};
    }
    const double aspect = av_q2d(pixel_aspect) * rendered.width / rendered.height;
    const SsSize size = {asked.width ? asked.width : even_side(asked.height * aspect),
                         asked.height ? asked.height : even_side(asked.width / aspect)};
    const SsSize inner = {MIN(even_side(size.height * aspect), size.width),
                          MIN(even_side(size.width / aspect), size.height)};
    /* A bar of a pixel would look like a fault. */
    const bool fills = size.width - inner.width < 4 && size.height - inner.height < 4;
    return (SsFit){size, fills ? size : inner, {1, 1}};
}

AVFrame *ss_fit_frame(SsFit fit, const SsEncoding *encoding, const SsFrame *frame, const SsImage *light_table)
{
    const SsSize size = ss_frame_format(frame)->size;
    g_autoptr(SsFrame) scaled = ss_record_ref(frame);
    if (!ss_sizes_are_equal(size, fit.picture)) {
        SsImage *picture = ss_frame_picture(frame, ss_area_of(size));
        ss_image_replace(&picture,
                         ss_picture_shrunk(picture, (SsSize){MIN(size.width, fit.picture.width),
                                                             MIN(size.height, fit.picture.height)}));
        if (!ss_sizes_are_equal(ss_image_size(picture), fit.picture)) {
            ss_image_replace(&picture, ss_picture_enlarged(picture, fit.picture, false));
        }
        ss_record_unref(scaled);
        scaled = ss_frame_of_picture(picture);
    }
    g_autoptr(AVFrame) converted = ss_encoding_make_frame(encoding, scaled, light_table);
    return converted && !ss_sizes_are_equal(fit.size, fit.picture) ? ss_av_frame_padded(converted, fit.size)
                                                                   : g_steal_pointer(&converted);
}

bool ss_delivery_choose(const SsDelivery *delivery, SsEncoding *encoding, const char *path, const char *codec,
                        int quality, const SsColourFormat *colour, SsSize size, GError **error)
{
    static const struct {
        const char *codec, *ending;
    } usual[] = {[SS_PURPOSE_SHARE] = {NULL, ".mp4"},
                 [SS_PURPOSE_EDIT] = {"prores", ".mov"},
                 [SS_PURPOSE_ARCHIVE] = {"ffv1", ".mkv"}};
    const SsPurpose purpose = delivery->purpose;
    SsColourFormat wanted = *colour;
    if (purpose == SS_PURPOSE_SHARE) {
        /* Only HDR is worth a codec that fewer players take. */
        wanted.bits = ss_colour_format_is_hdr(colour) ? colour->bits : 8;
        quality = quality < 0 ? SHARED_QUALITY : quality;
    }
    const bool is_implied = !codec && purpose != SS_PURPOSE_ANY;
    if (is_implied && ss_encoding_knows(path) &&
        !(ss_encoding_choose(encoding, path, usual[purpose].codec, quality, &wanted, size, NULL) &&
          (purpose != SS_PURPOSE_SHARE || ss_encoding_is_lossy(encoding)))) {
        return ss_fail_usage(error, _("“%s” does not suit --purpose %s; end its name in %s."), path,
                             ss_purpose_names[purpose], usual[purpose].ending);
    }
    return ss_encoding_choose(encoding, path, is_implied ? usual[purpose].codec : codec, quality, &wanted,
                              size, error);
}

bool ss_delivery_set_rate(const SsDelivery *delivery, SsEncoding *encoding, const char *path, double seconds,
                          int sound_channels, GError **error)
{
    if (delivery->bit_rate == 0 && delivery->file_size == 0) {
        return true;
    }
    if (!ss_encoding_is_lossy(encoding)) {
        return ss_fail_usage(
            error, _("“%s” cannot be held to a bit rate or a size; write H.264, HEVC or VP9."), path);
    }
    encoding->bit_rate = delivery->bit_rate;
    /* The encoder starts with its reserve full, so that counts as time. */
    const double reserve = fmin(seconds / 8, 2);
    if (delivery->file_size > 0) {
        const double sound = (double)sound_channels * SS_SMALL_SOUND_BITS * seconds;
        const double rate = (PAYLOAD * 8 * (double)delivery->file_size - sound) / (seconds + reserve);
        if (rate < LEAST_BIT_RATE) {
            return ss_fail(error,
                           _("“%s” would last %.0f s, which needs at least %.0f kB; allow a larger file, or "
                             "write fewer frames."),
                           path, seconds,
                           (LEAST_BIT_RATE * (seconds + reserve) + sound) / PAYLOAD / 8000 + 1);
        }
        encoding->bit_rate =
            llround(fmin(rate, delivery->bit_rate > 0 ? (double)delivery->bit_rate : MOST_BIT_RATE));
        encoding->has_small_sound = true;
        encoding->audio_codec =
            encoding->audio_codec == AV_CODEC_ID_FLAC ? AV_CODEC_ID_AAC : encoding->audio_codec;
    }
    encoding->bit_reserve = llround((double)encoding->bit_rate * fmax(reserve, 0.2));
    return true;
}
