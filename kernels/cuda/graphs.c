/* Replays batches of launches as CUDA graphs, which the card takes in one step. */
#include "kernels/cuda/card.h"

#define FEWEST_LAUNCHES 3

static void clear_graph(const SsCard *card, SsGraph *graph)
{
    if (graph->ready) {
        card->driver.cuGraphExecDestroy(graph->ready);
    }
    if (graph->graph) {
        card->driver.cuGraphDestroy(graph->graph);
    }
    *graph = (SsGraph){0};
}

void ss_card_close_graphs(SsCard *card)
{
    for (int i = 0; i < SS_GRAPHS; i++) {
        clear_graph(card, &card->graphs[i]);
    }
}

/* Building a graph costs more than its launches, so the first time they are only noted, and this gives NULL.
 */
static SsGraph *graph_for(SsCard *card, const SsLink *links, int count)
{
    for (SsGraph *graph = card->graphs; graph < card->graphs + SS_GRAPHS; graph++) {
        int same = 0;
        while (graph->count == count && same < count && graph->kernels[same] == links[same].kernel) {
            same++;
        }
        if (same == count) {
            return graph;
        }
    }
    SsGraph *oldest = &card->graphs[card->next_graph];
    card->next_graph = (card->next_graph + 1) % SS_GRAPHS;
    clear_graph(card, oldest);
    for (; oldest->count < count; oldest->count++) {
        oldest->kernels[oldest->count] = links[oldest->count].kernel;
    }
    return NULL;
}

/* Builds it, or gives it new arguments. Launches of it that are under way keep their own. */
static bool prepare(const SsCard *card, SsGraph *graph, const SsLink *links)
{
    const SsDriver *driver = &card->driver;
    CUresult result = graph->ready ? CUDA_SUCCESS : driver->cuGraphCreate(&graph->graph, 0);
    for (int i = 0; i < graph->count && result == CUDA_SUCCESS; i++) {
        SsLaunch launch;
        ss_card_describe_launch(card, &links[i], links[i].area.top, links[i].area.bottom, &launch);
        result = graph->ready
                     ? driver->cuGraphExecKernelNodeSetParams(graph->ready, graph->nodes[i], &launch.node)
                     : driver->cuGraphAddKernelNode(&graph->nodes[i], graph->graph,
                                                    i ? &graph->nodes[i - 1] : NULL, i ? 1 : 0, &launch.node);
    }
    return result == CUDA_SUCCESS && (graph->ready || driver->cuGraphInstantiateWithFlags(
                                                          &graph->ready, graph->graph, 0) == CUDA_SUCCESS);
}

bool ss_card_replay(SsCard *card, const SsLink *links, int count)
{
    pthread_mutex_lock(&card->graph_lock);
    SsGraph *graph = count >= FEWEST_LAUNCHES && !card->refuses_graphs ? graph_for(card, links, count) : NULL;
    const bool is_ready = graph && prepare(card, graph, links);
    card->refuses_graphs |= graph && !is_ready;
    if (is_ready) {
        SS_CARD_CALL(card, cuGraphLaunch, graph->ready, card->kernels);
    }
    pthread_mutex_unlock(&card->graph_lock);
    return is_ready;
}
