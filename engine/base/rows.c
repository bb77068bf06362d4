#include "engine/base/rows.h"

#include "engine/base/text.h"

#include <glib/gstdio.h>

#define BLANKS " \t\f\v\x1a"

GBytes *ss_file_read(const char *path, GError **error)
{
    GStatBuf status;
    if (g_stat(path, &status) == 0 &&
        (!S_ISREG(status.st_mode) || status.st_size > (off_t)SS_LARGEST_TEXT_MIB << 20)) {
        ss_fail(error, _("“%s” is not a plain file of at most %d MiB; choose another."), path,
                SS_LARGEST_TEXT_MIB);
        return NULL;
    }
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
    if (!file) {
        ss_fail(error, _("“%s” does not exist or may not be read; check the name and the folder."), path);
    }
    return file ? g_mapped_file_get_bytes(file) : NULL;
}

/* Our files start with ASCII, so without a mark the zeros tell. */
static const char *wide_encoding_of(const guint8 *bytes, size_t size)
{
    if (size < 4) {
        return NULL;
    }
    if (!bytes[2] && !bytes[3]) {
        return "UTF-32LE";
    }
    if (!bytes[0] && !bytes[1]) {
        return "UTF-32BE";
    }
    if (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)) {
        return "UTF-16LE";
    }
    return !bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff) ? "UTF-16BE" : NULL;
}

char *ss_text_decode(GBytes *bytes)
{
    size_t size = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    data = size ? data : "";
    const char *wide = wide_encoding_of((const guint8 *)data, size);
    char *text = wide ? g_convert(data, (gssize)size, "UTF-8", wide, NULL, NULL, NULL) : NULL;
    text = text || g_utf8_validate_len(data, size, NULL)
               ? text
               : g_convert(data, (gssize)size, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
    text = text ? text : g_utf8_make_valid(data, (gssize)size);
    while (g_str_has_prefix(text, "\xef\xbb\xbf")) {
        memset(text, ' ', 3);
    }
    return text;
}

SsRows ss_rows_new(const char *path, GBytes *bytes)
{
    char *text = ss_text_decode(bytes);
    for (char *space = text; (space = strstr(space, "\xc2\xa0"));) {
        memset(space, ' ', 2);
    }
    return (SsRows){path, text, text, 0, g_ptr_array_new()};
}

void ss_rows_clear(SsRows *rows)
{
    g_free(rows->text);
    g_clear_pointer(&rows->fields, g_ptr_array_unref);
}

/* Commas separate unless blanks do and each comma may be a decimal point or part of a name. */
static const char *separators_of(const char *line)
{
    if (strpbrk(line, ";|")) {
        return ";|";
    }
    int words = 0;
    for (const char *word = line + strspn(line, BLANKS); *word; word += strspn(word, BLANKS), words++) {
        const size_t length = strcspn(word, BLANKS);
        const char *comma = memchr(word, ',', length);
        word += length;
        if (comma && (word[-1] == ',' || memchr(comma + 1, ',', (size_t)(word - comma - 1)))) {
            return ",";
        }
    }
    return words == 1 ? "," : BLANKS;
}

static void split(char *line, GPtrArray *fields)
{
    const char *separators = separators_of(line);
    for (char *field = line; *(field += strspn(field, BLANKS));) {
        char *closing = *field == '"' ? strchr(field + 1, '"') : NULL;
        char *end = closing ? closing + strcspn(closing, separators) : field + strcspn(field, separators);
        char *next = *end ? end + 1 : end;
        *(closing ? closing : end) = '\0';
        g_ptr_array_add(fields, g_strchomp(closing ? field + 1 : field));
        field = next;
    }
    /* Spreadsheets pad short rows. */
    while (fields->len > 0 && !*(char *)g_ptr_array_index(fields, fields->len - 1)) {
        g_ptr_array_set_size(fields, (int)fields->len - 1);
    }
}

bool ss_rows_next(SsRows *rows)
{
    do {
        g_ptr_array_set_size(rows->fields, 0);
        if (!*rows->rest) {
            return false;
        }
        char *line = rows->rest;
        char *end = line + strcspn(line, "\r\n");
        rows->rest = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
        rows->line++;
        *end = '\0';
        split(line, rows->fields);
    } while (rows->fields->len == 0 || *ss_rows_field(rows, 0) == '#');
    return true;
}

const char *ss_rows_field(const SsRows *rows, guint index)
{
    return index < rows->fields->len ? g_ptr_array_index(rows->fields, index) : "";
}

char *ss_rows_join(const SsRows *rows, guint first, guint end)
{
    GString *text = g_string_new(NULL);
    for (guint i = first; i < end; i++) {
        g_string_append_printf(text, i > first ? " %s" : "%s", ss_rows_field(rows, i));
    }
    return g_string_free(text, FALSE);
}

bool ss_rows_numbers(const SsRows *rows, guint first, guint count, double *numbers)
{
    for (guint i = 0; i < count; i++) {
        char digits[64];
        if (g_strlcpy(digits, ss_rows_field(rows, first + i), sizeof digits) >= sizeof digits ||
            !ss_parse_number(g_strdelimit(digits, ",", '.'), &numbers[i])) {
            return false;
        }
    }
    return true;
}

bool ss_rows_fail(const SsRows *rows, const char *wanted, GError **error)
{
    return rows->fields->len
               ? ss_fail(error, _("Line %d of “%s” is not %s; mend it, or export the file again."),
                         rows->line, rows->path, wanted)
               : ss_fail(error, _("“%s” ends where %s should follow; it is cut off, so copy it again."),
                         rows->path, wanted);
}
