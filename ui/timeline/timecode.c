#include "ui/timeline/timecode.h"

#include "engine/base/text.h"

int ss_timecode_rate(const SsClipInfo *clip)
{
    return (int)fmax(round(av_q2d(clip->frame_rate)), 1);
}

char *ss_timecode_format(const SsClipInfo *clip, int frame)
{
    const div_t seconds = div(frame, ss_timecode_rate(clip));
    const div_t minutes = div(seconds.quot, 60);
    return minutes.quot >= 60 ? g_strdup_printf("%d:%02d:%02d:%02d", minutes.quot / 60, minutes.quot % 60,
                                                minutes.rem, seconds.rem)
                              : g_strdup_printf("%d:%02d:%02d", minutes.quot, minutes.rem, seconds.rem);
}

int ss_timecode_parse(const SsClipInfo *clip, const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 4);
    double frame = *parts ? 0 : -1;
    for (char **part = parts; *part; part++) {
        int number = 0;
        if (!ss_parse_int(g_strstrip(*part), 0, G_MAXINT, &number)) {
            return -1;
        }
        frame = frame * (part[1] ? 60 : ss_timecode_rate(clip)) + number;
    }
    return (int)fmin(frame, SS_MOST_FRAMES);
}
