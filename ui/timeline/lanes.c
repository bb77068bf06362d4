#include "ui/timeline/lanes.h"

#include "engine/effects/aperture/focus.h"
#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/model/markers.h"
#include "ui/model/outlining.h"
#include "ui/model/pins.h"
#include "ui/timeline/film_strip_private.h"

#define LANE_HEIGHT 14
/* So many always have room, so that the picture does not jump at the first gesture. With more than the most,
 * they grow thinner. */
#define FEWEST_LANES 3
#define MOST_LANES 9

typedef struct {
    int effect;
    int region, param; /* one of them is -1 */
} Lane;

struct _SsLaneView {
    GtkDrawingArea parent;
    SsFilmStrip *strip;
    GArray *lanes;
    int held, target; /* frames, while a diamond is dragged; else -1 */
    double press_x;
};

G_DEFINE_FINAL_TYPE(SsLaneView, ss_lane_view, GTK_TYPE_DRAWING_AREA)

static const SsRegion *region_of(SsLaneView *self, Lane lane)
{
    return lane.region < 0
               ? NULL
               : g_ptr_array_index(ss_document_effect(self->strip->document, lane.effect)->regions,
                                   lane.region);
}

static void list_lanes(SsLaneView *self)
{
    g_array_set_size(self->lanes, 0);
    const SsEffect *effect;
    for (int index = 0; (effect = ss_document_effect(self->strip->document, index)); index++) {
        for (int i = 0; i < (int)effect->regions->len; i++) {
            const SsRegion *region = g_ptr_array_index(effect->regions, i);
            g_array_append_vals(self->lanes, &(Lane){index, i, -1},
                                region->subject || (region->shape && region->shape->frames->len > 1));
        }
        SsPicks picks;
        const int points = ss_effect_picks(effect, &picks);
        for (int i = 0; i < effect->type->param_count; i++) {
            g_autoptr(GArray) pinned = ss_effect_pinned_frames(effect, i);
            g_array_append_vals(self->lanes, &(Lane){index, -1, i},
                                effect->values[i].keys || pinned->len > 0 ||
                                    (i == points && picks.count > 0));
        }
    }
    gtk_widget_set_size_request(GTK_WIDGET(self), -1,
                                LANE_HEIGHT * CLAMP((int)self->lanes->len, FEWEST_LANES, MOST_LANES));
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static float lane_height(SsLaneView *self)
{
    return (float)gtk_widget_get_height(GTK_WIDGET(self)) / (float)MAX(self->lanes->len, FEWEST_LANES);
}

static int strip_width(SsLaneView *self)
{
    return gtk_widget_get_width(GTK_WIDGET(self->strip));
}

static int strip_left(SsLaneView *self)
{
    return gtk_widget_get_width(GTK_WIDGET(self)) - strip_width(self);
}

static void paint_diamond(SsLaneView *self, cairo_t *painter, int frame, float y)
{
    ss_paint_handle(painter, (SsPoint){ss_film_strip_x_of(self->strip, frame + 0.5), y}, SS_HANDLE_DIAMOND,
                    frame == ss_preview_playhead(self->strip->preview) ? SS_AMBER : SS_WHITE);
}

static void paint_region(SsLaneView *self, cairo_t *painter, const SsRegion *region, float height)
{
    SsFilmStrip *strip = self->strip;
    const GdkRGBA colours[] = {[SS_SUBJECT_PENDING] = {1, 1, 1, 0.12F},
                               [SS_SUBJECT_FOUND] = {0.33F, 0.5F, 0.72F, 1},
                               [SS_SUBJECT_DOUBTFUL] = SS_AMBER,
                               [SS_SUBJECT_LOST] = SS_RED};
    const SsWindow shot =
        region->subject ? ss_document_subject_shot(strip->document, region->subject) : (SsWindow){0, -1};
    const SsWindow shown = {MAX(ss_film_strip_frame_at(strip, 0), shot.first),
                            MIN(ss_film_strip_frame_at(strip, strip_width(self)), shot.last)};
    const int stride = MAX((shown.last - shown.first) * 2 / MAX(strip_width(self), 1), 1);
    for (int frame = shown.first; frame <= shown.last; frame += stride) {
        SsSubjectState state = ss_subject_state(region->subject, shot, frame);
        state = state == SS_SUBJECT_FOUND && ss_document_doubts(strip->document, region, frame)
                    ? SS_SUBJECT_DOUBTFUL
                    : state;
        ss_film_strip_fill(strip, painter, (SsWindow){frame, MIN(frame + stride - 1, shown.last)}, 2,
                           height - 4, colours[state]);
    }
    for (int i = 0; region->subject && i < region->subject->count; i++) {
        paint_diamond(self, painter, region->subject->hints[i].frame, height / 2);
    }
    for (guint i = 0; region->shape && i < region->shape->frames->len; i++) {
        paint_diamond(self, painter, g_array_index(region->shape->frames, int, i), height / 2);
    }
}

/* A control's keys, or the focus points. Those take turns at the top and the bottom, so that each pull shows.
 */
typedef struct {
    const SsEffect *effect;
    int param;
    SsPicks picks;
    int arrivals[SS_FOCUS_POINTS];
    float levels[SS_FOCUS_POINTS];
    double low, high;
} Curve;

static Curve curve_of(const SsEffect *effect, int param)
{
    Curve curve = {effect, param, .low = G_MAXDOUBLE, .high = -G_MAXDOUBLE};
    const GArray *keys = effect->values[param].keys;
    for (guint i = 0; keys && i < keys->len; i++) {
        curve.low = MIN(curve.low, g_array_index(keys, SsKey, i).value);
        curve.high = MAX(curve.high, g_array_index(keys, SsKey, i).value);
    }
    ss_effect_picks(keys ? NULL : effect, &curve.picks);
    for (int i = 0; i < curve.picks.count; i++) {
        curve.arrivals[i] = ss_pick_arrival(curve.picks.picks[i]);
        int earlier = 0;
        for (int k = 0; k < curve.picks.count; k++) {
            earlier += ss_pick_arrival(curve.picks.picks[k]) < curve.arrivals[i];
        }
        curve.levels[i] = (float)(earlier % 2);
    }
    return curve;
}

static float y_on(const Curve *curve, int frame, float height)
{
    const SsEffect *effect = curve->effect;
    float share = 0.5F;
    if (curve->picks.count > 1) {
        const SsPull pull = {
            SS_FOCUS_FOLLOWS,
            (int)ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_PULL_LENGTH), 0),
            (float)ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_PULL_EASE), 0)};
        share = ss_pull_value(pull, curve->arrivals, curve->levels, curve->picks.count, frame);
    } else if (curve->high > curve->low) {
        share =
            (float)((ss_effect_value(effect, curve->param, frame) - curve->low) / (curve->high - curve->low));
    }
    return ss_mix(height - 2.5F, 2.5F, share);
}

