#include "ui/panels/job_panel.h"

#include "ui/controls.h"
#include "ui/model/edits.h"

#define JOB_KEY "ss-job"
#define DOCUMENT_KEY "ss-document"

typedef struct {
    const char *label, *help; /* to be translated */
    const char *effects[2];
    const char *tool; /* that finishes the job; NULL if the click does */
    bool takes_movers;
    const char *settings[2][2]; /* names and values */
    bool wants_file;
} Job;

static const Job jobs[] = {
    {N_("Remove Something"), N_("Then drag a rectangle round it"), {"remove"}, "remove"},
    {N_("Focus on Something"), N_("Then click it"), {"aperture"}, "focus"},
    {N_("Clean Up Noise"), N_("Takes out grain and colour blotches"), {"denoise"}},
    {N_("Steady the Shot"), N_("Keeps the whole view"), {"stabilize"}},
    {N_("Steady and Sharpen"), N_("Also takes out the smear that the shake left"), {"deblur", "stabilize"}},
    {N_("Remove Everyone"),
     N_("Then drag a rectangle round anyone who should stay"),
     {"remove"},
     "remove",
     true},
    /* A keyframe gives the speed a lane and a curve. */
    {N_("Slow Down"),
     N_("Then shape the speed on the timeline"),
     {"retime"},
     .settings = {{"speed", "0:0.5"}}},
    {N_("Make It Vertical"), N_("Follows the subject; drag the frame to adjust it"), {"reframe"}, "select"},
    {N_("Add a Title"),
     N_("Then drag a rectangle for it; people pass in front"),
     {"insert"},
     "pin",
     .settings = {{"text", "Title"}, {"place", "behind"}}},
    {N_("Pin a Picture"),
     N_("Then click a wall, the ground or a screen"),
     {"insert"},
     "pin",
     .wants_file = true},
    {N_("Paint or Clone"), N_("It stays on the surface through the shot"), {"paint"}, "paint"},
    {N_("Hide a Face"),
     N_("Then drag a rectangle round it, or round a number plate"),
     {"obscure"},
     "subject"},
    {N_("Grade"), N_("Exposure and colour, of everything or of a layer"), {"grade"}, "select"},
    {N_("Add Haze"), N_("It thickens with distance"), {"fog"}, "select"},
};

/* The jobs from this one on stand two to a row. */
#define FIRST_SMALL_JOB 8

static void use_file(void *button, const char *path)
{
    SsDocument *document = g_object_get_data(button, DOCUMENT_KEY);
    SsEffect *effect = ss_document_selected_effect(document);
    const int file = effect ? ss_effect_find_role(effect->type, SS_ROLE_FILE) : -1;
    if (file >= 0 && ss_effect_set(effect, effect->type->params[file].name, path, NULL)) {
        ss_document_edited(document);
    }
}

static void start(SsDocument *document, GtkWidget *button)
{
    const Job *job = g_object_get_data(G_OBJECT(button), JOB_KEY);
    ss_document_hold(document, true);
    for (size_t i = 0; i < G_N_ELEMENTS(job->effects) && job->effects[i]; i++) {
        const SsEffectType *type = ss_effect_type_find(job->effects[i], NULL);
        /* A shot can have several of what is pinned. */
        type->corners ? ss_edit_add_effect(document, type) : ss_edit_reach_effect(document, type->name);
    }
    for (size_t i = 0;
         i < G_N_ELEMENTS(job->settings) && job->settings[i][0] && ss_document_selected_effect(document);
         i++) {
        ss_effect_set(ss_document_selected_effect(document), job->settings[i][0], job->settings[i][1], NULL);
    }
    if (job->takes_movers) {
        ss_edit_add_region(document, ss_region_new(SS_REGION_MOVERS, "", NULL));
    }
    ss_document_edited(document);
    ss_document_hold(document, false);
    if (job->tool) {
        gtk_widget_activate_action(button, "view.tool", "s", job->tool);
    }
    if (job->wants_file) {
        g_object_set_data(G_OBJECT(button), DOCUMENT_KEY, document);
        ss_ask_for_file(button, (SsFileQuestion){_("Choose a Picture or a Video"), _("_Use")}, use_file);
    }
}

static void refresh(GtkWidget *panel, SsDocument *document)
{
    gtk_widget_set_visible(panel, !ss_document_selected_effect(document));
}

GtkWidget *ss_job_panel_new(SsDocument *document)
{
    GtkWidget *panel = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_widget_add_css_class(panel, "side-section");
    gtk_box_append(GTK_BOX(panel), g_object_new(GTK_TYPE_LABEL, "label", _("What Does It Need?"), "xalign",
                                                0.0, "css-classes", (const char *[]){"heading", NULL}, NULL));
    GtkWidget *row = panel;
    for (const Job *job = jobs; job < jobs + G_N_ELEMENTS(jobs); job++) {
        GtkWidget *button = ss_text_button_new(GTK_TYPE_BUTTON, _(job->label), _(job->help), NULL);
        g_object_set_data(G_OBJECT(button), JOB_KEY, (void *)job);
        SS_WATCH(button, "clicked", start, document);
        if (job >= jobs + FIRST_SMALL_JOB && (job - jobs) % 2 == 0) {
            row = g_object_new(GTK_TYPE_BOX, "spacing", 6, "homogeneous", TRUE, NULL);
            gtk_box_append(GTK_BOX(panel), row);
        }
        gtk_box_append(GTK_BOX(row), button);
    }
    SS_WATCH(document, "opened", refresh, panel);
    SS_WATCH(document, "edited", refresh, panel);
    SS_WATCH(document, "selected", refresh, panel);
    return panel;
}
