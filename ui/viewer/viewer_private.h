/*
 * This is the viewer's state, which its drawing, its input and its actions share.
 */
#pragma once

#include "ui/model/scene_points.h"
#include "ui/viewer/viewer.h"

#define SS_LAYOUT_ALL 3

typedef enum { SS_GRAB_NONE, SS_GRAB_TOOL, SS_GRAB_WIPE, SS_GRAB_ORBIT, SS_GRAB_PAN } SsGrab;

struct _SsViewer {
    GtkGLArea parent;
    SsPreview *preview;
    SsScenePoints *scene_points;
    SsRenderer *renderer;
    GtkWidget *tool_layer; /* a sibling, so that drawing it does not draw the picture again */
    SsJob notices;
    GActionGroup *actions;
    GtkWidget *menu; /* of the last layer that was clicked; may be NULL */
    const void *lit; /* tells the layer under the pointer from any other */

    int layout; /* an SsView, or SS_LAYOUT_ALL */
    SsDrawing drawing, drawing_at_press;
    float wipe;

    SsPointer pointer;
    SsGrab grab;
    SsView grabbed_view;
    SsPoint last_motion;
    bool has_keyboard_pointer;
    bool is_over_3d;
    bool lacks_graphics;
};

bool ss_viewer_has_clip(SsViewer *self);
SsPane ss_viewer_pane(SsViewer *self, SsView view);
/* The one under the pointer, or else the first. */
SsPane ss_viewer_pane_at_hand(SsViewer *self);

bool ss_viewer_flag(SsViewer *self, const char *action);

/* Draws the picture and the tools again. */
void ss_viewer_refresh(SsViewer *self);

void ss_viewer_add_input(SsViewer *self);
void ss_viewer_add_actions(SsViewer *self);
void ss_viewer_let_go(SsViewer *self);