static void paint_curve(SsLaneView *self, cairo_t *painter, const SsEffect *effect, int param, float height)
{
    const Curve curve = curve_of(effect, param);
    for (int x = 0, last = -1; x <= strip_width(self); x += 3) {
        const int frame = ss_film_strip_frame_at(self->strip, x);
        if (frame != last) {
            cairo_line_to(painter, (double)ss_film_strip_x_of(self->strip, frame + 0.5),
                          (double)y_on(&curve, frame, height));
        }
        last = frame;
    }
    ss_paint_stroke(painter, curve.picks.count > 0 ? SS_GREEN : SS_BLUE);
    const GArray *keys = effect->values[param].keys;
    for (int i = 0; i < (keys ? (int)keys->len : curve.picks.count); i++) {
        paint_diamond(self, painter, keys ? g_array_index(keys, SsKey, i).frame : curve.arrivals[i],
                      height / 2);
    }
}

/* Amber where its surface is lost. */
static void paint_pinned(SsLaneView *self, cairo_t *painter, const SsEffect *effect, const GArray *frames,
                         float height)
{
    SsFilmStrip *strip = self->strip;
    const guint64 hash = ss_effect_hash(effect, 0, 0);
    const SsWindow shown = {ss_film_strip_frame_at(strip, 0),
                            ss_film_strip_frame_at(strip, strip_width(self))};
    const int stride = MAX((shown.last - shown.first) * 2 / MAX(strip_width(self), 1), 1);
    for (int frame = shown.first; frame <= shown.last; frame += stride) {
        if (ss_tally_has_doubt(ss_scene_tallies(ss_document_scene(strip->document)), hash, frame)) {
            ss_film_strip_fill(strip, painter, (SsWindow){frame, MIN(frame + stride - 1, shown.last)}, 2,
                               height - 4, SS_AMBER);
        }
    }
    for (guint i = 0; i < frames->len; i++) {
        paint_diamond(self, painter, g_array_index(frames, int, i), height / 2);
    }
}

static void paint_name(SsLaneView *self, cairo_t *painter, const char *text, float opacity)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), text);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string("11px");
    pango_layout_set_font_description(layout, font);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_width(layout, (strip_left(self) - 14) * PANGO_SCALE);
    cairo_move_to(painter, 6, 0);
    ss_paint_use(painter, SS_WHITE, opacity);
    pango_cairo_show_layout(painter, layout);
    cairo_new_path(painter);
}

static void paint_lane(SsLaneView *self, cairo_t *painter, Lane lane, float height)
{
    const SsEffect *effect = ss_document_effect(self->strip->document, lane.effect);
    const SsRegion *region = region_of(self, lane);
    const SsSelection selection = ss_document_selection(self->strip->document);
    const bool is_selected = selection.effect == lane.effect && selection.region == lane.region;
    const SsParam *param = region ? NULL : &effect->type->params[lane.param];
    const char *what = region ? (region->subject ? ss_region_title(region) : _("Mask"))
                              : (param->role == SS_ROLE_FOCUS_POINTS ? _("Focus") : _(param->label));
    g_autofree char *name =
        g_strdup_printf("%s · %s", what, region && region->is_kept ? _("Kept") : _(effect->type->label));
    paint_name(self, painter, name, is_selected ? 1 : 0.6F);
    cairo_translate(painter, strip_left(self), 0);
    cairo_rectangle(painter, 0, 0, strip_width(self), (double)height);
    cairo_clip(painter);
    g_autoptr(GArray) pinned = region ? NULL : ss_effect_pinned_frames(effect, lane.param);
    if (region) {
        paint_region(self, painter, region, height);
    } else if (pinned->len > 0) {
        paint_pinned(self, painter, effect, pinned, height);
    } else {
        paint_curve(self, painter, effect, lane.param, height);
    }
    if (is_selected && self->held >= 0) {
        paint_diamond(self, painter, self->target, height / 2);
    }
}

