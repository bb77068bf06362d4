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
    SsWindow range;
    SsDrawing drawing;
    int playhead;
    bool playing, shows_keys, needs_drawing, is_leaving;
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
    return (double)SDL_GetTicks64() / 1000;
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
    const int stride = modifiers & KMOD_SHIFT ? 10 : 1;
    const int shown =
        player->playing && player->drawing.frame ? player->drawing.frame->index : player->playhead;
    if (key == SDLK_SPACE) {
        player->playing = !player->playing;
        player->playhead = shown;
        player->due = seconds_now();
    } else if (key == SDLK_LEFT || key == SDLK_RIGHT) {
        stop_at(player, shown + (key == SDLK_LEFT ? -stride : stride));
    } else if (key == SDLK_HOME || key == SDLK_END) {
        stop_at(player, key == SDLK_HOME ? player->range.first : player->range.last);
    } else if (key == SDLK_1 || key == SDLK_v) {
        player->drawing.view = SS_VIEW_VIDEO;
    } else if (key == SDLK_2 || key == SDLK_d) {
        player->drawing.view = SS_VIEW_DEPTH;
    } else if (key == SDLK_3 || key == SDLK_c) {
        player->drawing.view = SS_VIEW_CLOUD;
    } else if (key == SDLK_h || key == SDLK_F1 || key == SDLK_SLASH) {
        player->shows_keys = !player->shows_keys;
    }
}

static void take_key(Player *player, const SDL_KeyboardEvent *event)
{
    const int key = event->keysym.sym;
    if (key == SDLK_o) {
        player->drawing.original = event->state == SDL_PRESSED ? 1 : 0;
    } else if (event->state == SDL_PRESSED && (!event->repeat || key == SDLK_LEFT || key == SDLK_RIGHT)) {
        player->is_leaving = key == SDLK_ESCAPE || key == SDLK_q;
        player->speaker.is_muted ^= key == SDLK_m;
        press(player, key, event->keysym.mod);
    }
    if (!player->playing) {
        ss_speaker_stop(&player->speaker);
    }
}

static void take_events(Player *player, double patience)
{
    SDL_Event event;
    for (int has_event = SDL_WaitEventTimeout(&event, (int)(1000 * patience));
         has_event && !player->is_leaving; has_event = SDL_PollEvent(&event)) {
        if (event.type == SDL_KEYDOWN || event.type == SDL_KEYUP) {
            take_key(player, &event.key);
        } else if (event.type == SDL_MOUSEMOTION && player->drawing.view == SS_VIEW_CLOUD &&
                   (event.motion.state & SDL_BUTTON_LMASK)) {
            ss_orbit_turn(&player->drawing.orbit, event.motion.xrel, event.motion.yrel);
        } else if (event.type == SDL_MOUSEWHEEL) {
            ss_orbit_zoom(&player->drawing.orbit, -event.wheel.y);
        } else if (event.type != SDL_WINDOWEVENT) {
            player->is_leaving = event.type == SDL_QUIT;
            continue;
        }
        player->needs_drawing = true;
    }
}

static void advance(Player *player, double now)
{
    player->due = now - player->due > LATE_SECONDS ? now : player->due;
    /* Where the screen is slower than the clip, frames are skipped and the pace is kept. */
    do {
        player->due += ss_clip_seconds(player->info, player->playhead + 1) -
                       ss_clip_seconds(player->info, player->playhead);
        player->playhead = wrapped(player, player->playhead + 1);
    } while (player->due + 1 / av_q2d(player->info->frame_rate) < now);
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
        ss_speaker_follow(&player->speaker, player->sound, player->info, player->playhead);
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

static void draw(const Player *player, const char *state, SsRenderer *renderer, SDL_Window *window)
{
    SsSize viewport;
    SDL_GL_GetDrawableSize(window, &viewport.width, &viewport.height);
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
    SDL_GL_SwapWindow(window);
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
    g_autoptr(SDL_Window) window = ss_gl_window_open("Scenespace", true, error);
    SsRenderer *renderer = window ? ss_renderer_new(job, error) : NULL;
    if (!renderer) {
        return false;
    }
    const SsClipInfo *info = ss_scene_info(scene);
    g_autoptr(SsSound) sound = ss_sound_new(info);
    g_autoptr(GCancellable) leaving = g_cancellable_new();
    Decoding decoding = {sound, {leaving, NULL, job->notice, job->user}};
    GThread *decoder = g_thread_new("sound", decode_sound, &decoding);
    Player player = {
        info,          range,           {.orbit = SS_ORBIT_START, .aspect = ss_clip_aspect(info)},
        range.first,   .playing = true, .needs_drawing = true,
        .sound = sound};
    SDL_ShowCursor(SDL_DISABLE);
    SDL_GL_SetSwapInterval(1);
    g_autofree char *drawn_state = NULL;
    while (!player.is_leaving && !g_cancellable_is_cancelled(job->cancel) &&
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
        take_events(&player, player.playing && player.waiting_since == 0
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
