#include "engine/solve/grow.h"

#include <gio/gio.h>

#define LOCAL_KEYS 5
#define STRETCH_KEYS 48
#define STRETCH_OVERLAP 10

void ss_model_add_all_landmarks(SsModel *model)
{
    for (int place = model->first_key; place <= model->last_key; place++) {
        ss_model_add_landmarks(model, place);
    }
}

/* Strays get another chance first: the lens or the path may have been what was wrong. */
void ss_model_adjust_whole(SsModel *model, int iterations)
{
    ss_model_add_all_landmarks(model);
    if (model->last_key - model->first_key < SS_MOST_KEYS_AT_ONCE) {
        ss_model_adjust(model, model->first_key, model->last_key, iterations, true);
        return;
    }
    for (int from = model->first_key;
         from + STRETCH_OVERLAP <= model->last_key && !g_cancellable_is_cancelled(model->cancel);
         from += STRETCH_KEYS - STRETCH_OVERLAP) {
        ss_model_adjust(model, from, MIN(from + STRETCH_KEYS - 1, model->last_key), iterations, false);
    }
}

static void add_keyframe(SsModel *model, bool later)
{
    const int neighbour = later ? model->last_key : model->first_key;
    const int place = later ? ++model->last_key : --model->first_key;
    ss_model_place_frame(model, ss_model_key(model, place), ss_model_key(model, neighbour));
    ss_model_add_landmarks(model, place);
    if (!model->turns_only && (model->last_key - model->first_key) % 2 == 0) {
        ss_model_adjust(model, MAX(model->first_key + !!later, place - LOCAL_KEYS + 1),
                        MIN(model->last_key - !later, place + LOCAL_KEYS - 1), 3, false);
    }
}

bool ss_model_grow(SsModel *model, const SsJob *job, GError **error)
{
    const int count = (int)model->keys->len;
    int adjusted_at = model->last_key - model->first_key + 1;
    for (int size = adjusted_at + 1; size <= count; size++) {
        if (!ss_job_continues(job, error)) {
            return false;
        }
        add_keyframe(model, model->last_key < count - 1);
        if (size >= 2 * adjusted_at && size >= 4 && size * 5 < count * 4 && size < 80) {
            ss_model_adjust_whole(model, 6);
            adjusted_at = size;
        }
        if (!model->turns_only) {
            ss_job_report(job, _("Solving"), model->first + (model->last - model->first) * size / count,
                          (int)model->tracks->frames->len);
        }
    }
    ss_model_adjust_whole(model, 10);
    return ss_job_continues(job, error);
}
