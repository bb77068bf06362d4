#include "ui/timeline/film_strip.h"

#include "engine/effects/aperture/focus.h"
#include "ui/model/edits.h"
#include "ui/paint.h"
#include "ui/timeline/thumbnails.h"

/* From the top: a lane for in, out and keyframes; the thumbnails; a bar for the cache. */
#define LANE 13.0F
#define BAR 3.0F

struct _SsFilmStrip {
    GtkDrawingArea parent;
    SsPreview *preview;
    SsDocument *document;
    SsInspector *inspector;
    SsThumbnails *thumbnails;
    cairo_surface_t *film; /* the thumbnails, at the widget's size */
    int held_end;          /* -1 or 1 while the in or the out point is dragged */
    double press_x;
};

G_DEFINE_FINAL_TYPE(SsFilmStrip, ss_film_strip, GTK_TYPE_DRAWING_AREA)

static int count_frames(SsFilmStrip *self)
{
    return ss_scene_info(ss_document_scene(self->document))->frames;
}

static float width_of(SsFilmStrip *self)
{
    return (float)gtk_widget_get_width(GTK_WIDGET(self));
}

static float bottom_of(SsFilmStrip *self)
{
    return (float)gtk_widget_get_height(GTK_WIDGET(self)) - BAR - 1;
}

/* A frame begins at its number and ends at the next. */
static float x_of(SsFilmStrip *self, double frame)
{
    return (float)(frame / count_frames(self)) * width_of(self);
}

static int frame_at(SsFilmStrip *self, double x)
{
    return CLAMP((int)floor(x / (double)width_of(self) * count_frames(self)), 0, count_frames(self) - 1);
}

static void fill_frames(SsFilmStrip *self, cairo_t *painter, SsWindow frames, float top, float height,
                        GdkRGBA colour)
{
    const float left = roundf(x_of(self, frames.first));
    if (frames.last >= frames.first) {
        ss_paint_fill_rectangle(painter, (SsPoint){left, top},
                                (SsPoint){fmaxf(roundf(x_of(self, frames.last + 1)) - left, 1), height},
                                colour, 1);
    }
}

static void forget_film(SsFilmStrip *self)
{
    g_clear_pointer(&self->film, cairo_surface_destroy);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static cairo_surface_t *make_film(SsFilmStrip *self)
{
    const int scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
    const float height = bottom_of(self) - LANE;
    const float width =
        fmaxf(roundf(height * ss_clip_aspect(ss_scene_info(ss_document_scene(self->document)))), 8);
    cairo_surface_t *film =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width_of(self) * scale, (int)height * scale);
    cairo_surface_set_device_scale(film, scale, scale);
    cairo_t *painter = cairo_create(film);
    for (int tile = 0; (float)tile * width < width_of(self); tile++) {
        cairo_surface_t *thumbnail =
            ss_thumbnails_get(self->thumbnails, ((float)tile + 0.5F) * width / width_of(self));
        if (thumbnail) {
            cairo_identity_matrix(painter);
            cairo_translate(painter, tile * (double)width, 0);
            cairo_scale(painter, (double)(width - 1) / cairo_image_surface_get_width(thumbnail),
                        (double)height / cairo_image_surface_get_height(thumbnail));
            cairo_set_source_surface(painter, thumbnail, 0, 0);
            cairo_paint(painter);
        }
    }
    cairo_destroy(painter);
    return film;
}

/* By columns, so that a long clip costs no more than a short one. */
static void draw_states(SsFilmStrip *self, cairo_t *painter)
{
    const SsSolve *solve = ss_document_cameras(self->document);
    const float bottom = bottom_of(self);
    const int stride = MAX(count_frames(self) / (int)width_of(self), 1);
    for (int frame = 0; frame < count_frames(self); frame += stride) {
        const SsWindow column = {frame, MIN(frame + stride, count_frames(self)) - 1};
        if (ss_preview_has_cached(self->preview, frame)) {
            fill_frames(self, painter, column, bottom + 1, BAR, SS_GREEN);
        }
        bool is_weak = false;
        for (int i = column.first; solve && i <= column.last; i++) {
            is_weak |= ss_solved_frame_is_weak(&solve->frames[i]);
        }
        if (is_weak) {
            fill_frames(self, painter, column, bottom - 5, 5, SS_RED);
        }
        if (solve && frame > 0 && solve->frames[frame].shot != solve->frames[frame - stride].shot) {
            ss_paint_fill_rectangle(painter, (SsPoint){x_of(self, frame) - 1, LANE},
                                    (SsPoint){2, bottom - LANE}, SS_WHITE, 1);
        }
    }
}

