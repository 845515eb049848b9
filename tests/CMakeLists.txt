# SPDX-License-Identifier: GPL-3.0-or-later
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_executable(fading-allocations native/allocations.cc)
target_link_libraries(fading-allocations gnuradio-fading gnuradio::gnuradio-blocks)

add_executable(fading-agreement native/agreement.cc)
target_link_libraries(fading-agreement gnuradio-fading)

# In a folder of its own, from which the tests load it and no other SoapySDR driver.
find_package(SoapySDR CONFIG QUIET)
if(SoapySDR_FOUND)
    add_library(fading-mock-radio MODULE native/mock_radio.cc)
    target_link_libraries(fading-mock-radio SoapySDR)
    set_target_properties(fading-mock-radio PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/mock-radio)
endif()

# These take a while to compile, so only `make native-tests` builds them.
foreach(sanitizer address,undefined,float-cast-overflow thread)
    string(REGEX MATCH "^[a-z]+" name ${sanitizer})
    add_kernel(fading-kernel-${name} EXCLUDE_FROM_ALL)
    target_compile_options(fading-kernel-${name} PUBLIC
        -O1 -g1 -fsanitize=${sanitizer} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
    target_link_options(fading-kernel-${name} PUBLIC -fsanitize=${sanitizer})
    add_executable(fading-stress-${name} EXCLUDE_FROM_ALL native/stress.cc)
    target_link_libraries(fading-stress-${name} fading-kernel-${name})

    # The whole library around that kernel, which `./run soak` loads in place of the usual one.
    get_target_property(block_sources gnuradio-fading SOURCES)
    list(TRANSFORM block_sources PREPEND ${PROJECT_SOURCE_DIR}/lib/)
    get_target_property(soversion gnuradio-fading SOVERSION)
    add_library(gnuradio-fading-${name} SHARED EXCLUDE_FROM_ALL ${block_sources})
    target_link_libraries(gnuradio-fading-${name} gnuradio::gnuradio-runtime fading-kernel-${name})
    set_target_properties(gnuradio-fading-${name} PROPERTIES
        OUTPUT_NAME gnuradio-fading SOVERSION ${soversion} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/sanitized/${name})
endforeach()
add_custom_target(native-tests DEPENDS fading-stress-address fading-stress-thread)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(module IN LISTS modules)
    cmake_path(REMOVE_EXTENSION module OUTPUT_VARIABLE name)
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -m pytest tests/${module}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endforeach()
