file(GLOB shaders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} shaders/*)
add_library(ss_assets INTERFACE)
ss_compile_in(ss_assets assets demo-scene.json style.css ${shaders})
