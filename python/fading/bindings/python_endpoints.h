// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The emulator's endpoints and its format of tags, where Python provides them. The objects are
// those of emulator/bridge.py. Their exceptions pass through the loop as they are.

#include "emulator/zmq_connection.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace gr::fading::emulator {

namespace py = pybind11;

//! A Python object that any thread may call, copy and drop.
class python_handle
{
public:
    explicit python_handle(py::object target)
        : d_target(new py::object(std::move(target)), [](py::object* held) {
              const py::gil_scoped_acquire gil;
              delete held;
          })
    {
    }

    template <class Function>
    auto use(Function function) const
    {
        const py::gil_scoped_acquire gil;
        return function(*d_target);
    }

    template <class... Arguments>
    void operator()(const Arguments&... arguments) const
    {
        use([&](py::handle target) { target(arguments...); });
    }

private:
    std::shared_ptr<py::object> d_target;
};

using python_tag = std::tuple<sample_count, pmt::pmt_t, pmt::pmt_t, pmt::pmt_t>;
using python_samples = py::array_t<sample, py::array::c_style | py::array::forcecast>;

//! One row, which shares the piece's memory and cannot be changed.
inline py::array_t<sample> as_array(const piece& samples)
{
    const py::capsule owner(new piece(samples),
                            [](void* held) { delete static_cast<piece*>(held); });
    py::array_t<sample> made(
        { py::ssize_t(1), py::ssize_t(samples.count) }, samples.data.get(), owner);
    made.attr("setflags")(py::arg("write") = false);
    return made;
}

inline std::vector<python_tag> tags_of(const chunk& given)
{
    std::vector<python_tag> tags;
    for (const tag& each : given.tags)
        tags.emplace_back(each.offset, each.key, each.value, each.source);
    return tags;
}

inline chunk as_chunk(py::handle given)
{
    const auto [samples, tags, gap] =
        given.cast<std::tuple<python_samples, std::vector<python_tag>, sample_count>>();
    chunk made{ copy_of(samples.data(), samples.size()), {}, gap };
    for (const auto& [offset, key, value, source] : tags)
        made.tags.push_back({ offset, key, value, source });
    return made;
}

class python_tag_format final : public tag_format
{
public:
    explicit python_tag_format(py::object target) : d_target(std::move(target)) {}

    chunk unpack(std::string_view message) override
    {
        return d_target.use([&](py::handle target) {
            try {
                return as_chunk(
                    target.attr("unpack")(py::bytes(message.data(), message.size())));
            } catch (const py::error_already_set& error) {
                if (!error.matches(PyExc_ValueError))
                    throw;
                throw std::invalid_argument(py::str(error.value()));
            }
        });
    }

    std::string pack(const chunk& given, sample_count first) override
    {
        return d_target.use([&](py::handle target) {
            return target.attr("pack")(as_array(given.samples), tags_of(given), first)
                .cast<std::string>();
        });
    }

private:
    python_handle d_target;
};

template <class Base>
class python_endpoint : public Base
{
public:
    explicit python_endpoint(py::object target)
        : d_target(target), d_description(py::str(target.attr("description")))
    {
    }

    void poll(const wait_set&) override { call<void>("poll"); }
    bool is_present() const override { return true; } // a device that goes has failed
    int departures() const override { return 0; }
    std::string description() const override { return d_description; }

protected:
    template <class Result, class... Arguments>
    Result call(const char* method, const Arguments&... arguments)
    {
        return d_target.use([&](py::handle target) {
            return py::object(target.attr(method)(arguments...)).cast<Result>();
        });
    }

    template <class... Arguments>
    void add_waits(wait_set& waits, const Arguments&... arguments)
    {
        using descriptors = std::vector<std::pair<int, short>>;
        const auto wanted = call<std::optional<descriptors>>("prepare", arguments...);
        if (!wanted)
            return waits.cancel_sleep();
        for (const auto& [descriptor, events] : *wanted)
            waits.add(descriptor, events);
    }

    python_handle d_target;

private:
    std::string d_description;
};

class python_inlet final : public python_endpoint<inlet>
{
public:
    using python_endpoint::python_endpoint;

    void prepare(wait_set& waits, bool is_wanted) override { add_waits(waits, is_wanted); }
    std::optional<chunk> read() override
    {
        return d_target.use([](py::handle target) {
            const py::object found = target.attr("read")();
            return found.is_none() ? std::optional<chunk>() : as_chunk(found);
        });
    }
};

class python_outlet final : public python_endpoint<outlet>
{
public:
    using python_endpoint::python_endpoint;

    void prepare(wait_set& waits, bool) override { add_waits(waits); }
    sample_count capacity() override { return call<sample_count>("room"); }
    bool write(const chunk& given) override
    {
        return d_target.use([&](py::handle target) {
            return target.attr("write")(as_array(given.samples), tags_of(given)).cast<bool>();
        });
    }
};

} // namespace gr::fading::emulator
