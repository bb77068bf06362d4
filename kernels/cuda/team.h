/*
 * A team is eight neighbouring threads of a warp that work on one 8x8 block, a column each. They must all
 * take the same branches, which they do because every sum gives each of them the same bits.
 */
#pragma once

#include "kernels/base/portable.h"
#include "kernels/cuda/grid.h"

typedef float SsOctet;

SS_KERNEL int ss_team_member(void)
{
    return (int)(threadIdx.x % SS_TEAM_THREADS);
}

/* Other teams of the warp may be on another branch, or done. */
SS_KERNEL unsigned ss_team_mask(void)
{
    return 0xffU << (threadIdx.x / SS_TEAM_THREADS * SS_TEAM_THREADS);
}

SS_KERNEL bool ss_team_leads(void)
{
    return ss_team_member() == 0;
}

SS_KERNEL float ss_team_value_of(int member, float value)
{
    return __shfl_sync(ss_team_mask(), value, member, SS_TEAM_THREADS);
}

SS_KERNEL SsOctet ss_octet_zero(void)
{
    return 0;
}

SS_KERNEL SsOctet ss_octet_load(const float *from)
{
    return from[ss_team_member()];
}

SS_KERNEL SsOctet ss_octet_load_mirrored(const float *row, int first, int width)
{
    return row[ss_mirror_index(first + ss_team_member(), width)];
}

SS_KERNEL void ss_octet_store(float *to, SsOctet row)
{
    to[ss_team_member()] = row;
}

SS_KERNEL float ss_octet_sum(SsOctet row)
{
    SS_UNROLL
    for (int distance = SS_TEAM_THREADS / 2; distance > 0; distance /= 2) {
        const float other = ss_team_value_of(ss_team_member() ^ distance, row);
#ifdef __CUDACC__
        /* A plain sum could be fused with the product before it, and then round differently in each thread.
         */
        row = __fadd_rn(row, other);
#else
        row += other;
#endif
    }
    return row;
}

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here. */
#define SS_EACH_MEMBER(i) for (int i = ss_team_member(); (i) < 8; (i) += 8)

SS_KERNEL SsOctet ss_octet_swapped(SsOctet row, int distance)
{
    return ss_team_value_of(ss_team_member() ^ distance, row);
}

SS_KERNEL SsOctet ss_octet_neighbours(SsOctet values)
{
    const int member = ss_team_member();
    const float before = ss_team_value_of((member + 7) % 8, values);
    const float after = ss_team_value_of((member + 1) % 8, values);
    return (member > 0 ? before : 0) + (member < 7 ? after : 0);
}

SS_KERNEL void ss_block_transpose(SsOctet rows[8])
{
    /* With nine floats to a row, a warp's 32 threads meet no bank twice, by rows or by columns. */
    __shared__ float tiles[SS_BLOCK_HEIGHT][SS_BLOCK_WIDTH / SS_TEAM_THREADS][8][9];
    float(*tile)[9] = tiles[threadIdx.y][threadIdx.x / SS_TEAM_THREADS];
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        tile[row][ss_team_member()] = rows[row];
    }
    __syncwarp(ss_team_mask());
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        rows[row] = tile[ss_team_member()][row];
    }
    __syncwarp(ss_team_mask());
}
