/* Picks focus points in the picture, and shows, moves and tilts the focus surface in 3D. */
#include "ui/model/edits.h"
#include "ui/viewer/tool.h"

#define GRID_LINES 7
#define BRACKET 16.0F

static void focus_here(SsPointer *pointer, const SsPane *pane)
{
    const SsPoint pixel = ss_pane_to_clip(pane, pointer->now);
    ss_edit_focus_on(pane->document,
                     (SsPick){pane->playhead,
                              {ss_clamp(pixel.x, 0, (float)pane->clip.width - 1),
                               ss_clamp(pixel.y, 0, (float)pane->clip.height - 1)}},
                     (ss_point_distance(pointer->now, pointer->start) + 2 * SS_GRIP) *
                         (float)pane->clip.width / ss_bounds_width(pane->picture));
}

static bool pick(SsPointer *pointer, const SsPane *pane)
{
    const bool is_on_picture = !pane->is_3d && ss_bounds_hold(pane->picture, pointer->now);
    if (is_on_picture) {
        focus_here(pointer, pane);
    }
    return is_on_picture;
}

/* Only now, as each new place has to be outlined. */
static void drop_pick(SsPointer *pointer, const SsPane *pane)
{
    if (ss_point_distance(pointer->now, pointer->start) > SS_GRIP / 2) {
        focus_here(pointer, pane);
    }
}

static const SsGuide *guide_of(const SsPane *pane)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    return pane->solved && effect && effect->type->lens && pane->drawing.frame->guide.has_focus
               ? &pane->drawing.frame->guide
               : NULL;
}

/* Corners, as in a camera's viewfinder, which leave a face clear. */
static void draw_brackets(cairo_t *painter, SsPoint place, GdkRGBA colour)
{
    for (int corner = 0; corner < 4; corner++) {
        const SsPoint way = {corner % 2 ? BRACKET : -BRACKET, corner / 2 ? BRACKET : -BRACKET};
        ss_paint_line(painter, (SsPoint){place.x + way.x / 2, place.y + way.y},
                      (SsPoint){place.x + way.x, place.y + way.y});
        cairo_line_to(painter, (double)(place.x + way.x), (double)(place.y + way.y / 2));
    }
    ss_paint_stroke(painter, colour);
}

/* The point that the focus is on, or on its way to, is amber. */
static void draw_picks(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const SsGuide *guide = guide_of(pane);
    SsPicks picks;
    ss_effect_picks(ss_document_selected_effect(pane->document), &picks);
    int next = -1;
    for (int i = 0; i < picks.count; i++) {
        const int arrival = ss_pick_arrival(picks.picks[i]);
        next = next < pane->playhead ? MAX(next, arrival)
                                     : (arrival >= pane->playhead ? MIN(next, arrival) : next);
    }
    for (int i = 0; i < picks.count; i++) {
        const SsPick picked = picks.picks[i];
        const SsSighting seen = guide && guide->pick_count == picks.count ? guide->picks[i] : (SsSighting){0};
        SsPoint place = ss_pane_from_clip(pane, picked.place[0], picked.place[1]);
        if ((picked.frame == pane->playhead && !pane->is_3d) ||
            (seen.in_front &&
             ss_pane_project(pane,
                             ss_camera_unproject(&pane->solved->camera, seen.x, seen.y, seen.inverse_depth),
                             &place))) {
            draw_brackets(painter, place,
                          ss_pick_arrival(picked) == next ? SS_AMBER : (GdkRGBA){1, 1, 1, 0.6F});
        }
    }
    if (pointer->busy == pointer->tool && !pane->is_3d) {
        draw_brackets(painter, pointer->now, SS_AMBER);
    }
}

const SsTool ss_tool_focus = {"focus",
                              "ss-focus-symbolic",
                              N_("Focus"),
                              N_("Click what should be sharp; click on another frame to pull focus"),
                              pick,
                              .release = drop_pick,
                              .draw = draw_picks};

static const struct {
    SsParamRole role;
    SsPoint place; /* in shares of the picture */
    const char *label;
} handles[] = {{SS_ROLE_FOCUS, {0.5F, 0.5F}, N_("focus")},
               {SS_ROLE_TILT, {0.5F, 0}, N_("tilt")},
               {SS_ROLE_SWING, {1, 0.5F}, N_("swing")}};

