#include "ui/model/recovery.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define DELAY_MS 500
/* Beside each kept project. Its editor holds a lock on it, and it names the user's own file. */
#define OWNER_EXTENSION ".owner"

typedef struct {
    char *stem; /* the two files' path, less the extension */
    int lock;
} Place;

struct _SsRecovery {
    GObject parent;
    SsDocument *document;
    char *folder;
    Place own, orphan;
    bool adopts_orphan;
    GThreadPool *writer; /* one thread, so that writes and deletions keep their order */
    guint timer;
    int failures; /* atomic */
    bool has_warned;
};

G_DEFINE_FINAL_TYPE(SsRecovery, ss_recovery, G_TYPE_OBJECT)

static void release(Place *place, bool deletes)
{
    if (!place->stem) {
        return;
    }
    const char *const extensions[] = {SS_PROJECT_EXTENSION, OWNER_EXTENSION};
    for (size_t i = 0; deletes && i < G_N_ELEMENTS(extensions); i++) {
        g_autofree char *path = g_strconcat(place->stem, extensions[i], NULL);
        g_unlink(path);
    }
    close(place->lock);
    g_clear_pointer(&place->stem, g_free);
}

/* Empty if another editor has it. */
static Place claim(const char *stem)
{
    g_autofree char *path = g_strconcat(stem, OWNER_EXTENSION, NULL);
    Place place = {NULL, open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600)};
    if (place.lock >= 0 && flock(place.lock, LOCK_EX | LOCK_NB) == 0) {
        place.stem = g_strdup(stem);
    } else if (place.lock >= 0) {
        close(place.lock);
    }
    return place;
}

typedef struct {
    SsProject *project; /* NULL deletes */
    Place replaced;
} Write;

static bool keep_project(SsRecovery *self, const SsProject *project)
{
    if (!self->own.stem && g_mkdir_with_parents(self->folder, 0700) == 0) {
        g_autofree char *name = g_uuid_string_random();
        g_autofree char *stem = g_build_filename(self->folder, name, NULL);
        self->own = claim(stem);
    }
    if (!self->own.stem) {
        return false;
    }
    g_autofree char *path = g_strconcat(self->own.stem, SS_PROJECT_EXTENSION, NULL);
    g_autofree char *users = project->path ? g_canonicalize_filename(project->path, NULL) : g_strdup("");
    return ftruncate(self->own.lock, 0) == 0 && pwrite(self->own.lock, users, strlen(users), 0) >= 0 &&
           ss_project_save(project, path, NULL);
}

static void carry_out(void *data, void *user)
{
    g_autofree Write *write = data;
    g_autoptr(SsProject) project = write->project;
    SsRecovery *self = user;
    const bool is_kept = project && keep_project(self, project);
    if (!project) {
        release(&self->own, true);
    } else if (!is_kept) {
        g_atomic_int_inc(&self->failures);
    }
    release(&write->replaced, is_kept);
}

static gboolean write_now(void *user)
{
    SsRecovery *self = user;
    self->timer = 0;
    Write write = {
        ss_document_is_saved(self->document) ? NULL : ss_project_copy(ss_document_project(self->document))};
    if (write.project && self->adopts_orphan) {
        write.replaced = self->orphan;
        self->orphan.stem = NULL;
        self->adopts_orphan = false;
    }
    g_thread_pool_push(self->writer, g_memdup2(&write, sizeof write), NULL);
    return G_SOURCE_REMOVE;
}

static void write_soon(SsRecovery *self)
{
    if (self->writer && !self->timer) {
        self->timer = g_timeout_add(DELAY_MS, write_now, self);
    }
    if (g_atomic_int_get(&self->failures) > 0 && !self->has_warned) {
        self->has_warned = true;
        ss_document_tell(self->document, _("Your edits cannot be kept in case of a crash; save often."));
    }
}

/* Only a project that opens unsaved is the restored one. */
static void note_opened(SsRecovery *self)
{
    if (ss_document_is_saved(self->document)) {
        self->adopts_orphan = false;
    }
    write_soon(self);
}

void ss_recovery_close(SsRecovery *self, bool keep)
{
    if (!self->writer) {
        return;
    }
    g_clear_handle_id(&self->timer, g_source_remove);
    if (keep) {
        write_now(self);
    }
    g_thread_pool_free(g_steal_pointer(&self->writer), FALSE, TRUE);
    release(&self->own, !keep);
    release(&self->orphan, false);
}

static SsProject *read_kept(const char *stem)
{
    g_autofree char *path = g_strconcat(stem, SS_PROJECT_EXTENSION, NULL);
    g_autofree char *owner = g_strconcat(stem, OWNER_EXTENSION, NULL);
    SsProject *project = ss_project_open(path, NULL);
    if (project) {
        g_clear_pointer(&project->path, g_free);
        if (g_file_get_contents(owner, &project->path, NULL, NULL) && !*project->path) {
            g_clear_pointer(&project->path, g_free);
        }
        g_autofree char *roundabout = project->source;
        char *direct = realpath(roundabout, NULL);
        project->source = direct ? direct : g_canonicalize_filename(roundabout, NULL);
    }
    return project;
}

SsProject *ss_recovery_find_orphan(SsRecovery *self, const char *source)
{
    g_autoptr(GDir) listing = g_dir_open(self->folder, 0, NULL);
    g_autofree char *wanted = source ? realpath(source, NULL) : NULL;
    SsProject *best = NULL;
    gint64 best_rank = 0;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *stem = g_build_filename(self->folder, name, NULL);
        GStatBuf status;
        if (!g_str_has_suffix(stem, SS_PROJECT_EXTENSION) || g_stat(stem, &status) != 0) {
            continue;
        }
        stem[strlen(stem) - strlen(SS_PROJECT_EXTENSION)] = '\0';
        Place place = claim(stem);
        g_autoptr(SsProject) project = place.stem ? read_kept(stem) : NULL;
        const gint64 rank =
            project ? status.st_mtime + (g_strcmp0(project->source, wanted) == 0 ? G_MAXINT64 / 2 : 1) : 0;
        if (rank > best_rank) {
            release(&self->orphan, false);
            g_clear_pointer(&best, ss_project_free);
            self->orphan = place;
            best = g_steal_pointer(&project);
            best_rank = rank;
        } else {
            release(&place, false);
        }
    }
    return best;
}

void ss_recovery_discard_orphan(SsRecovery *self)
{
    release(&self->orphan, true);
}

void ss_recovery_adopt_orphan(SsRecovery *self)
{
    self->adopts_orphan = true;
}

static void finalize(GObject *object)
{
    SsRecovery *self = SS_RECOVERY(object);
    ss_recovery_close(self, true);
    g_object_unref(self->document);
    g_free(self->folder);
    G_OBJECT_CLASS(ss_recovery_parent_class)->finalize(object);
}

static void ss_recovery_class_init(SsRecoveryClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void ss_recovery_init(SsRecovery *self)
{
    self->folder = g_build_filename(g_get_user_state_dir(), "scenespace", "unsaved", NULL);
    self->writer = g_thread_pool_new(carry_out, self, 1, FALSE, NULL);
}

SsRecovery *ss_recovery_new(SsDocument *document)
{
    SsRecovery *self = g_object_new(SS_TYPE_RECOVERY, NULL);
    self->document = g_object_ref(document);
    SS_WATCH(document, "opened", note_opened, self);
    SS_WATCH(document, "edited", write_soon, self);
    SS_WATCH(document, "analysed", write_soon, self);
    SS_WATCH(document, "saved", write_soon, self);
    return self;
}
