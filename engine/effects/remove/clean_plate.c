#include "engine/effects/remove/clean_plate.h"

#include "engine/media/colour_match.h"

int ss_clean_plate_frame(const SsEffect *effect)
{
    return *effect->values[SS_BACKGROUND_PLATE].text
               ? (int)ss_effect_value(effect, SS_BACKGROUND_PLATE_FRAME, 0)
               : -1;
}

SsImage *ss_clean_plate_load(SsWork *work, const SsStage *stage)
{
    const SsSize size = stage->output.size;
    g_autoptr(SsImage) original = ss_source_picture(work, stage->input, ss_clean_plate_frame(stage->effect));
    g_autoptr(SsClip) file = original ? ss_clip_open(stage->effect->values[SS_BACKGROUND_PLATE].text,
                                                     SS_DEFAULT_RATE, 1, &work->error)
                                      : NULL;
    if (!file) {
        return NULL;
    }
    const SsClipInfo *clip = ss_scene_info(work->scene);
    const SsColourFormat *colour = &ss_clip_info(file)->colour;
    g_auto(SsColourMatch) match = ss_colour_match(work->device, ss_clip_info(file), clip);
    g_autoptr(SsImage) painted = ss_clip_get_picture_near(file, 0, size, match.light_table, &work->error);
    if (!painted) {
        return NULL;
    }
    ss_image_replace(&painted, painted->plane.width < size.width ? ss_picture_enlarged(painted, size, false)
                                                                 : ss_picture_shrunk(painted, size));
    /* Painting programs drop the tags of an exported frame, and leave its values as the clip codes them. */
    if (colour->floating || clip->colour.floating || ss_colour_format_is_hdr(colour)) {
        ss_image_replace(&painted,
                         ss_colour_match_apply(&match, painted, work->light_table, original->levels));
    }
    /* A layer that holds only the new paint lies over the frame. */
    SsImage *plate = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsPaintOver, size, .paint = ss_picture_of(painted),
                   .under = ss_picture_of(original), .result = ss_picture_of(plate));
    return plate;
}

bool ss_clean_plate_check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    const int frame = ss_clean_plate_frame(effect);
    const char *path = effect->values[SS_BACKGROUND_PLATE].text;
    g_autoptr(SsClip) file = frame >= 0 ? ss_clip_open(path, SS_DEFAULT_RATE, 1, error) : NULL;
    if (!file) {
        return frame < 0;
    }
    const SsClipInfo *plate = ss_clip_info(file);
    if (plate->frames != 1 || !ss_sizes_are_alike(plate->size, clip->size)) {
        return ss_fail(error,
                       _("The clean plate “%s” is not one image of the clip's shape, %d×%d; export a frame "
                         "and paint on that."),
                       path, clip->size.width, clip->size.height);
    }
    return frame < clip->frames ||
           ss_fail(error, _("The clean plate “%s” is for frame %d, but the clip ends at %d."), path, frame,
                   clip->frames - 1);
}
