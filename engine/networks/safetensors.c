#include "engine/networks/safetensors.h"

#include "engine/base/json.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define LARGEST_TABLE ((guint64)4 << 20)

typedef struct {
    off_t start;
    size_t bytes;
} Tensor;

struct SsWeights {
    char *path;
    int file;
    GHashTable *tensors; /* name to Tensor */
};

static bool read_at(const SsWeights *weights, void *to, size_t bytes, off_t start)
{
    for (size_t done = 0; done < bytes;) {
        const ssize_t got = pread(weights->file, (char *)to + done, bytes - done, start + (off_t)done);
        if (got <= 0) {
            return false;
        }
        done += (size_t)got;
    }
    return true;
}

static void list_tensor(SsWeights *weights, const char *name, JsonObject *entry, off_t first, off_t end)
{
    g_auto(SsJsonCheck) check = {0};
    JsonNode *node = entry ? json_object_get_member(entry, "data_offsets") : NULL;
    double offsets[2];
    if (node && g_str_equal(ss_json_text(&check, entry, "dtype", ""), "F32") &&
        ss_json_read_doubles(node, offsets, 2) && offsets[0] >= 0 && offsets[1] >= offsets[0] &&
        offsets[1] <= (double)(end - first)) {
        const Tensor tensor = {first + (off_t)offsets[0], (size_t)(offsets[1] - offsets[0])};
        g_hash_table_insert(weights->tensors, g_strdup(name), g_memdup2(&tensor, sizeof tensor));
    }
}

static bool read_table(SsWeights *weights)
{
    struct stat status;
    guint64 length = 0;
    if (fstat(weights->file, &status) != 0 || !read_at(weights, &length, sizeof length, 0)) {
        return false;
    }
    length = GUINT64_FROM_LE(length);
    g_autofree char *text = length <= LARGEST_TABLE ? g_malloc0(length + 1) : NULL;
    g_auto(SsJsonCheck) check = {0};
    g_autoptr(JsonNode) root =
        text && read_at(weights, text, length, sizeof length) ? ss_json_parse(&check, text, length) : NULL;
    if (!root || !JSON_NODE_HOLDS_OBJECT(root)) {
        return false;
    }
    JsonObject *table = json_node_get_object(root);
    g_autoptr(GList) names = json_object_get_members(table);
    for (const GList *name = names; name; name = name->next) {
        list_tensor(weights, name->data, ss_json_object(&check, table, name->data),
                    (off_t)(sizeof length + length), status.st_size);
    }
    return true;
}

SsWeights *ss_weights_open(const char *path, GError **error)
{
    g_autoptr(SsWeights) weights = g_new(SsWeights, 1);
    *weights = (SsWeights){g_strdup(path), open(path, O_RDONLY | O_CLOEXEC),
                           g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    if (weights->file < 0 || !read_table(weights)) {
        ss_fail(
            error,
            _("“%s” cannot be read as a safetensors file; delete it and run “scenespace models --fetch”."),
            path);
        return NULL;
    }
    return g_steal_pointer(&weights);
}

void ss_weights_free(SsWeights *weights)
{
    if (weights->file >= 0) {
        close(weights->file);
    }
    g_hash_table_unref(weights->tensors);
    g_free(weights->path);
    g_free(weights);
}

const char *ss_weights_path(const SsWeights *weights)
{
    return weights->path;
}

float *ss_weights_read(const SsWeights *weights, const char *name, size_t count, GError **error)
{
    const Tensor *tensor = g_hash_table_lookup(weights->tensors, name);
    g_autofree float *numbers = tensor && tensor->bytes == count * sizeof(float) ? g_new(float, count) : NULL;
    if (!numbers || !read_at(weights, numbers, tensor->bytes, tensor->start)) {
        ss_fail(error,
                _("“%s” has no tensor “%s” of %zu floats; delete it and run “scenespace models --fetch”."),
                weights->path, name, count);
        return NULL;
    }
    return g_steal_pointer(&numbers);
}
