/* Shows a reframed shot's new frame over the whole picture, and drags it. */
#include "engine/effects/reframe/framing.h"
#include "ui/model/framing.h"
#include "ui/viewer/tool.h"

#define DIMMING 0.72

static SsBounds frame_in(const SsPane *pane)
{
    const SsBounds shares = pane->is_3d || !pane->drawing.frame
                                ? (SsBounds){0}
                                : ss_document_framing(pane->document, pane->drawing.frame->index);
    const SsBounds picture = pane->picture;
    return (SsBounds){ss_mix(picture.left, picture.right, shares.left),
                      ss_mix(picture.top, picture.bottom, shares.top),
                      ss_mix(picture.left, picture.right, shares.right),
                      ss_mix(picture.top, picture.bottom, shares.bottom)};
}

static bool is_selected(const SsPane *pane)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    return effect && effect->enabled && effect->type->part == SS_PART_FRAMING;
}

static bool holds(const SsPointer *pointer, const SsPane *pane)
{
    return pointer->tool == &ss_tool_select && is_selected(pane) &&
           ss_bounds_hold(frame_in(pane), pointer->now);
}

static bool press(SsPointer *pointer, const SsPane *pane)
{
    if (!holds(pointer, pane)) {
        return false;
    }
    const SsBounds shares = ss_document_framing(pane->document, pane->playhead);
    pointer->box.centre[0] = (shares.left + shares.right) / 2;
    pointer->box.centre[1] = (shares.top + shares.bottom) / 2;
    return true;
}

static void drag(SsPointer *pointer, const SsPane *pane)
{
    const SsBounds shares = ss_document_framing(pane->document, pane->playhead);
    const SsPoint planned = ss_document_framing_centre(pane->document, pane->playhead);
    const SsPoint way = ss_pointer_drag(pointer);
    const float halves[] = {ss_bounds_width(shares) / 2, ss_bounds_height(shares) / 2};
    const float places[] = {pointer->box.centre[0] + way.x / ss_bounds_width(pane->picture),
                            pointer->box.centre[1] + way.y / ss_bounds_height(pane->picture)};
    for (int axis = 0; axis < 2 && is_selected(pane); axis++) {
        const float place = ss_clamp(places[axis], halves[axis], 1 - halves[axis]);
        if (halves[axis] < 0.499F) {
            ss_effect_set_number(ss_document_selected_effect(pane->document),
                                 axis ? SS_FRAMING_TILT : SS_FRAMING_PAN, pane->playhead,
                                 round(1000 * (double)(axis ? planned.y - place : place - planned.x)) / 10);
        }
    }
    ss_document_edited(pane->document);
}

static void add_bounds(cairo_t *painter, SsBounds bounds)
{
    cairo_rectangle(painter, (double)bounds.left, (double)bounds.top, (double)ss_bounds_width(bounds),
                    (double)ss_bounds_height(bounds));
}

static void draw(const SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane, cairo_t *painter)
{
    const SsBounds frame = frame_in(pane);
    if (ss_bounds_are_empty(frame)) {
        return;
    }
    cairo_save(painter);
    add_bounds(painter, pane->picture);
    add_bounds(painter, frame);
    cairo_set_fill_rule(painter, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_source_rgba(painter, 0, 0, 0, DIMMING);
    cairo_fill(painter);
    cairo_restore(painter);
    if (is_selected(pane)) {
        add_bounds(painter, frame);
        ss_paint_stroke(painter, SS_AMBER);
    }
}

const SsTool ss_frame_handles = {.press = press, .drag = drag, .draw = draw, .holds = holds};
