#include "ui/model/preview.h"

#include "engine/preview/draft_plan.h"
#include "ui/model/advice.h"
#include "ui/model/edits.h"
#include "ui/model/frame_job.h"
#include "ui/model/outlining.h"
#include "ui/model/playback_cache.h"
#include "ui/model/task.h"

/* How long a held control must be still before the slow steps start. */
#define REST_MS 200
/* A draft that takes longer than this is waiting for something, and is not worth finishing. */
#define QUICK_MICROSECONDS 400000
/* While a sketch has to guess, it is made again this often. */
#define GUESS_MS 400
#define SKETCH_PIXELS 230400
#define DRAGGED_SKETCH_PIXELS 129600
/* A stack that takes longer than this for a frame is played as sketches, or scrubbed without its effects. */
#define FLUENT_SECONDS 0.15
#define MOST_SKIPPED 8
#define DEFAULT_CACHE_BYTES ((size_t)1 << 30)

/* The warm-up renders a draft unseen, so that the next change finds its small frames in the cache. */
typedef enum {
    STEP_BARE,
    STEP_SKETCH,
    STEP_DRAFT,
    STEP_BETTER,
    STEP_FINAL,
    STEP_WARM_UP,
    STEP_DONE,
    STEP_AHEAD
} Step;

/* Of the picture's side. A view that is smaller is rendered before the whole is. */
#define CLOSE_VIEW 0.7F

struct _SsPreview {
    GObject parent;
    SsDocument *document;
    int playhead, speed;
    /* With a change of time, the playhead counts filmed frames, and playback and its cache written ones. */
    SsTimeMap *time;
    int position;
    bool with_depth, with_original, is_close;
    SsBounds view; /* as in SsDraft */
    SsShownFrame *frame;
    SsPlaybackCache cache;
    SsDraftPlan plan;
    bool has_effects, needs_cameras, is_leaving;
    guint64 sketched; /* a hash of what the stack's sketches show; 0 if it has none */
    bool has_only_sketches;
    bool is_scrub; /* the playhead's frame is wanted after a seek, and not after an edit */
    bool scrubs_slowly;

    Step next_step;
    SsTask *task;
    Step running_step;
    gint64 running_since;
    bool is_stale; /* the running task's frame is no longer the wanted one */
    char *problem, *advice;
    guint timer; /* to the next frame while playing; else until the rest is over */
    gint64 frame_due;
};

G_DEFINE_FINAL_TYPE(SsPreview, ss_preview, G_TYPE_OBJECT)

static bool shows_effects(SsPreview *self)
{
    return self->has_effects && (!self->needs_cameras || ss_document_cameras(self->document));
}

static SsCourse course_of(SsPreview *self)
{
    return (SsCourse){ss_time_written_frames(self->time, ss_document_range(self->document)), self->position,
                      self->speed ? self->speed : 1};
}

static void move_to(SsPreview *self, int position)
{
    self->position = position;
    self->playhead = ss_time_filmed_frame(self->time, position);
}

static int position_of(SsPreview *self, int filmed)
{
    return ss_time_written_frames(self->time, (SsWindow){filmed, filmed}).first;
}

static void show_notice(GObject *owner, const char *message)
{
    ss_document_tell(SS_PREVIEW(owner)->document, message);
}

static void take_frame(GObject *owner, void *data, const GError *error);

/* Idle time goes to the frames after the playhead, unless a job that the user waits for needs it. */
static bool renders_ahead(SsPreview *self)
{
    bool is_free = self->next_step == STEP_DONE && !self->problem && shows_effects(self);
    for (SsActivityKind kind = 0; kind < SS_ACTIVITIES; kind++) {
        is_free = is_free && !ss_document_is_busy(self->document, kind);
    }
    return self->speed || is_free;
}

