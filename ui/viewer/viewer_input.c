/* Routes the pointer, or one steered by keys, to the handles, the tool or the view. */
#include "ui/viewer/navigation.h"
#include "ui/viewer/viewer_private.h"

#define KEY_STEP 16.0F

static bool holds_wipe(SsViewer *self, const SsPane *pane)
{
    return pane->drawing.view == SS_VIEW_VIDEO && ss_viewer_flag(self, "wipe") &&
           fabsf(self->pointer.now.x - ss_mix(pane->picture.left, pane->picture.right, self->wipe)) < SS_GRIP;
}

static SsGrab offer_press(SsViewer *self, const SsPane *pane)
{
    SsPointer *pointer = &self->pointer;
    for (const SsTool *const *handles = ss_handles; *handles; handles++) {
        if ((*handles)->press(pointer, pane)) {
            pointer->busy = *handles;
            return SS_GRAB_TOOL;
        }
    }
    if (holds_wipe(self, pane)) {
        return SS_GRAB_WIPE;
    }
    pointer->busy = pointer->tool->press(pointer, pane) ? pointer->tool : NULL;
    return pointer->busy ? SS_GRAB_TOOL : SS_GRAB_ORBIT;
}

static void press(SsViewer *self, bool pans)
{
    if (!ss_viewer_has_clip(self)) {
        return;
    }
    const SsPane pane = ss_viewer_pane_at_hand(self);
    if (!pans && !pane.is_3d) {
        ss_preview_set_speed(self->preview, 0);
    }
    self->pointer.start = self->pointer.now;
    self->grabbed_view = pane.drawing.view;
    self->drawing_at_press = self->drawing;
    self->grab = pans ? SS_GRAB_PAN : offer_press(self, &pane);
    gtk_widget_queue_draw(self->tool_layer);
}

static void hover(SsViewer *self)
{
    const SsPane pane = ss_viewer_pane_at_hand(self);
    const char *cursor = pane.is_3d ? "grab" : (self->pointer.tool == &ss_tool_select ? NULL : "crosshair");
    if (pane.is_3d != self->is_over_3d) {
        self->is_over_3d = pane.is_3d;
        g_signal_emit_by_name(self, "changed");
    }
    cursor = holds_wipe(self, &pane) ? "ew-resize" : cursor;
    for (const SsTool *const *handles = ss_handles; *handles; handles++) {
        cursor = (*handles)->holds(&self->pointer, &pane) ? "move" : cursor;
    }
    const SsOutline *lit = ss_layer_under(&self->pointer, &pane).outline;
    if (lit != self->lit) {
        self->lit = lit;
        gtk_widget_queue_draw(self->tool_layer);
    }
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), cursor);
    if (self->pointer.tool->hover) {
        self->pointer.tool->hover(&self->pointer, &pane);
    }
    if (self->pointer.marks->len > 0 || ss_tool_has_brush(self->pointer.tool)) {
        gtk_widget_queue_draw(self->tool_layer);
    }
}

static void move(SsViewer *self, SsPoint place)
{
    self->pointer.now = place;
    if (!ss_viewer_has_clip(self)) {
        return;
    }
    const SsPane pane = ss_viewer_pane(self, self->grabbed_view);
    if (self->grab == SS_GRAB_NONE) {
        hover(self);
    } else if (self->grab == SS_GRAB_TOOL) {
        if (self->pointer.busy->drag) {
            self->pointer.busy->drag(&self->pointer, &pane);
        }
        gtk_widget_queue_draw(self->tool_layer);
    } else {
        if (self->grab == SS_GRAB_WIPE) {
            self->wipe = ss_clamp((place.x - pane.picture.left) / (pane.picture.right - pane.picture.left),
                                  0.001F, 0.999F);
        } else {
            ss_navigate_by_drag(&self->drawing, &self->drawing_at_press, &pane,
                                ss_pointer_drag(&self->pointer), self->grab == SS_GRAB_PAN);
        }
        ss_viewer_refresh(self);
    }
}

static void offer_layer(SsViewer *self)
{
    const SsPane pane = ss_viewer_pane(self, self->grabbed_view);
    const SsOffer offer = ss_layer_under(&self->pointer, &pane);
    if (!offer.outline) {
        return;
    }
    g_autoptr(GMenuModel) model = ss_offer_menu_new(offer.subject);
    g_clear_pointer(&self->menu, gtk_widget_unparent);
    self->menu = gtk_popover_menu_new_from_model(model);
    gtk_widget_set_parent(self->menu, GTK_WIDGET(self));
    g_object_set(self->menu, "has-arrow", FALSE, "halign", GTK_ALIGN_START, "pointing-to",
                 &(GdkRectangle){(int)self->pointer.now.x, (int)self->pointer.now.y, 1, 1}, NULL);
    gtk_popover_popup(GTK_POPOVER(self->menu));
}

