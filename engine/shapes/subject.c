#include "engine/shapes/subject.h"

#include "engine/base/hash.h"

SsSubject *ss_subject_parse(const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, ";", -1);
    const guint count = g_strv_length(parts);
    if (count == 0 || count > SS_MOST_HINTS) {
        return NULL;
    }
    g_autoptr(SsSubject) subject = g_atomic_rc_box_alloc0(sizeof(SsSubject) + count * sizeof(SsHint));
    subject->outlines = ss_outlines_new();
    guint64 name = 0;
    for (guint i = 0; i < count; i++) {
        SsShape *shape = ss_shape_parse(i == 0 ? SS_FIGURE_RECTANGLE : SS_FIGURE_PAINT, parts[i]);
        if (!shape) {
            return NULL;
        }
        /* As it is written out, so that an edit keeps the names of the hints before it. */
        g_autofree char *written = ss_shape_format(shape);
        name = ss_hash_text(name, written);
        subject->hints[subject->count++] = (SsHint){ss_shape_key_frame(shape, 0), shape, name};
    }
    return g_steal_pointer(&subject);
}

SsSubject *ss_subject_ref(SsSubject *subject)
{
    return g_atomic_rc_box_acquire(subject);
}

static void clear_subject(void *data)
{
    SsSubject *subject = data;
    for (int i = 0; i < subject->count; i++) {
        ss_shape_free(subject->hints[i].shape);
    }
    ss_outlines_unref(subject->outlines);
}

void ss_subject_unref(SsSubject *subject)
{
    g_atomic_rc_box_release_full(subject, clear_subject);
}

void ss_subject_share_outlines(SsSubject *subject, SsOutlines *outlines)
{
    ss_outlines_unref(subject->outlines);
    subject->outlines = ss_outlines_ref(outlines);
}

/* With `shape` in the place of one hint, which may be one past the last. NULL leaves that hint out. */
static char *text_with(const SsSubject *subject, int place, const SsShape *shape)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < MAX(subject->count, place + 1); i++) {
        const SsShape *written = i == place ? shape : subject->hints[i].shape;
        g_autofree char *key = written ? ss_shape_format(written) : NULL;
        if (key) {
            g_string_append_printf(text, i ? ";%s" : "%s", key);
        }
    }
    return g_string_free(text, FALSE);
}

char *ss_subject_text_with_stroke(const SsSubject *subject, int frame, const SsMark *stroke, int count)
{
    const int last = subject->count - 1;
    const bool joins_last = last > 0 && subject->hints[last].frame == frame;
    g_autoptr(SsShape) shape = joins_last ? ss_shape_copy(subject->hints[last].shape)
                                          : ss_shape_new(SS_FIGURE_PAINT, frame, NULL, 0);
    return (joins_last || subject->count < SS_MOST_HINTS) && ss_shape_add_stroke(shape, frame, stroke, count)
               ? text_with(subject, joins_last ? last : last + 1, shape)
               : NULL;
}

char *ss_subject_text_with_hint_at(const SsSubject *subject, int hint, int frame)
{
    g_autoptr(SsShape) shape = ss_shape_copy(subject->hints[hint].shape);
    g_array_index(shape->frames, int, 0) = frame;
    return text_with(subject, hint, frame < 0 ? NULL : shape);
}

char *ss_subject_text_with_copy(const SsSubject *subject, int hint, int frame)
{
    g_autoptr(SsShape) shape = ss_shape_copy(subject->hints[hint].shape);
    g_array_index(shape->frames, int, 0) = frame;
    return text_with(subject, subject->count, shape);
}

SsBounds ss_hint_bounds(const SsHint *hint)
{
    return ss_shape_bounds(hint->shape, (const SsMark *)hint->shape->marks->data);
}
