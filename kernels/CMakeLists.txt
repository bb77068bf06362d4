find_package(OpenMP REQUIRED COMPONENTS C)
# Its CMake files would ask for OpenCL's headers too.
find_library(DNNL dnnl REQUIRED)

add_library(ss_kernels STATIC batch.c chain.c device.c comparison.c cpu/cpu.c cpu/matrix_product.c)
target_link_libraries(ss_kernels PUBLIC m Threads::Threads PRIVATE OpenMP::OpenMP_C ${DNNL})

# Compiles every kernel for one instruction set, as the table ss_rows_<name>.
function(ss_add_row_loops target name lanes)
    add_library(ss_rows_${name} OBJECT ${PROJECT_SOURCE_DIR}/kernels/cpu/rows.c)
    target_compile_definitions(ss_rows_${name} PRIVATE SS_LANES=${lanes} SS_ROWS_TABLE=ss_rows_${name})
    target_compile_options(ss_rows_${name} PRIVATE $<$<CONFIG:Debug>:-O1> ${ARGN})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:ss_rows_${name}>)
endfunction()

# The plain rows are the reference for the others, so they are built to compile fast rather than to run fast.
ss_add_row_loops(ss_kernels plain 1 -O2 -DSS_QUICK_TO_COMPILE)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(avx2 -mavx2 -mfma -ffp-contract=fast)
    ss_add_row_loops(ss_kernels avx2 8 ${avx2})
    if(SS_ALL_SETS)
        ss_add_row_loops(ss_kernels baseline 4)
        ss_add_row_loops(ss_kernels avx512 16 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
        target_compile_definitions(ss_kernels PRIVATE SS_HAS_ALL_SETS)
    endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    ss_add_row_loops(ss_kernels neon 4 -ffp-contract=fast)
endif()

if(SS_HAS_CUDA)
    include(cuda/cuda.cmake)
else()
    target_sources(ss_kernels PRIVATE cuda/not_built.c)
endif()
