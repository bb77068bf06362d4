# Sets SS_HAS_CUDA, SS_NVCC, SS_CUDA_TOOLS and SS_CUDA_HEADERS if CUDA 11.8 or later is installed and works with
# the host's compiler. SS_CUDA_VERDICT says what was found.
# CMake 3.25's FindCUDAToolkit stops with an error on toolkits that lack libnvToolsExt, as CUDA 13 does.
find_program(SS_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDAToolkit_ROOT ENV CUDA_PATH
    PATHS /usr/local/cuda PATH_SUFFIXES bin)
set(SS_CUDA_VERDICT "without CUDA, as there is no nvcc")
if(SS_NVCC)
    file(REAL_PATH ${SS_NVCC} nvcc)
    get_filename_component(SS_CUDA_TOOLS ${nvcc} DIRECTORY)
    find_path(SS_CUDA_HEADERS cuda.h HINTS ${SS_CUDA_TOOLS}/../include)
    execute_process(COMMAND ${SS_NVCC} --version OUTPUT_VARIABLE banner)
    string(REGEX MATCH "release ([0-9.]+)" release "${banner}")
    set(release ${CMAKE_MATCH_1})
    set(trial ${CMAKE_BINARY_DIR}/CMakeFiles/trial.cu)
    file(WRITE ${trial} "#include <math.h>\n__global__ void trial(float *x) { *x = sqrtf(*x); }\n")
    execute_process(COMMAND ${SS_NVCC} -ptx -arch=compute_75 -std=c++17 -o ${trial}.ptx ${trial}
        RESULT_VARIABLE failure OUTPUT_VARIABLE complaint ERROR_VARIABLE complaint)
    if(NOT SS_CUDA_HEADERS OR NOT release VERSION_GREATER_EQUAL 11.8)
        set(SS_CUDA_VERDICT "without CUDA, as ${SS_NVCC} is older than 11.8 or lacks cuda.h")
    elseif(failure)
        string(REGEX MATCH "[^\n]*(error|fatal)[^\n]*" complaint "${complaint}")
        set(SS_CUDA_VERDICT "without CUDA, as ${SS_NVCC} does not work here: ${complaint}")
    else()
        set(SS_CUDA_VERDICT "with CUDA ${release}")
        set(SS_HAS_CUDA ON)
    endif()
endif()
