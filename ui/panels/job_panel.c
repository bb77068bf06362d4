#include "ui/panels/job_panel.h"

#include "ui/controls.h"
#include "ui/model/edits.h"

#define JOB_KEY "ss-job"

typedef struct {
    const char *label, *help; /* to be translated */
    const char *effects[2];
    const char *tool; /* that finishes the job; NULL if the click does */
    bool takes_movers;
    const char *speed; /* as a keyframe, which gives it a lane and a curve */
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
    {N_("Slow Down"), N_("Then shape the speed on the timeline"), {"retime"}, .speed = "0:0.5"},
    {N_("Make It Vertical"), N_("Follows the subject; drag the frame to adjust it"), {"reframe"}, "select"},
};

static void start(SsDocument *document, GtkWidget *button)
{
    const Job *job = g_object_get_data(G_OBJECT(button), JOB_KEY);
    ss_document_hold(document, true);
    for (size_t i = 0; i < G_N_ELEMENTS(job->effects) && job->effects[i]; i++) {
        ss_edit_reach_effect(document, job->effects[i]);
    }
    if (job->speed && ss_document_selected_effect(document)) {
        ss_effect_set(ss_document_selected_effect(document), "speed", job->speed, NULL);
    }
    if (job->takes_movers) {
        ss_edit_add_region(document, ss_region_new(SS_REGION_MOVERS, "", NULL));
    }
    ss_document_edited(document);
    ss_document_hold(document, false);
    if (job->tool) {
        gtk_widget_activate_action(button, "view.tool", "s", job->tool);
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
    for (const Job *job = jobs; job < jobs + G_N_ELEMENTS(jobs); job++) {
        GtkWidget *button = ss_text_button_new(GTK_TYPE_BUTTON, _(job->label), _(job->help), NULL);
        g_object_set_data(G_OBJECT(button), JOB_KEY, (void *)job);
        SS_WATCH(button, "clicked", start, document);
        gtk_box_append(GTK_BOX(panel), button);
    }
    SS_WATCH(document, "opened", refresh, panel);
    SS_WATCH(document, "edited", refresh, panel);
    SS_WATCH(document, "selected", refresh, panel);
    return panel;
}
