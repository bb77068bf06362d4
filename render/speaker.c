#include "render/speaker.h"

#include <SDL.h>

/* In samples. A slip of two frames or so is not noticed, and mending one is heard. */
#define LEAD (SS_SOUND_RATE / 5)
#define LARGEST_SLIP (SS_SOUND_RATE / 12)
#define LONGEST_FRAME ((gint64)10 * SS_SOUND_RATE)

/* SDL's own queue gives its thread 64 KiB of stack, which our libraries' thread-local data outgrows. */
static void feed(void *user, Uint8 *stream, int size)
{
    GByteArray *queue = user;
    const guint count = MIN(queue->len, (guint)size);
    memset(stream, 0, (size_t)size);
    if (count > 0) {
        memcpy(stream, queue->data, count);
        g_byte_array_remove_range(queue, 0, count);
    }
}

static void open_device(SsSpeaker *speaker)
{
    speaker->has_tried = true;
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    /* ALSA prints a page of errors where there is no card. SDL_AUDIODRIVER overrides this. */
    if (!g_file_test("/dev/snd", G_FILE_TEST_EXISTS)) {
        SDL_SetHint(SDL_HINT_AUDIODRIVER, "pulseaudio");
    }
    speaker->queue = g_byte_array_new();
    const SDL_AudioSpec format = {.freq = SS_SOUND_RATE,
                                  .format = AUDIO_S16SYS,
                                  .channels = 2,
                                  .samples = 1024,
                                  .callback = feed,
                                  .userdata = speaker->queue};
    if (SDL_InitSubSystem(SDL_INIT_AUDIO) == 0) {
        speaker->device = SDL_OpenAudioDevice(NULL, 0, &format, NULL, 0);
        SDL_PauseAudioDevice(speaker->device, 0);
    }
}

void ss_speaker_follow(SsSpeaker *speaker, const SsSound *sound, double from, double to)
{
    if (!sound || speaker->is_muted) {
        ss_speaker_stop(speaker);
        return;
    }
    if (!speaker->has_tried) {
        open_device(speaker);
    }
    if (!speaker->device) {
        return;
    }
    const gint64 start = llround(from * SS_SOUND_RATE);
    const gint64 end = MIN(llround(to * SS_SOUND_RATE), start + LONGEST_FRAME) + LEAD;
    SDL_LockAudioDevice(speaker->device);
    const gint64 waiting = speaker->queue->len / (gint64)sizeof(SsSoundSample);
    SDL_UnlockAudioDevice(speaker->device);
    if (waiting == 0 || llabs(speaker->queued_until - waiting - start) > LARGEST_SLIP) {
        ss_speaker_stop(speaker);
        speaker->queued_until = start;
    }
    if (end > speaker->queued_until) {
        const size_t count = (size_t)(end - speaker->queued_until);
        g_autofree SsSoundSample *samples = g_new(SsSoundSample, count);
        ss_sound_read(sound, speaker->queued_until, samples, count);
        SDL_LockAudioDevice(speaker->device);
        g_byte_array_append(speaker->queue, (const guint8 *)samples, (guint)(count * sizeof *samples));
        SDL_UnlockAudioDevice(speaker->device);
        speaker->queued_until = end;
    }
}

void ss_speaker_stop(SsSpeaker *speaker)
{
    if (speaker->device) {
        SDL_LockAudioDevice(speaker->device);
        g_byte_array_set_size(speaker->queue, 0);
        SDL_UnlockAudioDevice(speaker->device);
    }
}

void ss_speaker_close(SsSpeaker *speaker)
{
    if (speaker->device) {
        SDL_CloseAudioDevice(speaker->device);
        SDL_QuitSubSystem(SDL_INIT_AUDIO);
    }
    g_clear_pointer(&speaker->queue, g_byte_array_unref);
    *speaker = (SsSpeaker){.is_muted = speaker->is_muted};
}
