#include "engine/base/pattern.h"

#include <stdlib.h>

#define DIGITS "0123456789"

static const char *file_name_in(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The length of the placeholder that starts here, or 0. */
static size_t read_placeholder(const char *text, int *digits)
{
    if (text[0] == '#') {
        const size_t length = strspn(text, "#");
        *digits = (int)length;
        return length;
    }
    const size_t width = text[0] == '%' ? strspn(text + 1, DIGITS) : 0;
    if (text[0] == '%' && width <= 2 && text[1 + width] == 'd') {
        *digits = width ? (int)strtol(text + 1, NULL, 10) : 1;
        return width + 2;
    }
    return 0;
}

SsPattern *ss_pattern_parse(const char *path)
{
    SsPattern *pattern = NULL;
    for (const char *at = file_name_in(path); *at;) {
        int digits = 0;
        const size_t length = read_placeholder(at, &digits);
        if (length) {
            ss_pattern_free(pattern);
            pattern = g_new(SsPattern, 1);
            *pattern = (SsPattern){g_strndup(path, (gsize)(at - path)), g_strdup(at + length), digits};
        }
        at += MAX(length, 1);
    }
    return pattern;
}

SsPattern *ss_pattern_of_input(const char *path)
{
    return g_file_test(path, G_FILE_TEST_EXISTS) ? NULL : ss_pattern_parse(path);
}

void ss_pattern_free(SsPattern *pattern)
{
    if (pattern) {
        g_free(pattern->before);
        g_free(pattern->after);
        g_free(pattern);
    }
}

char *ss_pattern_path(const SsPattern *pattern, int number)
{
    return g_strdup_printf("%s%0*d%s", pattern->before, pattern->digits, number, pattern->after);
}

bool ss_pattern_matches_name(const SsPattern *pattern, const char *name)
{
    const char *start = file_name_in(pattern->before);
    const size_t fixed = strlen(start) + strlen(pattern->after);
    if (strlen(name) <= fixed || !g_str_has_prefix(name, start) || !g_str_has_suffix(name, pattern->after)) {
        return false;
    }
    const char *number = name + strlen(start);
    const size_t length = strlen(name) - fixed;
    const size_t padded = (size_t)pattern->digits;
    return strspn(number, DIGITS) >= length && (length == padded || (length > padded && number[0] != '0'));
}

char *ss_pattern_of_sequence(const char *path)
{
    const char *name = file_name_in(path);
    const char *dot = strrchr(name, '.');
    const char *digits = dot;
    while (digits && digits > name && g_ascii_isdigit(digits[-1])) {
        digits--;
    }
    if (digits == dot || dot - digits > 9) {
        return NULL;
    }
    const int number = (int)g_ascii_strtoll(digits, NULL, 10);
    g_autofree char *text = g_strdup_printf("%.*s%%0%dd%s", (int)(digits - path), path,
                                            *digits == '0' ? (int)(dot - digits) : 1, dot);
    g_autoptr(SsPattern) pattern = ss_pattern_parse(text);
    for (int step = -1; pattern && step <= 1; step += 2) {
        g_autofree char *neighbour = ss_pattern_path(pattern, number + step);
        if (g_file_test(neighbour, G_FILE_TEST_EXISTS)) {
            return g_steal_pointer(&text);
        }
    }
    return NULL;
}

bool ss_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(file_name_in(path), '.');
    return dot && g_ascii_strcasecmp(dot, extension) == 0;
}
