#include "kernels/cpu/matrix_product.h"

#include <dnnl.h>

/* Fixed tiles, because oneDNN's own split between threads would change the order of its sums. */
#define TILE_COLUMNS 192
#define MOST_TILE_ROWS 400

void ss_cpu_matrix_product(const SsMatrixProduct *job)
{
    const int across = ss_divide_up(job->columns, TILE_COLUMNS);
    const int down = ss_divide_up(job->rows, MOST_TILE_ROWS);
    const int tile_columns = ss_divide_up(job->columns, 16 * across) * 16;
    const int tile_rows = ss_divide_up(job->rows, down);
#pragma omp parallel for schedule(dynamic)
    for (int tile = 0; tile < across * down * job->blocks; tile++) {
        const int column = tile % across * tile_columns;
        const int row = tile / across % down * tile_rows;
        const int block = tile / (across * down);
        dnnl_sgemm('N', job->is_transposed ? 'T' : 'N', ss_int_min(tile_rows, job->rows - row),
                   ss_int_min(tile_columns, job->columns - column), job->inner, 1,
                   ss_operand_at(job->left, job->heads, block, 0, row), job->left.plane.stride,
                   ss_operand_at(job->right, job->heads, block, job->is_transposed ? 0 : column,
                                 job->is_transposed ? column : 0),
                   job->right.plane.stride, 0, ss_operand_at(job->result, job->heads, block, column, row),
                   job->result.plane.stride);
    }
}
