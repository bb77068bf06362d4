cmake_minimum_required(VERSION 3.25)
project(scenespace VERSION 0.1.0 LANGUAGES C CXX)

option(SS_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
option(SS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(CTest)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wdouble-promotion -Wformat-security -Wvla
    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
    # Trailing members of an initialiser are zero on purpose, and vectors never cross a call.
    -Wno-missing-field-initializers -Wno-psabi -fno-math-errno)
if(SS_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
endif()
if(SS_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=address,undefined)
endif()
add_compile_definitions(_GNU_SOURCE GETTEXT_PACKAGE="scenespace" SS_VERSION="${PROJECT_VERSION}")
add_link_options(LINKER:--as-needed)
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
