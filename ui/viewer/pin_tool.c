/* Places an insert by a click or a rectangle, and drags its corners. */
#include "ui/model/pins.h"
#include "ui/viewer/tool.h"

enum { MOVE = 4, HANDLES };

/* Its own corners on a key's frame, or else those that the shown frame was rendered with. */
static bool corners_on(const SsPane *pane, SsPinKey *key, bool *is_keyed)
{
    const SsShownFrame *frame = pane->drawing.frame;
    SsPin pin;
    if (pane->is_3d || ss_effect_pin(ss_document_selected_effect(pane->document), &pin) < 0 ||
        pin.count == 0) {
        return false;
    }
    const int own = ss_pin_nearest(&pin, pane->playhead, (SsWindow){pane->playhead, pane->playhead});
    *is_keyed = own >= 0;
    if (own >= 0 && pin.keys[own].points == 4) {
        *key = pin.keys[own];
        return true;
    }
    if (!frame || frame->index != pane->playhead || !frame->guide.has_corners) {
        return false;
    }
    *key = (SsPinKey){pane->playhead, 4};
    memcpy(key->corners, frame->guide.corners, sizeof key->corners);
    return true;
}

static SsPoint place_of(const SsPane *pane, const SsPinKey *key, int handle)
{
    SsPoint sum = {0, 0};
    for (int i = 0; i < 4; i++) {
        const SsPoint corner = key->corners[handle == MOVE ? i : handle];
        sum = (SsPoint){sum.x + corner.x / 4, sum.y + corner.y / 4};
    }
    return ss_pane_from_clip(pane, sum.x, sum.y);
}

static int handle_under(const SsPointer *pointer, const SsPane *pane, SsPinKey *key)
{
    int handle = (pointer->tool == &ss_tool_pin || pointer->tool == &ss_tool_select) &&
                         corners_on(pane, key, &(bool){false})
                     ? MOVE
                     : -1;
    while (handle >= 0 && ss_point_distance(pointer->now, place_of(pane, key, handle)) > SS_GRIP) {
        handle--;
    }
    return handle;
}

static bool holds(const SsPointer *pointer, const SsPane *pane)
{
    return handle_under(pointer, pane, &(SsPinKey){0}) >= 0;
}

static bool press_handle(SsPointer *pointer, const SsPane *pane)
{
    const int handle = handle_under(pointer, pane, &pointer->pin);
    pointer->handle = handle >= 0 ? handle : pointer->handle;
    return handle >= 0;
}

static void drag_handle(SsPointer *pointer, const SsPane *pane)
{
    const SsPoint start = ss_pane_to_clip(pane, pointer->start);
    const SsPoint now = ss_pane_to_clip(pane, pointer->now);
    SsPinKey key = pointer->pin;
    for (int i = 0; i < 4; i++) {
        if (pointer->handle == MOVE || pointer->handle == i) {
            key.corners[i] =
                (SsPoint){key.corners[i].x + now.x - start.x, key.corners[i].y + now.y - start.y};
        }
    }
    ss_edit_pin(pane->document, key);
}

static void add_corners(const SsPane *pane, const SsPinKey *key, cairo_t *painter)
{
    for (int i = 0; i < 4; i++) {
        const SsPoint place = place_of(pane, key, i);
        cairo_line_to(painter, (double)place.x, (double)place.y);
    }
    cairo_close_path(painter);
}

static void draw_handles(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    SsPinKey key;
    bool is_keyed = false;
    if ((pointer->tool != &ss_tool_pin && pointer->tool != &ss_tool_select) ||
        !corners_on(pane, &key, &is_keyed)) {
        return;
    }
    add_corners(pane, &key, painter);
    ss_paint_stroke(painter, SS_BLUE);
    for (int handle = 0; handle < HANDLES; handle++) {
        ss_paint_handle(painter, place_of(pane, &key, handle),
                        handle == MOVE ? SS_HANDLE_ROUND : SS_HANDLE_SQUARE, is_keyed ? SS_AMBER : SS_WHITE);
    }
}

const SsTool ss_pin_handles = {
    .press = press_handle, .drag = drag_handle, .draw = draw_handles, .holds = holds};

/* Once it has a place in this shot, a stray click must not give it a second. */
static bool press(SsPointer *pointer, const SsPane *pane)
{
    const SsSolve *solve = ss_document_cameras(pane->document);
    SsPin pin;
    return !pane->is_3d && ss_bounds_hold(pane->picture, pointer->now) &&
           ss_effect_pin(ss_document_selected_effect(pane->document), &pin) >= 0 &&
           ss_pin_nearest(&pin, pane->playhead,
                          solve ? ss_solve_take(solve, pane->playhead) : (SsWindow){0, G_MAXINT}) < 0;
}

static SsPinKey dragged_key(const SsPointer *pointer, const SsPane *pane)
{
    const SsPoint from = ss_pane_to_clip(pane, pointer->start);
    const SsPoint to = ss_pane_to_clip(pane, pointer->now);
    const SsPoint drag = ss_pointer_drag(pointer);
    return fminf(fabsf(drag.x), fabsf(drag.y)) < SS_GRIP
               ? (SsPinKey){pane->playhead, 1, {from}}
               : ss_pin_key_of(pane->playhead, (SsBounds){fminf(from.x, to.x), fminf(from.y, to.y),
                                                          fmaxf(from.x, to.x), fmaxf(from.y, to.y)});
}

static void release(SsPointer *pointer, const SsPane *pane)
{
    ss_edit_pin(pane->document, dragged_key(pointer, pane));
}

static void draw(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const SsPinKey key = dragged_key(pointer, pane);
    if (pointer->busy == &ss_tool_pin && key.points == 4) {
        add_corners(pane, &key, painter);
        ss_paint_stroke(painter, SS_WHITE);
    }
}

const SsTool ss_tool_pin = {"pin",       NULL,
                            N_("Pin"),   N_("Drag its corners; doing so on another frame corrects it there"),
                            press,       .release = release,
                            .draw = draw};
