/*
 * Failures are reported through GError. A message is shown to the user as it stands, so it is one sentence
 * that names the file, the cause and the way out.
 */
#pragma once

#include <glib.h>
#include <glib/gi18n.h>
#include <stdbool.h>
#include <stdint.h>

/* GIO's headers would double the time that every file takes to compile and to lint. */
typedef struct _GCancellable GCancellable;

#define SS_ERROR (ss_error_quark())
GQuark ss_error_quark(void);

typedef enum {
    SS_ERROR_FAILED,
    SS_ERROR_USAGE,
    SS_ERROR_DEVICE,
    SS_ERROR_NOT_FOUND,
} SsErrorCode;

/* Both set `error` and return false. */
bool ss_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool ss_fail_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

bool ss_error_is_cancelled(const GError *error);
