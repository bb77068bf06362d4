#include "ui/presets.h"

#include "engine/project/preset.h"
#include "ui/controls.h"

#define DOCUMENT_KEY "ss-preset-document"

static void tell(void *document, const char *message)
{
    ss_document_tell(document, message);
}

static void save_to(void *window, const char *path)
{
    SsDocument *document = g_object_get_data(window, DOCUMENT_KEY);
    g_autoptr(GError) error = NULL;
    if (!ss_preset_save(ss_document_project(document), path, &(SsJob){.notice = tell, .user = document},
                        &error)) {
        ss_document_report(document, _("Cannot Save the Preset"), error->message);
    }
}

static void apply(void *window, const char *path)
{
    SsDocument *document = g_object_get_data(window, DOCUMENT_KEY);
    g_autoptr(GError) error = NULL;
    if (ss_preset_apply(ss_document_project(document), path, &error)) {
        ss_document_edited(document);
    } else {
        ss_document_report(document, _("Cannot Use This Preset"), error->message);
    }
}

static char *prepare(GtkWindow *window, SsDocument *document)
{
    g_object_set_data(G_OBJECT(window), DOCUMENT_KEY, document);
    return ss_presets_folder();
}

void ss_ask_to_save_preset(GtkWindow *window, SsDocument *document)
{
    g_autofree char *folder = prepare(window, document);
    g_autofree char *name = g_strconcat(_("my-look"), SS_PRESET_EXTENSION, NULL);
    ss_ask_to_save(window, (SsFileQuestion){_("Save the Preset"), _("_Save"), name, folder},
                   SS_PRESET_EXTENSION, save_to);
}

void ss_ask_to_apply_preset(GtkWindow *window, SsDocument *document)
{
    g_autofree char *folder = prepare(window, document);
    ss_ask_for_file(window, (SsFileQuestion){_("Apply a Preset"), _("_Apply"), NULL, folder}, apply);
}
