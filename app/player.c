#include "app/player.h"

#include "app/caption.h"
#include "app/gl_window.h"
#include "render/renderer.h"
#include "render/speaker.h"

#include <gio/gio.h>

#define POLL_SECONDS 0.02
#define HINT_SECONDS 3
/* A frame later than this is not caught up with: playback goes on from it. */
#define LATE_SECONDS 0.1

typedef struct {
    const SsClipInfo *info;
    const SsTimeMap *time; /* may be NULL */
    SsWindow range;
    SsDrawing drawing;
    int playhead;
    bool playing, shows_keys, needs_drawing;
    double pointer_x, pointer_y;
    double due;           /* when the frame at the playhead should appear */
    double waiting_since; /* for that frame; 0 if it is there */
    SsSound *sound;       /* may be NULL */
    SsSpeaker speaker;
} Player;

static const char keys_text[] = N_("Space\tPlay or pause\n"
                                   "Left, Right\tOne frame; ten with Shift\n"
                                   "Home, End\tFirst and last frame\n"
                                   "1, 2, 3\tVideo, depth, 3D (also V, D, C)\n"
                                   "Drag, wheel\tOrbit and zoom in 3D\n"
                                   "O\tHold for the original\n"
                                   "M\tMute\n"
                                   "H\tShow or hide these keys\n"
                                   "Esc, Q\tLeave");

static double seconds_now(void)
{
    return glfwGetTime();
}

static int wrapped(const Player *player, int index)
{
    const int length = player->range.last - player->range.first + 1;
    return player->range.first + ((index - player->range.first) % length + length) % length;
}

static void stop_at(Player *player, int index)
{
    player->playing = false;
    player->playhead = CLAMP(index, player->range.first, player->range.last);
}

static void press(Player *player, int key, int modifiers)
{
    const int stride = modifiers & GLFW_MOD_SHIFT ? 10 : 1;
    const int shown =
        player->playing && player->drawing.frame ? player->drawing.frame->number : player->playhead;
    if (key == GLFW_KEY_SPACE) {
        player->playing = !player->playing;
        player->playhead = shown;
        player->due = seconds_now();
    } else if (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT) {
        stop_at(player, shown + (key == GLFW_KEY_LEFT ? -stride : stride));
    } else if (key == GLFW_KEY_HOME || key == GLFW_KEY_END) {
        stop_at(player, key == GLFW_KEY_HOME ? player->range.first : player->range.last);
    } else if (key == GLFW_KEY_1 || key == GLFW_KEY_V) {
        player->drawing.view = SS_VIEW_VIDEO;
    } else if (key == GLFW_KEY_2 || key == GLFW_KEY_D) {
        player->drawing.view = SS_VIEW_DEPTH;
    } else if (key == GLFW_KEY_3 || key == GLFW_KEY_C) {
        player->drawing.view = SS_VIEW_CLOUD;
    } else if (key == GLFW_KEY_H || key == GLFW_KEY_F1 || key == GLFW_KEY_SLASH) {
        player->shows_keys = !player->shows_keys;
    }
}

/* GLFW names a key by its place on a US keyboard, and a letter should mean what is printed on it. */
static int key_in_layout(int key, int scancode)
{
    const char *name = glfwGetKeyName(key, scancode);
    const bool is_letter = key >= GLFW_KEY_A && key <= GLFW_KEY_Z;
    if (name && (g_ascii_isalpha(*name) || (is_letter && g_ascii_isgraph(*name)))) {
        return g_ascii_toupper(*name);
    }
    return key;
}

static Player *player_to_redraw(GLFWwindow *window)
{
    Player *player = glfwGetWindowUserPointer(window);
    player->needs_drawing = true;
    return player;
}

