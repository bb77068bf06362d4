#include "render/cloud_view.h"

#include "engine/analysis/cloud.h"
#include "render/gl.h"

/* What software OpenGL can still turn smoothly. */
#define MOST_POINTS 90000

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

static void draw_path(const SsCloudView *view, const SsSolve *solve, const SsSolvedFrame *frame,
                      const graphene_matrix_t *world_to_clip)
{
    glUseProgram(view->lines);
    set_matrix(view->lines, "world_to_clip", world_to_clip);
    glBindVertexArray(view->line_vertices);
    glBindBuffer(GL_ARRAY_BUFFER, view->line_buffer);
    const int count = frame->shot_last - frame->shot_first + 1;
    g_autofree SsVector *path = g_new(SsVector, count);
    for (int i = 0; i < count; i++) {
        path[i] = position_of(&solve->frames[frame->shot_first + i].camera);
    }
    draw_strip(view, path, count, (float[]){0.35F, 0.72F, 1});

    const SsCamera *camera = &frame->camera;
    SsVector corners[4];
    for (int i = 0; i < 4; i++) {
        corners[i] = ss_camera_unproject(camera, i == 1 || i == 2 ? (float)camera->lens.width : 0,
                                         i >= 2 ? (float)camera->lens.height : 0, 14 / ss_orbit_reach(frame));
    }
    const SsVector eye = position_of(camera);
    const SsVector pyramid[] = {eye, corners[0], corners[1], eye,        corners[2], corners[3],
                                eye, corners[1], corners[2], corners[3], corners[0]};
    draw_strip(view, pyramid, G_N_ELEMENTS(pyramid), (float[]){1, 0.8F, 0.25F});
}

void ss_cloud_view_draw(SsCloudView *view, const SsDrawing *drawing, SsSize viewport)
{
    const SsSolvedFrame *solved = &drawing->solve->frames[drawing->frame->index];
    graphene_matrix_t world_to_clip;
    ss_orbit_world_to_clip(drawing->orbit, drawing->solve, drawing->frame->index,
                           (float)viewport.width / (float)viewport.height, &world_to_clip);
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
    draw_path(view, drawing->solve, solved, &world_to_clip);
}
