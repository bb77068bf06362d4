/* The tools that make a region: by a dragged rectangle, by corners, or by strokes. */
#include "ui/model/edits.h"
#include "ui/model/outlining.h"
#include "ui/viewer/tool.h"

/* In the widget's pixels. Less is a click that slipped. */
#define SMALLEST_DRAG 5.0F

static SsMark mark_at(const SsPane *pane, SsPoint place, float radius)
{
    const SsPoint pixel = ss_pane_to_clip(pane, place);
    return (SsMark){pixel.x, pixel.y,
                    radius * (float)pane->clip.height / fmaxf(pane->picture.bottom - pane->picture.top, 1)};
}

static void add_shape(SsDocument *document, const SsShape *shape)
{
    SsRegion *region = ss_region_new(SS_REGION_MASK, "", NULL);
    if (ss_region_set_shape(region, shape)) {
        ss_edit_add_region(document, region);
    } else {
        ss_region_free(region);
    }
}

static bool press_on_picture(SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane)
{
    return !pane->is_3d;
}

static SsShape *dragged_shape(const SsPointer *pointer, const SsPane *pane)
{
    const SsMark corners[2] = {mark_at(pane, pointer->start, 0), mark_at(pane, pointer->now, 0)};
    const SsPoint drag = ss_pointer_drag(pointer);
    return fminf(fabsf(drag.x), fabsf(drag.y)) >= SMALLEST_DRAG
               ? ss_shape_new((SsFigure)pointer->tool->variant, pane->playhead, corners, 2)
               : NULL;
}

static void release_figure(SsPointer *pointer, const SsPane *pane)
{
    g_autoptr(SsShape) shape = dragged_shape(pointer, pane);
    if (shape) {
        add_shape(pane->document, shape);
    }
}

static void release_box(SsPointer *pointer, const SsPane *pane)
{
    g_autoptr(SsShape) shape = dragged_shape(pointer, pane);
    g_autofree char *text = shape ? ss_shape_format(shape) : NULL;
    g_autoptr(SsRegion) region =
        text ? ss_region_new(pointer->tool == &ss_tool_box ? SS_REGION_RECT : SS_REGION_SUBJECT, text, NULL)
             : NULL;
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    if (!region || !ss_region_check(region, ss_scene_info(ss_document_scene(pane->document)), NULL)) {
        return;
    }
    if (pointer->tool != &ss_tool_remove || (effect && ss_effect_needs_regions(effect->type)) ||
        ss_edit_reach_effect(pane->document, "remove")) {
        ss_edit_add_region(pane->document, g_steal_pointer(&region));
    }
}

static void draw_dragged(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    g_autoptr(SsShape) shape = pointer->busy == pointer->tool && ss_bounds_hold(pane->area, pointer->start)
                                   ? dragged_shape(pointer, pane)
                                   : NULL;
    const SsPolygon outline = shape ? ss_shape_outline(shape, (SsMark *)shape->marks->data) : (SsPolygon){0};
    for (ptrdiff_t i = 0; i < outline.corners; i++) {
        const SsPoint place = ss_pane_from_clip(pane, outline.xy[2 * i], outline.xy[2 * i + 1]);
        cairo_line_to(painter, (double)place.x, (double)place.y);
    }
    cairo_close_path(painter);
    ss_paint_stroke(painter, SS_WHITE);
}

const SsTool ss_tool_remove = {
    "remove",
    "ss-remove-symbolic",
    N_("Remove an object"),
    N_("Click something that moves, or drag a rectangle round anything to remove it"),
    press_on_picture,
    .release = release_box,
    .draw = draw_dragged,
    .variant = SS_FIGURE_RECTANGLE};
const SsTool ss_tool_subject = {"subject",
                                NULL,
                                N_("Subject"),
                                N_("Drag a rectangle round something, and it is outlined through the shot"),
                                press_on_picture,
                                .release = release_box,
                                .draw = draw_dragged,
                                .variant = SS_FIGURE_RECTANGLE};
