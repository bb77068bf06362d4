#include "engine/movers/picks.h"

#include "engine/base/text.h"

bool ss_picks_parse(const char *text, SsPicks *picks)
{
    g_auto(GStrv) items = g_strsplit(text, ";", -1);
    for (picks->count = 0; items[picks->count]; picks->count++) {
        SsPick *pick = &picks->picks[picks->count];
        if (picks->count == SS_FOCUS_POINTS ||
            ss_parse_frame_and_numbers(items[picks->count], &pick->frame, pick->place, 2) != 2) {
            return false;
        }
    }
    return true;
}

char *ss_picks_format(const SsPicks *picks)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < picks->count; i++) {
        g_string_append_printf(text, i ? ";%d:" : "%d:", picks->picks[i].frame);
        ss_append_numbers(text, picks->picks[i].place, 2, 1);
    }
    return g_string_free(text, FALSE);
}
