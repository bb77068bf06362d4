pkg_check_modules(PLAYER REQUIRED IMPORTED_TARGET glfw3>=3.3 pangocairo)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(scenespace ${sources})
target_link_libraries(scenespace PRIVATE ss_ui PkgConfig::PLAYER)
set_target_properties(scenespace PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

install(TARGETS scenespace)
