#include "engine/frames/tally.h"

#include "engine/base/hash.h"

void ss_tallies_init(SsTallies *tallies)
{
    *tallies = (SsTallies){.doubts = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
    g_mutex_init(&tallies->lock);
}

void ss_tallies_clear(SsTallies *tallies)
{
    g_hash_table_unref(tallies->doubts);
    g_mutex_clear(&tallies->lock);
}

void ss_tally_add(SsTallies *tallies, SsTally tally, float part, float whole)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&tallies->lock);
    tallies->parts[tally] += (double)part;
    tallies->wholes[tally] += (double)whole;
}

double ss_tally_take(SsTallies *tallies, SsTally tally)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&tallies->lock);
    const double share = tallies->wholes[tally] > 0 ? tallies->parts[tally] / tallies->wholes[tally] : -1;
    tallies->parts[tally] = tallies->wholes[tally] = 0;
    return share;
}

void ss_tally_doubt(SsTallies *tallies, guint64 effect, int frame)
{
    const guint64 key = ss_hash_bytes(effect, &frame, sizeof frame);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&tallies->lock);
    g_hash_table_add(tallies->doubts, g_memdup2(&key, sizeof key));
}

bool ss_tally_has_doubt(SsTallies *tallies, guint64 effect, int frame)
{
    const guint64 key = ss_hash_bytes(effect, &frame, sizeof frame);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&tallies->lock);
    return g_hash_table_contains(tallies->doubts, &key);
}
