#include "engine/base/text.h"

#include <glib/gi18n.h>
#include <math.h>

/* What follows the number, or NULL if there is no finite number. */
static const char *read_number(const char *text, double *number)
{
    char *end = NULL;
    *number = g_ascii_strtod(text, &end);
    return end != text && isfinite(*number) ? end : NULL;
}

bool ss_parse_number(const char *text, double *number)
{
    const char *rest = read_number(text, number);
    return rest && !*rest;
}

bool ss_parse_int(const char *text, int low, int high, int *number)
{
    gint64 parsed = 0;
    const bool valid = g_ascii_string_to_signed(text, 10, low, high, &parsed, NULL);
    *number = (int)parsed;
    return valid;
}

bool ss_parse_size(const char *text, size_t *bytes)
{
    double number = 0;
    const char *unit = read_number(text, &number);
    if (!unit) {
        return false;
    }
    unit += strspn(unit, " ");
    const char *const prefixes = "KMGT";
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    if (prefix) {
        number = ldexp(number, 10 * (int)(prefix - prefixes + 1));
        unit += unit[1] == 'i' ? 2 : 1;
    }
    if ((*unit && g_ascii_strcasecmp(unit, "B") != 0) || number < 1 || number > 1e15) {
        return false;
    }
    *bytes = (size_t)number;
    return true;
}

bool ss_parse_rate(const char *text, double *rate)
{
    const char *rest = read_number(text, rate);
    double divisor = 1;
    if (!rest || (*rest && (*rest != '/' || !ss_parse_number(rest + 1, &divisor) || divisor <= 0))) {
        return false;
    }
    *rate /= divisor;
    return true;
}

void ss_append_number(GString *text, double number)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(text, g_ascii_formatd(digits, sizeof digits, "%.9g", number));
}

void ss_append_numbers(GString *text, const float *numbers, int count, int decimals)
{
    const double steps = pow(10, decimals);
    for (int i = 0; i < count; i++) {
        g_string_append(text, i ? "," : "");
        ss_append_number(text,
                         decimals < 0 ? (double)numbers[i] : round((double)numbers[i] * steps) / steps + 0.0);
    }
}

char *ss_join_choices(const char *const *choices)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; choices[i]; i++) {
        if (i > 0) {
            g_string_append(text, choices[i + 1] ? ", " : _(" or "));
        }
        g_string_append(text, choices[i]);
    }
    return g_string_free(text, FALSE);
}

int ss_parse_numbers(const char *text, float *numbers, int most)
{
    g_auto(GStrv) items = g_strsplit(text, ",", most + 1);
    int count = 0;
    for (double number; items[count]; numbers[count++] = (float)number) {
        if (count == most || !ss_parse_number(g_strstrip(items[count]), &number) || fabs(number) > 1e6) {
            return -1;
        }
    }
    return count;
}

int ss_parse_frame_and_numbers(const char *text, int *frame, float *numbers, int most)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 2);
    return g_strv_length(parts) == 2 && ss_parse_int(g_strstrip(parts[0]), 0, G_MAXINT, frame)
               ? ss_parse_numbers(parts[1], numbers, most)
               : -1;
}

int ss_choice_index(const char *const *choices, const char *name)
{
    for (int i = 0; name && choices[i]; i++) {
        if (g_str_equal(choices[i], name)) {
            return i;
        }
    }
    return -1;
}

char *ss_format_frames(const GArray *frames)
{
    const int most_stretches = 24;
    const int *numbers = (const int *)frames->data;
    g_autoptr(GString) text = g_string_new(NULL);
    int stretches = 0;
    for (guint first = 0, last = 0; first < frames->len; first = ++last) {
        while (last + 1 < frames->len && numbers[last + 1] == numbers[last] + 1) {
            last++;
        }
        if (++stretches <= most_stretches) {
            g_string_append(text, stretches > 1 ? ", " : "");
            g_string_append_printf(text, last > first ? "%d-%d" : "%d", numbers[first], numbers[last]);
        }
    }
    return stretches ? g_strconcat(text->str, stretches > most_stretches ? ", …" : NULL, NULL) : NULL;
}
