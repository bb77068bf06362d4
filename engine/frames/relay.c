#include "engine/frames/relay.h"

#include "engine/base/record_packing.h"

typedef struct {
    const SsRelay *relay;
    SsRequest request;
    const SsRecord *parent;
} Link;

static SsRecord *take_from(SsWork *work, const SsShelf *shelf)
{
    g_autoptr(GBytes) file = shelf->store ? ss_store_load_bytes(shelf->store, shelf->name) : NULL;
    return file ? ss_record_unpack(work->device, file) : NULL;
}

static void put_on(SsWork *work, const SsShelf *shelf, const SsRecord *record)
{
    g_autoptr(GBytes) file = ss_record_pack(record);
    if (ss_work_continues(work)) {
        ss_archive_save(ss_scene_archive(work->scene), shelf->store, shelf->name,
                        g_bytes_get_data(file, NULL), g_bytes_get_size(file), work->job);
    }
}

/* NOLINTBEGIN(misc-no-recursion): parents rest on their own. Chains, which can be long, are walked in a loop.
 */
static SsRecord *make_link(SsWork *work, SsRequest request)
{
    const Link *link = request.user;
    const SsRelay *relay = link->relay;
    const SsShelf shelf = work && relay->shelf ? relay->shelf(work, link->request) : (SsShelf){0};
    SsRecord *record = take_from(work, &shelf);
    if (record) {
        return record;
    }
    SsRelayStep step = {
        relay, relay->parents(work, link->request), {link->parent ? ss_record_ref(link->parent) : NULL}};
    record = step.parents.count != 1 || ss_relay_parent(work, &step, 0)
                 ? relay->make(work, link->request, &step)
                 : NULL;
    for (int i = 0; i < SS_MOST_PARENTS; i++) {
        ss_record_unref(step.records[i]);
    }
    if (record && shelf.store) {
        put_on(work, &shelf, record);
    }
    return record;
}

static SsRequest cached_as(const Link *link)
{
    SsRequest request = link->request;
    request.key = ss_hash_bytes(request.key, &(uintptr_t){(uintptr_t)link->relay}, sizeof(uintptr_t));
    request.user = link;
    return request;
}

SsCacheKey ss_relay_key(const SsRelay *relay, SsRequest request)
{
    return ss_request_key(make_link, cached_as(&(Link){relay, request}));
}

SsRecord *ss_relayed_on(SsWork *work, const SsRelay *relay, SsRequest request, const SsRecord *parent)
{
    const Link link = {relay, request, parent};
    return work ? ss_cached(work, make_link, cached_as(&link)) : make_link(NULL, cached_as(&link));
}

static bool is_missing(SsWork *work, const SsRelay *relay, SsRequest request)
{
    return !work || ss_cache_state(work->cache, ss_relay_key(relay, request)) == SS_CACHE_MISSING;
}

SsRecord *ss_relayed(SsWork *work, const SsRelay *relay, SsRequest request)
{
    g_autoptr(GArray) chain = g_array_new(FALSE, FALSE, sizeof(SsRequest));
    for (SsParents parents = {1, {request}}; parents.count == 1;) {
        const SsRequest last = parents.requests[0];
        g_array_append_val(chain, last);
        /* What is on a shelf needs no parents. */
        parents =
            !relay->shelf && is_missing(work, relay, last) ? relay->parents(work, last) : (SsParents){0};
    }
    SsRecord *record = NULL;
    for (guint i = chain->len; i-- > 0 && (record || i + 1 == chain->len);) {
        g_autoptr(SsRecord) parent = record;
        record = ss_relayed_on(work, relay, g_array_index(chain, SsRequest, i), parent);
    }
    return record;
}

const SsRecord *ss_relay_parent(SsWork *work, SsRelayStep *step, int index)
{
    if (!step->records[index]) {
        step->records[index] = ss_relayed(work, step->relay, step->parents.requests[index]);
    }
    return step->records[index];
}
/* NOLINTEND(misc-no-recursion) */

void ss_relay_prefetch(SsWork *work, const SsRelay *relay, SsRequest request)
{
    if (is_missing(work, relay, request)) {
        ss_record_unref(ss_relayed(work, relay, request));
    }
}

SsRequest *ss_parents_add(SsParents *parents, SsRequest request, int frame)
{
    request.frame = frame;
    parents->requests[parents->count] = request;
    return &parents->requests[parents->count++];
}

SsAnchors ss_anchors_round(SsWindow shot, int frame, int spacing)
{
    const int earlier = frame - (frame - shot.first) % spacing;
    const int later = frame > earlier ? MIN(earlier + spacing, shot.last) : earlier;
    return (SsAnchors){earlier, later, (float)(frame - earlier) / (float)MAX(later - earlier, 1)};
}
