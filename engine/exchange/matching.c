#include "engine/exchange/matching.h"

/* Seconds. */
#define WIDEST_GAP 0.5
#define DAY 86400

/* Without folder and extension, and in one case and one Unicode form. */
static char *stem_of(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *base = g_path_get_basename(g_strdelimit(valid, "\\", '/'));
    char *dot = strrchr(base, '.');
    if (dot && g_ascii_isalpha(dot[1])) {
        *dot = '\0';
    }
    g_autofree char *folded = g_utf8_casefold(base, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_NFC);
}

/* The whole stem if that is a number, such as a time; else its last run of digits; else NaN. */
static double number_in(const char *name)
{
    g_autofree char *stem = stem_of(name ? name : "");
    size_t end = strlen(stem);
    if (end > 0 && g_ascii_isdigit(*stem) && strspn(stem, "0123456789.") == end) {
        return g_ascii_strtod(stem, NULL);
    }
    while (end > 0 && !g_ascii_isdigit(stem[end - 1])) {
        end--;
    }
    stem[end] = '\0';
    while (end > 0 && g_ascii_isdigit(stem[end - 1])) {
        end--;
    }
    return stem[end] ? g_ascii_strtod(stem + end, NULL) : (double)NAN;
}

typedef struct {
    double number;
    int place;
} Numbered;

static int compare_numbers(const void *a, const void *b)
{
    return (((const Numbered *)a)->number > ((const Numbered *)b)->number) -
           (((const Numbered *)a)->number < ((const Numbered *)b)->number);
}

static GArray *sorted_numbers(const char *const *names, int count)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(Numbered));
    for (int i = 0; i < count; i++) {
        const Numbered entry = {number_in(names[i]), i};
        if (isfinite(entry.number)) {
            g_array_append_val(numbers, entry);
        }
    }
    g_array_sort(numbers, compare_numbers);
    return numbers;
}

