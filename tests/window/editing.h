/* A user's moves in the editor, on the test demo. */
#pragma once

#include "tests/window/layout.h"

#define CLIP "demo/demo.mp4"

/* Starts it on a clip that looks like the demo, and waits for the first frame. */
GPid ss_editor_start(const char *words);
void ss_editor_quit(GPid editor);

/* Until one whose title starts so has the keyboard. */
void ss_editor_wait_for_dialog(const char *title);
/* Waits for a dialog with this title, presses the keys in it, and waits until it is gone. */
void ss_editor_answer(const char *title, const char *keys);
/* The same for a file dialog, and a name in the test's folder. It must not begin another file's name, to
 * which newer GTK would complete it. */
void ss_editor_choose_file(const char *title, const char *name);

/* Presses the keys in the export dialog, and names the file. */
void ss_editor_export(const char *keys, const char *name);

/* Saves under a new name. */
void ss_editor_save(const char *name);

/* Drags a rectangle round one of the demo's objects, or clicks on it. */
void ss_editor_drag_round(const char *object, int frame, int margin);
void ss_editor_click_on(const char *object, int frame);
void ss_editor_drag(int from_x, int from_y, int to_x, int to_y);

/* Waits until the area shows what `scenespace render` makes of that frame of the project. */
void ss_editor_wait_for_render(SsScreenArea area, const char *project, int frame);
