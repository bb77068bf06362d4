# Builds the fat binary and adds the CUDA device to ss_kernels. nvcc's own files stay in
# SS_CUDA_OUTPUT, where the tests read them.
set(SS_CUDA_OUTPUT ${PROJECT_BINARY_DIR}/cuda CACHE INTERNAL "")
file(MAKE_DIRECTORY ${SS_CUDA_OUTPUT})

# Machine code runs on later cards of the same major version; PTX covers the rest.
execute_process(COMMAND ${SS_NVCC} --list-gpu-code OUTPUT_VARIABLE known)
set(architectures "")
foreach(architecture 75 80 90 100 120)
    if(known MATCHES "sm_${architecture}\n")
        list(APPEND architectures ${architecture})
    endif()
endforeach()
set(SS_CUDA_ARCHITECTURES "${architectures}" CACHE INTERNAL "")

# One PTX for all of them: the kernels use nothing newer than sm_75.
set(ptx ${SS_CUDA_OUTPUT}/kernels.ptx)
add_custom_command(OUTPUT ${ptx} DEPENDS cuda/entry_points.cu DEPFILE ${ptx}.d VERBATIM
    COMMAND ${SS_NVCC} -ptx -arch=compute_75 -std=c++17 -ftz=true
            $<$<BOOL:${SS_WARNINGS_AS_ERRORS}>:-Werror=all-warnings> -I${PROJECT_SOURCE_DIR}
            -MD -MF ${ptx}.d -o ${ptx} ${CMAKE_CURRENT_SOURCE_DIR}/cuda/entry_points.cu
    COMMAND_EXPAND_LISTS)

set(images --image3=kind=ptx,sm=75,file=${ptx})
set(cubins "")
foreach(architecture IN LISTS architectures)
    set(stem ${SS_CUDA_OUTPUT}/sm_${architecture})
    add_custom_command(OUTPUT ${stem}.cubin BYPRODUCTS ${stem}.log DEPENDS ${ptx} VERBATIM
        COMMAND sh -c "\"$0\" -v -arch=sm_${architecture} \"$1\" -o \"$2.cubin\" 2>\"$2.log\" || ! cat \"$2.log\""
                ${SS_CUDA_TOOLS}/ptxas ${ptx} ${stem})
    list(APPEND cubins ${stem}.cubin)
    list(APPEND images --image3=kind=elf,sm=${architecture},file=${stem}.cubin)
endforeach()

set(fat_binary ${SS_CUDA_OUTPUT}/kernels.fatbin)
add_custom_command(OUTPUT ${fat_binary} DEPENDS ${cubins} VERBATIM
    COMMAND ${SS_CUDA_TOOLS}/fatbinary --64 --create=${fat_binary} ${images})

target_sources(ss_kernels PRIVATE cuda/card.c cuda/driver.c cuda/graphs.c cuda/interop.c cuda/memory.c ${fat_binary})
set_source_files_properties(cuda/card.c PROPERTIES
    OBJECT_DEPENDS ${fat_binary} COMPILE_DEFINITIONS SS_FAT_BINARY="${fat_binary}")
target_include_directories(ss_kernels SYSTEM PRIVATE ${SS_CUDA_HEADERS})
target_link_libraries(ss_kernels PRIVATE ${CMAKE_DL_LIBS})
