/* Graphs that are one line of kernels. */
#include "tests/cuda/stand_in.h"

struct CUgraphNode_st {
    guint place;
    SsKeptLaunch launch;
};

struct CUgraph_st {
    GPtrArray *nodes;
};

struct CUgraphExec_st {
    CUgraph graph;
    GArray *launches; /* SsKeptLaunch */
};

static void free_node(void *node)
{
    ss_handle_free("graph node", node);
}

CUresult cuGraphCreate(CUgraph *phGraph, unsigned flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require(flags == 0, "the flags must be 0");
    *phGraph = ss_handle_new("graph", sizeof **phGraph);
    (*phGraph)->nodes = g_ptr_array_new_with_free_func(free_node);
    return CUDA_SUCCESS;
}

CUresult cuGraphDestroy(CUgraph hGraph)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("graph", hGraph);
    g_ptr_array_unref(hGraph->nodes);
    ss_handle_free("graph", hGraph);
    return CUDA_SUCCESS;
}

CUresult cuGraphAddKernelNode(CUgraphNode *phGraphNode, CUgraph hGraph, const CUgraphNode *dependencies,
                              size_t numDependencies, const CUDA_KERNEL_NODE_PARAMS *nodeParams)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("graph", hGraph);
    const guint count = hGraph->nodes->len;
    ss_require(count == 0
                   ? numDependencies == 0
                   : numDependencies == 1 && dependencies[0] == g_ptr_array_index(hGraph->nodes, count - 1),
               "a kernel does not wait for the one before it");
    CUgraphNode node = *phGraphNode = ss_handle_new("graph node", sizeof *node);
    node->place = count;
    ss_kept_launch_set(&node->launch, nodeParams);
    g_ptr_array_add(hGraph->nodes, node);
    return CUDA_SUCCESS;
}

CUresult cuGraphInstantiateWithFlags(CUgraphExec *phGraphExec, CUgraph hGraph, unsigned long long flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("graph", hGraph);
    ss_require(flags == 0, "the stand-in knows no flags");
    CUgraphExec ready = *phGraphExec = ss_handle_new("executable graph", sizeof *ready);
    *ready = (struct CUgraphExec_st){hGraph, g_array_new(FALSE, FALSE, sizeof(SsKeptLaunch))};
    for (guint i = 0; i < hGraph->nodes->len; i++) {
        g_array_append_val(ready->launches, ((CUgraphNode)g_ptr_array_index(hGraph->nodes, i))->launch);
    }
    return CUDA_SUCCESS;
}

CUresult cuGraphExecKernelNodeSetParams(CUgraphExec hGraphExec, CUgraphNode hNode,
                                        const CUDA_KERNEL_NODE_PARAMS *nodeParams)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("executable graph", hGraphExec);
    ss_handle_check("graph", hGraphExec->graph);
    ss_require(g_ptr_array_find(hGraphExec->graph->nodes, hNode, NULL), "the node is not of this graph");
    ss_kept_launch_set(&g_array_index(hGraphExec->launches, SsKeptLaunch, hNode->place), nodeParams);
    return CUDA_SUCCESS;
}

CUresult cuGraphLaunch(CUgraphExec hGraphExec, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("executable graph", hGraphExec);
    for (guint i = 0; i < hGraphExec->launches->len; i++) {
        ss_kept_launch_run(g_array_index(hGraphExec->launches, SsKeptLaunch, i), hStream);
    }
    return CUDA_SUCCESS;
}

CUresult cuGraphExecDestroy(CUgraphExec hGraphExec)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_handle_check("executable graph", hGraphExec);
    g_array_unref(hGraphExec->launches);
    ss_handle_free("executable graph", hGraphExec);
    return CUDA_SUCCESS;
}
