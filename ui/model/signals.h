/* The editor's objects tell of changes by signals that carry nothing, or only texts. */
#pragma once

#include <gio/gio.h>

static inline void ss_signal_declare(void *class, const char *name, guint texts)
{
    g_signal_new(name, G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, texts,
                 G_TYPE_STRING, G_TYPE_STRING);
}

/* The handler gets `self` first, and is dropped with it. */
#define SS_WATCH(source, signal, handler, self) \
    g_signal_connect_object(source, signal, G_CALLBACK(handler), self, G_CONNECT_SWAPPED)
