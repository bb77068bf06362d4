find_program(COMPILE_RESOURCES glib-compile-resources REQUIRED)
pkg_check_modules(GIO REQUIRED IMPORTED_TARGET gio-2.0)

# Compiles files of the current folder into whatever links `target`, under /org/scenespace.
function(ss_compile_in target name)
    list(JOIN ARGN "</file><file>" files)
    set(index ${CMAKE_CURRENT_BINARY_DIR}/${name}.xml)
    file(CONFIGURE OUTPUT ${index} CONTENT
        "<gresources><gresource prefix='/org/scenespace'><file>${files}</file></gresource></gresources>")
    add_custom_command(OUTPUT ${name}.c DEPENDS ${index} ${ARGN} VERBATIM
        COMMAND ${COMPILE_RESOURCES} --generate-source --sourcedir=${CMAKE_CURRENT_SOURCE_DIR}
                --target=${name}.c ${index})
    # An object library, because nothing refers to the constructor that registers the files.
    add_library(ss_${name}_data OBJECT ${name}.c)
    target_compile_options(ss_${name}_data PRIVATE -w)
    target_link_libraries(ss_${name}_data PRIVATE PkgConfig::GIO)
    target_link_libraries(${target} INTERFACE $<TARGET_OBJECTS:ss_${name}_data>)
    add_dependencies(${target} ss_${name}_data)
endfunction()