static void take_key(GLFWwindow *window, int place, int scancode, int action, int modifiers)
{
    Player *player = player_to_redraw(window);
    const int key = key_in_layout(place, scancode);
    if (key == GLFW_KEY_O) {
        player->drawing.original = action == GLFW_RELEASE ? 0 : 1;
    } else if (action == GLFW_PRESS && (key == GLFW_KEY_ESCAPE || key == GLFW_KEY_Q)) {
        glfwSetWindowShouldClose(window, GLFW_TRUE);
    } else if (action == GLFW_PRESS ||
               (action == GLFW_REPEAT && (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT))) {
        player->speaker.is_muted ^= key == GLFW_KEY_M;
        press(player, key, modifiers);
    }
    if (!player->playing) {
        ss_speaker_stop(&player->speaker);
    }
}

static void take_motion(GLFWwindow *window, double x, double y)
{
    Player *player = glfwGetWindowUserPointer(window);
    if (player->drawing.view == SS_VIEW_CLOUD &&
        glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS) {
        ss_orbit_turn(&player_to_redraw(window)->drawing.orbit, x - player->pointer_x, y - player->pointer_y);
    }
    player->pointer_x = x;
    player->pointer_y = y;
}

static void take_wheel(GLFWwindow *window, double across G_GNUC_UNUSED, double up)
{
    ss_orbit_zoom(&player_to_redraw(window)->drawing.orbit, -up);
}

static void take_exposure(GLFWwindow *window)
{
    player_to_redraw(window);
}

static void take_size(GLFWwindow *window, int width G_GNUC_UNUSED, int height G_GNUC_UNUSED)
{
    player_to_redraw(window);
}

static void listen_to(GLFWwindow *window, Player *player)
{
    glfwSetWindowUserPointer(window, player);
    glfwSetKeyCallback(window, take_key);
    glfwSetCursorPosCallback(window, take_motion);
    glfwSetScrollCallback(window, take_wheel);
    glfwSetWindowRefreshCallback(window, take_exposure);
    glfwSetFramebufferSizeCallback(window, take_size);
    glfwGetCursorPos(window, &player->pointer_x, &player->pointer_y);
    glfwSetInputMode(window, GLFW_CURSOR, GLFW_CURSOR_HIDDEN);
}

static double seconds_at(const Player *player, int frame)
{
    return ss_time_seconds(player->time, player->info, frame);
}

static void advance(Player *player, double now)
{
    player->due = now - player->due > LATE_SECONDS ? now : player->due;
    /* Where the screen is slower than the clip, frames are skipped and the pace is kept. */
    do {
        player->due += seconds_at(player, player->playhead + 1) - seconds_at(player, player->playhead);
        player->playhead = wrapped(player, player->playhead + 1);
    } while (player->due + 1 / av_q2d(player->time ? player->time->rate : player->info->frame_rate) < now);
}

static void fetch_frame(Player *player, SsPlayback *playback, double now)
{
    g_autoptr(SsShownFrame) frame =
        ss_playback_get(playback, player->playhead, player->drawing.view != SS_VIEW_VIDEO);
    if (player->playing && now < player->due) {
        return;
    }
    if (!frame) {
        player->waiting_since = player->waiting_since > 0 ? player->waiting_since : now;
        return;
    }
    player->waiting_since = 0;
    if (frame != player->drawing.frame) {
        player->needs_drawing = true;
        g_clear_pointer(&player->drawing.frame, ss_shown_frame_unref);
        player->drawing.frame = g_steal_pointer(&frame);
    }
    if (player->playing) {
        ss_speaker_follow(&player->speaker, player->sound, seconds_at(player, player->playhead),
                          seconds_at(player, player->playhead + 1));
        advance(player, now);
    }
}

static char *describe_state(const Player *player, double now)
{
    if (player->waiting_since > 0 && now - player->waiting_since > 0.4) {
        return g_strdup_printf(_("Preparing frame %d…"), player->playhead);
    }
    if (player->drawing.original > 0) {
        return g_strdup(_("Original"));
    }
    if (!player->playing) {
        return g_strdup_printf("%d / %d", player->playhead, player->range.last);
    }
    return now < HINT_SECONDS ? g_strdup(_("H shows the keys")) : NULL;
}

