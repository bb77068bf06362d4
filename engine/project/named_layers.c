#include "engine/project/named_layers.h"

#include "engine/base/error.h"

#define LONGEST_NAME 80

static GPtrArray *all_subjects(const SsProject *project)
{
    GPtrArray *all = g_ptr_array_new();
    for (guint i = 0; i <= project->effects->len; i++) {
        const GPtrArray *regions =
            i == 0 ? project->marked : ((SsEffect *)g_ptr_array_index(project->effects, i - 1))->regions;
        for (guint k = 0; k < regions->len; k++) {
            if (((SsRegion *)g_ptr_array_index(regions, k))->subject) {
                g_ptr_array_add(all, g_ptr_array_index(regions, k));
            }
        }
    }
    return all;
}

const SsRegion *ss_project_find_layer(const SsProject *project, const char *name)
{
    g_autoptr(GPtrArray) all = all_subjects(project);
    for (guint i = 0; i < all->len; i++) {
        const SsRegion *region = g_ptr_array_index(all, i);
        if (region->name && g_strcmp0(region->name, name) == 0) {
            return region;
        }
    }
    return NULL;
}

GPtrArray *ss_project_layers(const SsProject *project)
{
    GPtrArray *layers = all_subjects(project);
    for (guint i = layers->len; i-- > 0;) {
        const SsRegion *region = g_ptr_array_index(layers, i);
        if (ss_project_find_layer(project, region->name) != region) {
            g_ptr_array_remove_index(layers, i);
        }
    }
    return layers;
}

SsRegion *ss_region_of_layer(const SsRegion *layer)
{
    return ss_region_copy(&(SsRegion){SS_REGION_SUBJECT, layer->text, .name = layer->name,
                                      .frame = layer->frame, .subject = layer->subject});
}

bool ss_project_check_layer_name(const SsProject *project, const char *name, GError **error)
{
    bool is_plain = *name && g_utf8_validate(name, -1, NULL) && g_utf8_strlen(name, -1) <= LONGEST_NAME;
    for (const char *letter = name; is_plain && *letter; letter = g_utf8_next_char(letter)) {
        is_plain = !g_unichar_iscntrl(g_utf8_get_char(letter));
    }
    if (!is_plain) {
        return ss_fail_usage(error, _("A layer's name is one line of 1 to %d letters."), LONGEST_NAME);
    }
    /* --keep takes either. */
    if (g_ascii_isdigit(*name) && strchr(name, ':')) {
        return ss_fail_usage(
            error, _("A layer cannot be called “%s”, which reads as a rectangle; choose another name."),
            name);
    }
    return !ss_project_find_layer(project, name) ||
           ss_fail_usage(error, _("There is a layer called “%s” already; choose another name."), name);
}

bool ss_project_rename_layer(SsProject *project, const char *old, const char *name, GError **error)
{
    if (!g_str_equal(old, name) && !ss_project_check_layer_name(project, name, error)) {
        return false;
    }
    g_autoptr(GPtrArray) all = all_subjects(project);
    for (guint i = 0; i < all->len; i++) {
        SsRegion *region = g_ptr_array_index(all, i);
        region->name = g_strcmp0(region->name, old) == 0 ? g_intern_string(name) : region->name;
    }
    return true;
}

static void take_outline(SsRegion *region, const SsRegion *from)
{
    g_autofree char *text = region->text;
    g_autoptr(SsSubject) subject = region->subject;
    region->text = g_strdup(from->text);
    region->subject = ss_subject_ref(from->subject);
    region->frame = from->frame;
    region->name = from->name;
}

void ss_project_name_layers(SsProject *project)
{
    g_autoptr(GPtrArray) all = all_subjects(project);
    for (guint i = 0; i < all->len; i++) {
        SsRegion *region = g_ptr_array_index(all, i);
        for (guint k = 0; k < all->len && !region->name; k++) {
            const SsRegion *other = g_ptr_array_index(all, k);
            /* The outlines that an older project saved are with its effects, not with its movers. */
            if (other->name && ss_subject_name(other->subject) == ss_subject_name(region->subject)) {
                region->name = other->name;
                ss_project_share_layer(project,
                                       ss_outlines_footage(region->subject->outlines) ? region : other);
            }
        }
        for (int number = 1; !region->name; number++) {
            g_autofree char *name = g_strdup_printf("Subject %d", number);
            region->name = ss_project_find_layer(project, name) ? NULL : g_intern_string(name);
        }
    }
}

void ss_project_share_layer(SsProject *project, const SsRegion *edited)
{
    g_autoptr(GPtrArray) all = all_subjects(project);
    for (guint i = 0; edited->name && i < all->len; i++) {
        SsRegion *region = g_ptr_array_index(all, i);
        if (region->name == edited->name && region->subject != edited->subject) {
            take_outline(region, edited);
        }
    }
}

bool ss_project_is_marked(const SsProject *project, const SsRegion *layer)
{
    bool is_marked = false;
    for (guint i = 0; i < project->marked->len; i++) {
        is_marked |= ((const SsRegion *)g_ptr_array_index(project->marked, i))->name == layer->name;
    }
    return is_marked;
}
