#include "app/shared.h"
#include "engine/base/json.h"

static const SsOption options[] = {{"json", 0, NULL, N_("print JSON")}, {0}};

static const char *known(const char *name)
{
    return name ? name : "unknown";
}

static void print_json(const SsClipInfo *info)
{
    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "width", info->size.width);
    json_object_set_int_member(object, "height", info->size.height);
    json_object_set_int_member(object, "frames", info->frames);
    json_object_set_double_member(object, "duration", ss_clip_seconds(info, info->frames));
    json_object_set_double_member(object, "fps", info->frames / ss_clip_seconds(info, info->frames));
    json_object_set_int_member(object, "audio_tracks", info->audio_tracks);
    json_object_set_string_member(object, "codec", info->codec);
    json_object_set_int_member(object, "bit_depth", info->colour.bits);
    json_object_set_boolean_member(object, "interlaced", info->fields != SS_FIELDS_NONE);
    json_object_set_boolean_member(object, "alpha", info->colour.alpha);
    json_object_set_double_member(object, "pixel_aspect", av_q2d(info->pixel_aspect));
    json_object_set_string_member(object, "matrix", known(av_color_space_name(info->colour.matrix)));
    json_object_set_boolean_member(object, "matrix_guessed", info->is_matrix_guessed);
    json_object_set_string_member(object, "range", known(av_color_range_name(info->colour.range)));
    json_object_set_string_member(object, "primaries",
                                  known(av_color_primaries_name(info->colour.primaries)));
    json_object_set_string_member(object, "transfer", known(av_color_transfer_name(info->colour.transfer)));
    g_autofree char *text = ss_json_print_object(object);
    fputs(text, stdout);
}

static void print_text(const SsClipInfo *info)
{
    const double duration = ss_clip_seconds(info, info->frames);
    const SsColourFormat *colour = &info->colour;
    printf(_("Picture  %d×%d, %s, %d-bit\n"), info->size.width, info->size.height, info->codec, colour->bits);
    printf(_("Frames   %d in %.3f s, %.3f a second\n"), info->frames, duration, info->frames / duration);
    printf(_("Colour   matrix %s, range %s, primaries %s, transfer %s\n"),
           known(av_color_space_name(colour->matrix)), known(av_color_range_name(colour->range)),
           known(av_color_primaries_name(colour->primaries)),
           known(av_color_transfer_name(colour->transfer)));
    printf(ngettext("Sound    %d track\n", "Sound    %d tracks\n", (unsigned long)info->audio_tracks),
           info->audio_tracks);
}

static bool run(const SsArguments *arguments, GError **error)
{
    SsResources resources;
    g_autoptr(SsProject) project = ss_shared_read_resources(arguments, &resources, error)
                                       ? ss_shared_open_project(arguments, error)
                                       : NULL;
    g_autoptr(SsClip) clip = project ? ss_clip_open(project->source, project->analysis.rate, 1, error) : NULL;
    if (!clip) {
        return false;
    }
    ss_clip_use_matrix(clip, project->analysis.matrix);
    (ss_arguments_get(arguments, "json") ? print_json : print_text)(ss_clip_info(clip));
    g_autofree char *guess = ss_arguments_get(arguments, "json") ? NULL : ss_clip_describe_guess(clip);
    if (guess) {
        puts(guess);
    }
    return true;
}

const SsCommand ss_command_info = {"info",
                                   "info INPUT [--json]",
                                   N_("Show a clip's size, length, colour and sound."),
                                   options,
                                   "INPUT",
                                   true,
                                   run};
