/* Paints the film strip. */
#include "ui/model/edits.h"
#include "ui/model/markers.h"
#include "ui/timeline/film_strip_private.h"
#include "ui/timeline/timecode.h"

#define LEAST_LABEL_GAP 64.0F
#define WAVE_HEIGHT 16.0F
#define BLACK ((GdkRGBA){0, 0, 0, 1})

static const SsClipInfo *clip_of(SsFilmStrip *self)
{
    return ss_scene_info(ss_document_scene(self->document));
}

static float width_of(SsFilmStrip *self)
{
    return (float)gtk_widget_get_width(GTK_WIDGET(self));
}

static float bottom_of(SsFilmStrip *self)
{
    return (float)gtk_widget_get_height(GTK_WIDGET(self)) - SS_BAR_HEIGHT - 1;
}

void ss_film_strip_fill(SsFilmStrip *self, cairo_t *painter, SsWindow frames, float top, float height,
                        GdkRGBA colour)
{
    const float left = roundf(ss_film_strip_x_of(self, frames.first));
    if (frames.last >= frames.first) {
        ss_paint_fill_rectangle(
            painter, (SsPoint){left, top},
            (SsPoint){fmaxf(roundf(ss_film_strip_x_of(self, frames.last + 1)) - left, 1), height}, colour, 1);
    }
}

/* The smallest round number of frames, or of seconds, that leaves room for a label. */
static int ruler_step(SsFilmStrip *self)
{
    static const int frames[] = {1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 50000, 200000};
    static const int seconds[] = {1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 36000, 72000, 180000};
    const double least =
        (double)(LEAST_LABEL_GAP / width_of(self)) * gtk_adjustment_get_page_size(self->stretch);
    const int rate = ss_timecode_rate(clip_of(self));
    const bool is_seconds = self->shows_timecode && least > rate / 2.0;
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(frames) && (is_seconds ? (double)seconds[i] * rate : frames[i]) < least) {
        i++;
    }
    return is_seconds ? seconds[i] * rate : frames[i];
}

static void paint_ruler(SsFilmStrip *self, cairo_t *painter)
{
    const int step = ruler_step(self);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string("10px");
    pango_layout_set_font_description(layout, font);
    for (int frame = ss_film_strip_frame_at(self, 0) / step * step;
         frame <= ss_film_strip_frame_at(self, (double)width_of(self)); frame += step) {
        const float x = roundf(ss_film_strip_x_of(self, frame));
        g_autofree char *text =
            self->shows_timecode ? ss_timecode_format(clip_of(self), frame) : g_strdup_printf("%d", frame);
        ss_paint_fill_rectangle(painter, (SsPoint){x, 2}, (SsPoint){1, SS_RULER_BOTTOM - 2}, SS_WHITE, 0.4F);
        pango_layout_set_text(layout, text, -1);
        cairo_move_to(painter, (double)x + 4, 0);
        ss_paint_use(painter, SS_WHITE, 0.7F);
        pango_cairo_show_layout(painter, layout);
        cairo_new_path(painter);
    }
}

static void paint_thumbnails(SsFilmStrip *self, cairo_t *painter)
{
    const float height = bottom_of(self) - SS_LANE_BOTTOM;
    const float width = fmaxf(roundf(height * ss_clip_aspect(clip_of(self))), 8);
    ss_paint_fill_rectangle(painter, (SsPoint){0, SS_LANE_BOTTOM}, (SsPoint){width_of(self), height}, BLACK,
                            1);
    for (int tile = 0; (float)tile * width < width_of(self); tile++) {
        const int frame = ss_film_strip_frame_at(self, (tile + 0.5) * (double)width);
        cairo_surface_t *thumbnail =
            ss_thumbnails_get(self->thumbnails, ((float)frame + 0.5F) / (float)clip_of(self)->frames);
        if (thumbnail) {
            cairo_save(painter);
            cairo_translate(painter, tile * (double)width, (double)SS_LANE_BOTTOM);
            cairo_scale(painter, (double)(width - 1) / cairo_image_surface_get_width(thumbnail),
                        (double)height / cairo_image_surface_get_height(thumbnail));
            cairo_set_source_surface(painter, thumbnail, 0, 0);
            cairo_paint(painter);
            cairo_restore(painter);
        }
    }
}

