# SPDX-License-Identifier: GPL-3.0-or-later
# Removes an installed gr-fading: cmake -P <prefix>/share/gr-fading/Uninstall.cmake

if(NOT MANIFEST)
    set(MANIFEST ${CMAKE_CURRENT_LIST_DIR}/install_manifest.txt)
endif()
if(NOT EXISTS ${MANIFEST})
    message(FATAL_ERROR "Nothing is installed: ${MANIFEST} does not exist")
endif()

file(STRINGS ${MANIFEST} files ENCODING UTF-8)
list(TRANSFORM files PREPEND "$ENV{DESTDIR}")
foreach(installed IN LISTS files)
    cmake_path(GET installed PARENT_PATH directory)
    cmake_path(GET installed STEM stem)
    file(GLOB bytecode "${directory}/__pycache__/${stem}.*.pyc")
    execute_process(COMMAND rm -f -- ${installed} ${bytecode} COMMAND_ERROR_IS_FATAL ANY)
    # Only the project's own directories go, and only once they are empty.
    if(directory MATCHES "/(gr-|gnuradio-)?fading(/[^/]+)?(/[^/]+)?(/[^/]+)?$")
        list(APPEND directories ${directory} ${directory}/__pycache__)
    endif()
endforeach()
list(REMOVE_DUPLICATES directories)
list(SORT directories ORDER DESCENDING)
execute_process(COMMAND rmdir -- ${directories} ERROR_QUIET)
list(LENGTH files count)
message(STATUS "Removed ${count} files of gr-fading")
