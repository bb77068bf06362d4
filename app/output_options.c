#include "app/output_options.h"

#include "engine/base/text.h"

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
