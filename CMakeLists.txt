cmake_minimum_required(VERSION 3.25)
project(scenespace VERSION 0.1.0 LANGUAGES C CXX)

option(SS_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(SS_CUDA "Build the CUDA device if the toolkit is there" ON)
option(SS_ALL_SETS "Build the kernels for SSE2 and AVX-512 as well as AVX2" ON)
option(SS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_program(SS_CCACHE ccache)
if(SS_CCACHE AND NOT CMAKE_C_COMPILER_LAUNCHER)
    set(CMAKE_C_COMPILER_LAUNCHER ${SS_CCACHE})
    set(CMAKE_CXX_COMPILER_LAUNCHER ${SS_CCACHE})
endif()

# GNU ld takes several times as long over the dozens of test programs.
include(CheckLinkerFlag)
check_linker_flag(C -fuse-ld=gold SS_HAS_GOLD)
if(SS_HAS_GOLD)
    add_link_options(-fuse-ld=gold)
endif()

include(GNUInstallDirs)
include(CTest)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
if(SS_CUDA)
    include(cmake/find_cuda.cmake)
    message(NOTICE "Building ${SS_CUDA_VERDICT}")
endif()

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wdouble-promotion -Wformat-security -Wvla
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
    # Trailing members of an initialiser are zero on purpose, and vectors never cross a call.
    -Wno-missing-field-initializers -Wno-psabi -fno-math-errno)
if(CMAKE_C_COMPILER_ID STREQUAL Clang)
    # Masks of one lane are joined as wider ones are, and Clang 14 takes a g_autoptr guard for unused.
    add_compile_options(-Wno-bitwise-instead-of-logical -Wno-unused-variable)
endif()
if(SS_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
endif()
if(SS_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
    # GLib's convention casts any free function to GDestroyNotify, which Clang 17 and later would report.
    add_compile_options(-fno-sanitize=function)
    add_compile_definitions(SS_QUICK_TO_COMPILE)
    add_link_options(-fsanitize=address,undefined)
endif()
add_compile_definitions(_GNU_SOURCE GETTEXT_PACKAGE="scenespace" SS_VERSION="${PROJECT_VERSION}")
add_link_options(LINKER:--as-needed,-z,relro,-z,now)
include(CheckPIESupported)
check_pie_supported()
include_directories(${PROJECT_SOURCE_DIR})

include(cmake/resources.cmake)
add_custom_target(check_rooms ALL VERBATIM
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${PROJECT_SOURCE_DIR}/cmake/check_rooms.cmake)

add_subdirectory(assets)
add_subdirectory(kernels)
add_subdirectory(engine)
add_subdirectory(render)
add_subdirectory(ui)
add_subdirectory(app)
if(NOT SS_SANITIZE)
    add_subdirectory(packaging)
endif()
if(BUILD_TESTING)
    add_subdirectory(tests)
endif()
