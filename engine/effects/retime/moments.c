#include "engine/effects/retime/moments.h"

#include "engine/frames/decoded.h"
#include "engine/frames/fields.h"

#define COMPARED_PIXELS 14400
/* In frames. A picture that stays for longer is a scene that stands still. */
#define LONGEST_REPEAT 4
/* A repeat changes by less than this of 255, and by less than this share of what the frames round it do. */
#define MOST_REPEAT_CHANGE 1.5F
#define REPEAT_SHARE 0.2F
/* In moments on each side: over how many their times are evened out. */
#define EVENED 4
#define LISTED (2 * (EVENED + 3) + 1)

static SsFrame *make_field(SsWork *work, SsRequest request)
{
    const SsSource *input = request.source->input;
    g_autoptr(SsFrame) both = ss_source_frame(work, input, request.frame / 2);
    return both ? ss_frame_of_field(both, input->fields, request.frame % 2) : NULL;
}

static SsFrame *field_frame(SsWork *work, const SsSource *source, int frame, SsKeeping keeping)
{
    return ss_cached(work, make_field, (SsRequest){source, frame, .keeping = keeping});
}

static SsImage *field_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_depth(work, source->input, frame / 2);
}

static SsSolvedFrame field_solved(SsWork *work, const SsSource *source, int frame)
{
    SsSolvedFrame solved = ss_source_solved(work, source->input, frame / 2);
    solved.shot_first *= 2;
    solved.shot_last = 2 * solved.shot_last + 1;
    return solved;
}

SsSource ss_source_of_fields(const SsSource *input)
{
    static const SsSourceType type = {field_frame, field_depth, field_solved};
    SsSource source = ss_source_derived(input, &type, "fields");
    source.frames *= 2;
    source.fields = SS_FIELDS_NONE;
    return source;
}

/* The root mean square of the change since the frame before. */
static SsRecord *make_change(SsWork *work, SsRequest request)
{
    g_autoptr(SsImage) before = ss_source_thumbnail(work, request.source, request.frame - 1, COMPARED_PIXELS);
    g_autoptr(SsImage) now = ss_source_thumbnail(work, request.source, request.frame, COMPARED_PIXELS);
    if (!before || !now) {
        return NULL;
    }
    ss_image_replace(&before, ss_picture_brightness(before));
    ss_image_replace(&now, ss_picture_brightness(now));
    g_autofree float *first = ss_image_read(before);
    g_autofree float *second = ss_image_read(now);
    const int count = now->plane.width * now->plane.height;
    float sum = 0;
    for (int i = 0; i < count; i++) {
        sum += ss_square(second[i] - first[i]);
    }
    const float change = sqrtf(sum / (float)count);
    return SS_RECORD_OF(change);
}

static float change_on(SsWork *work, int frame)
{
    float change = 0;
    SS_RECORD_TAKE(ss_cached(work, make_change,
                             (SsRequest){ss_scene_decoded(work->scene), frame, .keeping = SS_KEEP_ON_DISK}),
                   change);
    return change;
}

static bool is_repeat(SsWork *work, SsWindow take, int frame)
{
    const float change = frame > take.first ? change_on(work, frame) : G_MAXFLOAT;
    for (int way = -1; way <= 1 && change < MOST_REPEAT_CHANGE; way += 2) {
        bool moves = false;
        for (int other = frame + way; !moves && abs(other - frame) <= LONGEST_REPEAT; other += way) {
            moves =
                other <= take.first || other > take.last || REPEAT_SHARE * change_on(work, other) > change;
        }
        if (!moves) {
            return false;
        }
    }
    return change < MOST_REPEAT_CHANGE;
}

typedef struct {
    int starts[LISTED + 1]; /* and one past the last one's end */
    int count;
} Run;

static Run list_moments(SsWork *work, SsWindow take, int frame, bool may_repeat)
{
    Run run = {0};
    for (int earlier = 0; frame > take.first && earlier <= LISTED / 2; frame--) {
        earlier += !may_repeat || !is_repeat(work, take, frame);
    }
    for (; frame <= take.last && run.count <= LISTED; frame++) {
        run.starts[run.count] = frame;
        run.count += !may_repeat || !is_repeat(work, take, frame);
    }
    if (run.count <= LISTED) {
        run.starts[run.count++] = take.last + 1;
    }
    run.count--;
    return run;
}

static double seconds_at(const SsTimeMap *time, double filmed_place)
{
    const int frame = CLAMP((int)filmed_place, 0, time->filmed_frames - 1);
    return time->filmed[frame] + (filmed_place - frame) * (time->filmed[frame + 1] - time->filmed[frame]);
}

/* A file that repeats frames to fill its rate shows each moment a little early or late. They were filmed at
 * an even pace. */
static double evened_start(const Run *run, int moment)
{
    const int reach = MIN(MIN(moment, run->count - 1 - moment), EVENED / 2);
    double sum = 0;
    for (int other = moment - reach; other <= moment + reach; other++) {
        sum += run->starts[other] * (abs(other - moment) == reach ? 0.5 : 1);
    }
    return reach > 0 ? sum / (2 * reach) : run->starts[moment];
}

SsMoments ss_moments_round(SsWork *work, const SsSource *frames, const SsTimeMap *time, double place)
{
    const int frame = CLAMP((int)place, 0, frames->frames - 1);
    const double per_frame = (double)frames->frames / time->filmed_frames;
    const Run run =
        list_moments(work, ss_source_take(work, frames, frame), frame, frames->frames == time->filmed_frames);
    double seconds[LISTED] = {0};
    const double now = seconds_at(time, place / per_frame);
    int before = 0;
    for (int i = 0; i < run.count; i++) {
        seconds[i] = seconds_at(time, evened_start(&run, i) / per_frame);
        before = seconds[i] <= now + 1e-9 ? i : before;
    }
    const int after = before + 1;
    if (after >= run.count || now < seconds[before] + 1e-9) {
        const int shown = CLAMP(frame, run.starts[before], run.starts[after] - 1);
        return (SsMoments){{shown, shown}};
    }
    const double length = seconds[after] - seconds[before];
    return (SsMoments){{run.starts[after] - 1, run.starts[after]},
                       {run.starts[before], run.starts[after + 1] - 1},
                       {before > 0 ? (float)((seconds[before] - seconds[before - 1]) / length) : 0,
                        after + 1 < run.count ? (float)((seconds[after + 1] - seconds[after]) / length) : 0},
                       (float)((now - seconds[before]) / length)};
}
