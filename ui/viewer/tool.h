/*
 * A tool says what the pointer does in the viewer. The selection's handles are tools too, and get the first
 * try at a press.
 */
#pragma once

#include "engine/surfaces/pin.h"
#include "ui/model/inspector.h"
#include "ui/model/offers.h"
#include "ui/viewer/pane.h"

typedef struct SsTool SsTool;

typedef struct {
    enum { SS_CLONE_UNSET, SS_CLONE_PICKED, SS_CLONE_ALIGNED } state;
    SsPoint point; /* in the clip's pixels: where it is, or once aligned the way there */
} SsCloneSource;

/* The pointer, and what it holds. */
typedef struct {
    const SsTool *tool; /* the chosen one */
    const SsTool *busy; /* the one that took the press; NULL while the button is up */
    SsPoint start, now;
    float brush_radius; /* in the widget's pixels */
    SsInspector *inspector;
    SsOffers *offers;

    /* The tools' own: */
    bool is_pinned;
    int handle;
    SsBox box;
    double value;
    SsShape *shape;
    SsPinKey pin;
    SsCloneSource clone;
    GArray *marks; /* SsMark: a stroke or a polygon in the making */
} SsPointer;

static inline SsPoint ss_pointer_drag(const SsPointer *pointer)
{
    return (SsPoint){pointer->now.x - pointer->start.x, pointer->now.y - pointer->start.y};
}

/* Any function may be NULL. */
struct SsTool {
    const char *name, *icon;
    const char *label, *hint;                              /* to be translated */
    bool (*press)(SsPointer *pointer, const SsPane *pane); /* false leaves the press to the next */
    void (*drag)(SsPointer *pointer, const SsPane *pane);
    void (*release)(SsPointer *pointer, const SsPane *pane);
    void (*hover)(SsPointer *pointer, const SsPane *pane);
    void (*draw)(const SsPointer *pointer, const SsPane *pane, cairo_t *painter);
    bool (*holds)(const SsPointer *pointer, const SsPane *pane); /* whether a press would be its */
    int variant;
};

/* Each ends in NULL. A tool without an icon is reached from a menu. */
extern const SsTool *const ss_tools[];
extern const SsTool *const ss_handles[];

extern const SsTool ss_tool_select, ss_tool_remove, ss_tool_subject, ss_tool_box, ss_tool_focus,
    ss_tool_brush, ss_tool_eraser, ss_tool_polygon, ss_tool_rectangle, ss_tool_ellipse, ss_tool_samples,
    ss_tool_pin, ss_tool_paint;
extern const SsTool ss_box_handles, ss_shape_handles, ss_focus_handles, ss_subject_outline_handles,
    ss_frame_handles, ss_pin_handles;

static inline bool ss_tool_has_brush(const SsTool *tool)
{
    return tool == &ss_tool_brush || tool == &ss_tool_eraser || tool == &ss_tool_paint;
}

/* Its marks. False if there is no room for all. */
bool ss_pointer_add_stroke_to(const SsPointer *pointer, SsShape *shape, int frame);

/* The box of one of the selected effect's regions. False for a mask, and until a rect is fitted. */
bool ss_pane_box(const SsPane *pane, int region, SsBox *box);

/* Whether a region's shape can be edited on the pane's frame. */
bool ss_pane_shows_shape(const SsPane *pane, const SsRegion *region);

/* Adds the edge of what an outline covers to the painter's path. */
void ss_pane_add_outline(const SsPane *pane, cairo_t *painter, const SsGrid *coverage);

/* The layer under the pointer, if a click with its tool would mean that one; else one with no outline. */
SsOffer ss_layer_under(const SsPointer *pointer, const SsPane *pane);
void ss_layer_light_up(const SsPointer *pointer, const SsPane *pane, cairo_t *painter);
