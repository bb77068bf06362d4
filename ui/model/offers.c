#include "ui/model/offers.h"

#include "engine/movers/spotted.h"
#include "engine/project/named_layers.h"
#include "kernels/cpu/cpu.h"
#include "ui/model/edits.h"
#include "ui/model/outlining.h"
#include "ui/model/task.h"

/* How long the playhead must rest before its frame is searched. */
#define REST_MS 350

struct _SsOffers {
    GObject parent;
    SsPreview *preview;
    GArray *spotted; /* SsSpotted; NULL until the frame has been searched */
    int frame;
    GArray *list;
    GPtrArray *held; /* the outlines of the project's layers */
    GStringChunk *texts;
    SsTask *task;
    guint timer;
};

G_DEFINE_FINAL_TYPE(SsOffers, ss_offers, G_TYPE_OBJECT)

static void add_own_layers(SsOffers *self, SsDocument *document)
{
    g_autoptr(GPtrArray) layers = ss_project_layers(ss_document_project(document));
    for (guint i = 0; i < layers->len; i++) {
        const SsRegion *layer = g_ptr_array_index(layers, i);
        SsOutlineInfo info;
        SsOutline *outline =
            !ss_preview_speed(self->preview) &&
                    ss_subject_peek(layer->subject, ss_document_subject_shot(document, layer->subject),
                                    self->frame, &info) &&
                    !ss_outline_is_lost(&info)
                ? ss_outlines_get(layer->subject->outlines, info.name)
                : NULL;
        if (outline) {
            g_ptr_array_add(self->held, outline);
        }
        g_array_append_vals(
            self->list, &(SsOffer){layer->name, g_string_chunk_insert(self->texts, layer->text), outline}, 1);
    }
}

static void list_again(SsOffers *self)
{
    SsDocument *document = ss_preview_document(self->preview);
    g_array_set_size(self->list, 0);
    g_ptr_array_set_size(self->held, 0);
    g_string_chunk_clear(self->texts);
    if (ss_document_scene(document)) {
        add_own_layers(self, document);
    }
    for (guint i = 0; self->spotted && i < self->spotted->len; i++) {
        const SsSpotted *spotted = &g_array_index(self->spotted, SsSpotted, i);
        const SsPoint middle = ss_grid_deepest_point(spotted->outline->coverage, 0.5F, NULL);
        bool is_own = false;
        for (guint k = 0; k < self->list->len; k++) {
            const SsOffer *own = &g_array_index(self->list, SsOffer, k);
            is_own |= g_str_equal(own->subject, spotted->subject) ||
                      (own->outline && ss_grid_sample_or(own->outline->coverage, middle, 0) > 0.5F);
        }
        g_array_append_vals(self->list, &(SsOffer){NULL, spotted->subject, spotted->outline}, !is_own);
    }
    g_signal_emit_by_name(self, "changed");
}

typedef struct {
    SsScene *scene;
    int frame;
    GArray *spotted;
} Search;

static void free_search(void *data)
{
    g_autofree Search *search = data;
    g_clear_pointer(&search->spotted, g_array_unref);
    ss_scene_unref(search->scene);
}

static void *spot(SsWork *work, int frame, void *user G_GNUC_UNUSED)
{
    return ss_spot_movers(work, frame);
}

static bool run_search(void *data, const SsJob *job, GError **error)
{
    Search *search = data;
    ss_cpu_use_threads(ss_scene_resources(search->scene)->threads);
    search->spotted =
        ss_scene_run(search->scene, job, spot, (GDestroyNotify)g_array_unref, search->frame, NULL, error);
    return search->spotted != NULL;
}

/* A failure here is the preview's too, which tells of it. */
static void take_search(GObject *owner, void *data, const GError *error G_GNUC_UNUSED)
{
    SsOffers *self = SS_OFFERS(owner);
    const Search *search = data;
    self->task = NULL;
    self->spotted =
        search->spotted ? g_array_ref(search->spotted) : g_array_new(FALSE, FALSE, sizeof(SsSpotted));
    list_again(self);
}

static void start_search(void *user)
{
    static const SsTaskType type = {run_search, take_search, NULL, NULL, free_search};
    SsOffers *self = user;
    SsDocument *document = ss_preview_document(self->preview);
    self->timer = 0;
    if (ss_document_cameras(document) && ss_preview_is_idle(self->preview) &&
        !ss_preview_speed(self->preview)) {
        self->task = ss_task_start(
            &type, self,
            g_memdup2(&(Search){ss_scene_ref(ss_document_scene(document)), self->frame}, sizeof(Search)));
    }
}

