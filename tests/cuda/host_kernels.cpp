#include "tests/cuda/host_kernels.h"

#include "tests/cuda/stand_in_team.h"

#include <array>
#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace
{
struct Place {
    unsigned x, y;
};
Place blockIdx, blockDim, threadIdx;

// The other members change the index while this one waits.
void resume(unsigned mask, unsigned own)
{
    ss_team_check_mask(mask, own);
    threadIdx.x = own;
}

void wait_for_team(unsigned mask)
{
    const unsigned own = threadIdx.x;
    ss_team_wait();
    resume(mask, own);
}

float shuffle(unsigned mask, float value, int member)
{
    const unsigned own = threadIdx.x;
    const float result = ss_team_shuffle(value, member);
    resume(mask, own);
    return result;
}
} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-suspicious-include): CUDA's own words.
#define __global__ inline
#define __launch_bounds__(threads)
#define __grid_constant__
#define __shared__ static
#define __syncwarp(mask) wait_for_team(mask)
#define __shfl_sync(mask, value, member, width) shuffle(mask, value, member)
#include "kernels/cuda/entry_points.cu"
// NOLINTEND(bugprone-reserved-identifier,bugprone-suspicious-include)

namespace
{

const char marked = 0;

// Initialises any one scalar: a pointer with the mark, anything else with zero. A flat list of
// these fills nested structs and arrays too, which shows where their pointers are.
struct Probe {
    template <typename T, typename = std::enable_if_t<std::is_scalar_v<T>>> operator T() const
    {
        if constexpr (std::is_pointer_v<T>) {
            return static_cast<T>(static_cast<void *>(const_cast<char *>(&marked)));
        } else {
            return T{};
        }
    }
};

template <typename T, typename Indices, typename = void> constexpr bool takes = false;
template <typename T, size_t... index>
constexpr bool takes<T, std::index_sequence<index...>, std::void_t<decltype(T{(void(index), Probe{})...})>> =
    true;

template <typename T, size_t low = 1, size_t high = sizeof(T) / 4> constexpr size_t scalar_count()
{
    constexpr size_t middle = (low + high + 1) / 2;
    if constexpr (low == high) {
        return low;
    } else if constexpr (takes<T, std::make_index_sequence<middle>>) {
        return scalar_count<T, middle, high>();
    } else {
        return scalar_count<T, low, middle - 1>();
    }
}

template <typename T, size_t... index>
int find_marks(size_t *offsets, int most, std::index_sequence<index...> /*scalars*/)
{
    static const T probed{(void(index), Probe{})...};
    std::array<const void *, sizeof(T) / sizeof(void *)> words{};
    std::memcpy(words.data(), &probed, words.size() * sizeof(void *));
    int count = 0;
    for (size_t i = 0; i < words.size() && count < most; i++) {
        if (words[i] == &marked) {
            offsets[count++] = sizeof(SsLaunchArea) + i * sizeof(void *);
        }
    }
    return count;
}

template <typename Arguments> int find_pointers(size_t *offsets, int most)
{
    return find_marks<Arguments>(offsets, most, std::make_index_sequence<scalar_count<Arguments>()>());
}

template <typename Arguments, void (*entry)(SsLaunchArea, Arguments), unsigned threads>
void run(const void *parameters, const unsigned grid[2], const unsigned block[2])
{
    struct Call {
        SsLaunchArea extent;
        Arguments job;
        unsigned first;
    } call;
    std::memcpy(&call.extent, parameters, sizeof call.extent);
    std::memcpy(&call.job, static_cast<const char *>(parameters) + sizeof call.extent, sizeof call.job);
    const auto enter = [](void *user, int member) {
        const Call *own = static_cast<const Call *>(user);
        threadIdx.x = own->first + static_cast<unsigned>(member);
        entry(own->extent, own->job);
    };
    blockDim = {block[0], block[1]};
    for (unsigned number = grid[0] * grid[1]; number-- > 0;) {
        blockIdx = {number % grid[0], number / grid[0]};
        for (threadIdx.y = 0; threadIdx.y < block[1]; threadIdx.y++) {
            for (call.first = 0; call.first < block[0]; call.first += threads) {
                if constexpr (threads == 1) {
                    enter(&call, 0);
                } else {
                    ss_team_run(enter, &call);
                }
            }
        }
    }
}

#define DESCRIBE(Arguments, function, shape) \
    {#function "_grid", sizeof(SsLaunchArea) + sizeof(Arguments), find_pointers<Arguments>, \
     run<Arguments, function##_grid, SS_THREADS_##shape>},
const SsHostKernel kernels[] = {SS_KERNELS(DESCRIBE)};

} // namespace

const SsHostKernel *ss_host_kernel_find(const char *name)
{
    for (const SsHostKernel &kernel : kernels) {
        if (std::strcmp(kernel.name, name) == 0) {
            return &kernel;
        }
    }
    return nullptr;
}