static void start_job(SsPreview *self, Step step, SsFrameJob *job)
{
    static const SsTaskType type = {ss_frame_job_run, take_frame, NULL, show_notice, ss_frame_job_free};
    self->running_step = step;
    self->running_since = g_get_monotonic_time();
    self->is_stale = false;
    self->task = ss_task_start(&type, self, job);
}

static void start_sketch(SsPreview *self, int index)
{
    SsFrameWish wish = {self->with_depth, self->with_original, !self->speed, false, self->is_close};
    wish.draft = (SsDraft){ss_document_is_held(self->document) ? DRAGGED_SKETCH_PIXELS : SKETCH_PIXELS,
                           .is_sketch = true};
    start_job(self, STEP_SKETCH, ss_frame_job_new(self->document, index, wish));
}

static void start_next_step(SsPreview *self)
{
    if (self->next_step == STEP_SKETCH && !self->speed) {
        if (!self->task && self->is_stale) {
            start_sketch(self, self->playhead);
        }
        return;
    }
    const bool is_ahead = renders_ahead(self);
    const int index =
        is_ahead ? ss_playback_cache_next_missing(&self->cache, course_of(self)) : self->playhead;
    if (self->task || index < 0 ||
        (!is_ahead && (self->next_step == STEP_DONE || (self->timer && self->next_step > STEP_DRAFT)))) {
        return;
    }
    Step step = is_ahead ? STEP_AHEAD : (shows_effects(self) ? self->next_step : STEP_FINAL);
    SsFrameWish wish = {self->with_depth, self->with_original, step != STEP_AHEAD, step == STEP_BARE,
                        self->is_close};
    wish.is_timed = is_ahead && self->time;
    if (step == STEP_DRAFT || step == STEP_WARM_UP) {
        wish.draft = ss_draft_plan_first(&self->plan);
    } else if (step == STEP_BETTER && self->is_close && ss_bounds_side(self->view) < CLOSE_VIEW) {
        wish.draft = (SsDraft){.view = self->view};
    } else if (step == STEP_BETTER &&
               !ss_draft_plan_second(&self->plan, ss_scene_info(ss_document_scene(self->document))->size,
                                     &wish.draft)) {
        step = STEP_FINAL;
        wish.draft = (SsDraft){0};
    }
    SsFrameJob *job = ss_frame_job_new(self->document, index, wish);
    if (step == STEP_WARM_UP) {
        const SsShownStages final = job->showing.final;
        job->showing.final = job->showing.draft;
        job->showing.draft = (SsShownStages){0};
        ss_stage_free(final.stage);
        ss_stage_free(final.guided);
    }
    start_job(self, step, job);
}

static void show(SsPreview *self, SsShownFrame *frame)
{
    ss_shown_frame_ref(frame);
    g_clear_pointer(&self->frame, ss_shown_frame_unref);
    self->frame = frame;
}

static gboolean play_on(void *user);

static gint64 time_of_step(SsPreview *self)
{
    const SsClipInfo *info = ss_scene_info(ss_document_scene(self->document));
    return (gint64)((ss_time_seconds(self->time, info, self->position + 1) -
                     ss_time_seconds(self->time, info, self->position)) *
                    G_USEC_PER_SEC) +
           1;
}

static bool plays_sketches(SsPreview *self)
{
    return self->speed && self->sketched &&
           !ss_playback_cache_get(&self->cache, ss_course_frame(course_of(self), 1)) &&
           (!shows_effects(self) || self->plan.final_seconds <= 0 ||
            self->plan.final_seconds > FLUENT_SECONDS);
}

static gboolean end_rest(void *user);

/* Each is of the frame that is due when it starts. */
static void play_sketch(SsPreview *self)
{
    const gint64 now = g_get_monotonic_time();
    if (self->task || self->timer) {
        return;
    }
    if (self->frame_due - now > 2000) {
        self->timer = g_timeout_add((guint)((self->frame_due - now) / 1000), end_rest, self);
        return;
    }
    const gint64 late = MAX(now - self->frame_due, 0) / time_of_step(self);
    self->frame_due = late > MOST_SKIPPED ? now : self->frame_due + (late + 1) * time_of_step(self);
    self->position = ss_course_frame(course_of(self), late > MOST_SKIPPED ? 1 : (int)late + 1);
    start_sketch(self, ss_time_filmed_frame(self->time, self->position));
}

