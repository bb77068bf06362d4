/* The selected effect's boxes, and the handles that move, size and turn the selected one. */
#include "ui/viewer/tool.h"

enum { MOVE, FIRST_FACE, FIRST_TURN = FIRST_FACE + 6, HANDLES = FIRST_TURN + 3 };

bool ss_pane_box(const SsPane *pane, int region, SsBox *box)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    if (!pane->solved || !effect || region < 0) {
        return false;
    }
    const SsRegion *own = g_ptr_array_index(effect->regions, region);
    const SsGuide *guide = &pane->drawing.frame->guide;
    const bool is_fitted =
        own->kind == SS_REGION_RECT && guide->boxes && guide->regions == ss_regions_hash(effect->regions, 0);
    *box = is_fitted ? g_array_index(guide->boxes, SsBox, region) : own->box;
    return (is_fitted || own->kind == SS_REGION_BOX) &&
           (own->frame < 0 ||
            (own->frame >= pane->solved->shot_first && own->frame <= pane->solved->shot_last));
}

static const float *axis_of(const SsBox *box, int axis)
{
    return box->axes + 3 * (ptrdiff_t)(axis % 3);
}

/* Along an axis, in halves of the box. */
static SsVector stepped(const SsBox *box, SsVector point, int axis, float halves)
{
    return ss_vector_moved(point, axis_of(box, axis), halves * box->size[axis % 3] / 2);
}

static float side_of(int handle)
{
    return (handle - FIRST_FACE) % 2 ? 1 : -1;
}

/* The handle that turns about an axis stands off the middle of an edge along it. */
static SsVector place_of(const SsBox *box, int handle)
{
    const SsVector centre = ss_vector_of(box->centre);
    if (handle >= FIRST_TURN) {
        return stepped(box, stepped(box, centre, handle - FIRST_TURN + 1, 1.25F), handle - FIRST_TURN + 2,
                       1.25F);
    }
    return handle == MOVE ? centre : stepped(box, centre, (handle - FIRST_FACE) / 2, side_of(handle));
}

static int handle_under(const SsPointer *pointer, const SsPane *pane, SsBox *box)
{
    int nearest = -1;
    float least = SS_GRIP;
    const bool has_box = ss_pane_box(pane, ss_document_selection(pane->document).region, box);
    for (int handle = 0; has_box && handle < HANDLES; handle++) {
        SsPoint place;
        if (ss_pane_project(pane, place_of(box, handle), &place) &&
            ss_point_distance(place, pointer->now) < least) {
            nearest = handle;
            least = ss_point_distance(place, pointer->now);
        }
    }
    return nearest;
}

static bool holds(const SsPointer *pointer, const SsPane *pane)
{
    return handle_under(pointer, pane, &(SsBox){0}) >= 0;
}

static bool press(SsPointer *pointer, const SsPane *pane)
{
    if (!holds(pointer, pane)) {
        return false;
    }
    pointer->handle = handle_under(pointer, pane, &pointer->box);
    return true;
}

static void shift(SsBox *box, SsVector by)
{
    const SsVector centre = ss_vector_moved(by, box->centre, 1);
    memcpy(box->centre, &centre, sizeof box->centre);
}

static void turn(SsBox *box, const SsPane *pane, int handle, SsPoint drag)
{
    const int first = (handle - FIRST_TURN + 1) % 3;
    const int second = (handle - FIRST_TURN + 2) % 3;
    const SsVector a = ss_vector_of(axis_of(box, first));
    const SsVector b = ss_vector_of(axis_of(box, second));
    const SsVector tangent = ss_vector_moved(ss_vector_scaled(b, 0.625F * box->size[first]),
                                             axis_of(box, first), -0.625F * box->size[second]);
    const float angle = ss_pane_steps_along(pane, place_of(box, handle), tangent, drag);
    const SsVector turned[2] = {
        ss_vector_moved(ss_vector_scaled(a, cosf(angle)), axis_of(box, second), sinf(angle)),
        ss_vector_moved(ss_vector_scaled(b, cosf(angle)), axis_of(box, first), -sinf(angle))};
    memcpy(box->axes + 3 * (ptrdiff_t)first, &turned[0], sizeof *turned);
    memcpy(box->axes + 3 * (ptrdiff_t)second, &turned[1], sizeof *turned);
}

static void drag(SsPointer *pointer, const SsPane *pane)
{
    SsRegion *region = ss_document_selected_region(pane->document);
    if (!region || !pane->solved || region->kind > SS_REGION_RECT) {
        return;
    }
    SsBox box = pointer->box;
    const SsVector grip = place_of(&box, pointer->handle);
    if (pointer->handle == MOVE) {
        SsVector across[2];
        ss_pane_plane(pane, across);
        for (int i = 0; i < 2; i++) {
            const SsVector step = ss_vector_scaled(across[i], box.size[0] + box.size[1]);
            shift(&box,
                  ss_vector_scaled(step, ss_pane_steps_along(pane, grip, step, ss_pointer_drag(pointer))));
        }
    } else if (pointer->handle < FIRST_TURN) {
        const int axis = (pointer->handle - FIRST_FACE) / 2;
        const SsVector outwards =
            ss_vector_scaled(ss_vector_of(axis_of(&box, axis)), side_of(pointer->handle) * box.size[axis]);
        const float growth =
            fmaxf(ss_pane_steps_along(pane, grip, outwards, ss_pointer_drag(pointer)), -0.95F);
        shift(&box, ss_vector_scaled(outwards, growth / 2));
        box.size[axis] *= 1 + growth;
    } else {
        turn(&box, pane, pointer->handle, ss_pointer_drag(pointer));
    }
    ss_region_set_box(region, &box, region->frame);
    ss_document_edited(pane->document);
}

static void draw_box(const SsPane *pane, const SsBox *box, bool is_selected, cairo_t *painter)
{
    for (int edge = 0; edge < 12; edge++) {
        const int axis = edge / 4;
        const SsVector middle =
            stepped(box, stepped(box, ss_vector_of(box->centre), axis + 1, edge & 1 ? 1 : -1), axis + 2,
                    edge & 2 ? 1 : -1);
        ss_pane_add_line(pane, painter, stepped(box, middle, axis, -1), stepped(box, middle, axis, 1));
    }
    ss_paint_stroke(painter, is_selected ? SS_BLUE : (GdkRGBA){1, 1, 1, 0.3F});
    const GdkRGBA colours[3] = {SS_RED, SS_GREEN, SS_BLUE};
    for (int handle = HANDLES - 1; is_selected && handle >= 0; handle--) {
        SsPoint place;
        if (ss_pane_project(pane, place_of(box, handle), &place)) {
            const bool turns = handle >= FIRST_TURN;
            ss_paint_handle(
                painter, place,
                handle == MOVE ? SS_HANDLE_ROUND : (turns ? SS_HANDLE_RING : SS_HANDLE_SQUARE),
                handle == MOVE ? SS_WHITE : colours[turns ? handle - FIRST_TURN : (handle - FIRST_FACE) / 2]);
        }
    }
}

static void draw(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    const int selected = ss_document_selection(pane->document).region;
    for (int i = 0; effect && i < (int)effect->regions->len; i++) {
        SsBox box;
        if ((i == selected || pointer->tool == &ss_tool_select) && ss_pane_box(pane, i, &box)) {
            draw_box(pane, &box, i == selected, painter);
        }
    }
}

const SsTool ss_box_handles = {
    .hint = N_("Drag the dot to move the box, squares to size it, rings to turn it; Esc hides it"),
    .press = press,
    .drag = drag,
    .draw = draw,
    .holds = holds};
