// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <mutex>
#include <shared_mutex>

namespace gr::fading {

//! Owns a Python object that a block's thread calls, so that a flowgraph may outlive every
//! Python name for its block.
class python_object
{
public:
    explicit python_object(pybind11::object target) : d_target(target.release()) {}
    python_object(const python_object&) = delete;

    ~python_object()
    {
        if (!s_closed) {
            const pybind11::gil_scoped_acquire gil;
            d_target.dec_ref();
        }
    }

    //! Calls `function` with the object, unless the interpreter is ending.
    template <class Function>
    void use(Function function) const
    {
        const std::shared_lock in_progress(s_calls);
        if (s_closed)
            return;
        const pybind11::gil_scoped_acquire gil;
        try {
            function(d_target);
        } catch (const pybind11::error_already_set& error) {
            throw std::runtime_error(pybind11::str(error.value()));
        }
    }

    //! Ends all calls before the interpreter does: it kills a thread that asks for the
    //! GIL after that, and a flowgraph may still be running.
    static void close_all()
    {
        s_closed = true;
        const std::unique_lock wait_for_calls(s_calls);
    }

private:
    static inline std::atomic<bool> s_closed{ false };
    static inline std::shared_mutex s_calls;
    pybind11::handle d_target;
};

} // namespace gr::fading
