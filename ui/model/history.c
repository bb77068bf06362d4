#include "ui/model/history.h"

#define MOST_STEPS 500

struct SsHistory {
    GPtrArray *states;
    int present;
    int saved; /* negative if no state is */
};

SsHistory *ss_history_new(const SsProject *project, bool is_saved)
{
    SsHistory *history = g_new(SsHistory, 1);
    *history =
        (SsHistory){g_ptr_array_new_with_free_func((GDestroyNotify)ss_project_free), 0, is_saved ? 0 : -1};
    g_ptr_array_add(history->states, ss_project_copy(project));
    return history;
}

void ss_history_free(SsHistory *history)
{
    g_ptr_array_unref(history->states);
    g_free(history);
}

static guint64 hash_edits(const SsProject *project)
{
    guint64 hash = ss_hash_bytes(0, (int[]){project->first, project->last}, 2 * sizeof(int));
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        hash = ss_effect_hash(effect, 0, hash + effect->enabled);
        for (guint k = 0; k < effect->regions->len; k++) {
            hash = ss_hash_text(hash, ss_region_title(g_ptr_array_index(effect->regions, k)));
        }
    }
    return hash;
}

bool ss_history_record(SsHistory *history, const SsProject *project, bool amends)
{
    if (hash_edits(project) == hash_edits(ss_history_present(history))) {
        return false;
    }
    history->present += amends && history->present > 0 ? 0 : 1;
    history->saved = history->saved >= history->present ? -1 : history->saved;
    g_ptr_array_set_size(history->states, history->present);
    g_ptr_array_add(history->states, ss_project_copy(project));
    if (history->present > MOST_STEPS) {
        g_ptr_array_remove_index(history->states, 0);
        history->present--;
        history->saved--;
    }
    return true;
}

bool ss_history_can_move(const SsHistory *history, int direction)
{
    return history->present + direction >= 0 && history->present + direction < (int)history->states->len;
}

SsProject *ss_history_move(SsHistory *history, int direction)
{
    history->present += direction;
    return ss_project_copy(ss_history_present(history));
}

SsProject *ss_history_present(SsHistory *history)
{
    return g_ptr_array_index(history->states, history->present);
}

void ss_history_set_saved(SsHistory *history, bool is_saved)
{
    history->saved = is_saved ? history->present : -1;
}

bool ss_history_is_saved(const SsHistory *history)
{
    return history->saved == history->present;
}