/* How many are at most `number`. */
static guint count_until(const GArray *numbers, double number)
{
    guint low = 0;
    for (guint high = numbers->len; low < high;) {
        const guint middle = (low + high) / 2;
        if (g_array_index(numbers, Numbered, middle).number <= number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Whole numbers must be equal. Times may be off by less than a frame. */
static int nearest(const GArray *numbers, double number)
{
    const guint next = count_until(numbers, number);
    double least = number == floor(number) ? 1e-9 : 0.025;
    int place = -1;
    for (guint i = next ? next - 1 : 0; i <= next && i < numbers->len; i++) {
        const Numbered entry = g_array_index(numbers, Numbered, i);
        place = fabs(entry.number - number) < least ? entry.place : place;
        least = fmin(fabs(entry.number - number), least);
    }
    return place;
}

bool ss_names_can_start_at(const char *const *names, int count, int frames, int first_number)
{
    g_autoptr(GArray) numbers = sorted_numbers(names, count);
    return numbers->len > 0 && g_array_index(numbers, Numbered, 0).number >= first_number &&
           g_array_index(numbers, Numbered, numbers->len - 1).number < frames + first_number;
}

static int match_by_name(const SsClip *clip, const char *const *names, int count, int *places)
{
    g_autoptr(GHashTable) by_stem = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int i = 0; i < count; i++) {
        if (names[i]) {
            g_hash_table_insert(by_stem, stem_of(names[i]), (void *)(names + i));
        }
    }
    int matched = 0;
    for (int frame = 0; frame < ss_clip_info(clip)->frames; frame++) {
        g_autofree char *stem = stem_of(ss_clip_file(clip, frame));
        const char *const *found = g_hash_table_lookup(by_stem, stem);
        places[frame] = found ? (int)(found - names) : -1;
        matched += found != NULL;
    }
    return matched;
}

int *ss_match_names(const SsClip *clip, const char *const *names, int count, int first_number)
{
    const SsClipInfo *info = ss_clip_info(clip);
    g_autofree int *places = g_new(int, info->frames);
    g_autoptr(GArray) numbers = sorted_numbers(names, count);
    if (!info->video_path && match_by_name(clip, names, count, places) > 0) {
        return g_steal_pointer(&places);
    }
    /* A whole set belongs to a video from its start, whatever its first number. */
    const bool is_whole_set = info->video_path && count == info->frames;
    int matched = 0;
    for (int frame = 0; frame < info->frames && !is_whole_set; frame++) {
        places[frame] =
            nearest(numbers, info->video_path ? frame + first_number : number_in(ss_clip_file(clip, frame)));
        matched += places[frame] >= 0;
    }
    for (int frame = 0; frame < info->frames && matched == 0 && count == info->frames; frame++) {
        places[frame] = (int)numbers->len == count ? g_array_index(numbers, Numbered, frame).place : frame;
    }
    return matched > 0 || count == info->frames ? g_steal_pointer(&places) : NULL;
}

typedef enum { CLOCK_FRAMES, CLOCK_NAMES, CLOCK_SECONDS } Clock;

static Clock clock_of(const SsClip *clip, const GArray *times)
{
    const SsClipInfo *info = ss_clip_info(clip);
    const double first = g_array_index(times, Numbered, 0).number;
    const double last = g_array_index(times, Numbered, times->len - 1).number;
    bool is_whole = true;
    for (guint i = 0; i < times->len; i++) {
        is_whole &=
            g_array_index(times, Numbered, i).number == floor(g_array_index(times, Numbered, i).number);
    }
    if (is_whole && first >= 0 && last < info->frames) {
        return CLOCK_FRAMES;
    }
    const double named = info->video_path ? (double)NAN : number_in(ss_clip_file(clip, info->frames / 2));
    return named >= first && named <= last && (is_whole || named != floor(named))
               ? CLOCK_NAMES
               : (is_whole && last - first < info->frames ? CLOCK_FRAMES : CLOCK_SECONDS);
}

static SsForeignView view_at(const SsForeignSolve *timed, const GArray *times, double time, double widest_gap)
{
    const guint next = count_until(times, time);
    const SsForeignView *from =
        ss_foreign_view(timed, (guint)g_array_index(times, Numbered, next ? next - 1 : 0).place);
    const SsForeignView *to =
        ss_foreign_view(timed, (guint)g_array_index(times, Numbered, MIN(next, times->len - 1)).place);
    if (fabs(from->time - time) < 2e-3 || fabs(to->time - time) < 2e-3) {
        return fabs(from->time - time) <= fabs(to->time - time) ? *from : *to;
    }
    SsForeignView view = {0};
    if (to->time > from->time && to->time - from->time <= widest_gap) {
        const double share = (time - from->time) / (to->time - from->time);
        ss_matrix_between(from->rotation, to->rotation, share, view.rotation);
        SS_EACH_CHANNEL (axis) {
            view.position[axis] = from->position[axis] + (to->position[axis] - from->position[axis]) * share;
        }
    }
    return view;
}

SsForeignSolve *ss_resample_by_time(const SsClip *clip, const SsForeignSolve *timed)
{
    const SsClipInfo *info = ss_clip_info(clip);
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(Numbered));
    for (guint i = 0; i < timed->views->len; i++) {
        const Numbered entry = {ss_foreign_view(timed, i)->time, (int)i};
        if (ss_foreign_view(timed, i)->is_solved) {
            g_array_append_val(times, entry);
        }
    }
    const Clock clock = clock_of(clip, times);
    const double first = g_array_index(times, Numbered, 0).number;
    const double last = g_array_index(times, Numbered, times->len - 1).number;
    /* A clock that does not start with the clip is taken to start with the first row. */
    const double start = (clock == CLOCK_FRAMES ? last >= info->frames : first > DAY) ? first : 0;
    SsForeignSolve *solve = ss_foreign_new();
    for (int frame = 0; frame < info->frames; frame++) {
        const double time = clock == CLOCK_NAMES
                                ? number_in(ss_clip_file(clip, frame))
                                : start + (clock == CLOCK_FRAMES ? frame : ss_clip_seconds(info, frame));
        /* Between sparse rows the tracks know better than a straight line. */
        ss_foreign_add_view(solve,
                            view_at(timed, times, time, fmin(WIDEST_GAP, 1.5 / av_q2d(info->frame_rate))));
    }
    return solve;
}
