#include "engine/effects/aperture/params.h"

#include "engine/movers/picks.h"

static const char *const surface_names[] = {N_("follow"), N_("plane"), N_("curved"), NULL};
static const char *const shape_names[] = {N_("round"), N_("hexagon"), N_("octagon"), N_("oval"), NULL};

static bool check_points(const char *text, GError **error)
{
    SsPicks picks;
    return ss_picks_parse(text, &picks) ||
           ss_fail_usage(error, _("“%s” are not focus points; write up to %d as FRAME:X,Y;FRAME:X,Y."), text,
                         SS_FOCUS_POINTS);
}

const SsParam ss_lens_params[] = {
    [SS_LENS_METHOD] = SS_METHOD_PARAM,
    [SS_LENS_BLUR] = {.name = "blur",
                      .label = N_("Blur"),
                      .help =
                          N_("How wide the nearest things blur when the farthest are in focus, at f/2.8."),
                      .unit = N_("% of the width"),
                      .min = 0,
                      .max = 20,
                      .initial = 3,
                      .animatable = true,
                      .advanced = true},
    [SS_LENS_STOP] = {.name = "f-stop",
                      .label = N_("F-stop"),
                      .help = N_("As on a lens: half the number gives twice the blur."),
                      .min = 0.7,
                      .max = 22,
                      .initial = SS_USUAL_STOP,
                      .animatable = true},
    [SS_LENS_PULL] =
        {.name = "pull",
         .label = N_("Pull length"),
         .help = N_("How long the focus takes to reach a point. 0 takes all the time since the one before."),
         .unit = N_("frames"),
         .kind = SS_PARAM_WHOLE,
         .min = 0,
         .max = 240,
         .role = SS_ROLE_PULL_LENGTH},
    [SS_LENS_EASE] = {.name = "ease",
                      .label = N_("Pull ease"),
                      .help = N_("0 pulls at an even pace; 1 starts and lands gently."),
                      .min = 0,
                      .max = 1,
                      .initial = 1,
                      .role = SS_ROLE_PULL_EASE},
    [SS_LENS_SHAPE] = {.name = "shape",
                       .label = N_("Bokeh"),
                       .help = N_("The shape that a blurred highlight takes."),
                       .kind = SS_PARAM_CHOICE,
                       .choices = shape_names},
    [SS_LENS_FOCUS] =
        {.name = "focus",
         .label = N_("Focus"),
         .help = N_("The distance in focus. 0 uses the points, or else the largest mover or the middle "
                    "of the picture."),
         .unit = N_("scene units"),
         .min = 0,
         .max = 1000,
         .animatable = true,
         .role = SS_ROLE_FOCUS},
    [SS_LENS_POINTS] = {.name = "points",
                        .label = N_("Points"),
                        .help = N_("Points to focus on, which follow a mover that they lie on; picked as "
                                   "FRAME:X,Y;FRAME:X,Y. One that ends in @FRAME is reached on that frame."),
                        .kind = SS_PARAM_TEXT,
                        .initial_text = "",
                        .check_text = check_points,
                        .advanced = true,
                        .role = SS_ROLE_FOCUS_POINTS},
    [SS_LENS_SURFACE] = {.name = "surface",
                         .label = N_("Surface"),
                         .help = N_(
                             "Follow the points, pulling from one to the next between their frames; or keep "
                             "them all sharp, on a plane or a curved surface."),
                         .kind = SS_PARAM_CHOICE,
                         .choices = surface_names,
                         .advanced = true,
                         .role = SS_ROLE_FOCUS_SHAPE},
    [SS_LENS_TILT] = {.name = "tilt",
                      .label = N_("Tilt"),
                      .help = N_("Leans the focus back, towards the floor's slope."),
                      .unit = N_("degrees"),
                      .min = -85,
                      .max = 85,
                      .animatable = true,
                      .advanced = true,
                      .role = SS_ROLE_TILT},
    [SS_LENS_SWING] = {.name = "swing",
                       .label = N_("Swing"),
                       .help = N_("Turns the focus, bringing its right side nearer."),
                       .unit = N_("degrees"),
                       .min = -85,
                       .max = 85,
                       .animatable = true,
                       .advanced = true,
                       .role = SS_ROLE_SWING},
    [SS_LENS_BLOOM] = {.name = "highlights",
                       .label = N_("Bloom"),
                       .help = N_("How much brighter than white a blurred highlight is taken to be."),
                       .min = 0,
                       .max = 10,
                       .initial = 1.5},
    [SS_LENS_WINDOW] =
        SS_WINDOW_PARAM(N_("Frames sampled on each side. 0 chooses: 10, or 60 for the paper's method.")),
};

bool ss_lens_check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    SsPicks picks;
    ss_picks_parse(effect->values[SS_LENS_POINTS].text, &picks);
    for (const SsPick *pick = picks.picks; pick < picks.picks + picks.count; pick++) {
        if (MAX(pick->frame, ss_pick_arrival(*pick)) >= clip->frames ||
            !ss_is_inside(pick->place[0], pick->place[1], clip->size.width, clip->size.height)) {
            return ss_fail(error,
                           _("The focus point %d:%g,%g is outside the clip, which has %d frames of %d×%d."),
                           MAX(pick->frame, ss_pick_arrival(*pick)), (double)pick->place[0],
                           (double)pick->place[1], clip->frames, clip->size.width, clip->size.height);
        }
    }
    return true;
}
