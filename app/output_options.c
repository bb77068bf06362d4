#include "app/output_options.h"

#include "engine/base/text.h"

static bool read_delivery(const SsArguments *arguments, SsDelivery *delivery, GError **error)
{
    const char *size = ss_arguments_get(arguments, "size");
    const char *rate = ss_arguments_get(arguments, "bitrate");
    const char *bytes = ss_arguments_get(arguments, "file-size");
    int purpose = SS_PURPOSE_ANY;
    if (!ss_arguments_get_choice(arguments, "purpose", ss_purpose_names, &purpose, error)) {
        return false;
    }
    *delivery =
        (SsDelivery){(SsPurpose)purpose, .wants_hardware = ss_arguments_get(arguments, "hardware") != NULL};
    if (size && !ss_delivery_parse_size(size, &delivery->size)) {
        return ss_fail_usage(
            error, _("--size cannot be “%s”; give pixels, such as 1920x1080, 1280x or x720."), size);
    }
    if (rate && !ss_delivery_parse_bit_rate(rate, &delivery->bit_rate)) {
        return ss_fail_usage(
            error, _("--bitrate cannot be “%s”; give from 20k to 2G bits a second, such as 8M."), rate);
    }
    return !bytes || ss_parse_size(bytes, &delivery->file_size) ||
           ss_fail_usage(error, _("--file-size cannot be “%s”; give a size such as 25M or 2G."), bytes);
}

static bool read_passes(const char *text, unsigned *passes, GError **error)
{
    g_auto(GStrv) names = g_strsplit(text, ",", -1);
    bool is_valid = *names != NULL;
    for (char **name = names; is_valid && *name; name++) {
        const int kind = ss_choice_index(ss_render_pass_names, g_strstrip(*name));
        is_valid = kind >= 0;
        *passes |= 1U << MAX(kind, 0);
    }
    return is_valid ||
           ss_fail_usage(
               error, _("--passes cannot be “%s”; list any of matte, depth and plate, with commas."), text);
}

bool ss_output_options_read(const SsArguments *arguments, SsExportSettings *settings, GError **error)
{
    *settings =
        (SsExportSettings){ss_arguments_get(arguments, "output"), ss_arguments_get(arguments, "codec"), -1,
                           ss_arguments_get(arguments, "overwrite") != NULL,
                           ss_arguments_get(arguments, "strip-metadata") != NULL};
    const char *quality = ss_arguments_get(arguments, "quality");
    if (!settings->path && !ss_arguments_get(arguments, "save-project") &&
        !ss_arguments_get(arguments, "save-preset")) {
        return ss_fail_usage(error, _("The output is missing; name it with -o, as in -o clean.mp4."));
    }
    const char *passes = ss_arguments_get(arguments, "passes");
    if (!read_delivery(arguments, &settings->delivery, error) ||
        (passes && !read_passes(passes, &settings->passes, error))) {
        return false;
    }
    const char *start = ss_arguments_get(arguments, "start-number");
    settings->numbering = !start ? SS_NUMBERING_FRAMES
                                 : (g_str_equal(start, "source") ? SS_NUMBERING_SOURCE : SS_NUMBERING_GIVEN);
    if (settings->numbering == SS_NUMBERING_GIVEN &&
        !ss_parse_int(start, 0, G_MAXINT - SS_MOST_FRAMES, &settings->start_number)) {
        return ss_fail_usage(error, _("--start-number cannot be “%s”; give a whole number, or source."),
                             start);
    }
    return !quality || ss_parse_int(quality, 0, 100, &settings->quality) ||
           ss_fail_usage(error, _("--quality cannot be “%s”; give a whole number from 0 to 100."), quality);
}

bool ss_output_options_read_range(const SsArguments *arguments, SsProject *project, GError **error)
{
    const char *text = ss_arguments_get(arguments, "frames");
    if (!text) {
        return true;
    }
    project->counts_written = true;
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    const bool valid = ends[0] && ss_parse_int(ends[0], 0, G_MAXINT, &project->first) &&
                       ss_parse_int(ends[1] ? ends[1] : ends[0], project->first, G_MAXINT, &project->last);
    return valid ||
           ss_fail_usage(
               error, _("--frames cannot be “%s”; write the first and the last frame, as in 10-59."), text);
}