static void draw_key(SsFilmStrip *self, cairo_t *painter, int frame)
{
    ss_paint_handle(painter, (SsPoint){x_of(self, frame + 0.5), LANE / 2}, SS_HANDLE_DIAMOND, SS_AMBER);
}

static void draw_keys(SsFilmStrip *self, cairo_t *painter)
{
    const SsEffect *effect = ss_document_selected_effect(self->document);
    const SsRegion *region = ss_document_selected_region(self->document);
    for (guint i = 0; region && region->shape && i < region->shape->frames->len; i++) {
        draw_key(self, painter, ss_shape_key_frame(region->shape, i));
    }
    for (int param = 0; effect && !region && param < effect->type->param_count; param++) {
        const SsValue *value = &effect->values[param];
        SsPicks picks;
        ss_picks_parse(effect->type->params[param].role == SS_ROLE_FOCUS_POINTS ? value->text : "", &picks);
        for (int i = 0; i < picks.count; i++) {
            draw_key(self, painter, picks.picks[i].frame);
        }
        for (guint i = 0; value->keys && i < value->keys->len; i++) {
            draw_key(self, painter, g_array_index(value->keys, SsKey, i).frame);
        }
    }
}

static void draw_samples(SsFilmStrip *self, cairo_t *painter, const GArray *samples)
{
    const float height = bottom_of(self) - LANE;
    float most = 0;
    for (guint i = 0; i < samples->len; i++) {
        most = fmaxf(most, g_array_index(samples, SsSample, i).weight);
    }
    ss_paint_fill_rectangle(painter, (SsPoint){0, LANE}, (SsPoint){width_of(self), height},
                            (GdkRGBA){0, 0, 0, 1}, 0.75F);
    for (guint i = 0; i < samples->len; i++) {
        const SsSample *sample = &g_array_index(samples, SsSample, i);
        const float bar = fmaxf(height * sample->weight / most, 1);
        const float width = fmaxf(x_of(self, 0.8), 1.5F);
        ss_paint_fill_rectangle(painter,
                                (SsPoint){x_of(self, sample->frame + 0.5) - width / 2, LANE + height - bar},
                                (SsPoint){width, bar}, SS_AMBER, 1);
    }
}

static void draw(GtkDrawingArea *area, cairo_t *painter, int width, int height, void *unused G_GNUC_UNUSED)
{
    SsFilmStrip *self = SS_FILM_STRIP(area);
    if (!self->document || !ss_document_scene(self->document) || width < 1) {
        return;
    }
    self->film = self->film ? self->film : make_film(self);
    cairo_set_source_surface(painter, self->film, 0, (double)LANE);
    cairo_paint(painter);
    if (ss_inspector_samples(self->inspector)) {
        draw_samples(self, painter, ss_inspector_samples(self->inspector));
    }
    draw_states(self, painter);
    const SsWindow range = ss_document_range(self->document);
    const GdkRGBA shade = {0.1F, 0.1F, 0.1F, 0.75F};
    fill_frames(self, painter, (SsWindow){0, range.first - 1}, LANE, (float)height, shade);
    fill_frames(self, painter, (SsWindow){range.last + 1, count_frames(self) - 1}, LANE, (float)height,
                shade);
    fill_frames(self, painter, range, 1, LANE - 2, (GdkRGBA){1, 1, 1, 0.08F});
    ss_paint_fill_rectangle(painter, (SsPoint){roundf(x_of(self, range.first)), 1}, (SsPoint){4, LANE - 2},
                            SS_BLUE, 1);
    ss_paint_fill_rectangle(painter, (SsPoint){roundf(x_of(self, range.last + 1)) - 4, 1},
                            (SsPoint){4, LANE - 2}, SS_BLUE, 1);
    const float x = x_of(self, ss_preview_playhead(self->preview) + 0.5);
    ss_paint_line(painter, (SsPoint){x, 0}, (SsPoint){x, (float)height});
    ss_paint_stroke(painter, SS_WHITE);
    draw_keys(self, painter);
}

