#include "engine/shapes/shape.h"

#include "engine/base/text.h"

#define ELLIPSE_CORNERS 64
#define DECIMALS 2

const char *const ss_figure_names[] = {"rectangle", "ellipse", "polygon", "paint", NULL};

SsShape *ss_shape_new(SsFigure figure, int frame, const SsMark *corners, int count)
{
    SsShape *shape = g_new(SsShape, 1);
    *shape = (SsShape){figure,
                       count,
                       g_array_new(FALSE, FALSE, sizeof(int)),
                       count,
                       g_array_new(FALSE, FALSE, sizeof(int)),
                       g_array_new(FALSE, FALSE, sizeof(SsMark))};
    ss_shape_put_key(shape, frame, corners);
    return shape;
}

SsShape *ss_shape_copy(const SsShape *shape)
{
    SsShape *copy = g_new(SsShape, 1);
    *copy = (SsShape){shape->figure,
                      shape->corners,
                      g_array_copy(shape->strokes),
                      shape->count,
                      g_array_copy(shape->frames),
                      g_array_copy(shape->marks)};
    return copy;
}

void ss_shape_free(SsShape *shape)
{
    g_array_unref(shape->strokes);
    g_array_unref(shape->frames);
    g_array_unref(shape->marks);
    g_free(shape);
}

static bool is_boxed(SsFigure figure)
{
    return figure == SS_FIGURE_RECTANGLE || figure == SS_FIGURE_ELLIPSE;
}

static void append_marks(GArray *marks, const float *xy, int count, float radius)
{
    for (int i = 0; i < count; i++, xy += 2) {
        const SsMark mark = {xy[0], xy[1], radius};
        g_array_append_val(marks, mark);
    }
}

/* One key, as a shape of its own. */
static SsShape *parse_key(SsFigure figure, const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", SS_MOST_STROKES + 1);
    float numbers[2 * SS_POLYGON_CORNERS + 1];
    int frame = 0;
    int count = parts[0] ? ss_parse_frame_and_numbers(parts[0], &frame, numbers, 2 * SS_POLYGON_CORNERS) : -1;
    if (is_boxed(figure) ? count != 4 || numbers[2] <= 0 || numbers[3] <= 0
                         : (figure == SS_FIGURE_POLYGON ? count < 6 || count % 2 : count != 0 || !parts[1])) {
        return NULL;
    }
    if (is_boxed(figure)) {
        numbers[2] += numbers[0];
        numbers[3] += numbers[1];
    }
    g_autoptr(SsShape) shape = ss_shape_new(figure, frame, NULL, 0);
    shape->corners = count / 2;
    append_marks(shape->marks, numbers, shape->corners, 0);
    for (char **stroke = parts + 1; *stroke; stroke++) {
        count = ss_parse_numbers(*stroke, numbers, G_N_ELEMENTS(numbers));
        if (count < 3 || count % 2 == 0) {
            return NULL;
        }
        count /= 2;
        append_marks(shape->marks, numbers + 1, count, numbers[0]);
        g_array_append_val(shape->strokes, count);
    }
    shape->count = (int)shape->marks->len;
    return g_steal_pointer(&shape);
}

static bool are_alike(const SsShape *a, const SsShape *b)
{
    return a->corners == b->corners && a->strokes->len == b->strokes->len &&
           (a->strokes->len == 0 ||
            memcmp(a->strokes->data, b->strokes->data, a->strokes->len * sizeof(int)) == 0);
}

SsShape *ss_shape_parse(SsFigure figure, const char *keys)
{
    g_auto(GStrv) items = g_strsplit(keys, ";", -1);
    g_autoptr(SsShape) shape = items[0] ? parse_key(figure, items[0]) : NULL;
    for (guint i = 1; shape && items[i]; i++) {
        g_autoptr(SsShape) key = parse_key(figure, items[i]);
        if (!key || !are_alike(shape, key) ||
            ss_shape_key_frame(key, 0) <= ss_shape_key_frame(shape, i - 1)) {
            return NULL;
        }
        g_array_append_vals(shape->frames, key->frames->data, 1);
        g_array_append_vals(shape->marks, key->marks->data, key->marks->len);
    }
    return g_steal_pointer(&shape);
}

static SsMark *marks_of_key(const SsShape *shape, guint key)
{
    return &g_array_index(shape->marks, SsMark, (size_t)key * (size_t)shape->count);
}

static void format_marks(GString *text, const SsMark *marks, int count)
{
    for (int i = 0; i < count; i++) {
        g_string_append(text, i ? "," : "");
        ss_append_numbers(text, (float[]){marks[i].x, marks[i].y}, 2, DECIMALS);
    }
}

char *ss_shape_format(const SsShape *shape)
{
    GString *text = g_string_new(NULL);
    for (guint key = 0; key < shape->frames->len; key++) {
        const SsMark *marks = marks_of_key(shape, key);
        g_string_append_printf(text, key ? ";%d:" : "%d:", ss_shape_key_frame(shape, key));
        if (is_boxed(shape->figure)) {
            const float box[4] = {fminf(marks[0].x, marks[1].x), fminf(marks[0].y, marks[1].y),
                                  fmaxf(fabsf(marks[1].x - marks[0].x), 1),
                                  fmaxf(fabsf(marks[1].y - marks[0].y), 1)};
            ss_append_numbers(text, box, 4, DECIMALS);
        } else {
            format_marks(text, marks, shape->corners);
        }
        marks += shape->corners;
        for (guint stroke = 0; stroke < shape->strokes->len; stroke++) {
            g_string_append_c(text, '/');
            ss_append_numbers(text, &marks->radius, 1, DECIMALS);
            g_string_append_c(text, ',');
            format_marks(text, marks, g_array_index(shape->strokes, int, stroke));
            marks += g_array_index(shape->strokes, int, stroke);
        }
    }
    return g_string_free(text, FALSE);
}

