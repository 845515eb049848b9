# SPDX-License-Identifier: GPL-3.0-or-later
option(FADING_BENCH "Build the benchmarks, which need IT++" OFF)
if(NOT FADING_BENCH)
    return()
endif()
pkg_check_modules(itpp IMPORTED_TARGET itpp)
if(NOT itpp_FOUND)
    return()
endif()

pybind11_add_module(fading_timers NO_EXTRAS native/timers.cc)
target_link_libraries(fading_timers PRIVATE gnuradio-fading PkgConfig::itpp)
set_target_properties(fading_timers PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)

add_executable(fading-structures native/structures.cc)
target_link_libraries(fading-structures PRIVATE fading-kernel Volk::volk)

add_executable(fading-forwarder native/forwarder.cc)
target_link_libraries(fading-forwarder PRIVATE PkgConfig::zmq)
set_target_properties(fading-structures fading-forwarder PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_custom_target(benchmarks DEPENDS fading_timers fading-structures fading-forwarder)
