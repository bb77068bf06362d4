#include "engine/movers/picks.h"

#include "engine/base/text.h"

bool ss_picks_parse(const char *text, SsPicks *picks)
{
    g_auto(GStrv) items = g_strsplit(text, ";", -1);
    for (picks->count = 0; items[picks->count]; picks->count++) {
        SsPick *pick = &picks->picks[picks->count];
        g_auto(GStrv) parts = g_strsplit(items[picks->count], "@", 2);
        int arrival = 0;
        if (picks->count == SS_FOCUS_POINTS || !parts[0] ||
            ss_parse_frame_and_numbers(parts[0], &pick->frame, pick->place, 2) != 2 ||
            (parts[1] && !ss_parse_int(g_strstrip(parts[1]), 0, G_MAXINT, &arrival))) {
            return false;
        }
        pick->delay = parts[1] ? arrival - pick->frame : 0;
    }
    return true;
}

char *ss_picks_format(const SsPicks *picks)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < picks->count; i++) {
        g_string_append_printf(text, i ? ";%d:" : "%d:", picks->picks[i].frame);
        ss_append_numbers(text, picks->picks[i].place, 2, 1);
        if (picks->picks[i].delay) {
            g_string_append_printf(text, "@%d", ss_pick_arrival(picks->picks[i]));
        }
    }
    return g_string_free(text, FALSE);
}
