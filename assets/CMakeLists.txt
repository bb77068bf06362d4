file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} shaders/* icons/*)
add_library(ss_assets INTERFACE)
ss_compile_in(ss_assets assets demo-scene.json style.css ${files})
