/* The list of tools, and the two that change nothing. */
#include "ui/viewer/tool.h"

#include "ui/model/outlining.h"

const SsTool *const ss_tools[] = {&ss_tool_select,    &ss_tool_remove,
                                  &ss_tool_subject,   &ss_tool_box,
                                  &ss_tool_focus,     &ss_tool_brush,
                                  &ss_tool_eraser,    &ss_tool_polygon,
                                  &ss_tool_rectangle, &ss_tool_ellipse,
                                  &ss_tool_samples,   &ss_tool_pin,
                                  &ss_tool_paint,     NULL};
const SsTool *const ss_handles[] = {&ss_frame_handles,
                                    &ss_box_handles,
                                    &ss_shape_handles,
                                    &ss_focus_handles,
                                    &ss_subject_outline_handles,
                                    &ss_pin_handles,
                                    NULL};

static bool is_on_region(const SsPane *pane, int index, SsPoint place)
{
    const SsRegion *region = g_ptr_array_index(ss_document_selected_effect(pane->document)->regions, index);
    SsBox box;
    SsPoint centre;
    if (ss_pane_box(pane, index, &box) && ss_pane_project(pane, ss_vector_of(box.centre), &centre)) {
        SsVector across[2];
        ss_pane_plane(pane, across);
        const SsPoint away = {ss_point_distance(place, centre), 0};
        return fabsf(ss_pane_steps_along(pane, ss_vector_of(box.centre),
                                         ss_vector_scaled(across[0], box.size[0] / 2), away)) < 1;
    }
    SsOutlineInfo outline;
    if (region->subject && !pane->is_3d) {
        return ss_subject_peek(region->subject, ss_document_subject_shot(pane->document, region->subject),
                               pane->playhead, &outline) &&
               ss_bounds_hold(outline.bounds, ss_pane_to_clip(pane, place));
    }
    g_autofree SsMark *marks =
        ss_pane_shows_shape(pane, region) ? ss_shape_marks_at(region->shape, pane->playhead) : NULL;
    return marks && ss_bounds_hold(ss_shape_bounds(region->shape, marks), ss_pane_to_clip(pane, place));
}

/* It leaves the press to the next, so that the same drag moves the view. */
static bool select_region(SsPointer *pointer, const SsPane *pane)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    int index = effect ? (int)effect->regions->len - 1 : -1;
    while (index >= 0 && !is_on_region(pane, index, pointer->now)) {
        index--;
    }
    if (index >= 0 || !pane->is_3d) {
        ss_document_select(pane->document, ss_document_selection(pane->document).effect, index);
    }
    return false;
}

const SsTool ss_tool_select = {"select", "ss-select-symbolic", N_("Select"),
                               N_("Click a layer, a box or a mask; drag to pan"), select_region};

static void point_at(SsPointer *pointer, const SsPane *pane)
{
    const SsPoint pixel = ss_pane_to_clip(pane, pointer->now);
    if (!pane->is_3d && ss_bounds_hold(pane->picture, pointer->now) && !pointer->is_pinned) {
        ss_inspector_point_at(pointer->inspector, pixel.x / (float)pane->clip.width,
                              pixel.y / (float)pane->clip.height);
    }
}

static bool pin_point(SsPointer *pointer, const SsPane *pane)
{
    if (!pane->is_3d) {
        point_at(pointer, pane);
        pointer->is_pinned = !pointer->is_pinned;
    }
    return !pane->is_3d;
}

/* Each sample in its own colour, as large as its weight; in 3D with the ray that saw it. */
static void draw_samples(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const GArray *samples = pane->solved ? ss_inspector_samples(pointer->inspector) : NULL;
    for (guint i = 0; samples && i < samples->len; i++) {
        const SsSample *sample = &g_array_index(samples, SsSample, i);
        SsPoint place;
        if (pane->is_3d) {
            ss_pane_add_line(pane, painter,
                             ss_vector_of(pane->drawing.solve->frames[sample->frame].camera.position),
                             sample->position);
            ss_paint_use(painter, SS_AMBER, 0.15F + 0.85F * sqrtf(sample->weight));
            cairo_set_line_width(painter, 1);
            cairo_stroke(painter);
        }
        if (ss_pane_project(pane, sample->position, &place)) {
            cairo_arc(painter, (double)place.x, (double)place.y, 2.5 + 9 * sqrt((double)sample->weight), 0,
                      2 * G_PI);
            cairo_set_source_rgb(painter, sample->colour[0] / 255.0, sample->colour[1] / 255.0,
                                 sample->colour[2] / 255.0);
            cairo_fill_preserve(painter);
            ss_paint_stroke(painter, SS_AMBER);
        }
    }
}

const SsTool ss_tool_samples = {
    "samples",           "color-select-symbolic",
    N_("Samples"),       N_("Point at a pixel to see where it came from; click to keep it"),
    pin_point,           .hover = point_at,
    .draw = draw_samples};