static void keep_playing(SsPreview *self)
{
    if (plays_sketches(self)) {
        play_sketch(self);
        return;
    }
    start_next_step(self);
    if (self->speed && !self->timer &&
        ss_playback_cache_get(&self->cache, ss_course_frame(course_of(self), 1))) {
        const gint64 now = g_get_monotonic_time();
        /* After a wait for rendering, the pace starts anew. */
        self->frame_due = now - self->frame_due > 4 * time_of_step(self) ? now : self->frame_due;
        self->timer = g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE,
                                         (guint)(MAX(self->frame_due - now, 0) / 1000), play_on, self, NULL);
    }
}

/* Where the screen is slower than the clip, frames are skipped and the pace is kept. */
static gboolean play_on(void *user)
{
    SsPreview *self = user;
    self->timer = 0;
    for (SsShownFrame *next;
         (next = ss_playback_cache_get(&self->cache, ss_course_frame(course_of(self), 1)));) {
        show(self, next);
        move_to(self, next->number);
        self->frame_due += time_of_step(self);
        if (self->frame_due > g_get_monotonic_time()) {
            break;
        }
    }
    keep_playing(self);
    g_signal_emit_by_name(self, "moved");
    g_signal_emit_by_name(self, "changed");
    return G_SOURCE_REMOVE;
}

static gboolean guess_again(void *user)
{
    SsPreview *self = user;
    self->is_stale = true;
    return end_rest(user);
}

/* The slower steps would only wait for the same layers, so it stays on until those are found. */
static void follow_sketch(SsPreview *self, const SsShownFrame *frame)
{
    if (self->speed) {
        self->playhead = frame->index;
        g_signal_emit_by_name(self, "moved");
    } else if (shows_effects(self) && frame->is_guess &&
               ss_document_is_busy(self->document, SS_ACTIVITY_OUTLINING)) {
        g_clear_handle_id(&self->timer, g_source_remove);
        self->timer = g_timeout_add(GUESS_MS, guess_again, self);
    } else if (shows_effects(self)) {
        self->next_step = STEP_BETTER;
    }
}

static void learn_from(SsPreview *self, const SsFrameJob *job)
{
    const Step step = self->running_step;
    const bool is_final = job->frame->is_final && step != STEP_BARE && step != STEP_WARM_UP;
    if (step == STEP_DRAFT && !is_final && self->is_scrub) {
        self->scrubs_slowly = job->seconds > FLUENT_SECONDS;
    } else if (step == STEP_DRAFT && !is_final) {
        ss_draft_plan_time_first(&self->plan, job->seconds);
    }
    if (self->is_stale) {
        return;
    }
    if (step == STEP_SKETCH && (!is_final || self->speed)) {
        follow_sketch(self, job->frame);
        return;
    }
    if (step == STEP_FINAL && shows_effects(self)) {
        ss_draft_plan_time_final(&self->plan, job->seconds);
    }
    if (is_final && (!self->time || step == STEP_AHEAD)) {
        ss_playback_cache_put(&self->cache, job->frame, course_of(self));
        g_signal_emit_by_name(self, "cached");
    }
    if (step == STEP_AHEAD) {
        return;
    }
    /* After the sharp bare frame, the smallest draft would look like a step back. */
    self->next_step = is_final ? (shows_effects(self) ? STEP_WARM_UP : STEP_DONE)
                               : (step == STEP_BARE ? STEP_BETTER : step + 1);
}