static double seconds_at(SsFilmStrip *self, int x)
{
    const int frame = ss_film_strip_frame_at(self, x);
    const float left = ss_film_strip_x_of(self, frame);
    const double start = ss_clip_seconds(clip_of(self), frame);
    return start + (ss_clip_seconds(clip_of(self), frame + 1) - start) *
                       (double)(((float)x - left) / fmaxf(ss_film_strip_x_of(self, frame + 1) - left, 1));
}

static void paint_waveform(SsFilmStrip *self, cairo_t *painter, const SsSound *sound)
{
    const float middle = bottom_of(self) - WAVE_HEIGHT / 2;
    ss_paint_fill_rectangle(painter, (SsPoint){0, middle - WAVE_HEIGHT / 2},
                            (SsPoint){width_of(self), WAVE_HEIGHT}, BLACK, 0.8F);
    for (int x = 0; x < (int)width_of(self); x++) {
        /* The root lets quiet sound show. */
        const float height =
            fmaxf(WAVE_HEIGHT * sqrtf(ss_sound_peak(sound, seconds_at(self, x), seconds_at(self, x + 1))), 1);
        ss_paint_fill_rectangle(painter, (SsPoint){(float)x, middle - height / 2}, (SsPoint){1, height},
                                SS_BLUE, 0.9F);
    }
}

static cairo_surface_t *make_backdrop(SsFilmStrip *self)
{
    const int scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
    cairo_surface_t *backdrop = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)width_of(self) * scale,
                                                           (int)bottom_of(self) * scale);
    cairo_surface_set_device_scale(backdrop, scale, scale);
    cairo_t *painter = cairo_create(backdrop);
    paint_ruler(self, painter);
    paint_thumbnails(self, painter);
    if (ss_soundtrack_sound(self->soundtrack)) {
        paint_waveform(self, painter, ss_soundtrack_sound(self->soundtrack));
    }
    cairo_destroy(painter);
    return backdrop;
}

/* By columns, so that a long clip costs no more than a short one. */
static void paint_states(SsFilmStrip *self, cairo_t *painter)
{
    const SsSolve *solve = ss_document_cameras(self->document);

    const SsEffect *effect = ss_document_selected_effect(self->document);
    const guint64 effect_hash = effect ? ss_effect_hash(effect, 0, 0) : 0;
    const float bottom = bottom_of(self);
    const SsWindow shown = {ss_film_strip_frame_at(self, 0),
                            ss_film_strip_frame_at(self, (double)width_of(self))};
    const int stride = MAX((shown.last - shown.first) / (int)width_of(self), 1);
    for (int frame = shown.first; frame <= shown.last; frame += stride) {
        const SsWindow column = {frame, MIN(frame + stride - 1, shown.last)};
        if (ss_preview_has_cached(self->preview, frame)) {
            ss_film_strip_fill(self, painter, column, bottom + 1, SS_BAR_HEIGHT, SS_GREEN);
        }
        bool is_weak = false;
        for (int i = column.first; solve && i <= column.last; i++) {
            is_weak |= ss_solved_frame_is_weak(solve->frames[i]);
        }
        if (is_weak) {
            ss_film_strip_fill(self, painter, column, bottom - 5, 5, SS_RED);
        }

        bool has_doubt = false;
        for (int i = column.first; effect && i <= column.last; i++) {
            has_doubt |=
                ss_tally_has_doubt(ss_scene_tallies(ss_document_scene(self->document)), effect_hash, i);
        }
        if (has_doubt) {
            ss_film_strip_fill(self, painter, column, SS_LANE_BOTTOM, 4, SS_AMBER);
        }
        if (solve && frame >= stride && solve->frames[frame].shot != solve->frames[frame - stride].shot &&
            !solve->frames[frame].follows_on) {
            ss_paint_fill_rectangle(painter, (SsPoint){ss_film_strip_x_of(self, frame) - 1, SS_LANE_BOTTOM},
                                    (SsPoint){2, bottom - SS_LANE_BOTTOM}, SS_WHITE, 1);
        }
    }
}

static void paint_marker(SsFilmStrip *self, cairo_t *painter, int frame, GdkRGBA colour)
{
    ss_paint_handle(painter,
                    (SsPoint){ss_film_strip_x_of(self, frame + 0.5), (SS_RULER_BOTTOM + SS_LANE_BOTTOM) / 2},
                    SS_HANDLE_DIAMOND, colour);
}

