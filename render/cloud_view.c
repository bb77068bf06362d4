#include "render/cloud_view.h"

#include "engine/analysis/cloud.h"
#include "render/gl.h"

/* What software OpenGL can still turn smoothly. */
#define MOST_POINTS 90000
#define GRID_SQUARES 16
#define FRUSTA 6

struct SsCloudView {
    GLuint points, lines, scene;
    GLuint scene_vertices, scene_buffer;
    GArray *scene_points; /* what that buffer holds */
    GLuint no_vertices, line_vertices, line_buffer;
};

SsCloudView *ss_cloud_view_new(GError **error)
{
    SsCloudView *view = g_new0(SsCloudView, 1);
    view->points = ss_gl_program_new("cloud.vert", "tint.frag", error);
    view->lines = view->points ? ss_gl_program_new("line.vert", "tint.frag", error) : 0;
    view->scene = view->lines ? ss_gl_program_new("scene.vert", "tint.frag", error) : 0;
    if (!view->scene) {
        ss_cloud_view_free(view);
        return NULL;
    }
    glGenVertexArrays(1, &view->no_vertices);
    glGenVertexArrays(1, &view->line_vertices);
    glGenBuffers(1, &view->line_buffer);
    glBindVertexArray(view->line_vertices);
    glBindBuffer(GL_ARRAY_BUFFER, view->line_buffer);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(SsVector), NULL);
    glGenVertexArrays(1, &view->scene_vertices);
    glGenBuffers(1, &view->scene_buffer);
    glBindVertexArray(view->scene_vertices);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glBindBuffer(GL_ARRAY_BUFFER, view->scene_buffer);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(SsCloudPoint), NULL);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer. */
    const void *colour = (void *)offsetof(SsCloudPoint, colour);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, sizeof(SsCloudPoint), colour);
    return view;
}

void ss_cloud_view_free(SsCloudView *view)
{
    glDeleteProgram(view->points);
    glDeleteProgram(view->lines);
    glDeleteProgram(view->scene);
    glDeleteVertexArrays(1, &view->scene_vertices);
    glDeleteBuffers(1, &view->scene_buffer);
    g_clear_pointer(&view->scene_points, g_array_unref);
    glDeleteVertexArrays(1, &view->no_vertices);
    glDeleteVertexArrays(1, &view->line_vertices);
    glDeleteBuffers(1, &view->line_buffer);
    g_free(view);
}

static void set_matrix(GLuint program, const char *name, const graphene_matrix_t *matrix)
{
    float values[16];
    graphene_matrix_to_float(matrix, values);
    glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE, values);
}

static void draw_points(const SsCloudView *view, const SsSolvedFrame *frame,
                        const graphene_matrix_t *world_to_clip, SsSize viewport)
{
    const SsLens *lens = &frame->camera.lens;
    const SsSize grid = ss_size_within((SsSize){lens->width, lens->height},
                                       CLAMP(viewport.width * viewport.height / 12, 1000, MOST_POINTS));
    const float width = (float)lens->width;
    const float height = (float)lens->height;
    const float eye_focal = (float)viewport.height / 2 / tanf(SS_ORBIT_FIELD_OF_VIEW * SS_PI / 360);
    graphene_matrix_t to_world;
    graphene_matrix_t to_clip;
    ss_camera_to_world(&frame->camera, &to_world);
    graphene_matrix_multiply(&to_world, world_to_clip, &to_clip);
    const GLuint program = view->points;
    glUseProgram(program);
    set_matrix(program, "camera_to_clip", &to_clip);
    glUniform2i(glGetUniformLocation(program, "grid"), grid.width, grid.height);
    glUniform4f(glGetUniformLocation(program, "lens"), lens->focal_x / width, lens->focal_y / height,
                lens->centre_x / width, lens->centre_y / height);
    glUniform1f(glGetUniformLocation(program, "distortion"), lens->distortion);
    glUniform1f(glGetUniformLocation(program, "farthest"),
                ss_orbit_reach(frame) * (ss_solved_frame_has_depth(*frame) ? 3.0F : 1));
    glUniform1f(glGetUniformLocation(program, "point_size"),
                1.6F * eye_focal * width / ((float)grid.width * lens->focal_x));
    glBindVertexArray(view->no_vertices);
    glDrawArrays(GL_POINTS, 0, grid.width * grid.height);
}

static void draw_scene(SsCloudView *view, const SsDrawing *drawing, const graphene_matrix_t *world_to_clip,
                       SsSize viewport)
{
    GArray *points = drawing->scene_points;
    const SsBox box = drawing->box ? *drawing->box : (SsBox){0};
    glBindVertexArray(view->scene_vertices);
    if (points != view->scene_points) {
        g_clear_pointer(&view->scene_points, g_array_unref);
        view->scene_points = g_array_ref(points);
        glBindBuffer(GL_ARRAY_BUFFER, view->scene_buffer);
        glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(points->len * sizeof(SsCloudPoint)), points->data,
                     GL_STATIC_DRAW);
    }
    glUseProgram(view->scene);
    set_matrix(view->scene, "world_to_clip", world_to_clip);
    glUniformMatrix3fv(glGetUniformLocation(view->scene, "box_axes"), 1, GL_FALSE, box.axes);
    glUniform3fv(glGetUniformLocation(view->scene, "box_centre"), 1, box.centre);
    glUniform3fv(glGetUniformLocation(view->scene, "box_size"), 1, box.size);
    glUniform4fv(glGetUniformLocation(view->scene, "highlight"), 1, drawing->tint);
    glPointSize(fmaxf((float)viewport.height / 200, 1.5F));
    glDrawArrays(GL_POINTS, 0, (GLsizei)points->len);
}

