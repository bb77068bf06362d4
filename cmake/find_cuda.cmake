# Sets SS_HAS_CUDA, SS_NVCC, SS_CUDA_TOOLS and SS_CUDA_HEADERS if CUDA 12 or later is installed.
# CMake 3.25's FindCUDAToolkit stops with an error on toolkits that lack libnvToolsExt, as CUDA 13 does.
find_program(SS_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDAToolkit_ROOT ENV CUDA_PATH
    PATHS /usr/local/cuda PATH_SUFFIXES bin)
if(SS_NVCC)
    file(REAL_PATH ${SS_NVCC} nvcc)
    get_filename_component(SS_CUDA_TOOLS ${nvcc} DIRECTORY)
    find_path(SS_CUDA_HEADERS cuda.h HINTS ${SS_CUDA_TOOLS}/../include)
    execute_process(COMMAND ${SS_NVCC} --version OUTPUT_VARIABLE banner)
    string(REGEX MATCH "release ([0-9]+)" release "${banner}")
    if(SS_CUDA_HEADERS AND CMAKE_MATCH_1 GREATER_EQUAL 12)
        set(SS_HAS_CUDA ON)
    endif()
endif()
