#include "engine/media/time_map.h"

/* In frames: what is nearer than this to a filmed frame falls on it. */
#define ON_A_FRAME 0.002

/* People write 29.97 for 30000/1001. */
static AVRational exact_rate(double rate)
{
    const double whole = round(rate * 1.001);
    return fabs(rate - whole / 1.001) < 0.006 && fabs(rate - whole) > 0.006
               ? (AVRational){(int)whole * 1000, 1001}
               : av_d2q(rate, 60000);
}

/* Containers round timestamps, which is no change of rate. */
static bool has_even_rate(const SsClipInfo *clip)
{
    const double rate = av_q2d(clip->frame_rate);
    const double slack = fmin(1.5 * av_q2d(clip->time_base), 0.25 / rate);
    for (int frame = 0; frame < clip->frames; frame++) {
        if (fabs(ss_clip_seconds(clip, frame) - frame / rate) > slack) {
            return false;
        }
    }
    return true;
}

SsTimeMap *ss_time_map_new(const SsClipInfo *clip, const double *speeds, double rate, SsPitch pitch)
{
    const int count = clip->frames;
    const bool is_even = has_even_rate(clip);
    SsTimeMap *map = g_atomic_rc_box_new(SsTimeMap);
    *map = (SsTimeMap){count,
                       g_new0(double, count + 1),
                       g_new0(double, count + 1),
                       speeds[0],
                       speeds[0],
                       rate > 0 ? exact_rate(rate) : clip->frame_rate,
                       .pitch = pitch};
    for (int i = 0; i < count; i++) {
        map->filmed[i + 1] = is_even ? (i + 1) / av_q2d(clip->frame_rate)
                                     : fmax(ss_clip_seconds(clip, i + 1), map->filmed[i] + 1e-6);
        map->written[i + 1] = map->written[i] + (map->filmed[i + 1] - map->filmed[i]) / speeds[i];
        map->slowest = fmin(map->slowest, speeds[i]);
        map->fastest = fmax(map->fastest, speeds[i]);
    }
    map->frames = (int)CLAMP(ceil(map->written[count] * av_q2d(map->rate) - 0.25), 1, SS_MOST_FRAMES + 1);
    return map;
}

SsTimeMap *ss_time_map_ref(const SsTimeMap *map)
{
    return map ? g_atomic_rc_box_acquire((SsTimeMap *)map) : NULL;
}

static void clear_map(void *data)
{
    g_free(((SsTimeMap *)data)->filmed);
    g_free(((SsTimeMap *)data)->written);
}

void ss_time_map_unref(SsTimeMap *map)
{
    if (map) {
        g_atomic_rc_box_release_full(map, clear_map);
    }
}

static int frame_at(const SsTimeMap *map, const double *starts, double seconds)
{
    int low = 0;
    for (int high = map->filmed_frames; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(starts[middle] <= seconds ? &low : &high) = middle;
    }
    return low;
}

static double carried(const SsTimeMap *map, const double *from, const double *to, double seconds)
{
    const int i = frame_at(map, from, seconds);
    return to[i] + (seconds - from[i]) * (to[i + 1] - to[i]) / (from[i + 1] - from[i]);
}

double ss_time_written(const SsTimeMap *map, double filmed_seconds)
{
    return map ? carried(map, map->filmed, map->written, filmed_seconds) : filmed_seconds;
}

double ss_time_filmed(const SsTimeMap *map, double written_seconds)
{
    return map ? carried(map, map->written, map->filmed, written_seconds) : written_seconds;
}

bool ss_time_changes_speed(const SsTimeMap *map)
{
    return map && (map->slowest < 1 || map->fastest > 1);
}

double ss_time_speed(const SsTimeMap *map, double filmed_seconds)
{
    const int i = map ? frame_at(map, map->filmed, filmed_seconds) : 0;
    return map ? (map->filmed[i + 1] - map->filmed[i]) / (map->written[i + 1] - map->written[i]) : 1;
}

double ss_time_seconds(const SsTimeMap *map, const SsClipInfo *clip, int written_frame)
{
    return map ? written_frame / av_q2d(map->rate) : ss_clip_seconds(clip, written_frame);
}

double ss_time_place(const SsTimeMap *map, double written_frame)
{
    if (!map) {
        return written_frame;
    }
    const double seconds = written_frame / av_q2d(map->rate);
    const int i = frame_at(map, map->written, seconds);
    const double place = i + (seconds - map->written[i]) / (map->written[i + 1] - map->written[i]);
    return fabs(place - round(place)) < ON_A_FRAME ? round(place) : place;
}

int ss_time_filmed_frame(const SsTimeMap *map, int written_frame)
{
    return map ? MIN((int)ss_time_place(map, written_frame), map->filmed_frames - 1) : written_frame;
}

SsWindow ss_time_written_frames(const SsTimeMap *map, SsWindow filmed)
{
    if (!map) {
        return filmed;
    }
    const double rate = av_q2d(map->rate);
    const int first = (int)fmin(ceil(map->written[filmed.first] * rate - ON_A_FRAME), map->frames - 1);
    const int last = (int)fmin(ceil(map->written[filmed.last + 1] * rate - ON_A_FRAME), map->frames) - 1;
    return (SsWindow){first, MAX(first, last)};
}
