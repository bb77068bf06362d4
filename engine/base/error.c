#include "engine/base/error.h"

#include <gio/gio.h>

GQuark ss_error_quark(void)
{
    return g_quark_from_static_string("scenespace-error");
}

G_GNUC_PRINTF(3, 0)
static void set_error(GError **error, SsErrorCode code, const char *format, va_list arguments)
{
    /* File names need not be UTF-8, but labels must be. */
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    g_autofree char *readable = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, SS_ERROR, (int)code, readable);
}

bool ss_fail(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_error(error, SS_ERROR_FAILED, format, arguments);
    va_end(arguments);
    return false;
}

bool ss_fail_usage(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_error(error, SS_ERROR_USAGE, format, arguments);
    va_end(arguments);
    return false;
}

bool ss_error_is_cancelled(const GError *error)
{
    return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}