static void draw(GtkDrawingArea *area, cairo_t *painter, int width G_GNUC_UNUSED, int height,
                 void *unused G_GNUC_UNUSED)
{
    SsLaneView *self = SS_LANE_VIEW(area);
    if (!ss_document_scene(self->strip->document) || strip_width(self) == 0) {
        return;
    }
    for (guint i = 0; i < MAX(self->lanes->len, FEWEST_LANES); i++) {
        cairo_save(painter);
        cairo_translate(painter, 0, (double)roundf((float)i * lane_height(self)));
        ss_paint_fill_rectangle(painter, (SsPoint){(float)strip_left(self), 0},
                                (SsPoint){(float)strip_width(self), lane_height(self) - 1}, SS_WHITE, 0.04F);
        if (i < self->lanes->len) {
            paint_lane(self, painter, g_array_index(self->lanes, Lane, i), lane_height(self) - 1);
        }
        cairo_restore(painter);
    }
    const float x = ss_film_strip_x_of(self->strip, ss_preview_playhead(self->strip->preview) + 0.5);
    ss_paint_fill_rectangle(painter, (SsPoint){(float)strip_left(self) + x - 0.5F, 0},
                            (SsPoint){1, (float)height}, SS_WHITE, x >= 0 ? 0.7F : 0);
}

static void update_drag(SsLaneView *self, double across)
{
    self->target = self->held >= 0 && fabs(across) < 3
                       ? self->held
                       : ss_film_strip_frame_at(self->strip, self->press_x + across);
    if (self->press_x >= 0) {
        ss_preview_seek(self->strip->preview, self->target);
    }
}

static void begin_drag(SsLaneView *self, double x, double y)
{
    SsDocument *document = self->strip->document;
    const guint index = (guint)fmax(y / (double)lane_height(self), 0);
    self->press_x = x - strip_left(self);
    if (index < self->lanes->len) {
        const Lane lane = g_array_index(self->lanes, Lane, index);
        ss_document_select(document, lane.effect, lane.region);
        g_autoptr(GArray) markers = ss_markers_list(document);
        self->held =
            self->press_x >= 0 ? ss_film_strip_nearest(self->strip, markers, self->press_x, SS_GRIP) : -1;
    }
    update_drag(self, 0);
}

static void end_drag(SsLaneView *self, double across, double down G_GNUC_UNUSED, GtkEventController *gesture)
{
    update_drag(self, across);
    if (self->held >= 0) {
        ss_markers_move(self->strip->document, self->held, self->target,
                        gtk_event_controller_get_current_event_state(gesture) & GDK_CONTROL_MASK);
    }
    self->held = -1;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void finalize(GObject *object)
{
    g_array_unref(SS_LANE_VIEW(object)->lanes);
    G_OBJECT_CLASS(ss_lane_view_parent_class)->finalize(object);
}

static void ss_lane_view_class_init(SsLaneViewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void ss_lane_view_init(SsLaneView *self)
{
    GtkGesture *drag = gtk_gesture_drag_new();
    self->lanes = g_array_new(FALSE, FALSE, sizeof(Lane));
    self->held = -1;
    SS_WATCH(drag, "drag-begin", begin_drag, self);
    SS_WATCH(drag, "drag-update", update_drag, self);
    SS_WATCH(drag, "drag-end", end_drag, self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self), _("A layer is blue where it is followed, amber where it is "
                                                    "in doubt (N), and red where it is not seen"));
    ss_widget_set_name(self, _("Lanes"));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
}

GtkWidget *ss_lane_view_new(SsFilmStrip *strip)
{
    SsLaneView *self = g_object_new(SS_TYPE_LANE_VIEW, NULL);
    self->strip = strip;
    SS_WATCH(strip->document, "opened", list_lanes, self);
    SS_WATCH(strip->document, "edited", list_lanes, self);
    SS_WATCH(strip->preview, "cached", gtk_widget_queue_draw, self);
    SS_WATCH(strip->preview, "moved", gtk_widget_queue_draw, self);
    SS_WATCH(strip->stretch, "changed", gtk_widget_queue_draw, self);
    SS_WATCH(strip->stretch, "value-changed", gtk_widget_queue_draw, self);
    SS_WATCH(ss_document_activity(strip->document, SS_ACTIVITY_OUTLINING), "changed", gtk_widget_queue_draw,
             self);
    list_lanes(self);
    return GTK_WIDGET(self);
}
