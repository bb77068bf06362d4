#include "engine/shapes/found.h"

struct SsFound {
    GMutex lock;
    GArray *all; /* SsFinds, by their keys */
    SsOutlines *outlines;
};

SsFound *ss_found_new(void)
{
    SsFound *found = g_atomic_rc_box_new0(SsFound);
    g_mutex_init(&found->lock);
    found->all = g_array_new(FALSE, FALSE, sizeof(SsFinds));
    found->outlines = ss_outlines_new();
    return found;
}

SsFound *ss_found_ref(SsFound *found)
{
    return g_atomic_rc_box_acquire(found);
}

static void clear_found(void *data)
{
    SsFound *found = data;
    g_mutex_clear(&found->lock);
    g_array_unref(found->all);
    ss_outlines_unref(found->outlines);
}

void ss_found_unref(SsFound *found)
{
    g_atomic_rc_box_release_full(found, clear_found);
}

SsOutlines *ss_found_outlines(SsFound *found)
{
    return found->outlines;
}

/* Whether it is there. `place` gets where it is or belongs. */
static bool find(const SsFound *found, guint64 key, guint *place)
{
    const SsFinds *all = (const SsFinds *)found->all->data;
    for (*place = 0; *place < found->all->len && all[*place].key < key;) {
        ++*place;
    }
    return *place < found->all->len && all[*place].key == key;
}

void ss_found_add(SsFound *found, const SsFinds *finds)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&found->lock);
    guint place = 0;
    if (!find(found, finds->key, &place)) {
        g_array_insert_vals(found->all, place, finds, 1);
    }
}

bool ss_found_get(SsFound *found, guint64 key, SsFinds *finds)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&found->lock);
    guint place = 0;
    const bool is_there = find(found, key, &place);
    if (is_there) {
        *finds = g_array_index(found->all, SsFinds, place);
    }
    return is_there;
}

GArray *ss_found_list(SsFound *found)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&found->lock);
    return g_array_copy(found->all);
}