static void take_frame(GObject *owner, void *data, const GError *error)
{
    SsPreview *self = SS_PREVIEW(owner);
    const SsFrameJob *job = data;
    const bool is_seen = self->running_step <= STEP_FINAL;
    self->task = NULL;
    if (job->frame) {
        if (is_seen) {
            show(self, job->frame);
        }
        learn_from(self, job);
    } else if (!self->is_stale) {
        g_free(self->problem);
        self->problem = g_strdup(error->message);
        ss_document_tell(self->document, error->message);
        self->next_step = STEP_DONE;
        self->speed = 0;
        g_clear_handle_id(&self->timer, g_source_remove);
        g_signal_emit_by_name(self, "moved");
    }
    keep_playing(self);
    if (is_seen || error) {
        g_signal_emit_by_name(self, "changed");
    }
    if (ss_preview_is_idle(self)) {
        g_signal_emit_by_name(self, "settled");
    }
}

static gboolean end_rest(void *user)
{
    SsPreview *self = user;
    self->timer = 0;
    keep_playing(self);
    return G_SOURCE_REMOVE;
}

/* Its effect cannot be drafted yet, so the outline is shown on the bare frame. */
static bool awaits_outline(SsPreview *self)
{
    const SsRegion *region = ss_document_selected_region(self->document);
    const SsWindow shot = region && region->subject
                              ? ss_document_subject_shot(self->document, region->subject)
                              : (SsWindow){0, -1};
    return self->playhead >= shot.first && self->playhead <= shot.last &&
           ss_subject_state(region->subject, shot, self->playhead) == SS_SUBJECT_PENDING;
}

static bool is_enlarged(SsPreview *self)
{
    SsScene *scene = ss_document_scene(self->document);
    g_autoptr(SsStage) stage =
        ss_stage_new(scene, ss_document_project(self->document)->effects, (SsDraft){0});
    return stage->output.size.height > ss_scene_info(scene)->size.height;
}

/* Returns whether a gesture has changed what the sketches show, and not only a setting. */
static bool survey_sketches(SsPreview *self)
{
    const guint64 before = self->sketched;
    const SsEffect *effect;
    self->sketched = 0;
    self->has_only_sketches = true;
    for (int i = 0; (effect = ss_document_effect(self->document, i)); i++) {
        const int points = MAX(ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS),
                               MAX(ss_effect_find_role(effect->type, SS_ROLE_CORNERS),
                                   ss_effect_find_role(effect->type, SS_ROLE_STROKES)));
        if (effect->enabled && effect->type->sketcher) {
            self->sketched = ss_hash_text(ss_regions_hash(effect->regions, self->sketched + 1),
                                          points >= 0 ? effect->values[points].text : "");
        }
        self->has_only_sketches &= !effect->enabled || effect->type->sketcher;
    }
    return self->sketched != before;
}

/* In place of the bare frame after a seek, or of the draft after an edit. */
static Step first_step(SsPreview *self, Step usual)
{
    const bool is_gesture = survey_sketches(self);
    const SsEffect *selected = ss_document_selected_effect(self->document);
    const bool is_unsettled =
        !shows_effects(self) || ss_document_is_busy(self->document, SS_ACTIVITY_OUTLINING);
    self->is_scrub = usual == STEP_BARE;
    self->scrubs_slowly &= self->is_scrub;
    if (self->sketched && (self->is_scrub || is_gesture || is_unsettled || awaits_outline(self) ||
                           (usual == STEP_DRAFT && self->has_only_sketches && selected &&
                            (selected->type->lens || selected->type->corners)))) {
        return STEP_SKETCH;
    }
    if (awaits_outline(self)) {
        return STEP_BARE;
    }
    return self->is_scrub && self->frame && shows_effects(self) && !self->scrubs_slowly ? STEP_DRAFT : usual;
}