static void update_drag(SsFilmStrip *self, double across)
{
    const int frame = frame_at(self, self->press_x + across);
    const SsWindow range = ss_document_range(self->document);
    if (self->held_end) {
        ss_edit_set_end(self->document, self->held_end,
                        self->held_end < 0 ? MIN(frame, range.last) : MAX(frame, range.first));
    }
    ss_preview_seek(self->preview, frame);
}

static void begin_drag(SsFilmStrip *self, double x, double y)
{
    const SsWindow range = ss_document_range(self->document);
    const bool holds_in = fabsf((float)x - x_of(self, range.first)) < SS_GRIP;
    const bool holds_out = fabsf((float)x - x_of(self, range.last + 1)) < SS_GRIP;
    self->held_end = (float)y < LANE ? (holds_out ? 1 : -holds_in) : 0;
    self->press_x = x;
    update_drag(self, 0);
}

static gboolean explain(GtkWidget *widget, int x, int y, gboolean by_keyboard G_GNUC_UNUSED,
                        GtkTooltip *tooltip)
{
    SsFilmStrip *self = SS_FILM_STRIP(widget);
    const SsSolve *solve = ss_document_cameras(self->document);
    const char *text = (float)y < LANE ? _("Drag the blue ends to set in and out; diamonds are keyframes")
                                       : ((float)y > bottom_of(self) - 4
                                              ? _("Green frames are rendered, and play at full speed")
                                              : NULL);
    text = solve && ss_solved_frame_is_weak(&solve->frames[frame_at(self, x)])
               ? _("Tracking is weak in the red frames")
               : text;
    gtk_tooltip_set_text(tooltip, text);
    return text != NULL;
}

void ss_film_strip_bind(SsFilmStrip *self, SsPreview *preview, SsInspector *inspector)
{
    self->preview = preview;
    self->document = ss_preview_document(preview);
    self->inspector = inspector;
    self->thumbnails = ss_thumbnails_new(self->document);
    SS_WATCH(self->thumbnails, "changed", forget_film, self);
    SS_WATCH(self->document, "opened", forget_film, self);
    SS_WATCH(preview, "moved", gtk_widget_queue_draw, self);
    SS_WATCH(preview, "cached", gtk_widget_queue_draw, self);
    SS_WATCH(inspector, "changed", gtk_widget_queue_draw, self);
}

void ss_film_strip_close(SsFilmStrip *self)
{
    ss_thumbnails_close(self->thumbnails);
}

static void resize(GtkDrawingArea *area, int width G_GNUC_UNUSED, int height G_GNUC_UNUSED)
{
    g_clear_pointer(&SS_FILM_STRIP(area)->film, cairo_surface_destroy);
}

static void finalize(GObject *object)
{
    g_clear_object(&SS_FILM_STRIP(object)->thumbnails);
    g_clear_pointer(&SS_FILM_STRIP(object)->film, cairo_surface_destroy);
    G_OBJECT_CLASS(ss_film_strip_parent_class)->finalize(object);
}

static void ss_film_strip_class_init(SsFilmStripClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->query_tooltip = explain;
    GTK_DRAWING_AREA_CLASS(class)->resize = resize;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_SLIDER);
}

static void ss_film_strip_init(SsFilmStrip *self)
{
    GtkGesture *drag = gtk_gesture_drag_new();
    SS_WATCH(drag, "drag-begin", begin_drag, self);
    SS_WATCH(drag, "drag-update", update_drag, self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    gtk_widget_set_has_tooltip(GTK_WIDGET(self), TRUE);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
}