static void search_at_rest(SsOffers *self)
{
    if (!self->spotted && !self->task && !self->timer &&
        ss_document_cameras(ss_preview_document(self->preview))) {
        self->timer = g_timeout_add_once(REST_MS, start_search, self);
    }
}

static void forget(SsOffers *self)
{
    ss_task_abandon(&self->task);
    g_clear_handle_id(&self->timer, g_source_remove);
    g_array_set_size(self->list, 0);
    g_clear_pointer(&self->spotted, g_array_unref);
}

static void follow_playhead(SsOffers *self)
{
    forget(self);
    self->frame = ss_preview_playhead(self->preview);
    list_again(self);
    search_at_rest(self);
}

static void use(GSimpleAction *action G_GNUC_UNUSED, GVariant *target, void *user)
{
    SsOffers *self = user;
    SsDocument *document = ss_preview_document(self->preview);
    const char *verb;
    const char *subject;
    g_variant_get(target, "(&s&s)", &verb, &subject);
    const SsOffer *offer = (SsOffer *)self->list->data;
    while (offer < (SsOffer *)self->list->data + self->list->len && !g_str_equal(offer->subject, subject)) {
        offer++;
    }
    if (offer == (SsOffer *)self->list->data + self->list->len) {
        return;
    }
    ss_document_hold(document, true);
    if (g_str_equal(verb, "focus") && offer->outline) {
        const SsPoint middle = ss_grid_deepest_point(offer->outline->coverage, 0.5F, NULL);
        ss_edit_focus_on(document, (SsPick){self->frame, {middle.x, middle.y}}, 1);
    } else if (g_str_equal(verb, "focus")) {
        ss_document_tell(document, _("Go to a frame where it can be seen, and choose Focus again."));
    } else {
        ss_edit_use_layer(document, g_str_equal(verb, "keep") ? NULL : verb,
                          offer->name ? ss_region_of_layer(
                                            ss_project_find_layer(ss_document_project(document), offer->name))
                                      : ss_region_new(SS_REGION_SUBJECT, subject, NULL));
    }
    ss_document_hold(document, false);
}

GSimpleActionGroup *ss_offers_actions_new(SsOffers *self)
{
    GSimpleActionGroup *actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(actions), &(GActionEntry){"use", use, "(ss)"}, 1, self);
    return actions;
}

GMenuModel *ss_offer_menu_new(const char *subject)
{
    static const char *const items[][2] = {{N_("_Remove"), "remove"},
                                           {N_("_Focus"), "focus"},
                                           {N_("_Keep"), "keep"},
                                           {N_("_Hide"), "obscure"},
                                           {N_("_Grade"), "grade"},
                                           {N_("Make _See-Through"), "see-through"},
                                           {N_("Make a _Matte"), "matte"},
                                           {N_("Add _Trails"), "trails"},
                                           {N_("Make an _Action Shot"), "action-shot"}};
    GMenu *menu = g_menu_new();
    for (size_t i = 0; i < G_N_ELEMENTS(items); i++) {
        g_autoptr(GMenuItem) item = g_menu_item_new(_(items[i][0]), NULL);
        g_menu_item_set_action_and_target(item, "layer.use", "(ss)", items[i][1], subject);
        g_menu_append_item(menu, item);
    }
    return G_MENU_MODEL(menu);
}

const GArray *ss_offers_list(SsOffers *self)
{
    return self->list;
}

SsPreview *ss_offers_preview(SsOffers *self)
{
    return self->preview;
}

static void finalize(GObject *object)
{
    SsOffers *self = SS_OFFERS(object);
    forget(self);
    g_array_unref(self->list);
    g_ptr_array_unref(self->held);
    g_string_chunk_free(self->texts);
    g_object_unref(self->preview);
    G_OBJECT_CLASS(ss_offers_parent_class)->finalize(object);
}

static void ss_offers_class_init(SsOffersClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "changed", 0);
}

static void ss_offers_init(SsOffers *self)
{
    self->list = g_array_new(FALSE, FALSE, sizeof(SsOffer));
    self->held = g_ptr_array_new_with_free_func((GDestroyNotify)ss_outline_free);
    self->texts = g_string_chunk_new(256);
}

SsOffers *ss_offers_new(SsPreview *preview)
{
    SsOffers *self = g_object_new(SS_TYPE_OFFERS, NULL);
    SsDocument *document = ss_preview_document(preview);
    self->preview = g_object_ref(preview);
    SS_WATCH(preview, "moved", follow_playhead, self);
    SS_WATCH(preview, "changed", list_again, self);
    SS_WATCH(preview, "settled", search_at_rest, self);
    SS_WATCH(document, "analysed", follow_playhead, self);
    SS_WATCH(document, "leaving", forget, self);
    return self;
}
