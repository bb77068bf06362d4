#include "engine/frames/sequence.h"

#include "kernels/cpu/cpu.h"

typedef struct {
    SsScene *scene;
    const SsSequence *sequence;
    const SsJob *job;
    int workers;

    GMutex lock;
    GCond changed;
    int started_workers;
    int next_to_produce, next_to_consume;
    void *products[SS_SEQUENCE_SLOTS];
    bool consuming;
    GError *error;
} Run;

static void note_error(Run *run, GError *error)
{
    if (error && !run->error) {
        run->error = error;
    } else if (error) {
        g_error_free(error);
    }
}

/* This and produce_next are entered and left with the lock held. */
static void consume_next(Run *run)
{
    const SsSequence *sequence = run->sequence;
    const int frame = run->next_to_consume;
    void *product = g_steal_pointer(&run->products[frame % SS_SEQUENCE_SLOTS]);
    GError *error = NULL;
    run->consuming = true;
    g_mutex_unlock(&run->lock);
    if (sequence->consume) {
        sequence->consume(product, frame, sequence->user, &error);
    } else if (sequence->discard) {
        sequence->discard(product);
    }
    ss_job_report(run->job, sequence->task, frame - sequence->first + 1,
                  sequence->last - sequence->first + 1);
    g_mutex_lock(&run->lock);
    run->consuming = false;
    run->next_to_consume++;
    note_error(run, error);
}

static void produce_next(Run *run)
{
    const SsSequence *sequence = run->sequence;
    const int frame = run->next_to_produce++;
    GError *error = NULL;
    g_mutex_unlock(&run->lock);
    void *product = ss_scene_run(run->scene, run->job, sequence->produce, sequence->discard, frame,
                                 sequence->user, &error);
    g_mutex_lock(&run->lock);
    run->products[frame % SS_SEQUENCE_SLOTS] = product;
    note_error(run, error);
}

static void *work(void *data)
{
    Run *run = data;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&run->lock);
    ss_cpu_use_threads((ss_scene_resources(run->scene)->threads + run->started_workers++) / run->workers);
    while (!run->error && run->next_to_consume <= run->sequence->last) {
        if (!run->consuming && run->products[run->next_to_consume % SS_SEQUENCE_SLOTS]) {
            consume_next(run);
        } else if (run->next_to_produce <= run->sequence->last &&
                   run->next_to_produce < run->next_to_consume + SS_SEQUENCE_SLOTS) {
            produce_next(run);
        } else {
            g_cond_wait(&run->changed, &run->lock);
            continue;
        }
        g_cond_broadcast(&run->changed);
    }
    return NULL;
}

bool ss_sequence_run(SsScene *scene, const SsSequence *sequence, const SsJob *job, GError **error)
{
    const int count = sequence->last - sequence->first + 1;
    Run run = {.scene = scene,
               .sequence = sequence,
               .job = job,
               .workers = MIN(ss_scene_resources(scene)->workers, count),
               .next_to_produce = sequence->first,
               .next_to_consume = sequence->first};
    g_mutex_init(&run.lock);
    g_cond_init(&run.changed);
    ss_job_report(job, sequence->task, 0, count);
    g_autoptr(GPtrArray) threads = g_ptr_array_new();
    for (int i = 0; i < run.workers; i++) {
        g_ptr_array_add(threads, g_thread_new("frames", work, &run));
    }
    for (guint i = 0; i < threads->len; i++) {
        g_thread_join(g_ptr_array_index(threads, i));
    }
    for (int slot = 0; slot < SS_SEQUENCE_SLOTS; slot++) {
        if (run.products[slot] && sequence->discard) {
            sequence->discard(run.products[slot]);
        }
    }
    g_cond_clear(&run.changed);
    g_mutex_clear(&run.lock);
    if (run.error) {
        g_propagate_error(error, run.error);
    }
    return !run.error;
}