static void draw_strip(const SsCloudView *view, const SsVector *points, int count, const float colour[3])
{
    glUniform3fv(glGetUniformLocation(view->lines, "colour"), 1, colour);
    glBufferData(GL_ARRAY_BUFFER, count * (GLsizeiptr)sizeof *points, points, GL_STREAM_DRAW);
    glDrawArrays(GL_LINE_STRIP, 0, count);
}

static SsVector position_of(const SsCamera *camera)
{
    return (SsVector){camera->position[0], camera->position[1], camera->position[2]};
}

static void use_lines(const SsCloudView *view, const graphene_matrix_t *world_to_clip)
{
    glUseProgram(view->lines);
    set_matrix(view->lines, "world_to_clip", world_to_clip);
    glBindVertexArray(view->line_vertices);
    glBindBuffer(GL_ARRAY_BUFFER, view->line_buffer);
}

static SsVector on_floor(const SsFloor *floor, float across, float forward)
{
    return ss_vector_moved(
        ss_vector_moved(floor->origin, (float[]){floor->across.x, floor->across.y, floor->across.z}, across),
        (float[]){floor->forward.x, floor->forward.y, floor->forward.z}, forward);
}

static void draw_floor(const SsCloudView *view, const SsFloor *floor, float reach)
{
    const float gap = reach / GRID_SQUARES * 2;
    for (int line = 0; line <= GRID_SQUARES; line++) {
        const float at = (float)line * gap;
        const SsVector lines[2][2] = {
            {on_floor(floor, at - reach, -2 * gap), on_floor(floor, at - reach, 2 * reach - 2 * gap)},
            {on_floor(floor, -reach, at - 2 * gap), on_floor(floor, reach, at - 2 * gap)}};
        for (int i = 0; i < 2; i++) {
            draw_strip(view, lines[i], 2, (float[]){0.24F, 0.24F, 0.26F});
        }
    }
}

/* Those of the scene's coordinates, in the colours that 3D programs use. */
static void draw_axes(const SsCloudView *view, float length)
{
    static const float colours[3][3] = {{0.95F, 0.35F, 0.33F}, {0.45F, 0.85F, 0.35F}, {0.35F, 0.55F, 1}};
    for (int axis = 0; axis < 3; axis++) {
        const SsVector end = {axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
        draw_strip(view, (SsVector[]){{0, 0, 0}, end}, 2, colours[axis]);
    }
}

static void draw_frustum(const SsCloudView *view, const SsCamera *camera, float length, const float colour[3])
{
    SsVector corners[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = ss_camera_unproject(camera, i == 1 || i == 2 ? (float)camera->lens.width : 0,
                                         i >= 2 ? (float)camera->lens.height : 0, 1 / length);
    }
    const SsVector eye = position_of(camera);
    const SsVector pyramid[] = {eye, corners[0], corners[1], eye,        corners[2], corners[3],
                                eye, corners[1], corners[2], corners[3], corners[0]};
    draw_strip(view, pyramid, G_N_ELEMENTS(pyramid), colour);
}

static void draw_cameras(const SsCloudView *view, const SsSolve *solve, const SsSolvedFrame *frame)
{
    const int count = frame->shot_last - frame->shot_first + 1;
    const float length = ss_orbit_reach(frame) / 14;
    g_autofree SsVector *path = g_new(SsVector, count);
    for (int i = 0; i < count; i++) {
        path[i] = position_of(&solve->frames[frame->shot_first + i].camera);
    }
    for (int i = 0; i < FRUSTA; i++) {
        draw_frustum(view, &solve->frames[frame->shot_first + (count - 1) * i / (FRUSTA - 1)].camera,
                     length / 2, (float[]){0.27F, 0.42F, 0.56F});
    }
    draw_strip(view, path, count, (float[]){0.35F, 0.72F, 1});
    draw_frustum(view, &frame->camera, length, (float[]){1, 0.8F, 0.25F});
}

void ss_cloud_view_draw(SsCloudView *view, const SsDrawing *drawing, SsSize viewport)
{
    const SsSolvedFrame *solved = &drawing->solve->frames[drawing->frame->index];
    graphene_matrix_t world_to_clip;
    ss_orbit_world_to_clip(drawing->orbit, drawing->solve, drawing->frame->index,
                           (float)viewport.width / (float)viewport.height, &world_to_clip);
    const float reach = ss_orbit_reach(&drawing->solve->frames[(solved->shot_first + solved->shot_last) / 2]);
    use_lines(view, &world_to_clip);
    draw_floor(view, &drawing->frame->floor, reach);
    glEnable(GL_DEPTH_TEST);
    if (drawing->scene_points) {
        glDisable(GL_PROGRAM_POINT_SIZE);
        draw_scene(view, drawing, &world_to_clip, viewport);
    } else {
        glEnable(GL_PROGRAM_POINT_SIZE);
        glUseProgram(view->points);
        glUniform4f(glGetUniformLocation(view->points, "highlight"), drawing->tint[0], drawing->tint[1],
                    drawing->tint[2], drawing->frame->guide.tint ? drawing->tint[3] : 0);
        draw_points(view, solved, &world_to_clip, viewport);
    }
    glDisable(GL_DEPTH_TEST);
    use_lines(view, &world_to_clip);
    draw_axes(view, reach / 8);
    draw_cameras(view, drawing->solve, solved);
}
