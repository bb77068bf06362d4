pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET gio-2.0>=2.74 json-glib-1.0)
pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET
    libavformat>=59.27 libavcodec libavfilter libavutil libswscale libswresample)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl>=7.85)
pkg_check_modules(PANGO REQUIRED IMPORTED_TARGET pangocairo)
pkg_check_modules(LCMS REQUIRED IMPORTED_TARGET lcms2)
pkg_check_modules(OPENEXR REQUIRED IMPORTED_TARGET OpenEXR>=3.1)
find_package(Ceres 2.1 REQUIRED)

# Debian ships OpenCV's CMake files only in the package that pulls in every module.
find_path(OPENCV_HEADERS opencv2/calib3d.hpp PATH_SUFFIXES opencv4 REQUIRED)
foreach(module core imgproc video calib3d)
    find_library(OPENCV_${module} opencv_${module} REQUIRED)
    list(APPEND opencv_libraries ${OPENCV_${module}})
endforeach()

add_library(ss_solvers STATIC base/grid_filters.cpp solve/vision.cpp solve/bundle.cpp)
target_include_directories(ss_solvers SYSTEM PRIVATE ${OPENCV_HEADERS})
target_link_libraries(ss_solvers PRIVATE ${opencv_libraries} Ceres::ceres)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(ss_engine STATIC ${sources})
target_link_libraries(ss_engine
    PUBLIC ss_assets ss_kernels PkgConfig::GLIB PkgConfig::FFMPEG
    PRIVATE ss_solvers PkgConfig::ZSTD PkgConfig::CURL PkgConfig::PANGO PkgConfig::LCMS PkgConfig::OPENEXR)
# Parsing these is most of the compile time.
target_precompile_headers(ss_engine PRIVATE <gio/gio.h> <libavformat/avformat.h> <math.h>)
