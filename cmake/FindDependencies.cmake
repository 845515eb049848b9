# SPDX-License-Identifier: GPL-3.0-or-later

# GNU Radio's own search for Python trusts the path of the machine it was built on, and
# its test support needs Boost.Test. Neither is used here.
set(ENABLE_PYTHON OFF CACHE INTERNAL "")
set(ENABLE_TESTING OFF CACHE INTERNAL "")
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(hwy 1.0 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq>=4.3)
find_library(fftw_threads fftw3f_threads HINTS ${fftw_LIBRARY_DIRS} REQUIRED)

# The python3 on PATH is often not the one that GNU Radio was built for.
if(Python_EXECUTABLE OR PYTHON_EXECUTABLE)
    set(interpreters ${Python_EXECUTABLE} ${PYTHON_EXECUTABLE})
    list(GET interpreters 0 interpreters)
else()
    cmake_path(CONVERT "$ENV{PATH}" TO_CMAKE_PATH_LIST interpreters)
    list(APPEND interpreters /usr/bin)
    list(TRANSFORM interpreters APPEND /python3)
endif()

foreach(interpreter IN LISTS interpreters)
    # -E undoes pip's build isolation, which hides the system's packages.
    foreach(flag -B -BE)
        if(NOT gr_extension)
            execute_process(
                COMMAND ${interpreter} ${flag} -c
                        "from gnuradio.gr import gr_python; print(gr_python.__file__)"
                OUTPUT_VARIABLE gr_extension OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
            set(Python_EXECUTABLE ${interpreter})
        endif()
    endforeach()
endforeach()
if(NOT gr_extension)
    list(JOIN interpreters ", " interpreters)
    message(FATAL_ERROR
        "No interpreter can import gnuradio.gr (tried ${interpreters}). Pass GNU Radio's "
        "as -DPython_EXECUTABLE=...; with pip, use a venv made by that interpreter with "
        "--system-site-packages.")
endif()

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
