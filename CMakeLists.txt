# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.20)

file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pyproject.toml)
project(gr-fading VERSION ${version} LANGUAGES C CXX)

option(FADING_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${FADING_WERROR}>:-Werror>)

include(cmake/FindDependencies.cmake)
include(cmake/CheckPythonAbi.cmake)
include(cmake/InstallPaths.cmake)

add_subdirectory(lib)
add_subdirectory(python)

file(GLOB definitions CONFIGURE_DEPENDS grc/*.block.yml)
install(FILES ${definitions} DESTINATION ${FADING_DATA_DIR}/gnuradio/grc/blocks)
install(DIRECTORY examples/ DESTINATION ${FADING_DATA_DIR}/gnuradio/examples/fading
        PATTERN "__pycache__" EXCLUDE)

if(NOT SKBUILD)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench EXCLUDE_FROM_ALL)
    include(cmake/Package.cmake)
endif()