const SsTool ss_tool_box = {"box",
                            "ss-box-symbolic",
                            N_("Box in the scene"),
                            N_("Drag a rectangle round something still to fit a box to it"),
                            press_on_picture,
                            .release = release_box,
                            .draw = draw_dragged,
                            .variant = SS_FIGURE_RECTANGLE};
const SsTool ss_tool_rectangle = {
    "rectangle",      "ss-rectangle-symbolic",   N_("Rectangle"),      N_("Drag to draw a mask"),
    press_on_picture, .release = release_figure, .draw = draw_dragged, .variant = SS_FIGURE_RECTANGLE};
const SsTool ss_tool_ellipse = {
    "ellipse",        "ss-ellipse-symbolic",     N_("Ellipse"),        N_("Drag to draw a mask"),
    press_on_picture, .release = release_figure, .draw = draw_dragged, .variant = SS_FIGURE_ELLIPSE};

static SsPoint place_of_mark(const SsPointer *pointer, const SsPane *pane, guint index)
{
    const SsMark mark = g_array_index(pointer->marks, SsMark, index);
    return ss_pane_from_clip(pane, mark.x, mark.y);
}

static void add_path(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    for (guint i = 0; i < pointer->marks->len; i++) {
        const SsPoint place = place_of_mark(pointer, pane, i);
        cairo_line_to(painter, (double)place.x, (double)place.y);
    }
    if (pointer->marks->len > 0 && ss_bounds_hold(pane->area, pointer->now)) {
        cairo_line_to(painter, (double)pointer->now.x, (double)pointer->now.y);
    }
}

static void add_corner(SsPointer *pointer, const SsPane *pane)
{
    const guint count = pointer->marks->len;
    const bool closes =
        count > 0 &&
        fminf(ss_point_distance(pointer->now, place_of_mark(pointer, pane, 0)),
              ss_point_distance(pointer->now, place_of_mark(pointer, pane, count - 1))) < SS_GRIP;
    if (!closes) {
        const SsMark corner = mark_at(pane, pointer->now, 0);
        g_array_append_val(pointer->marks, corner);
    }
    if ((closes && count >= 3) || pointer->marks->len == SS_POLYGON_CORNERS) {
        g_autoptr(SsShape) shape = ss_shape_new(SS_FIGURE_POLYGON, pane->playhead,
                                                (SsMark *)pointer->marks->data, (int)pointer->marks->len);
        g_array_set_size(pointer->marks, 0);
        add_shape(pane->document, shape);
    }
}

static void draw_corners(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    if (pane->is_3d) {
        return;
    }
    add_path(pointer, pane, painter);
    ss_paint_stroke(painter, SS_WHITE);
    for (guint i = 0; i < pointer->marks->len; i++) {
        ss_paint_handle(painter, place_of_mark(pointer, pane, i), i ? SS_HANDLE_DIAMOND : SS_HANDLE_RING,
                        SS_WHITE);
    }
}

const SsTool ss_tool_polygon = {"polygon",           "ss-polygon-symbolic",
                                N_("Polygon"),       N_("Click each corner of a mask, then the first again"),
                                press_on_picture,    .release = add_corner,
                                .draw = draw_corners};

static void extend_stroke(SsPointer *pointer, const SsPane *pane)
{
    const SsMark mark = mark_at(pane, pointer->now, pointer->brush_radius * (float)pointer->tool->variant);
    if (pointer->marks->len == 0 ||
        ss_point_distance(pointer->now, place_of_mark(pointer, pane, pointer->marks->len - 1)) >
            2 + pointer->brush_radius / 4) {
        g_array_append_val(pointer->marks, mark);
    }
}

static bool begin_stroke(SsPointer *pointer, const SsPane *pane)
{
    if (!pane->is_3d) {
        extend_stroke(pointer, pane);
    }
    return !pane->is_3d;
}