static void restart(SsPreview *self, Step step)
{
    SsScene *scene = ss_document_scene(self->document);
    if (!scene) {
        return;
    }
    g_autoptr(SsStage) stage = ss_stage_new(scene, ss_document_project(self->document)->effects,
                                            (SsDraft){.skipped_parts = 1U << SS_PART_FRAMING});
    self->has_effects = ss_stage_has_effects(stage);
    self->needs_cameras = ss_stage_needs(stage).analysis > SS_ANALYSIS_NONE;
    ss_time_map_unref(self->time);
    self->time = ss_time_map_ref(shows_effects(self) ? stage->time : NULL);
    self->position = position_of(self, self->playhead);
    ss_playback_cache_use_for(&self->cache, ss_hash_bytes(stage->output.key,
                                                          (bool[]){self->with_depth, self->with_original,
                                                                   self->is_close && is_enlarged(self)},
                                                          3));
    ss_document_advise(self->document, self->playhead, &self->problem, &self->advice);
    SsShownFrame *cached =
        step == STEP_BARE && !self->time ? ss_playback_cache_get(&self->cache, self->playhead) : NULL;
    /* Quick steps are left to finish, or a steady drag would never show anything. */
    const bool is_slow = self->running_step == STEP_DRAFT &&
                         g_get_monotonic_time() - self->running_since > QUICK_MICROSECONDS &&
                         (step == STEP_BARE || !ss_document_is_held(self->document));
    const Step first = first_step(self, step);
    self->scrubs_slowly |= is_slow && self->is_scrub;
    if (cached || self->speed || is_slow || (first == STEP_BARE && awaits_outline(self)) ||
        (first == STEP_SKETCH && self->running_step > STEP_SKETCH) ||
        (self->running_step > STEP_DRAFT && (shows_effects(self) || self->running_step == STEP_AHEAD))) {
        ss_task_abandon(&self->task);
    }
    if (cached) {
        show(self, cached);
    }
    self->next_step = cached ? STEP_FINAL : first;
    self->is_stale = true;
    g_clear_handle_id(&self->timer, g_source_remove);
    self->timer =
        !self->speed && step <= STEP_DRAFT && shows_effects(self) && ss_document_is_held(self->document)
            ? g_timeout_add(REST_MS, end_rest, self)
            : 0;
    keep_playing(self);
    g_signal_emit_by_name(self, "cached");
    g_signal_emit_by_name(self, "changed");
}

void ss_preview_seek(SsPreview *self, int index)
{
    SsScene *scene = ss_document_scene(self->document);
    index = scene ? CLAMP(index, 0, ss_scene_info(scene)->frames - 1) : 0;
    if (index != self->playhead || self->speed) {
        self->playhead = index;
        self->speed = 0;
        restart(self, STEP_BARE);
        g_signal_emit_by_name(self, "moved");
    }
}

void ss_preview_set_speed(SsPreview *self, int speed)
{
    if (speed != self->speed && ss_document_scene(self->document)) {
        const SsWindow range = ss_document_range(self->document);
        self->speed = speed;
        self->playhead = speed ? CLAMP(self->playhead, range.first, range.last) : self->playhead;
        restart(self, STEP_FINAL);
        g_signal_emit_by_name(self, "moved");
    }
}

void ss_preview_set_layers(SsPreview *self, bool with_depth, bool with_original)
{
    if (with_depth != self->with_depth || with_original != self->with_original) {
        self->with_depth = with_depth;
        self->with_original = with_original;
        restart(self, STEP_DRAFT);
    }
}

void ss_preview_set_view(SsPreview *self, bool is_close, SsBounds view)
{
    self->view = view;
    const bool has_changed = is_close != self->is_close;
    self->is_close = is_close;
    if (has_changed && ss_document_scene(self->document) && is_enlarged(self)) {
        restart(self, STEP_FINAL);
    }
}

const char *ss_preview_advice(SsPreview *self)
{
    return self->problem ? self->problem : (self->speed ? NULL : self->advice);
}

