#include "engine/project/camera_rows.h"

#include "engine/base/text.h"

enum {
    SHOT,
    MOTION,
    TRACKS,
    ERROR,
    FARTHEST,
    NEAREST,
    LENS,
    ROTATION = LENS + 5,
    POSITION = ROTATION + 9,
    FOLLOWS_ON = POSITION + 3, /* formats 1 and 2 end before it */
    COLUMNS
};

char *ss_camera_row_format(const SsSolvedFrame *frame)
{
    const SsLens *lens = &frame->camera.lens;
    float row[COLUMNS] = {(float)frame->shot, (float)frame->motion, (float)frame->tracks, frame->error,
                          frame->farthest,    frame->nearest,       lens->focal_x,        lens->focal_y,
                          lens->centre_x,     lens->centre_y,       lens->distortion};
    memcpy(row + ROTATION, frame->camera.rotation, sizeof frame->camera.rotation);
    memcpy(row + POSITION, frame->camera.position, sizeof frame->camera.position);
    row[FOLLOWS_ON] = (float)frame->follows_on;
    GString *text = g_string_new(NULL);
    ss_append_numbers(text, row, COLUMNS, -1);
    return g_string_free(text, FALSE);
}

static bool is_rotation(const float matrix[9])
{
    bool is_unit = true;
    for (size_t row = 0; row < 3; row++) {
        const SsVector back =
            ss_rotate(matrix, (SsVector){matrix[3 * row], matrix[3 * row + 1], matrix[3 * row + 2]});
        is_unit &= fabsf(back.x - (float)(row == 0)) + fabsf(back.y - (float)(row == 1)) +
                       fabsf(back.z - (float)(row == 2)) <
                   0.01F;
    }
    return is_unit;
}

static bool parse_row(const char *text, SsSize size, SsSolvedFrame *frame)
{
    float row[COLUMNS] = {0};
    if (ss_parse_numbers(text, row, COLUMNS) < FOLLOWS_ON || row[MOTION] < (float)SS_MOTION_STILL ||
        row[MOTION] > (float)SS_MOTION_MEASURED) {
        return false;
    }
    *frame = (SsSolvedFrame){
        {{row[LENS], row[LENS + 1], row[LENS + 2], row[LENS + 3], row[LENS + 4], size.width, size.height}},
        .shot = (int)row[SHOT],
        .motion = (SsMotion)row[MOTION],
        .error = row[ERROR],
        .tracks = (int)row[TRACKS],
        .farthest = row[FARTHEST],
        .nearest = row[NEAREST],
        .follows_on = row[FOLLOWS_ON] > 0};
    memcpy(frame->camera.rotation, row + ROTATION, sizeof frame->camera.rotation);
    memcpy(frame->camera.position, row + POSITION, sizeof frame->camera.position);
    return row[LENS] >= 1 && row[LENS + 1] >= 1 && row[NEAREST] >= row[FARTHEST] &&
           (row[NEAREST] > 0 || !ss_solved_frame_has_depth(*frame)) && is_rotation(row + ROTATION);
}

bool ss_camera_rows_can_hold(const SsSolve *solve)
{
    for (int i = 0; i < solve->count; i++) {
        g_autofree char *row = ss_camera_row_format(&solve->frames[i]);
        if (!parse_row(row, (SsSize){1, 1}, &(SsSolvedFrame){0})) {
            return false;
        }
    }
    return true;
}

SsSolve *ss_camera_rows_parse(const GPtrArray *rows, SsSize size, guint *wrong)
{
    g_autofree SsSolve *solve = ss_solve_new((int)rows->len);
    SsSolvedFrame *frames = solve->frames;
    for (int i = 0; i < solve->count; i++) {
        const bool is_read = parse_row(g_ptr_array_index(rows, i), size, &frames[i]);
        const int step = frames[i].shot - (i ? frames[i - 1].shot : -1);
        if (!is_read || (step != 1 && (step != 0 || i == 0))) {
            *wrong = (guint)i;
            return NULL;
        }
        frames[i].shot_first = step ? i : frames[i - 1].shot_first;
    }
    for (int i = solve->count - 1; i >= 0; i--) {
        frames[i].shot_last =
            i + 1 < solve->count && frames[i + 1].shot == frames[i].shot ? frames[i + 1].shot_last : i;
    }
    return g_steal_pointer(&solve);
}
