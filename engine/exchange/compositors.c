/* Cameras and pinned corners for Nuke and After Effects. */
#include "engine/base/text.h"
#include "engine/exchange/camera_files.h"

typedef struct {
    float turn[3]; /* about x, y and z, in degrees */
} Angles;

/* Keyframes are joined by straight lines, so an angle must not jump by a whole turn. */
static Angles continued(Angles before, const double radians[3])
{
    for (int axis = 0; axis < 3; axis++) {
        before.turn[axis] += (float)remainder(radians[axis] * 180 / G_PI - (double)before.turn[axis], 360);
    }
    return before;
}

/* Nuke's y and z are ours turned over, and it turns about z, then x, then y. */
static Angles nuke_angles(const float r[9], Angles before)
{
    return continued(before, (double[]){asin(CLAMP((double)-r[5], -1, 1)), atan2((double)-r[2], (double)r[8]),
                                        atan2((double)-r[3], (double)r[4])});
}

/* After Effects has our axes, and turns about z, then y, then x. */
static Angles after_effects_angles(const float r[9], Angles before)
{
    return continued(before, (double[]){atan2((double)-r[5], (double)r[8]), asin(CLAMP((double)r[2], -1, 1)),
                                        atan2((double)-r[1], (double)r[0])});
}

/* Nuke counts a video's frames from 1, and images as their names do. */
static int nuke_frame(const SsClip *clip, int frame)
{
    return ss_clip_info(clip)->video_path ? frame + 1 : ss_clip_number(clip, frame);
}

char *ss_write_chan(const SsSolveToWrite *what)
{
    GString *text = g_string_new(NULL);
    Angles angles = {0};
    for (int frame = 0; frame < what->solve->count; frame++) {
        const SsCamera *camera = &what->solve->frames[frame].camera;
        angles = nuke_angles(camera->rotation, angles);
        const float row[] = {camera->position[0],
                             -camera->position[1],
                             -camera->position[2],
                             angles.turn[0],
                             angles.turn[1],
                             angles.turn[2],
                             atanf((float)camera->lens.height / 2 / camera->lens.focal_y) * 360 / SS_PI};
        g_string_append_printf(text, "%d", nuke_frame(what->clip, frame));
        for (size_t i = 0; i < G_N_ELEMENTS(row); i++) {
            g_string_append_c(text, '\t');
            ss_append_numbers(text, &row[i], 1, 6);
        }
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}

static void append_curve(GString *text, const SsSolveToWrite *what, const SsCorners *corners, int corner,
                         bool is_y)
{
    const float height = (float)ss_clip_info(what->clip)->size.height;
    g_string_append(text, "{curve");
    for (int frame = 0; frame < what->solve->count; frame++) {
        if (corners[frame].is_seen) {
            const SsPoint point = corners[frame].at[corner];
            g_string_append_printf(text, " x%d ", nuke_frame(what->clip, frame));
            ss_append_numbers(text, &(float){is_y ? height - point.y : point.x}, 1, 3);
        }
    }
    g_string_append_c(text, '}');
}

/* Nuke goes anticlockwise from the bottom left, with y up. */
char *ss_write_nuke_pins(const SsSolveToWrite *what)
{
    const SsSize size = ss_clip_info(what->clip)->size;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < what->surfaces->len; i++) {
        g_string_append(text, "CornerPin2D {\n inputs 0\n");
        for (int corner = 0; corner < 4; corner++) {
            g_string_append_printf(text, " to%d {", corner + 1);
            append_curve(text, what, what->surfaces->pdata[i], 3 - corner, false);
            g_string_append_c(text, ' ');
            append_curve(text, what, what->surfaces->pdata[i], 3 - corner, true);
            g_string_append_printf(text, "}\n from%d {%d %d}\n", corner + 1,
                                   corner == 1 || corner == 2 ? size.width : 0,
                                   corner >= 2 ? size.height : 0);
        }
        g_string_append_printf(text, " name Surface%u\n}\n", i + 1);
    }
    return g_string_free(text, FALSE);
}

static void append_row(GString *text, const SsSolveToWrite *what, int frame, const float *numbers, int count)
{
    g_string_append(text, "    [");
    ss_append_number(text, ss_clip_seconds(ss_clip_info(what->clip), frame));
    g_string_append_c(text, ',');
    ss_append_numbers(text, numbers, count, 4);
    g_string_append(text, "],\n");
}

