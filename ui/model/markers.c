#include "ui/model/markers.h"

#include "engine/movers/picks.h"
#include "ui/model/pins.h"

static SsPicks picks_of(const SsEffect *effect, int param)
{
    SsPicks picks;
    ss_picks_parse(effect->type->params[param].role == SS_ROLE_FOCUS_POINTS ? effect->values[param].text : "",
                   &picks);
    return picks;
}

GArray *ss_markers_list(SsDocument *document)
{
    const SsEffect *effect = ss_document_selected_effect(document);
    const SsRegion *region = ss_document_selected_region(document);
    GArray *frames = g_array_new(FALSE, FALSE, sizeof(int));
    if (region && region->shape) {
        g_array_append_vals(frames, region->shape->frames->data, region->shape->frames->len);
    }
    for (int i = 0; region && region->subject && i < region->subject->count; i++) {
        g_array_append_val(frames, region->subject->hints[i].frame);
    }
    for (int param = 0; effect && !region && param < effect->type->param_count; param++) {
        const GArray *keys = effect->values[param].keys;
        const SsPicks picks = picks_of(effect, param);
        g_autoptr(GArray) pinned = ss_effect_pinned_frames(effect, param);
        g_array_append_vals(frames, pinned->data, pinned->len);
        for (int i = 0; i < picks.count; i++) {
            g_array_append_vals(frames, &(int){ss_pick_arrival(picks.picks[i])}, 1);
        }
        for (guint i = 0; keys && i < keys->len; i++) {
            g_array_append_val(frames, g_array_index(keys, SsKey, i).frame);
        }
    }
    return frames;
}

bool ss_markers_hold(SsDocument *document, int frame)
{
    g_autoptr(GArray) frames = ss_markers_list(document);
    bool holds = false;
    for (guint i = 0; i < frames->len; i++) {
        holds |= g_array_index(frames, int, i) == frame;
    }
    return holds;
}

typedef struct {
    int from, to;
    bool leaves_copy;
} Move;

static void move_key(SsValue *value, Move move)
{
    const int place = ss_keys_find(value->keys, move.from);
    if (place < 0) {
        return;
    }
    SsKey key = g_array_index(value->keys, SsKey, place);
    if (!move.leaves_copy) {
        g_array_remove_index(value->keys, (guint)place);
    }
    key.frame = move.to;
    if (move.to >= 0) {
        ss_keys_put(value->keys, key);
    } else if (value->keys->len == 0) {
        g_clear_pointer(&value->keys, g_array_unref);
        value->number = key.value;
    }
}

static const char *move_picks(SsEffect *effect, int param, Move move)
{
    const SsPicks before = picks_of(effect, param);
    bool has_any = false;
    for (int i = 0; i < before.count; i++) {
        has_any |= ss_pick_arrival(before.picks[i]) == move.from;
    }
    SsPicks after = {0};
    for (int i = 0; has_any && i < 2 * before.count; i++) {
        SsPick pick = before.picks[i / 2];
        const bool is_moved = ss_pick_arrival(pick) == move.from;
        if (i % 2 ? is_moved && move.to >= 0
                  : ss_pick_arrival(pick) != move.to && (!is_moved || move.leaves_copy)) {
            if (after.count == SS_FOCUS_POINTS) {
                return _("There is no room for another focus point; delete one first.");
            }
            /* It keeps the frame that it was picked on, and so its target. */
            pick.delay = i % 2 ? move.to - pick.frame : pick.delay;
            after.picks[after.count++] = pick;
        }
    }
    if (has_any) {
        g_autofree char *text = ss_picks_format(&after);
        ss_effect_set(effect, effect->type->params[param].name, text, NULL);
    }
    return NULL;
}

static const char *move_pinned(SsEffect *effect, int param, Move move)
{
    g_autoptr(GArray) frames = ss_effect_pinned_frames(effect, param);
    for (guint i = 0; move.to >= 0 && i < frames->len; i++) {
        if (g_array_index(frames, int, i) == move.from) {
            return _(
                "Corners and strokes stay on the frame where they were made; make them again on another.");
        }
    }
    ss_effect_unpin(effect, param, move.from);
    return NULL;
}

static const char *move_shape_key(SsRegion *region, Move move)
{
    g_autoptr(SsShape) shape = ss_shape_copy(region->shape);
    g_autofree SsMark *marks = ss_shape_marks_at(shape, move.from);
    if (region->kind != SS_REGION_SHAPE) {
        return _("A box was fitted on this frame; draw it again to use another.");
    }
    if (move.to >= 0) {
        ss_shape_put_key(shape, move.to, marks);
    } else if (shape->frames->len == 1) {
        return _("A mask needs one keyframe; delete the mask itself instead.");
    }
    if (!move.leaves_copy) {
        ss_shape_remove_key(shape, (guint)ss_shape_find_key(shape, move.from));
    }
    ss_region_set_shape(region, shape);
    return NULL;
}

static const char *move_corrections(SsRegion *region, Move move)
{
    const char *refusal = _("A subject's rectangle stays on its frame; draw it again to use another.");
    for (int hint = region->subject->count - 1; hint > 0; hint--) {
        if (region->subject->hints[hint].frame == move.from) {
            g_autofree char *text = move.leaves_copy
                                        ? ss_subject_text_with_copy(region->subject, hint, move.to)
                                        : ss_subject_text_with_hint_at(region->subject, hint, move.to);
            refusal = ss_region_redraw(region, SS_REGION_SUBJECT, text, NULL)
                          ? NULL
                          : _("This subject holds no more corrections; delete one first.");
        }
    }
    return refusal;
}

bool ss_markers_move(SsDocument *document, int from, int to, bool leaves_copy)
{
    if (from == to || !ss_markers_hold(document, from)) {
        return false;
    }
    const Move move = {from, to, leaves_copy};
    SsEffect *effect = ss_document_selected_effect(document);
    SsRegion *region = ss_document_selected_region(document);
    const char *refusal = region ? (region->subject ? move_corrections : move_shape_key)(region, move) : NULL;
    for (int param = 0; !region && !refusal && param < effect->type->param_count; param++) {
        move_key(&effect->values[param], move);
        refusal = effect->type->params[param].role == SS_ROLE_FOCUS_POINTS ? move_picks(effect, param, move)
                                                                           : move_pinned(effect, param, move);
    }
    ss_document_edited(document);
    if (refusal) {
        ss_document_tell(document, refusal);
    }
    return !refusal;
}