const char *ss_preview_status(SsPreview *self)
{
    if (self->problem || !ss_document_scene(self->document)) {
        return NULL;
    }
    if (!ss_document_cameras(self->document) && (self->with_depth || self->needs_cameras)) {
        return _("Tracking…");
    }
    if (self->frame && !self->frame->is_final) {
        return self->frame->is_guess ? _("Rough draft") : _("Draft");
    }
    return self->next_step <= STEP_FINAL && !self->speed && (self->has_effects || self->with_depth)
               ? _("Rendering…")
               : NULL;
}

void ss_preview_close(SsPreview *self)
{
    ss_task_abandon(&self->task);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_clear_pointer(&self->frame, ss_shown_frame_unref);
    ss_playback_cache_clear(&self->cache);
    g_clear_pointer(&self->time, ss_time_map_unref);
    self->speed = 0;
    self->next_step = STEP_DONE;
}

static void show_opened(SsPreview *self)
{
    ss_preview_close(self);
    self->is_leaving = false;
    self->playhead = 0;
    self->plan = (SsDraftPlan){0};
    restart(self, STEP_BARE);
    g_signal_emit_by_name(self, "moved");
}

static void show_edited(SsPreview *self)
{
    restart(self, STEP_DRAFT);
}

static void use_idle_time(SsPreview *self)
{
    if (!self->is_leaving && renders_ahead(self)) {
        start_next_step(self);
    }
}

static void note_leaving(SsPreview *self)
{
    self->is_leaving = true;
}

static void show_analysed(SsPreview *self)
{
    ss_task_abandon(&self->task);
    ss_playback_cache_clear(&self->cache);
    restart(self, STEP_DRAFT);
}

SsDocument *ss_preview_document(SsPreview *self)
{
    return self->document;
}

int ss_preview_playhead(SsPreview *self)
{
    return self->playhead;
}

int ss_preview_speed(SsPreview *self)
{
    return self->speed;
}

SsShownFrame *ss_preview_frame(SsPreview *self)
{
    return self->frame;
}

bool ss_preview_has_cached(SsPreview *self, int index)
{
    return ss_playback_cache_get(&self->cache, position_of(self, index)) != NULL;
}

const SsTimeMap *ss_preview_time(SsPreview *self)
{
    return self->time;
}

int ss_preview_position(SsPreview *self)
{
    return self->position;
}

bool ss_preview_is_idle(SsPreview *self)
{
    return self->next_step == STEP_DONE;
}

static void finalize(GObject *object)
{
    SsPreview *self = SS_PREVIEW(object);
    ss_preview_close(self);
    g_free(self->problem);
    g_free(self->advice);
    g_object_unref(self->document);
    G_OBJECT_CLASS(ss_preview_parent_class)->finalize(object);
}

static void ss_preview_class_init(SsPreviewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "moved", 0);
    ss_signal_declare(class, "changed", 0);
    ss_signal_declare(class, "cached", 0);
    ss_signal_declare(class, "settled", 0);
}

static void ss_preview_init(SsPreview *self)
{
    self->next_step = STEP_DONE;
}

SsPreview *ss_preview_new(SsDocument *document)
{
    SsPreview *self = g_object_new(SS_TYPE_PREVIEW, NULL);
    const size_t memory = ss_document_resources(document)->memory;
    self->document = g_object_ref(document);
    self->cache.budget = memory ? memory / 2 : DEFAULT_CACHE_BYTES;
    SS_WATCH(document, "leaving", note_leaving, self);
    SS_WATCH(document, "opened", show_opened, self);
    SS_WATCH(document, "edited", show_edited, self);
    SS_WATCH(document, "selected", show_edited, self);
    SS_WATCH(document, "analysed", show_analysed, self);
    for (SsActivityKind kind = 0; kind < SS_ACTIVITIES; kind++) {
        SS_WATCH(ss_document_activity(document, kind), "changed", use_idle_time, self);
    }
    return self;
}
