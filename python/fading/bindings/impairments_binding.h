// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The part of the kernel's module that holds a radio's own faults.

#include <gnuradio/fading/kernel/impairments.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace gr::fading {

using sample_rows = pybind11::array_t<kernel::sample, pybind11::array::c_style>;

//! A row with space to spare for each antenna, the outputs in each, and where `marks` come out.
inline std::tuple<sample_rows, std::int64_t, std::vector<std::int64_t>>
impair_rows(kernel::impairments& unit, const sample_rows& in, std::vector<std::int64_t> marks)
{
    if (in.ndim() != 2 || in.shape(0) != unit.layout().antennas)
        throw pybind11::value_error("a buffer needs a row for each antenna");
    const pybind11::ssize_t count = in.shape(1), capacity = unit.most_outputs(count);
    sample_rows out({ in.shape(0), capacity });
    std::vector<const kernel::sample*> from;
    std::vector<kernel::sample*> to;
    for (pybind11::ssize_t antenna = 0; antenna < in.shape(0); ++antenna) {
        from.push_back(in.data() + antenna * count);
        to.push_back(out.mutable_data() + antenna * capacity);
    }
    std::optional<pybind11::gil_scoped_release> released(std::in_place);
    const std::int64_t made = unit.process(from.data(), count, to.data(), &marks);
    released.reset();
    return { out, made, marks };
}

inline void bind_impairments(pybind11::module_& module)
{
    namespace py = pybind11;
    using without_gil = py::call_guard<py::gil_scoped_release>;
    using kernel::impairments;

    using layout = kernel::impairment_layout;
    py::class_<layout>(module, "ImpairmentLayout")
        .def(py::init<>())
        .def_readwrite("samp_rate", &layout::samp_rate)
        .def_readwrite("antennas", &layout::antennas)
        .def_readwrite("audio", &layout::audio)
        .def_readwrite("bandwidth_hz", &layout::bandwidth_hz)
        .def_readwrite("seed", &layout::seed)
        .def_readwrite("phase_noise_filters", &layout::phase_noise_filters)
        .def_readwrite("transmits", &layout::transmits)
        .def_readwrite("is_causal", &layout::is_causal);
    using change = kernel::impairment_change;
    py::class_<change>(module, "ImpairmentChange")
        .def(py::init<>())
        .def_readwrite("clock_offset_ppm", &change::clock_offset_ppm)
        .def_readwrite("carrier_hz", &change::carrier_hz)
        .def_readwrite("impulses_per_s", &change::impulses_per_s)
        .def_readwrite("impulse_s", &change::impulse_s)
        .def_readwrite("impulse_db", &change::impulse_db)
        .def_readwrite("ramp_s", &change::ramp_s)
        .def_readwrite("at_sample", &change::at_sample);
    using readings = kernel::impairment_readings;
    py::class_<readings>(module, "ImpairmentReadings")
        .def_readonly("inputs", &readings::inputs)
        .def_readonly("outputs", &readings::outputs)
        .def_readonly("impulses", &readings::impulses)
        .def_readonly("clock_offset_ppm", &readings::clock_offset_ppm)
        .def_readonly("lookahead", &readings::lookahead);
    py::class_<impairments, std::shared_ptr<impairments>>(module, "Impairments")
        .def(py::init<const layout&, const change&>())
        .def("save", [](const impairments& self) { return py::bytes(self.save().bytes); })
        .def("set_streams", &impairments::set_streams)
        .def("check", &impairments::check, without_gil())
        .def("configure", &impairments::configure, without_gil())
        .def("settings", &impairments::settings, without_gil())
        .def("readings", &impairments::readings, without_gil())
        .def("process", &impair_rows);
    module.def("restore_impairments", [](const py::bytes& bytes) {
        return std::make_shared<impairments>(kernel::snapshot{ bytes, {} });
    });
}

} // namespace gr::fading
