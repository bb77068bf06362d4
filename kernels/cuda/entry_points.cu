// The kernels as CUDA grids: one thread or one team for each (x, y).
#include "kernels/cuda/grid.h"
#include "kernels/list.h"

#define ENTRY_POINT(Arguments, function, shape) \
    extern "C" __global__ void __launch_bounds__(SS_BLOCK_WIDTH *SS_BLOCK_HEIGHT) \
        function##_grid(const SsLaunchArea grid, const __grid_constant__ Arguments job) \
    { \
        const int x = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x) + grid.first_thread; \
        const int y = static_cast<int>(blockIdx.y * blockDim.y + threadIdx.y) + grid.first_row; \
        if (x < grid.end_thread && y < grid.end_row) { \
            function(&job, x / SS_THREADS_##shape, y); \
        } \
    }

SS_KERNELS(ENTRY_POINT)
