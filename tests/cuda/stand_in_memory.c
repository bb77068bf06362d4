/* The stand-in's memory and copies. */
#include "tests/cuda/stand_in.h"

#define DEFAULT_MEMORY ((gint64)8 << 30)

typedef struct {
    CUdeviceptr address;
    size_t bytes;
    char *backing;
    bool owned, managed;
    SsClock last_use, last_read;
} Block;

typedef struct {
    size_t bytes;
    char data[];
} Pinned;

static GSList *blocks, *pinned;
static CUdeviceptr next_address = (CUdeviceptr)1 << 56;
static size_t used;
static int managed_blocks, frees_since_launch;

static size_t capacity(void)
{
    return (size_t)ss_stand_in_setting("MEMORY", DEFAULT_MEMORY);
}

static Block *block_at(CUdeviceptr address, size_t bytes)
{
    for (const GSList *link = blocks; link; link = link->next) {
        Block *block = link->data;
        if (address >= block->address && address + MAX(bytes, 1) <= block->address + block->bytes) {
            return block;
        }
    }
    ss_require(false, address >> 56 == 1 ? "device memory is freed, unmapped or too small"
                                         : "a host pointer is passed as device memory");
    return NULL;
}

CUdeviceptr ss_memory_map(void *backing, size_t bytes)
{
    Block *block = ss_handle_new("device memory", sizeof *block);
    *block = (Block){next_address, bytes, backing};
    next_address += (bytes + 4095) / 256 * 256;
    blocks = g_slist_prepend(blocks, block);
    return block->address;
}

void ss_memory_unmap(CUdeviceptr address)
{
    Block *block = block_at(address, 1);
    blocks = g_slist_remove(blocks, block);
    ss_handle_free("device memory", block);
}

void *ss_memory_use(CUdeviceptr address, size_t bytes, CUstream stream)
{
    Block *block = block_at(address, bytes);
    for (int other = 0; other < SS_STAND_IN_STREAMS && !stream->is_urgent; other++) {
        ss_require(block->last_use.ticks[other] <= stream->clock.ticks[other],
                   "two streams use the same memory with no event between them");
    }
    if (stream->is_urgent) {
        block->last_read.ticks[stream->number] = stream->clock.ticks[stream->number];
    } else {
        block->last_use.ticks[stream->number] = stream->clock.ticks[stream->number];
    }
    return block->backing + (address - block->address);
}

void ss_memory_note_launch(bool is_later_tile)
{
    for (; frees_since_launch > 0; frees_since_launch--) {
        ss_stand_in_count("freed-while-working");
    }
    if (is_later_tile) {
        ss_stand_in_count(managed_blocks > 0 ? "later-tiles" : "tiles-without-need");
    }
}

static CUresult allocate(CUdeviceptr *address, size_t bytes, bool managed)
{
    ss_require(bytes > 0, "the size is 0");
    if (!managed && used + bytes > capacity()) {
        return CUDA_ERROR_OUT_OF_MEMORY;
    }
    /* Not a number as floats, so that reading what was never written shows. */
    *address = ss_memory_map(memset(g_malloc(bytes), 0xff, bytes), bytes);
    block_at(*address, bytes)->owned = true;
    block_at(*address, bytes)->managed = managed;
    used += managed ? 0 : bytes;
    managed_blocks += managed;
    return CUDA_SUCCESS;
}

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice dev G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_INIT);
    *bytes = capacity();
    return CUDA_SUCCESS;
}

CUresult cuMemGetInfo(size_t *free, size_t *total)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    *total = capacity();
    *free = *total - used;
    return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *dptr, size_t bytesize)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    return allocate(dptr, bytesize, false);
}

CUresult cuMemAllocManaged(CUdeviceptr *dptr, size_t bytesize, unsigned flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require(flags == CU_MEM_ATTACH_GLOBAL, "kernels may use only globally attached memory");
    return allocate(dptr, bytesize, true);
}

CUresult cuMemFree(CUdeviceptr dptr)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    Block *block = block_at(dptr, 1);
    ss_require(block->owned && block->address == dptr, "this address was not allocated");
    ss_require(ss_host_has_seen(&block->last_use) && ss_host_has_seen(&block->last_read),
               "the memory is still in use");
    used -= block->managed ? 0 : block->bytes;
    managed_blocks -= block->managed;
    frees_since_launch++;
    g_free(block->backing);
    ss_memory_unmap(dptr);
    return CUDA_SUCCESS;
}

CUresult cuMemHostAlloc(void **pp, size_t bytesize, unsigned Flags G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    Pinned *block = ss_handle_new("pinned memory", sizeof *block + bytesize);
    block->bytes = bytesize;
    pinned = g_slist_prepend(pinned, block);
    *pp = block->data;
    return CUDA_SUCCESS;
}

static Pinned *pinned_at(const char *start, size_t bytes)
{
    for (const GSList *link = pinned; link; link = link->next) {
        Pinned *block = link->data;
        if (start >= block->data && start + bytes <= block->data + block->bytes) {
            return block;
        }
    }
    ss_require(false, "the host memory is not pinned");
    return NULL;
}

CUresult cuMemFreeHost(void *p)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    Pinned *block = pinned_at(p, 1);
    pinned = g_slist_remove(pinned, block);
    ss_handle_free("pinned memory", block);
    return CUDA_SUCCESS;
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr dstDevice, const void *srcHost, size_t ByteCount, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    pinned_at(srcHost, ByteCount);
    ss_stream_advance(hStream);
    memcpy(ss_memory_use(dstDevice, ByteCount, hStream), srcHost, ByteCount);
    return CUDA_SUCCESS;
}

CUresult cuMemcpyDtoDAsync(CUdeviceptr dstDevice, CUdeviceptr srcDevice, size_t ByteCount, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_stream_advance(hStream);
    memcpy(ss_memory_use(dstDevice, ByteCount, hStream), ss_memory_use(srcDevice, ByteCount, hStream),
           ByteCount);
    return CUDA_SUCCESS;
}

CUresult cuMemcpy2DAsync(const CUDA_MEMCPY2D *pCopy, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require(pCopy->srcMemoryType == CU_MEMORYTYPE_DEVICE && pCopy->dstMemoryType == CU_MEMORYTYPE_HOST &&
                   !(pCopy->srcXInBytes | pCopy->srcY | pCopy->dstXInBytes | pCopy->dstY),
               "the stand-in knows only plain downloads");
    ss_require(pCopy->srcPitch >= pCopy->WidthInBytes && pCopy->dstPitch >= pCopy->WidthInBytes &&
                   pCopy->srcPitch <= G_MAXINT && pCopy->dstPitch <= G_MAXINT,
               "a pitch is out of range");
    pinned_at(pCopy->dstHost, (pCopy->Height - 1) * pCopy->dstPitch + pCopy->WidthInBytes);
    ss_stream_advance(hStream);
    const char *rows =
        ss_memory_use(pCopy->srcDevice, (pCopy->Height - 1) * pCopy->srcPitch + pCopy->WidthInBytes, hStream);
    for (size_t row = 0; row < pCopy->Height; row++) {
        memcpy((char *)pCopy->dstHost + row * pCopy->dstPitch, rows + row * pCopy->srcPitch,
               pCopy->WidthInBytes);
    }
    return CUDA_SUCCESS;
}