static SsVector point_on_surface(const SsPane *pane, const SsFocus *focus, SsPoint share)
{
    const float width = (float)pane->clip.width;
    const float height = (float)pane->clip.height;
    const float inverse_depth =
        ss_focus_inverse_depth(focus, share.x - 0.5F, (share.y - 0.5F) * height / width);
    return ss_camera_unproject(&pane->solved->camera, share.x * width, share.y * height,
                               fmaxf(inverse_depth, 0.3F / ss_orbit_reach(pane->solved)));
}

static int handle_under(const SsPointer *pointer, const SsPane *pane)
{
    for (int i = 0; pane->is_3d && guide_of(pane) && i < (int)G_N_ELEMENTS(handles); i++) {
        SsPoint place;
        if (ss_pane_project(pane, point_on_surface(pane, &guide_of(pane)->focus, handles[i].place), &place) &&
            ss_point_distance(place, pointer->now) < SS_GRIP) {
            return i;
        }
    }
    return -1;
}

static bool holds(const SsPointer *pointer, const SsPane *pane)
{
    return handle_under(pointer, pane) >= 0;
}

static bool press(SsPointer *pointer, const SsPane *pane)
{
    if (!holds(pointer, pane)) {
        return false;
    }
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    const SsFocus *focus = &guide_of(pane)->focus;
    pointer->handle = handle_under(pointer, pane);
    pointer->value =
        pointer->handle == 0
            ? (double)ss_depth_from_inverse(ss_focus_inverse_depth(focus, 0, 0))
            : ss_effect_value(effect, ss_effect_find_role(effect->type, handles[pointer->handle].role),
                              pane->playhead);
    const SsVector grip = point_on_surface(pane, focus, handles[pointer->handle].place);
    memcpy(pointer->box.centre, &grip, sizeof grip);
    return true;
}

/* Each handle slides along its own ray from the camera. */
static void drag(SsPointer *pointer, const SsPane *pane)
{
    if (!guide_of(pane)) {
        return;
    }
    SsEffect *effect = ss_document_selected_effect(pane->document);
    const SsCamera *camera = &pane->solved->camera;
    const SsVector grip = ss_vector_of(pointer->box.centre);
    const double farther =
        (double)fmaxf(1 + ss_pane_steps_along(pane, grip, ss_vector_moved(grip, camera->position, -1),
                                              ss_pointer_drag(pointer)),
                      0.05F);
    const SsPoint share = handles[pointer->handle].place;
    const double lever =
        (double)(((share.x - 0.5F) * (float)pane->clip.width + (share.y - 0.5F) * (float)pane->clip.height) /
                 camera->lens.focal_x);
    const double value =
        pointer->handle == 0
            ? pointer->value * farther
            : atan(((1 + lever * tan(pointer->value * G_PI / 180)) / farther - 1) / lever) * 180 / G_PI;
    ss_effect_set_number(effect, ss_effect_find_role(effect->type, handles[pointer->handle].role),
                         pane->playhead, round(value * 100) / 100);
    ss_document_edited(pane->document);
}

static void draw_surface(const SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane, cairo_t *painter)
{
    if (!pane->is_3d || !guide_of(pane)) {
        return;
    }
    const SsFocus *focus = &guide_of(pane)->focus;
    const float gap = 1.0F / (GRID_LINES - 1);
    for (int line = 0; line < GRID_LINES; line++) {
        for (int piece = 0; piece < GRID_LINES - 1; piece++) {
            const float at = (float)line * gap;
            const float along = (float)piece * gap;
            ss_pane_add_line(pane, painter, point_on_surface(pane, focus, (SsPoint){at, along}),
                             point_on_surface(pane, focus, (SsPoint){at, along + gap}));
            ss_pane_add_line(pane, painter, point_on_surface(pane, focus, (SsPoint){along, at}),
                             point_on_surface(pane, focus, (SsPoint){along + gap, at}));
        }
    }
    ss_paint_use(painter, SS_GREEN, 0.7F);
    cairo_set_line_width(painter, 1);
    cairo_stroke(painter);
    for (size_t i = 0; i < G_N_ELEMENTS(handles); i++) {
        SsPoint place;
        if (ss_pane_project(pane, point_on_surface(pane, focus, handles[i].place), &place)) {
            ss_paint_handle(painter, place, SS_HANDLE_ROUND, SS_GREEN);
            ss_paint_label(painter, pane->widget, _(handles[i].label), (SsPoint){place.x, place.y - 9},
                           (SsPoint){0.5F, 1});
        }
    }
}

const SsTool ss_focus_handles = {.press = press, .drag = drag, .draw = draw_surface, .holds = holds};
