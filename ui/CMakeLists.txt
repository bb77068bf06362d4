pkg_check_modules(GTK REQUIRED IMPORTED_TARGET gtk4>=4.8 libadwaita-1>=1.2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE templates CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.ui)
add_library(ss_ui STATIC ${sources})
target_link_libraries(ss_ui PUBLIC ss_render PkgConfig::GTK)
ss_compile_in(ss_ui templates ${templates})
