# The stand-in has the driver's file name, in a folder of its own, and is never installed.
set(stand_in_folder ${CMAKE_CURRENT_BINARY_DIR}/stand-in)
file(GLOB stand_in_sources CONFIGURE_DEPENDS cuda/stand_in_*.c)
add_library(ss_stand_in SHARED ${stand_in_sources} cuda/host_kernels.cpp)
set_target_properties(ss_stand_in PROPERTIES
    OUTPUT_NAME cuda SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${stand_in_folder})
pkg_check_modules(STAND_IN REQUIRED IMPORTED_TARGET glib-2.0 gl)
target_link_libraries(ss_stand_in PRIVATE PkgConfig::STAND_IN)
target_include_directories(ss_stand_in SYSTEM PUBLIC ${SS_CUDA_HEADERS})
target_compile_options(ss_stand_in PRIVATE -O2 -DSS_QUICK_TO_COMPILE)
target_compile_definitions(ss_stand_in PUBLIC SS_CUDA_OUTPUT="${SS_CUDA_OUTPUT}")

ss_add_test(cuda/test_stand_in.c LABELS cuda)
target_link_libraries(test_stand_in PRIVATE ss_stand_in)

ss_add_test(cuda/test_card.c ON_SCREEN LABELS cuda)
target_compile_definitions(test_card PRIVATE SS_STAND_IN_FOLDER="${stand_in_folder}")
add_dependencies(test_card ss_stand_in)

ss_add_test(cuda/test_binaries.c LABELS cuda)
list(JOIN SS_CUDA_ARCHITECTURES "," architectures)
target_compile_definitions(test_binaries PRIVATE
    SS_CUDA_OUTPUT="${SS_CUDA_OUTPUT}" SS_CUDA_ARCHITECTURES="${architectures}")
