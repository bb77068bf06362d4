/* Draws the selected subject's outline as soon as it is found, long before an effect on it has rendered. */
#include "ui/model/outlining.h"
#include "ui/viewer/tool.h"

/* Marching squares: the outline crosses each side of a square whose ends lie on either side of a half. */
static void add_square(const SsPane *pane, cairo_t *painter, const SsGrid *coverage, int x, int y)
{
    static const int corners[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    bool is_open = false;
    for (int side = 0; side < 4; side++) {
        const int *from = corners[side];
        const int *to = corners[side + 1];
        const float here = *ss_grid_at(coverage, 0, x + from[0], y + from[1]) - 0.5F;
        const float there = *ss_grid_at(coverage, 0, x + to[0], y + to[1]) - 0.5F;
        if ((here > 0) != (there > 0)) {
            const SsPoint a = ss_grid_position(coverage, x + from[0], y + from[1]);
            const SsPoint b = ss_grid_position(coverage, x + to[0], y + to[1]);
            const float share = here / (here - there);
            const SsPoint place = ss_pane_from_clip(pane, ss_mix(a.x, b.x, share), ss_mix(a.y, b.y, share));
            (is_open ? cairo_line_to : cairo_move_to)(painter, (double)place.x, (double)place.y);
            is_open = !is_open;
        }
    }
}

void ss_pane_add_outline(const SsPane *pane, cairo_t *painter, const SsGrid *coverage)
{
    for (int y = 0; y + 1 < coverage->size.height; y++) {
        for (int x = 0; x + 1 < coverage->size.width; x++) {
            add_square(pane, painter, coverage, x, y);
        }
    }
}

static void add_rectangle(const SsPane *pane, cairo_t *painter, SsBounds bounds)
{
    const SsPoint from = ss_pane_from_clip(pane, bounds.left, bounds.top);
    const SsPoint to = ss_pane_from_clip(pane, bounds.right, bounds.bottom);
    cairo_rectangle(painter, (double)from.x, (double)from.y, (double)(to.x - from.x),
                    (double)(to.y - from.y));
}

static void draw(const SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane, cairo_t *painter)
{
    const SsRegion *region = ss_document_selected_region(pane->document);
    const SsShownFrame *frame = pane->drawing.frame;
    if (!region || !region->subject || !frame || pane->is_3d ||
        (frame->guide.tint &&
         frame->guide.regions == ss_regions_hash(ss_document_selected_effect(pane->document)->regions, 0))) {
        return;
    }
    const SsSubject *subject = region->subject;
    SsOutlineInfo info;
    g_autoptr(SsOutline) outline =
        ss_subject_peek(subject, ss_document_subject_shot(pane->document, subject), frame->index, &info)
            ? ss_outlines_get(subject->outlines, info.name)
            : NULL;
    if (outline) {
        ss_pane_add_outline(pane, painter, outline->coverage);
    }
    if (!outline && frame->index == region->frame) {
        add_rectangle(pane, painter, ss_hint_bounds(subject->hints));
    }
    ss_paint_stroke(painter, outline ? SS_BLUE : SS_WHITE);
}

static bool holds_nothing(const SsPointer *pointer G_GNUC_UNUSED, const SsPane *pane G_GNUC_UNUSED)
{
    return false;
}

static bool leave_press(SsPointer *pointer, const SsPane *pane)
{
    return holds_nothing(pointer, pane);
}

const SsTool ss_subject_outline_handles = {
    .hint = N_("Wrong somewhere? Add to it with the brush (B), or take away with the eraser (E)"),
    .press = leave_press,
    .draw = draw,
    .holds = holds_nothing};
