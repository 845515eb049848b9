# SPDX-License-Identifier: GPL-3.0-or-later

# A function, so that the tests can build the same kernel under the sanitizers.
function(add_kernel target)
    set(here ${PROJECT_SOURCE_DIR}/lib)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${here}/kernel/*.cc)
    add_library(${target} OBJECT ${ARGN} ${sources})
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include ${here})
    target_link_libraries(${target} PUBLIC hwy::hwy ${fftw_threads} PkgConfig::fftw
                                           Threads::Threads)
    # Most files are short, and their headers take longer to compile than they do.
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 14)
    set_source_files_properties(${here}/kernel/loops/routines_plain.cc
        ${here}/kernel/loops/routines_vector.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    # Without contraction, a sample's rounding cannot depend on which loop made it.
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno
                                             $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
endfunction()

add_kernel(fading-kernel)

add_library(gnuradio-fading SHARED
    audio_channel.cc channel_block_impl.cc command.cc fading_source.cc flat_channel.cc
    impairments.cc mimo_channel.cc multipath_channel.cc pmt_values.cc probe.cc refusal_log.cc)
target_link_libraries(gnuradio-fading PUBLIC gnuradio::gnuradio-runtime PRIVATE fading-kernel)
set_target_properties(gnuradio-fading PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(gnuradio-fading PUBLIC cxx_std_17)
target_include_directories(gnuradio-fading PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(gnuradio-fading PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS gnuradio-fading EXPORT gnuradio-fadingTargets DESTINATION ${FADING_LIB_DIR})

# The emulator's loop is part of its Python module, so that only the emulator needs ZeroMQ.
file(GLOB sources CONFIGURE_DEPENDS emulator/*.cc)
add_library(fading-emulator STATIC ${sources} kernel/support/worker_pool.cc)
target_include_directories(fading-emulator PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(fading-emulator PUBLIC gnuradio-fading PkgConfig::zmq Threads::Threads)
set_target_properties(fading-emulator PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

if(NOT SKBUILD)
    set_target_properties(gnuradio-fading PROPERTIES
        VERSION ${PROJECT_VERSION}
        # The structs grow with each new setting, so a program must be compiled again.
        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
    include(CMakePackageConfigHelpers)
    write_basic_package_version_file(gnuradio-fadingConfigVersion.cmake
                                     COMPATIBILITY SameMajorVersion)
    set(config_dir ${FADING_LIB_DIR}/cmake/gnuradio-fading)
    install(EXPORT gnuradio-fadingTargets NAMESPACE gnuradio:: DESTINATION ${config_dir})
    install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-fadingConfig.cmake
                  ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-fadingConfigVersion.cmake
            DESTINATION ${config_dir})
    install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
endif()
