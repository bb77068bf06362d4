#include "engine/frames/tally.h"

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