static void release(SsViewer *self)
{
    const bool is_click = ss_point_distance(self->pointer.now, self->pointer.start) < SS_GRIP / 2 &&
                          (self->grab == SS_GRAB_ORBIT || self->pointer.busy == &ss_tool_remove);
    if (self->grab == SS_GRAB_TOOL && self->pointer.busy->release && ss_viewer_has_clip(self)) {
        /* A region and the effect that is added for it are one step. */
        const SsPane pane = ss_viewer_pane(self, self->grabbed_view);
        ss_document_hold(pane.document, true);
        self->pointer.busy->release(&self->pointer, &pane);
        ss_document_hold(pane.document, false);
    }
    self->grab = SS_GRAB_NONE;
    self->pointer.busy = NULL;
    if (is_click && ss_viewer_has_clip(self)) {
        offer_layer(self);
    }
    gtk_widget_queue_draw(self->tool_layer);
}

void ss_viewer_let_go(SsViewer *self)
{
    self->grab = SS_GRAB_NONE;
    self->pointer.busy = NULL;
    self->pointer.is_pinned = false;
    g_array_set_size(self->pointer.marks, 0);
    gtk_widget_queue_draw(self->tool_layer);
}

static void begin_drag(SsViewer *self, double x, double y, GtkGestureSingle *gesture)
{
    const GdkModifierType modifiers =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
    gtk_widget_grab_focus(GTK_WIDGET(self));
    self->pointer.now = (SsPoint){(float)x, (float)y};
    press(self, gtk_gesture_single_get_current_button(gesture) != GDK_BUTTON_PRIMARY ||
                    (modifiers & GDK_SHIFT_MASK));
}

static void update_drag(SsViewer *self, double across, double down)
{
    const SsPoint place = {self->pointer.start.x + (float)across, self->pointer.start.y + (float)down};
    if (ss_point_distance(place, self->pointer.now) > 0) {
        move(self, place);
    }
}

static void end_drag(SsViewer *self, double across, double down)
{
    update_drag(self, across, down);
    release(self);
}

/* GTK repeats the last motion after each layout, which must not take the keys' pointer away. */
static void follow_pointer(SsViewer *self, double x, double y)
{
    const SsPoint place = {(float)x, (float)y};
    if (self->grab == SS_GRAB_NONE && ss_point_distance(place, self->last_motion) > 0) {
        self->has_keyboard_pointer = false;
        move(self, place);
    }
    self->last_motion = place;
}

static void lose_pointer(SsViewer *self)
{
    if (self->grab == SS_GRAB_NONE && !self->has_keyboard_pointer) {
        self->pointer.now = (SsPoint){-1, -1};
        gtk_widget_queue_draw(self->tool_layer);
    }
}

static gboolean scroll(SsViewer *self, double across G_GNUC_UNUSED, double down,
                       GtkEventControllerScroll *wheel)
{
    if (ss_viewer_has_clip(self)) {
        const double clicks =
            gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_WHEEL ? down : down / 30;
        const SsPane pane = ss_viewer_pane_at_hand(self);
        ss_navigate_by_zoom(&self->drawing, &pane, (float)pow(1.25, -clicks), self->pointer.now);
        ss_viewer_refresh(self);
    }
    return TRUE;
}

static gboolean take_key(SsViewer *self, guint key, guint code G_GNUC_UNUSED, GdkModifierType modifiers)
{
    const bool is_arrow = key >= GDK_KEY_Left && key <= GDK_KEY_Down && (modifiers & GDK_CONTROL_MASK);
    if (!is_arrow && key != GDK_KEY_Return) {
        return FALSE;
    }
    const SsPoint size = {(float)gtk_widget_get_width(GTK_WIDGET(self)),
                          (float)gtk_widget_get_height(GTK_WIDGET(self))};
    SsPoint place = self->has_keyboard_pointer ? self->pointer.now : (SsPoint){size.x / 2, size.y / 2};
    const float step = modifiers & GDK_SHIFT_MASK ? 1 : KEY_STEP;
    place.x = ss_clamp(place.x + step * (float)((key == GDK_KEY_Right) - (key == GDK_KEY_Left)), 0, size.x);
    place.y = ss_clamp(place.y + step * (float)((key == GDK_KEY_Down) - (key == GDK_KEY_Up)), 0, size.y);
    self->has_keyboard_pointer = true;
    move(self, place);
    if (!is_arrow) {
        const bool presses = self->grab == SS_GRAB_NONE;
        ss_document_hold(ss_preview_document(self->preview), presses);
        presses ? press(self, modifiers & GDK_SHIFT_MASK) : release(self);
    }
    gtk_widget_queue_draw(self->tool_layer);
    return TRUE;
}

void ss_viewer_add_input(SsViewer *self)
{
    GtkGesture *drag = gtk_gesture_drag_new();
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(drag), 0);
    SS_WATCH(drag, "drag-begin", begin_drag, self);
    SS_WATCH(drag, "drag-update", update_drag, self);
    SS_WATCH(drag, "drag-end", end_drag, self);
    SS_WATCH(motion, "motion", follow_pointer, self);
    SS_WATCH(motion, "leave", lose_pointer, self);
    SS_WATCH(wheel, "scroll", scroll, self);
    SS_WATCH(keys, "key-pressed", take_key, self);
    GtkEventController *controllers[] = {GTK_EVENT_CONTROLLER(drag), motion, wheel, keys};
    for (size_t i = 0; i < G_N_ELEMENTS(controllers); i++) {
        gtk_widget_add_controller(GTK_WIDGET(self), controllers[i]);
    }
}
