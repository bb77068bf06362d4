#include "ui/model/edits.h"

#include "engine/regions/shape_tracking.h"

SsEffect *ss_edit_add_effect(SsDocument *document, const SsEffectType *type)
{
    GPtrArray *effects = ss_document_project(document)->effects;
    if (effects->len >= SS_MOST_EFFECTS) {
        ss_document_tell(document, _("The stack is full; delete an effect first."));
        return NULL;
    }
    /* What is to be removed goes first, so that no other effect smears it. */
    int place = ss_effect_needs_regions(type) ? 0 : (int)effects->len;
    /* What is put into the scene is seen through the lens. */
    for (int i = place - 1; type->lacks && i >= 0; i--) {
        place = ss_document_effect(document, i)->type->lens ? i : place;
    }
    g_ptr_array_insert(effects, place, ss_effect_new(type));
    ss_document_select(document, place, -1);
    ss_document_edited(document);
    return ss_document_selected_effect(document);
}

void ss_edit_delete_effect(SsDocument *document, int index)
{
    g_ptr_array_remove_index(ss_document_project(document)->effects, (guint)index);
    ss_document_select(document, -1, -1);
    ss_document_edited(document);
}

void ss_edit_move_effect(SsDocument *document, int from, int to)
{
    GPtrArray *effects = ss_document_project(document)->effects;
    if (ss_document_effect(document, from) && ss_document_effect(document, to)) {
        g_ptr_array_insert(effects, to, g_ptr_array_steal_index(effects, (guint)from));
        ss_document_select(document, to, -1);
        ss_document_edited(document);
    }
}

SsEffect *ss_edit_reach_effect(SsDocument *document, const char *name)
{
    const SsEffectType *type = ss_effect_type_find(name, NULL);
    int index = ss_document_selection(document).effect;
    for (int next = 0;
         !ss_document_effect(document, index) || ss_document_effect(document, index)->type != type;
         index = next++) {
        if (!ss_document_effect(document, next)) {
            return ss_edit_add_effect(document, type);
        }
    }
    ss_document_select(document, index, -1);
    ss_document_effect(document, index)->enabled = true;
    return ss_document_effect(document, index);
}

void ss_edit_add_region(SsDocument *document, SsRegion *region)
{
    SsEffect *effect = ss_document_selected_effect(document);
    effect = effect ? effect : ss_edit_reach_effect(document, "remove");
    if (!effect || effect->regions->len >= SS_MOST_REGIONS) {
        ss_document_tell(document, _("There is no room for another mask; delete one first."));
        ss_region_free(region);
        return;
    }
    /* Where everyone goes, a rectangle can only mean someone who stays. */
    for (guint i = 0; region->subject && i < effect->regions->len; i++) {
        region->is_kept |=
            ((const SsRegion *)g_ptr_array_index(effect->regions, i))->kind == SS_REGION_MOVERS;
    }
    g_ptr_array_add(effect->regions, region);
    ss_document_select(document, ss_document_selection(document).effect, (int)effect->regions->len - 1);
    ss_document_edited(document);
}

void ss_edit_use_layer(SsDocument *document, const char *effect_name, SsRegion *layer)
{
    g_autoptr(SsRegion) region = layer;
    const SsEffect *effect = ss_document_selected_effect(document);
    const bool keeps = !effect_name;
    effect = keeps && effect ? effect : ss_edit_reach_effect(document, keeps ? "remove" : effect_name);
    if (!effect) {
        return;
    }
    /* To keep someone, with nothing else to remove, is to remove everyone else. */
    if (keeps && effect->type->regions == SS_REGIONS_REMOVED && effect->regions->len == 0) {
        ss_edit_add_region(document, ss_region_new(SS_REGION_MOVERS, "", NULL));
    }
    guint index = 0;
    while (index < effect->regions->len &&
           !g_str_equal(((SsRegion *)g_ptr_array_index(effect->regions, index))->text, region->text)) {
        index++;
    }
    if (index == effect->regions->len) {
        ss_edit_add_region(document, g_steal_pointer(&region));
    }
    if (index < effect->regions->len) {
        ((SsRegion *)g_ptr_array_index(effect->regions, index))->is_kept = keeps;
        ss_document_select(document, ss_document_selection(document).effect, (int)index);
        ss_document_edited(document);
    }
}

int ss_effect_picks(const SsEffect *effect, SsPicks *picks)
{
    const int param = effect ? ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS) : -1;
    ss_picks_parse(param >= 0 ? effect->values[param].text : "", picks);
    return param;
}

static void set_picks(SsDocument *document, const SsPicks *picks)
{
    SsEffect *effect = ss_document_selected_effect(document);
    g_autofree char *text = ss_picks_format(picks);
    ss_effect_set(effect, effect->type->params[ss_effect_find_role(effect->type, SS_ROLE_FOCUS_POINTS)].name,
                  text, NULL);
    ss_document_edited(document);
}

