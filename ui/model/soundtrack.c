#include "ui/model/soundtrack.h"

#include "render/speaker.h"
#include "ui/model/task.h"

struct _SsSoundtrack {
    GObject parent;
    SsPreview *preview;
    SsSound *sound;
    SsSpeaker speaker;
    SsTask *task;
    /* The same at the stack's speed, made when that is first played. */
    SsSound *timed;
    SsTask *timing;
    guint64 timed_for;
};

G_DEFINE_FINAL_TYPE(SsSoundtrack, ss_soundtrack, G_TYPE_OBJECT)

static bool decode(void *sound, const SsJob *job, GError **error)
{
    return ss_sound_decode(sound, job, error);
}

static void finish(GObject *owner, void *sound G_GNUC_UNUSED, const GError *error)
{
    SS_SOUNDTRACK(owner)->task = NULL;
    if (error) {
        ss_document_tell(ss_preview_document(SS_SOUNDTRACK(owner)->preview), error->message);
    }
    g_signal_emit_by_name(owner, "changed");
}

static void finish_timed(GObject *owner, void *sound G_GNUC_UNUSED, const GError *error G_GNUC_UNUSED)
{
    SS_SOUNDTRACK(owner)->timing = NULL;
}

static void drop_timed(SsSoundtrack *self)
{
    ss_task_abandon(&self->timing);
    g_clear_pointer(&self->timed, ss_sound_unref);
    self->timed_for = 0;
}

static const SsSound *sound_to_play(SsSoundtrack *self, SsDocument *document)
{
    static const SsTaskType type = {decode, finish_timed, NULL, NULL, (GDestroyNotify)ss_sound_unref};
    const SsTimeMap *time = ss_preview_time(self->preview);
    const SsEffect *effect =
        time ? ss_effects_find(ss_document_project(document)->effects, SS_PART_TIME) : NULL;
    if (effect && ss_effect_hash(effect, 0, 0) != self->timed_for) {
        drop_timed(self);
        self->timed_for = ss_effect_hash(effect, 0, 0);
        self->timed = ss_sound_new(ss_scene_info(ss_document_scene(document)), time);
        self->timing = self->timed ? ss_task_start(&type, self, ss_sound_ref(self->timed)) : NULL;
    }
    return effect ? self->timed : self->sound;
}

static void let_go(SsSoundtrack *self)
{
    drop_timed(self);
    ss_task_abandon(&self->task);
    ss_speaker_close(&self->speaker);
    g_clear_pointer(&self->sound, ss_sound_unref);
}

static void start(SsSoundtrack *self, SsDocument *document)
{
    static const SsTaskType type = {decode, finish, NULL, NULL, (GDestroyNotify)ss_sound_unref};
    self->sound = ss_sound_new(ss_scene_info(ss_document_scene(document)), NULL);
    self->task = self->sound ? ss_task_start(&type, self, ss_sound_ref(self->sound)) : NULL;
    g_signal_emit_by_name(self, "changed");
}

static void follow(SsSoundtrack *self)
{
    const SsShownFrame *frame = ss_preview_frame(self->preview);
    if (self->sound && frame && ss_preview_speed(self->preview) == 1 &&
        frame->index == ss_preview_playhead(self->preview)) {
        SsDocument *document = ss_preview_document(self->preview);
        const SsClipInfo *clip = ss_scene_info(ss_document_scene(document));
        const SsTimeMap *time = ss_preview_time(self->preview);
        const int position = ss_preview_position(self->preview);
        ss_speaker_follow(&self->speaker, sound_to_play(self, document),
                          ss_time_seconds(time, clip, position), ss_time_seconds(time, clip, position + 1));
    } else {
        ss_speaker_stop(&self->speaker);
    }
}

const SsSound *ss_soundtrack_sound(SsSoundtrack *self)
{
    return self->sound;
}

void ss_soundtrack_set_muted(SsSoundtrack *self, bool is_muted)
{
    self->speaker.is_muted = is_muted;
    ss_speaker_stop(&self->speaker);
}

static void ss_soundtrack_class_init(SsSoundtrackClass *class)
{
    ss_signal_declare(class, "changed", 0);
}

static void ss_soundtrack_init(SsSoundtrack *self G_GNUC_UNUSED) {}

SsSoundtrack *ss_soundtrack_new(SsPreview *preview)
{
    SsSoundtrack *self = g_object_new(SS_TYPE_SOUNDTRACK, NULL);
    self->preview = preview;
    SS_WATCH(ss_preview_document(preview), "leaving", let_go, self);
    SS_WATCH(ss_preview_document(preview), "opened", start, self);
    SS_WATCH(preview, "moved", follow, self);
    return self;
}
