#include "kernels/cpu/matrix_product.h"

#include <dnnl.h>

/* Fixed tiles, because oneDNN's own split between threads would change the order of its sums. */
#define TILE_COLUMNS 192
#define MOST_TILE_ROWS 600

void ss_cpu_matrix_product(const SsMatrixProduct *job, int width, int height)
{
    const int across = ss_divide_up(width, TILE_COLUMNS);
    const int down = ss_divide_up(job->rows, MOST_TILE_ROWS);
    const int tile_rows = ss_divide_up(job->rows, down);
    const int tiles = across * down * (height / job->rows);
#pragma omp parallel for schedule(dynamic)
    for (int tile = 0; tile < tiles; tile++) {
        const int column = tile % across * TILE_COLUMNS;
        const int row = tile / across % down * tile_rows;
        const int head = tile / (across * down);
        dnnl_sgemm(
            'N', job->is_transposed ? 'T' : 'N', ss_int_min(tile_rows, job->rows - row),
            ss_int_min(TILE_COLUMNS, width - column), job->inner, 1, ss_operand_at(job->left, head, 0, row),
            job->left.plane.stride,
            ss_operand_at(job->right, head, job->is_transposed ? 0 : column, job->is_transposed ? column : 0),
            job->right.plane.stride, 0, ss_operand_at(job->result, head, column, row),
            job->result.plane.stride);
    }
}
