/*
 * This module reads and adds to the desktop's own list of recent files.
 */
#pragma once

#include <gio/gio.h>

void ss_recent_add(const char *path);

/* It keeps itself up to date. Each item gives the action a path as a byte string. */
GMenu *ss_recent_menu_new(const char *action);
