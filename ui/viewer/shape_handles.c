/* The selected effect's shapes, and the handles that key the selected one on the present frame. */
#include "ui/viewer/tool.h"

/* A polygon's own corners come after these. */
enum { MOVE, FIRST_SIZE, FIRST_CORNER = FIRST_SIZE + 4 };

/* Keeps the sizing handles clear of a polygon's corners. */
#define STAND_OFF 8.0F

bool ss_pane_shows_shape(const SsPane *pane, const SsRegion *region)
{
    return region && region->kind == SS_REGION_SHAPE && !pane->is_3d &&
           (region->carry == SS_CARRY_NONE || region->frame == pane->playhead);
}

static int count_handles(const SsShape *shape)
{
    return FIRST_CORNER + (shape->figure == SS_FIGURE_POLYGON ? shape->corners : 0);
}

static SsPoint place_of(const SsPane *pane, const SsShape *shape, const SsMark *marks, int handle)
{
    if (handle >= FIRST_CORNER) {
        return ss_pane_from_clip(pane, marks[handle - FIRST_CORNER].x, marks[handle - FIRST_CORNER].y);
    }
    const SsBounds bounds = ss_shape_bounds(shape, marks);
    const SsPoint share =
        handle == MOVE ? (SsPoint){0.5F, 0.5F}
                       : (SsPoint){(float)((handle - FIRST_SIZE) & 1), (float)((handle - FIRST_SIZE) >> 1)};
    const SsPoint place = ss_pane_from_clip(pane, ss_mix(bounds.left, bounds.right, share.x),
                                            ss_mix(bounds.top, bounds.bottom, share.y));
    const float off = shape->figure == SS_FIGURE_POLYGON ? 2 * STAND_OFF : 0;
    return (SsPoint){place.x + (share.x - 0.5F) * off, place.y + (share.y - 0.5F) * off};
}

/* Painting goes right over the handles. */
static const SsShape *shape_with_handles(const SsPointer *pointer, const SsPane *pane)
{
    const SsRegion *region = ss_document_selected_region(pane->document);
    return ss_pane_shows_shape(pane, region) && pointer->tool != &ss_tool_brush &&
                   pointer->tool != &ss_tool_eraser && pointer->marks->len == 0
               ? region->shape
               : NULL;
}

static int handle_under(const SsPointer *pointer, const SsPane *pane)
{
    const SsShape *shape = shape_with_handles(pointer, pane);
    if (!shape) {
        return -1;
    }
    g_autofree SsMark *marks = ss_shape_marks_at(shape, pane->playhead);
    for (int handle = count_handles(shape) - 1; handle >= 0; handle--) {
        if (ss_point_distance(place_of(pane, shape, marks, handle), pointer->now) < SS_GRIP) {
            return handle;
        }
    }
    return pointer->tool == &ss_tool_select &&
                   ss_bounds_hold(ss_shape_bounds(shape, marks), ss_pane_to_clip(pane, pointer->now))
               ? MOVE
               : -1;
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
    pointer->handle = handle_under(pointer, pane);
    g_clear_pointer(&pointer->shape, ss_shape_free);
    pointer->shape = ss_shape_copy(shape_with_handles(pointer, pane));
    return true;
}

static void drag(SsPointer *pointer, const SsPane *pane)
{
    if (!shape_with_handles(pointer, pane)) {
        return;
    }
    g_autoptr(SsShape) shape = ss_shape_copy(pointer->shape);
    g_autofree SsMark *marks = ss_shape_marks_at(shape, pane->playhead);
    const SsPoint start = ss_pane_to_clip(pane, pointer->start);
    const SsPoint now = ss_pane_to_clip(pane, pointer->now);
    const SsPoint by = {now.x - start.x, now.y - start.y};
    const SsBounds from = ss_shape_bounds(shape, marks);
    SsBounds to = {from.left + by.x, from.top + by.y, from.right + by.x, from.bottom + by.y};
    if (pointer->handle >= FIRST_CORNER) {
        marks[pointer->handle - FIRST_CORNER].x += by.x;
        marks[pointer->handle - FIRST_CORNER].y += by.y;
        to = from;
    } else if (pointer->handle != MOVE) {
        const bool right = (pointer->handle - FIRST_SIZE) & 1;
        const bool bottom = (pointer->handle - FIRST_SIZE) >> 1;
        to = (SsBounds){right ? from.left : fminf(to.left, from.right - 2),
                        bottom ? from.top : fminf(to.top, from.bottom - 2),
                        right ? fmaxf(to.right, from.left + 2) : from.right,
                        bottom ? fmaxf(to.bottom, from.top + 2) : from.bottom};
    }
    ss_marks_refit(marks, shape->count, from, to);
    ss_shape_put_key(shape, pane->playhead, marks);
    ss_region_set_shape(ss_document_selected_region(pane->document), shape);
    ss_document_edited(pane->document);
}

static void draw_outline(const SsPane *pane, const SsShape *shape, GdkRGBA colour, cairo_t *painter)
{
    g_autofree SsMark *marks = ss_shape_marks_at(shape, pane->playhead);
    const SsShape frame = {.figure = SS_FIGURE_RECTANGLE};
    const SsBounds bounds = ss_shape_bounds(shape, marks);
    const bool is_paint = shape->figure == SS_FIGURE_PAINT;
    const SsPolygon outline =
        is_paint
            ? ss_shape_outline(&frame, (SsMark[]){{bounds.left, bounds.top}, {bounds.right, bounds.bottom}})
            : ss_shape_outline(shape, marks);
    for (ptrdiff_t i = 0; i < outline.corners; i++) {
        const SsPoint place = ss_pane_from_clip(pane, outline.xy[2 * i], outline.xy[2 * i + 1]);
        cairo_line_to(painter, (double)place.x, (double)place.y);
    }
    cairo_close_path(painter);
    cairo_set_dash(painter, (double[]){4}, is_paint, 0);
    ss_paint_stroke(painter, colour);
    cairo_set_dash(painter, NULL, 0, 0);
}

static void draw(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    for (guint i = 0; effect && i < effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(effect->regions, i);
        const bool is_selected = region == ss_document_selected_region(pane->document);
        if ((is_selected || pointer->tool == &ss_tool_select) && ss_pane_shows_shape(pane, region)) {
            draw_outline(pane, region->shape, is_selected ? SS_BLUE : (GdkRGBA){1, 1, 1, 0.3F}, painter);
        }
    }
    const SsShape *shape = shape_with_handles(pointer, pane);
    g_autofree SsMark *marks = shape ? ss_shape_marks_at(shape, pane->playhead) : NULL;
    for (int handle = 0; shape && handle < count_handles(shape); handle++) {
        ss_paint_handle(painter, place_of(pane, shape, marks, handle),
                        handle == MOVE ? SS_HANDLE_ROUND
                                       : (handle < FIRST_CORNER ? SS_HANDLE_SQUARE : SS_HANDLE_DIAMOND),
                        ss_shape_find_key(shape, pane->playhead) >= 0 ? SS_AMBER : SS_WHITE);
    }
}

const SsTool ss_shape_handles = {.hint =
                                     N_("Move or size the mask on any frame to key it there; Esc hides it"),
                                 .press = press,
                                 .drag = drag,
                                 .draw = draw,
                                 .holds = holds};
