#include "engine/effects/pinned.h"

const char *const ss_hiding_names[] = {N_("all"), N_("layers"), N_("nothing"), NULL};

static float value_of(const SsEffect *effect, int param, int frame)
{
    return (float)ss_effect_value(effect, effect->type->param_count - SS_PINNED_PARAMS + param, frame);
}

SsOverlay ss_overlay_of(const SsStage *stage, const SsCast *cast, int frame)
{
    const SsEffect *effect = stage->effect;
    return (SsOverlay){.surface = {.aspect = 1, .cast = cast, .regions = effect->regions},
                       .hiding = (SsHiding)value_of(effect, SS_PINNED_HIDING, frame),
                       .opacity = value_of(effect, SS_PINNED_OPACITY, frame),
                       .light = value_of(effect, SS_PINNED_LIGHT, frame),
                       .texture = value_of(effect, SS_PINNED_TEXTURE, frame),
                       .grain = value_of(effect, SS_PINNED_GRAIN, frame),
                       .softness = value_of(effect, SS_PINNED_SOFTNESS, frame),
                       .shutter = value_of(effect, SS_PINNED_SHUTTER, frame) / 360,
                       .is_sketch = stage->is_sketch};
}

void ss_overlay_report(SsWork *work, const SsStage *stage, int frame, SsOverlayState state)
{
    if (state != SS_OVERLAY_PLACED && !stage->is_sketch && ss_work_continues(work)) {
        ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
    }
}

bool ss_overlay_is_ready(SsWork *work, const SsStage *stage G_GNUC_UNUSED, int frame G_GNUC_UNUSED)
{
    return ss_scene_cameras(work->scene) != NULL;
}

SsNeeds ss_overlay_needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_MOVERS, .frames = 12};
}