void ss_edit_focus_on(SsDocument *document, SsPick pick, float reach)
{
    SsEffect *effect = ss_edit_reach_effect(document, "aperture");
    SsPicks picks;
    if (ss_effect_picks(effect, &picks) < 0) {
        return;
    }
    const bool pulls =
        ss_effect_value(effect, ss_effect_find_role(effect->type, SS_ROLE_FOCUS_SHAPE), 0) == 0;
    SsPick *old = picks.picks;
    while (old < picks.picks + picks.count &&
           (ss_pick_arrival(*old) != ss_pick_arrival(pick) ||
            (!pulls && hypotf(old->place[0] - pick.place[0], old->place[1] - pick.place[1]) > reach))) {
        old++;
    }
    if (old == picks.picks + SS_FOCUS_POINTS) {
        ss_document_tell(document,
                         _("There is no room for another focus point; go to one and press Delete."));
        return;
    }
    *old = pick;
    picks.count += old == picks.picks + picks.count;
    ss_effect_reset(effect, ss_effect_find_role(effect->type, SS_ROLE_FOCUS));
    set_picks(document, &picks);
}

void ss_edit_delete_focus_point(SsDocument *document, int frame)
{
    SsPicks picks;
    ss_effect_picks(ss_document_selected_effect(document), &picks);
    for (int i = picks.count - 1; i >= 0; i--) {
        if (ss_pick_arrival(picks.picks[i]) == frame) {
            memmove(picks.picks + i, picks.picks + i + 1, (size_t)(--picks.count - i) * sizeof *picks.picks);
            set_picks(document, &picks);
            return;
        }
    }
}

void ss_edit_delete_region(SsDocument *document, int index)
{
    g_ptr_array_remove_index(ss_document_selected_effect(document)->regions, (guint)index);
    ss_document_select(document, ss_document_selection(document).effect, -1);
    ss_document_edited(document);
}

typedef struct {
    SsDocument *document;
    SsScene *scene;
    SsRegion *region; /* the worker's copy */
    int from, to;
} MaskWork;

static void free_mask_work(void *data)
{
    g_autofree MaskWork *work = data;
    g_clear_pointer(&work->region, ss_region_free);
    ss_scene_unref(work->scene);
    g_object_unref(work->document);
}

static void start_mask_work(SsDocument *document, const SsActivityType *type, SsRegion *region, int from,
                            int to)
{
    const MaskWork work = {g_object_ref(document), ss_scene_ref(ss_document_scene(document)), region, from,
                           to};
    ss_activity_start(ss_document_activity(document, SS_ACTIVITY_MASK), type, g_memdup2(&work, sizeof work));
}

static bool open_files(void *data, const SsJob *job G_GNUC_UNUSED, GError **error)
{
    const MaskWork *work = data;
    return ss_region_check(work->region, ss_scene_info(work->scene), error);
}

static void add_opened(void *data)
{
    MaskWork *work = data;
    ss_edit_add_region(work->document, g_steal_pointer(&work->region));
}

void ss_edit_add_mask_files(SsDocument *document, const char *path)
{
    static const SsActivityType type = {
        N_("Opening the mask"), N_("Cannot Use This Mask"), open_files, NULL, add_opened, free_mask_work};
    start_mask_work(document, &type, ss_region_new(SS_REGION_MASK, path, NULL), 0, 0);
}

static bool track(void *data, const SsJob *job, GError **error)
{
    const MaskWork *work = data;
    return ss_shape_track(work->scene, work->region->shape, work->from, work->to, job, error);
}

/* The shape is found by its text, since the stack may have changed meanwhile. */
static void keep_tracked(void *data)
{
    const MaskWork *work = data;
    for (int index = 0; ss_document_effect(work->document, index); index++) {
        const GPtrArray *regions = ss_document_effect(work->document, index)->regions;
        for (guint i = 0; i < regions->len; i++) {
            SsRegion *region = g_ptr_array_index(regions, i);
            if (g_str_equal(region->text, work->region->text) &&
                ss_region_set_shape(region, work->region->shape)) {
                ss_document_edited(work->document);
                return;
            }
        }
    }
    ss_document_tell(work->document, _("The mask changed while it was being tracked; track it again."));
}

void ss_edit_track_shape(SsDocument *document, int frame, int direction)
{
    static const SsActivityType type = {
        N_("Tracking the mask"), N_("Tracking Failed"), track, NULL, keep_tracked, free_mask_work};
    const SsWindow range = ss_document_range(document);
    start_mask_work(document, &type, ss_region_copy(ss_document_selected_region(document)), frame,
                    direction > 0 ? MAX(range.last, frame) : MIN(range.first, frame));
}

SsWindow ss_document_range(SsDocument *document)
{
    const SsProject *project = ss_document_project(document);
    const int end = ss_scene_info(ss_document_scene(document))->frames - 1;
    const int last = project->last < 0 ? end : MIN(project->last, end);
    return (SsWindow){MIN(project->first, last), last};
}

void ss_edit_set_end(SsDocument *document, int which, int frame)
{
    SsProject *project = ss_document_project(document);
    const int end = ss_scene_info(ss_document_scene(document))->frames - 1;
    const SsWindow range = ss_document_range(document);
    frame = CLAMP(frame, 0, end);
    project->first = which < 0 ? frame : (range.first > frame ? 0 : range.first);
    project->last = which > 0 ? frame : (range.last < frame ? end : range.last);
    project->last = project->last == end ? -1 : project->last;
    ss_document_edited(document);
}