static void correct_subject(SsPointer *pointer, const SsPane *pane, SsRegion *region)
{
    const SsWindow shot = ss_document_subject_shot(pane->document, region->subject);
    /* A long stroke keeps every so many of its points. */
    const guint stride = (pointer->marks->len - 1) / SS_POLYGON_CORNERS + 1;
    SsMark stroke[SS_POLYGON_CORNERS];
    int count = 0;
    for (guint i = 0; i < pointer->marks->len; i += stride) {
        stroke[count++] = g_array_index(pointer->marks, SsMark, i);
    }
    g_array_set_size(pointer->marks, 0);
    g_autofree char *text = ss_subject_text_with_stroke(region->subject, pane->playhead, stroke, count);
    if (ss_document_cameras(pane->document) && (pane->playhead < shot.first || pane->playhead > shot.last)) {
        ss_document_tell(pane->document, _("This frame is in another shot; draw a new rectangle here."));
    } else if (text && ss_region_redraw(region, SS_REGION_SUBJECT, text, NULL)) {
        ss_document_edited(pane->document);
    } else {
        ss_document_tell(pane->document,
                         _("This subject holds no more corrections; delete some in the timeline."));
    }
}

bool ss_pointer_add_stroke_to(const SsPointer *pointer, SsShape *shape, int frame)
{
    bool has_room = true;
    /* A long one goes in pieces that share their ends. */
    for (guint first = 0; first == 0 || first + 1 < pointer->marks->len; first += SS_POLYGON_CORNERS - 1) {
        has_room &= ss_shape_add_stroke(shape, frame, &g_array_index(pointer->marks, SsMark, first),
                                        (int)MIN(pointer->marks->len - first, SS_POLYGON_CORNERS));
    }
    return has_room;
}

static void end_stroke(SsPointer *pointer, const SsPane *pane)
{
    SsRegion *region = ss_document_selected_region(pane->document);
    if (region && region->subject) {
        correct_subject(pointer, pane, region);
        return;
    }
    const bool is_new = !region || !ss_pane_shows_shape(pane, region);
    g_autoptr(SsShape) shape =
        is_new ? ss_shape_new(SS_FIGURE_PAINT, pane->playhead, NULL, 0) : ss_shape_copy(region->shape);
    const bool has_room = ss_pointer_add_stroke_to(pointer, shape, pane->playhead);
    g_array_set_size(pointer->marks, 0);
    if (!has_room) {
        ss_document_tell(pane->document, _("This mask holds no more strokes; press Esc and paint another."));
    } else if (is_new && pointer->tool == &ss_tool_eraser) {
        ss_document_tell(pane->document, _("Select a subject or a drawn mask to erase from."));
    } else if (is_new) {
        add_shape(pane->document, shape);
    } else {
        ss_region_set_shape(region, shape);
        ss_document_edited(pane->document);
    }
}

static void draw_stroke(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    if (pane->is_3d || !ss_bounds_hold(pane->area, pointer->now)) {
        return;
    }
    add_path(pointer, pane, painter);
    cairo_set_line_width(painter, 2 * (double)pointer->brush_radius);
    ss_paint_use(painter, pointer->tool->variant > 0 ? SS_BLUE : SS_RED, 0.45F);
    cairo_stroke(painter);
    cairo_arc(painter, (double)pointer->now.x, (double)pointer->now.y, (double)pointer->brush_radius, 0,
              2 * G_PI);
    ss_paint_stroke(painter, SS_WHITE);
}

const SsTool ss_tool_brush = {"brush",      "ss-brush-symbolic",
                              N_("Brush"),  N_("Paint a mask, or add to the selected mask or subject"),
                              begin_stroke, extend_stroke,
                              end_stroke,   .draw = draw_stroke,
                              .variant = 1};
const SsTool ss_tool_eraser = {
    "eraser",     "ss-eraser-symbolic", N_("Eraser"), N_("Erase from the selected mask or subject"),
    begin_stroke, extend_stroke,        end_stroke,   .draw = draw_stroke,
    .variant = -1};
