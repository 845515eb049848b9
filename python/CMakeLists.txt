# SPDX-License-Identifier: GPL-3.0-or-later

# The build tree is laid out like a prefix, with links to the sources: put its python/
# on PYTHONPATH and edits take effect at once.
set(built_package ${PROJECT_BINARY_DIR}/python/gnuradio/fading)
file(MAKE_DIRECTORY ${built_package})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/fading fading/*)
list(REMOVE_ITEM entries bindings __pycache__)
file(GLOB links ${built_package}/*)
foreach(link IN LISTS links)
    if(NOT EXISTS ${link}) # its source has moved
        file(REMOVE ${link})
    endif()
endforeach()
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/fading/${entry} ${built_package}/${entry}
         SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/grc ${PROJECT_BINARY_DIR}/python/grc-blocks SYMBOLIC)
install(DIRECTORY fading/ DESTINATION ${FADING_PACKAGE_DIR}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
# Users cannot write to a system prefix, so Python would compile the package at every start.
# pip and dpkg do this themselves; Uninstall.cmake finds the bytecode by its sources' names.
if(NOT SKBUILD)
    install(CODE "
        set(package \"${FADING_PACKAGE_DIR}\")
        cmake_path(ABSOLUTE_PATH package BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
        get_filename_component(package \"\${package}\" ABSOLUTE) # the prefix may be relative
        execute_process(COMMAND \"${Python_EXECUTABLE}\" -I -B -m compileall -q -f
                                -d \"\${package}\" \"\$ENV{DESTDIR}\${package}\"
                        COMMAND_ERROR_IS_FATAL ANY)
    " COMPONENT bytecode)
endif()

installed_path_from(${FADING_PACKAGE_DIR} ${FADING_LIB_DIR} package_to_lib)
foreach(name kernel blocks emulator)
    pybind11_add_module(_${name} NO_EXTRAS fading/bindings/${name}_module.cc)
    target_include_directories(_${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib)
    target_link_libraries(_${name} PRIVATE gnuradio-fading)
    target_compile_definitions(_${name} PRIVATE FADING_VERSION="${PROJECT_VERSION}")
    target_compile_options(_${name} PRIVATE -O1) # glue: build time matters more
    set_target_properties(_${name} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${built_package}
        INSTALL_RPATH "$ORIGIN/${package_to_lib}" INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS _${name} DESTINATION ${FADING_PACKAGE_DIR})
endforeach()
target_link_libraries(_emulator PRIVATE fading-emulator)

set(interpreter ${Python_EXECUTABLE})
set(bin_to_site ../python)
configure_file(gr_fading.in ${PROJECT_BINARY_DIR}/bin/gr_fading @ONLY)
if(SKBUILD)
    set(interpreter python) # pip writes the real one
    set(bin_to_site ../lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages)
else()
    installed_path_from(${FADING_BIN_DIR} ${FADING_SITE_DIR} bin_to_site)
endif()
configure_file(gr_fading.in to_install/gr_fading @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/to_install/gr_fading DESTINATION ${FADING_BIN_DIR})
