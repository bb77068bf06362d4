/* Interop, on real GL buffers. */
#define GL_GLEXT_PROTOTYPES
#include "tests/cuda/stand_in.h"

#include <cudaGL.h>

struct CUgraphicsResource_st {
    GLuint buffer;
    GLint64 bytes;
    CUdeviceptr mapped;
};

static GLint64 size_of(GLuint buffer)
{
    ss_require(glGetString(GL_VERSION) != NULL, "no GL context is current");
    ss_require(glIsBuffer(buffer), "this is not a GL buffer");
    GLint64 bytes = 0;
    glGetNamedBufferParameteri64v(buffer, GL_BUFFER_SIZE, &bytes);
    return bytes;
}

static void check_resource(CUgraphicsResource resource, bool mapped)
{
    ss_handle_check("graphics resource", resource);
    ss_require(size_of(resource->buffer) == resource->bytes, "the buffer was resized while registered");
    ss_require((resource->mapped != 0) == mapped,
               mapped ? "the buffer is not mapped" : "the buffer is still mapped");
}

CUresult cuGLGetDevices(unsigned *pCudaDeviceCount, CUdevice *pCudaDevices, unsigned cudaDeviceCount,
                        CUGLDeviceList deviceList G_GNUC_UNUSED)
{
    SS_ENTER(SS_NEEDS_INIT);
    ss_require(glGetString(GL_VERSION) != NULL && cudaDeviceCount > 0, "no GL context is current");
    *pCudaDeviceCount = ss_stand_in_setting("GL_ELSEWHERE", 0) ? 0 : 1;
    pCudaDevices[0] = 0;
    return *pCudaDeviceCount ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuGraphicsGLRegisterBuffer(CUgraphicsResource *pCudaResource, GLuint buffer, unsigned Flags)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_require(!ss_stand_in_setting("GL_ELSEWHERE", 0), "OpenGL runs on another card");
    ss_require(Flags <= CU_GRAPHICS_REGISTER_FLAGS_WRITE_DISCARD && size_of(buffer) > 0,
               "bad flags, or an empty buffer");
    *pCudaResource = ss_handle_new("graphics resource", sizeof **pCudaResource);
    **pCudaResource = (struct CUgraphicsResource_st){buffer, size_of(buffer)};
    return CUDA_SUCCESS;
}

CUresult cuGraphicsUnregisterResource(CUgraphicsResource resource)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    check_resource(resource, false);
    ss_handle_free("graphics resource", resource);
    return CUDA_SUCCESS;
}

CUresult cuGraphicsMapResources(unsigned count, CUgraphicsResource *resources, CUstream hStream)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    ss_stream_advance(hStream);
    for (unsigned i = 0; i < count; i++) {
        CUgraphicsResource resource = resources[i];
        check_resource(resource, false);
        void *backing = glMapNamedBuffer(resource->buffer, GL_WRITE_ONLY);
        ss_require(backing != NULL, "GL has the buffer mapped");
        resource->mapped =
            ss_memory_map(memset(backing, 0xff, (size_t)resource->bytes), (size_t)resource->bytes);
    }
    return CUDA_SUCCESS;
}

CUresult cuGraphicsResourceGetMappedPointer(CUdeviceptr *pDevPtr, size_t *pSize, CUgraphicsResource resource)
{
    SS_ENTER(SS_NEEDS_CONTEXT);
    check_resource(resource, true);
    *pDevPtr = resource->mapped;
    *pSize = (size_t)resource->bytes;
    return CUDA_SUCCESS;
}

CUresult cuGraphicsUnmapResources(unsigned count, CUgraphicsResource *resources, CUstream hStream)
{
    g_autoptr(GMutexLocker) locked = ss_stand_in_enter(__func__, SS_NEEDS_CONTEXT);
    ss_stream_advance(hStream);
    for (unsigned i = 0; i < count; i++) {
        check_resource(resources[i], true);
        ss_memory_use(resources[i]->mapped, 1, hStream);
        ss_memory_unmap(resources[i]->mapped);
        glUnmapNamedBuffer(resources[i]->buffer);
        resources[i]->mapped = 0;
    }
    return ss_stand_in_fails(__func__) ? CUDA_ERROR_UNKNOWN : CUDA_SUCCESS;
}