int ss_shape_key_frame(const SsShape *shape, guint key)
{
    return g_array_index(shape->frames, int, key);
}

static guint keys_before(const SsShape *shape, int frame)
{
    guint count = 0;
    while (count < shape->frames->len && ss_shape_key_frame(shape, count) < frame) {
        count++;
    }
    return count;
}

int ss_shape_find_key(const SsShape *shape, int frame)
{
    const guint key = keys_before(shape, frame);
    return key < shape->frames->len && ss_shape_key_frame(shape, key) == frame ? (int)key : -1;
}

SsMark *ss_shape_marks_at(const SsShape *shape, int frame)
{
    const guint next = MIN(keys_before(shape, frame), shape->frames->len - 1);
    const guint previous = next ? next - 1 : 0;
    const int first = ss_shape_key_frame(shape, previous);
    const float share =
        ss_clamp((float)(frame - first) / (float)MAX(ss_shape_key_frame(shape, next) - first, 1), 0, 1);
    SsMark *marks = g_new0(SsMark, shape->count + 1);
    for (int i = 0; i < shape->count; i++) {
        const SsMark from = marks_of_key(shape, previous)[i];
        const SsMark to = marks_of_key(shape, next)[i];
        marks[i] = (SsMark){ss_mix(from.x, to.x, share), ss_mix(from.y, to.y, share),
                            ss_mix(from.radius, to.radius, share)};
    }
    return marks;
}

void ss_shape_remove_key(SsShape *shape, guint key)
{
    g_array_remove_index(shape->frames, key);
    if (shape->count > 0) {
        g_array_remove_range(shape->marks, key * (guint)shape->count, (guint)shape->count);
    }
}

void ss_shape_put_key(SsShape *shape, int frame, const SsMark *marks)
{
    const guint key = keys_before(shape, frame);
    if (ss_shape_find_key(shape, frame) >= 0) {
        ss_shape_remove_key(shape, key);
    }
    g_array_insert_val(shape->frames, key, frame);
    g_array_insert_vals(shape->marks, key * (guint)shape->count, marks, (guint)shape->count);
}

bool ss_shape_add_stroke(SsShape *shape, int frame, const SsMark *stroke, int count)
{
    if (shape->strokes->len >= SS_MOST_STROKES) {
        return false;
    }
    g_autofree SsMark *here = ss_shape_marks_at(shape, frame);
    ss_shape_put_key(shape, frame, here);
    for (guint key = shape->frames->len; key-- > 0;) {
        g_autofree SsMark *added = g_memdup2(stroke, sizeof *stroke * (size_t)count);
        if (ss_shape_key_frame(shape, key) != frame) {
            ss_marks_refit(added, count, ss_shape_bounds(shape, here),
                           ss_shape_bounds(shape, marks_of_key(shape, key)));
            for (int i = 0; i < count; i++) {
                added[i].radius = 0;
            }
        }
        g_array_insert_vals(shape->marks, (key + 1) * (guint)shape->count, added, (guint)count);
    }
    shape->count += count;
    g_array_append_val(shape->strokes, count);
    return true;
}

SsBounds ss_shape_bounds(const SsShape *shape, const SsMark *marks)
{
    SsBounds bounds = {marks->x, marks->y, marks->x, marks->y};
    for (int i = 0; i < shape->count; i++) {
        const SsMark mark = marks[i];
        if (i < shape->corners || mark.radius > 0) {
            bounds = (SsBounds){
                fminf(bounds.left, mark.x - mark.radius), fminf(bounds.top, mark.y - mark.radius),
                fmaxf(bounds.right, mark.x + mark.radius), fmaxf(bounds.bottom, mark.y + mark.radius)};
        }
    }
    return bounds;
}

SsPolygon ss_shape_outline(const SsShape *shape, const SsMark *marks)
{
    const bool is_round = shape->figure == SS_FIGURE_ELLIPSE;
    SsPolygon polygon = {.corners =
                             is_round ? ELLIPSE_CORNERS : (is_boxed(shape->figure) ? 4 : shape->corners)};
    float *xy = polygon.xy;
    for (int i = 0; i < polygon.corners; i++, xy += 2) {
        const float angle = 2 * SS_PI * (float)i / ELLIPSE_CORNERS;
        const float across = is_round ? (1 + cosf(angle)) / 2 : (float)(i == 1 || i == 2);
        const float down = is_round ? (1 + sinf(angle)) / 2 : (float)(i >= 2);
        xy[0] = is_boxed(shape->figure) ? ss_mix(marks[0].x, marks[1].x, across) : marks[i].x;
        xy[1] = is_boxed(shape->figure) ? ss_mix(marks[0].y, marks[1].y, down) : marks[i].y;
    }
    return polygon;
}

void ss_marks_refit(SsMark *marks, int count, SsBounds from, SsBounds to)
{
    const float across = from.right > from.left ? (to.right - to.left) / (from.right - from.left) : 1;
    const float down = from.bottom > from.top ? (to.bottom - to.top) / (from.bottom - from.top) : 1;
    for (int i = 0; i < count; i++) {
        marks[i] =
            (SsMark){to.left + (marks[i].x - from.left) * across, to.top + (marks[i].y - from.top) * down,
                     marks[i].radius * sqrtf(fabsf(across * down))};
    }
}