static void draw(const Player *player, const char *state, SsRenderer *renderer, GLFWwindow *window)
{
    SsSize viewport;
    glfwGetFramebufferSize(window, &viewport.width, &viewport.height);
    ss_renderer_draw(renderer, &player->drawing,
                     (SsBounds){0, 0, (float)viewport.width, (float)viewport.height}, viewport);
    const int line = MAX(16, viewport.height / 36);
    if (state) {
        g_auto(SsCaption) caption = ss_caption_new(state, line);
        ss_renderer_draw_overlay(renderer, caption.pixels, caption.size, line,
                                 viewport.height - caption.size.height - line, viewport);
    }
    if (player->shows_keys) {
        g_auto(SsCaption) caption = ss_caption_new(_(keys_text), line);
        ss_renderer_draw_overlay(renderer, caption.pixels, caption.size,
                                 (viewport.width - caption.size.width) / 2,
                                 (viewport.height - caption.size.height) / 2, viewport);
    }
    glfwSwapBuffers(window);
}

typedef struct {
    SsSound *sound;
    SsJob job;
} Decoding;

/* A sound that cannot be decoded is no reason not to show the picture. */
static void *decode_sound(void *data)
{
    const Decoding *decoding = data;
    g_autoptr(GError) error = NULL;
    if (decoding->sound && !ss_sound_decode(decoding->sound, &decoding->job, &error) &&
        !ss_error_is_cancelled(error)) {
        ss_job_notify(&decoding->job, "%s", error->message);
    }
    return NULL;
}

bool ss_player_run(SsScene *scene, SsPlayback *playback, SsWindow range, const SsJob *job, GError **error)
{
    g_autoptr(GLFWwindow) window = ss_gl_window_open("Scenespace", true, error);
    SsRenderer *renderer = window ? ss_renderer_new(job, error) : NULL;
    if (!renderer) {
        return false;
    }
    const SsClipInfo *info = ss_scene_info(scene);
    const SsStage *stage = ss_playback_stage(playback);
    const float aspect = ss_clip_aspect(info) * (float)stage->output.size.width / (float)info->size.width *
                         (float)info->size.height / (float)stage->output.size.height;
    g_autoptr(SsSound) sound = ss_sound_new(info, stage->time);
    g_autoptr(GCancellable) leaving = g_cancellable_new();
    Decoding decoding = {sound, {leaving, NULL, job->notice, job->user}};
    GThread *decoder = g_thread_new("sound", decode_sound, &decoding);
    Player player = {info,
                     stage->time,
                     range,
                     {.orbit = SS_ORBIT_START, .aspect = aspect},
                     range.first,
                     .playing = true,
                     .needs_drawing = true,
                     .sound = sound};
    listen_to(window, &player);
    glfwSwapInterval(1);
    g_autofree char *drawn_state = NULL;
    while (!glfwWindowShouldClose(window) && !g_cancellable_is_cancelled(job->cancel) &&
           ss_playback_is_healthy(playback, NULL)) {
        fetch_frame(&player, playback, seconds_now());
        g_autofree char *state = describe_state(&player, seconds_now());
        if (player.needs_drawing || g_strcmp0(state, drawn_state) != 0) {
            player.needs_drawing = false;
            player.drawing.solve = ss_scene_cameras(scene);
            draw(&player, state, renderer, window);
            g_free(drawn_state);
            drawn_state = g_steal_pointer(&state);
        }
        glfwWaitEventsTimeout(player.playing && player.waiting_since == 0
                                  ? CLAMP(player.due - seconds_now(), 1e-3, POLL_SECONDS)
                                  : POLL_SECONDS / 2);
    }
    g_cancellable_cancel(leaving);
    g_thread_join(decoder);
    ss_speaker_close(&player.speaker);
    g_clear_pointer(&player.drawing.frame, ss_shown_frame_unref);
    ss_renderer_free(renderer);
    return ss_playback_is_healthy(playback, error);
}
