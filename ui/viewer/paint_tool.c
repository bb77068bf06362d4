/* Paints or clones on a surface. It takes its strokes as the mask brush does. */
#include "ui/model/pins.h"
#include "ui/viewer/tool.h"

/* NULL unless the selected effect paints. */
static const SsEffect *paint_of(const SsPane *pane)
{
    const SsEffect *effect = ss_document_selected_effect(pane->document);
    return effect && ss_effect_find_role(effect->type, SS_ROLE_STROKES) >= 0 ? effect : NULL;
}

static bool clones(const SsEffect *effect)
{
    return ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_BRUSH), 0) == 0;
}

static bool press(SsPointer *pointer, const SsPane *pane)
{
    return paint_of(pane) && ss_tool_brush.press(pointer, pane);
}

static void drag(SsPointer *pointer, const SsPane *pane)
{
    ss_tool_brush.drag(pointer, pane);
}

/* The first stroke after a click fixes the way to the source, which later ones keep. */
static bool aim_clone(SsPointer *pointer, const SsPane *pane)
{
    const SsPoint start = ss_pane_to_clip(pane, pointer->start);
    if (pointer->marks->len < 2) {
        pointer->clone = (SsCloneSource){SS_CLONE_PICKED, start};
        return false;
    }
    if (pointer->clone.state == SS_CLONE_UNSET) {
        ss_document_tell(pane->document, _("Click what to copy from, then paint."));
    } else if (pointer->clone.state == SS_CLONE_PICKED) {
        pointer->clone = (SsCloneSource){
            SS_CLONE_ALIGNED, {pointer->clone.point.x - start.x, pointer->clone.point.y - start.y}};
    }
    return pointer->clone.state == SS_CLONE_ALIGNED;
}

static void release(SsPointer *pointer, const SsPane *pane)
{
    const SsEffect *effect = paint_of(pane);
    if (effect && (!clones(effect) || aim_clone(pointer, pane))) {
        g_autoptr(SsShape) shape = ss_shape_new(SS_FIGURE_PAINT, pane->playhead, NULL, 0);
        SsPaintedStroke stroke = {pane->playhead, .offset = pointer->clone.point, .shape = shape};
        g_strlcpy(stroke.colour,
                  clones(effect) ? ""
                                 : effect->values[ss_effect_find_role(effect->type, SS_ROLE_COLOUR)].text,
                  sizeof stroke.colour);
        ss_pointer_add_stroke_to(pointer, shape, pane->playhead);
        ss_edit_paint(pane->document, &stroke);
    }
    g_array_set_size(pointer->marks, 0);
}

static void draw(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    const SsEffect *effect = paint_of(pane);
    ss_tool_brush.draw(pointer, pane, painter);
    if (effect && clones(effect) && pointer->clone.state != SS_CLONE_UNSET && !pane->is_3d) {
        const SsPoint from =
            pointer->clone.state == SS_CLONE_ALIGNED ? ss_pane_to_clip(pane, pointer->now) : (SsPoint){0, 0};
        ss_paint_handle(
            painter,
            ss_pane_from_clip(pane, from.x + pointer->clone.point.x, from.y + pointer->clone.point.y),
            SS_HANDLE_RING, SS_GREEN);
    }
}

const SsTool ss_tool_paint = {
    "paint",     NULL, N_("Paint"), N_("Drag to paint. To clone, first click what to copy from"),
    press,       drag, release,     .draw = draw,
    .variant = 1};