/* The script holds only numbers, so no name of the user's can become code. */
static const char script[] =
    "  app.beginUndoGroup(\"Scenespace camera\");\n"
    "  var comp = app.project.items.addComp(\"Scenespace\", width, height, pixelAspect, duration, rate);\n"
    "  function key(property, rows, from, count) {\n"
    "    var times = [], values = [];\n"
    "    for (var i = 0; i < rows.length; i++) {\n"
    "      if (!rows[i]) continue;\n"
    "      times.push(rows[i][0]);\n"
    "      values.push(count > 1 ? rows[i].slice(from, from + count) : rows[i][from]);\n"
    "    }\n"
    "    if (times.length) property.setValuesAtTimes(times, values);\n"
    "  }\n"
    "  var camera = comp.layers.addCamera(\"Camera\", [width / 2, height / 2]);\n"
    "  camera.autoOrient = AutoOrientType.NO_AUTO_ORIENT;\n"
    "  var transform = camera.property(\"ADBE Transform Group\");\n"
    "  key(transform.property(\"ADBE Position\"), cameras, 1, 3);\n"
    "  key(transform.property(\"ADBE Rotate X\"), cameras, 4, 1);\n"
    "  key(transform.property(\"ADBE Rotate Y\"), cameras, 5, 1);\n"
    "  key(transform.property(\"ADBE Rotate Z\"), cameras, 6, 1);\n"
    "  key(camera.property(\"ADBE Camera Options Group\").property(\"ADBE Camera Zoom\"), cameras, 7, 1);\n"
    "  for (var s = 0; s < surfaces.length && surfaces[s]; s++) {\n"
    "    var solid = comp.layers.addSolid([0.5, 0.5, 0.5], \"Surface \" + (s + 1), width, height, "
    "pixelAspect);\n"
    "    var pin = solid.property(\"ADBE Effect Parade\").addProperty(\"ADBE Corner Pin\");\n"
    "    for (var c = 0; c < 4; c++) {\n"
    "      key(pin.property(\"ADBE Corner Pin-000\" + (c + 1)), surfaces[s], 1 + 2 * c, 2);\n"
    "    }\n"
    "  }\n"
    "  comp.openInViewer();\n"
    "  app.endUndoGroup();\n"
    "})();\n";

/* Its units are pixels, of which a scene unit gets this many. */
#define PIXELS_A_UNIT 100

char *ss_write_after_effects(const SsSolveToWrite *what)
{
    const SsClipInfo *clip = ss_clip_info(what->clip);
    GString *text = g_string_new(NULL);
    g_string_printf(
        text,
        "(function () {\n  var width = %d, height = %d, pixelAspect = %d / %d, rate = %d / %d, duration = ",
        clip->size.width, clip->size.height, clip->pixel_aspect.num, clip->pixel_aspect.den,
        clip->frame_rate.num, clip->frame_rate.den);
    ss_append_number(text, ss_clip_seconds(clip, clip->frames));
    g_string_append(text, ";\n  // seconds, position, rotation, zoom\n  var cameras = [\n");
    Angles angles = {0};
    for (int frame = 0; frame < what->solve->count; frame++) {
        const SsCamera *camera = &what->solve->frames[frame].camera;
        angles = after_effects_angles(camera->rotation, angles);
        append_row(text, what, frame,
                   (float[]){PIXELS_A_UNIT * camera->position[0], PIXELS_A_UNIT * camera->position[1],
                             PIXELS_A_UNIT * camera->position[2], angles.turn[0], angles.turn[1],
                             angles.turn[2], camera->lens.focal_y},
                   7);
    }
    g_string_append(
        text,
        "  ];\n  // seconds, then upper left, upper right, lower left and lower right\n  var surfaces = [\n");
    for (guint i = 0; i < what->surfaces->len; i++) {
        const SsCorners *corners = what->surfaces->pdata[i];
        g_string_append(text, "   [\n");
        for (int frame = 0; frame < what->solve->count; frame++) {
            const SsPoint *at = corners[frame].at;
            if (corners[frame].is_seen) {
                append_row(text, what, frame,
                           (float[]){at[0].x, at[0].y, at[1].x, at[1].y, at[3].x, at[3].y, at[2].x, at[2].y},
                           8);
            }
        }
        g_string_append(text, "   ],\n");
    }
    g_string_append(text, "  ];\n");
    return g_string_free(g_string_append(text, script), FALSE);
}
