pkg_check_modules(GL REQUIRED IMPORTED_TARGET glew gl graphene-1.0 sdl2>=2.0.22)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(ss_render STATIC ${sources})
target_link_libraries(ss_render PUBLIC ss_engine PkgConfig::GL)
