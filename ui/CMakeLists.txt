pkg_check_modules(GTK REQUIRED IMPORTED_TARGET gtk4>=4.8 libadwaita-1>=1.2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE templates CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.ui)
add_library(ss_ui STATIC ${sources})
target_link_libraries(ss_ui PUBLIC ss_render PkgConfig::GTK)
# The oldest releases that we support decide what is deprecated.
target_compile_definitions(ss_ui PUBLIC GDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8 ADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2)
ss_compile_in(ss_ui templates ${templates})
target_compile_options(ss_ui PRIVATE $<$<CONFIG:Release>:-O1>)
# Parsing GTK is most of the compile time.
target_precompile_headers(ss_ui PRIVATE <adwaita.h>)
