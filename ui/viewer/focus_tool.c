/* Picks focus points in the picture, and shows, moves and tilts the focus surface in 3D. */
#include "engine/effects/aperture/focus.h"
#include "ui/model/edits.h"
#include "ui/viewer/tool.h"

#define GRID_LINES 7

static int picks_of(const SsEffect *effect, SsPicks *picks)
{
    const int param = effect ? ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS) : -1;
    ss_picks_parse(param >= 0 ? effect->values[param].text : "", picks);
    return param;
}

static void set_picks(SsDocument *document, const SsPicks *picks)
{
    SsEffect *effect = ss_document_selected_effect(document);
    g_autofree char *text = ss_picks_format(picks);
    ss_effect_set(effect, effect->type->params[ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS)].name,
                  text, NULL);
    ss_document_edited(document);
}

bool ss_focus_point_delete(SsDocument *document, int frame)
{
    SsPicks picks;
    picks_of(ss_document_selected_effect(document), &picks);
    for (int i = picks.count - 1; i >= 0; i--) {
        if (picks.picks[i].frame == frame) {
            memmove(picks.picks + i, picks.picks + i + 1, (size_t)(--picks.count - i) * sizeof *picks.picks);
            set_picks(document, &picks);
            return true;
        }
    }
    return false;
}

static void move_pick(SsPointer *pointer, const SsPane *pane)
{
    SsPicks picks;
    if (picks_of(ss_document_selected_effect(pane->document), &picks) < 0 || pointer->handle > picks.count) {
        return;
    }
    const SsPoint pixel = ss_pane_to_clip(pane, pointer->now);
    picks.picks[pointer->handle] = (SsPick){pane->playhead,
                                            {ss_clamp(pixel.x, 0, (float)pane->clip.width - 1),
                                             ss_clamp(pixel.y, 0, (float)pane->clip.height - 1)}};
    picks.count = MAX(picks.count, pointer->handle + 1);
    set_picks(pane->document, &picks);
}

/* A pull has one point a frame. A surface has many, so there only a point under the pointer is moved. */
static bool pick(SsPointer *pointer, const SsPane *pane)
{
    SsEffect *effect = !pane->is_3d && ss_bounds_hold(pane->picture, pointer->now)
                           ? ss_edit_reach_effect(pane->document, "aperture")
                           : NULL;
    SsPicks picks;
    if (picks_of(effect, &picks) < 0) {
        return false;
    }
    const bool pulls = (int)ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_FOCUS_SHAPE),
                                            0) == SS_FOCUS_FOLLOWS;
    for (pointer->handle = 0; pointer->handle < picks.count; pointer->handle++) {
        const SsPick *old = &picks.picks[pointer->handle];
        if (old->frame == pane->playhead &&
            (pulls || ss_point_distance(ss_pane_from_clip(pane, old->place[0], old->place[1]), pointer->now) <
                          2 * SS_GRIP)) {
            break;
        }
    }
    if (pointer->handle == SS_FOCUS_POINTS) {
        ss_document_tell(pane->document,
                         _("There is no room for another focus point; go to one and press Delete."));
        return false;
    }
    ss_effect_reset(effect, ss_effect_find_role(effect->type, SS_ROLE_FOCUS));
    move_pick(pointer, pane);
    return true;
}

static const SsGuide *guide_of(const SsPane *pane)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    return pane->solved && effect && effect->type->lens && pane->drawing.frame->guide.has_focus
               ? &pane->drawing.frame->guide
               : NULL;
}

static void draw_picks(const SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane, cairo_t *painter)
{
    const SsGuide *guide = guide_of(pane);
    SsPicks picks;
    picks_of(ss_document_selected_effect(pane->document), &picks);
    for (int i = 0; guide && i < MIN(picks.count, guide->pick_count); i++) {
        const SsSighting seen = guide->picks[i];
        SsPoint place;
        if (seen.in_front &&
            ss_pane_project(pane,
                            ss_camera_unproject(&pane->solved->camera, seen.x, seen.y, seen.inverse_depth),
                            &place)) {
            g_autofree char *frame = g_strdup_printf(_("frame %d"), picks.picks[i].frame);
            ss_paint_handle(painter, place, SS_HANDLE_DIAMOND,
                            picks.picks[i].frame == pane->playhead ? SS_AMBER : SS_WHITE);
            ss_paint_label(painter, pane->widget, frame, (SsPoint){place.x + 10, place.y},
                           (SsPoint){0, 0.5F});
        }
    }
}

const SsTool ss_tool_focus = {"focus",
                              "ss-focus-symbolic",
                              N_("Focus"),
                              N_("Click what should be sharp; click on another frame to pull focus"),
                              pick,
                              move_pick,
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