static void paint_markers(SsFilmStrip *self, cairo_t *painter)
{
    g_autoptr(GArray) frames = ss_markers_list(self->document);
    for (guint i = 0; i < frames->len; i++) {
        const int frame = g_array_index(frames, int, i);
        paint_marker(self, painter, frame, frame == ss_preview_playhead(self->preview) ? SS_AMBER : SS_WHITE);
    }
    if (self->held_marker >= 0 && self->target != self->held_marker) {
        paint_marker(self, painter, self->target, SS_BLUE);
    }
}

static void paint_samples(SsFilmStrip *self, cairo_t *painter, const GArray *samples)
{
    const float height = bottom_of(self) - SS_LANE_BOTTOM;
    float most = 0;
    for (guint i = 0; i < samples->len; i++) {
        most = fmaxf(most, g_array_index(samples, SsSample, i).weight);
    }
    ss_paint_fill_rectangle(painter, (SsPoint){0, SS_LANE_BOTTOM}, (SsPoint){width_of(self), height}, BLACK,
                            0.75F);
    for (guint i = 0; i < samples->len; i++) {
        const SsSample *sample = &g_array_index(samples, SsSample, i);
        const float bar = fmaxf(height * sample->weight / most, 1);
        const float left = ss_film_strip_x_of(self, sample->frame + 0.1);
        ss_paint_fill_rectangle(
            painter, (SsPoint){left, bottom_of(self) - bar},
            (SsPoint){fmaxf(ss_film_strip_x_of(self, sample->frame + 0.9) - left, 1.5F), bar}, SS_AMBER, 1);
    }
}

/* Layers and keyframes stay on the frames as filmed, so that is the time which the strip shows. */
static void paint_written_time(SsFilmStrip *self, cairo_t *painter)
{
    const SsTimeMap *time = ss_preview_time(self->preview);
    if (!time) {
        return;
    }
    g_autofree char *text = g_strdup_printf(_("Frames as filmed · result at %.2f of %.2f s"),
                                            ss_time_seconds(time, NULL, ss_preview_position(self->preview)),
                                            ss_time_seconds(time, NULL, time->frames));
    const bool is_right =
        ss_film_strip_x_of(self, ss_preview_playhead(self->preview)) < 0.55F * (float)width_of(self);
    ss_paint_label(painter, GTK_WIDGET(self), text,
                   (SsPoint){is_right ? (float)width_of(self) - 2 : 2, SS_LANE_BOTTOM + 2},
                   (SsPoint){is_right, 0});
}

void ss_film_strip_paint(SsFilmStrip *self, cairo_t *painter)
{
    const float height = (float)gtk_widget_get_height(GTK_WIDGET(self));
    self->backdrop = self->backdrop ? self->backdrop : make_backdrop(self);
    cairo_set_source_surface(painter, self->backdrop, 0, 0);
    cairo_paint(painter);
    if (ss_inspector_samples(self->inspector)) {
        paint_samples(self, painter, ss_inspector_samples(self->inspector));
    }
    paint_states(self, painter);
    const SsWindow range = ss_document_range(self->document);
    const GdkRGBA shade = {0.1F, 0.1F, 0.1F, 0.75F};
    const float top = SS_RULER_BOTTOM + 1;
    const SsPoint grip = {4, SS_LANE_BOTTOM - top - 1};
    ss_film_strip_fill(self, painter, (SsWindow){0, range.first - 1}, SS_LANE_BOTTOM, height, shade);
    ss_film_strip_fill(self, painter, (SsWindow){range.last + 1, clip_of(self)->frames - 1}, SS_LANE_BOTTOM,
                       height, shade);
    ss_film_strip_fill(self, painter, range, top, grip.y, (GdkRGBA){1, 1, 1, 0.08F});
    ss_paint_fill_rectangle(painter, (SsPoint){roundf(ss_film_strip_x_of(self, range.first)), top}, grip,
                            SS_BLUE, 1);
    ss_paint_fill_rectangle(
        painter, (SsPoint){roundf(ss_film_strip_x_of(self, range.last + 1)) - grip.x, top}, grip, SS_BLUE, 1);
    const float x = ss_film_strip_x_of(self, ss_preview_playhead(self->preview) + 0.5);
    ss_paint_line(painter, (SsPoint){x, 0}, (SsPoint){x, height});
    ss_paint_stroke(painter, SS_WHITE);
    paint_markers(self, painter);
    paint_written_time(self, painter);
}
