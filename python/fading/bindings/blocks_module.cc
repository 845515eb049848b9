// SPDX-License-Identifier: GPL-3.0-or-later
#include "python_analyser.h"

#include <gnuradio/fading/audio_channel.h>
#include <gnuradio/fading/fading_source.h>
#include <gnuradio/fading/flat_channel.h>
#include <gnuradio/fading/mimo_channel.h>
#include <gnuradio/fading/multipath_channel.h>
#include <pybind11/complex.h>

namespace py = pybind11;
using namespace gr::fading;

namespace {

using without_gil = py::call_guard<py::gil_scoped_release>;
using profiles_by_name = std::map<std::string, std::shared_ptr<kernel::profile>>;

block_options make_options(const kernel::layout& shape,
                           const kernel::change& initial,
                           bool follow_rx_tags,
                           bool move_tags,
                           const profiles_by_name& profiles,
                           const profiles_by_name& scalable_profiles,
                           const std::map<std::string, kernel::mixing>& correlations)
{
    block_options options;
    options.shape = shape;
    options.initial = initial;
    options.follow_rx_tags = follow_rx_tags;
    options.move_tags = move_tags;
    options.named.profiles.insert(profiles.begin(), profiles.end());
    options.named.scalable_profiles.insert(scalable_profiles.begin(), scalable_profiles.end());
    for (const auto& [name, root] : correlations)
        options.named.correlations[name] = std::make_shared<kernel::mixing>(root);
    return options;
}

template <class Block>
void bind_channel(py::module_& module, const char* name)
{
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>(
        module, name)
        .def(py::init(&Block::make))
        .def("_kernel_channel", [](Block& self) { return self.channel(); })
        .def("_refuse", [](Block& self, const std::string& cause) { self.refuse(cause); })
        .def("_refusals", [](Block& self) { return self.refusals(); })
        .def("_last_refusal", [](Block& self) { return self.last_refusal(); });
}

void bind_probe(py::module_& module)
{
    py::class_<probe, gr::block, gr::basic_block, probe::sptr>(module, "probe")
        .def(py::init([](const std::string& name,
                         const std::vector<int>& output_lengths,
                         py::object target) {
            return probe::make(name, output_lengths, std::make_shared<python_analyser>(target));
        }))
        .def(
            "_set_pace",
            [](probe& self, std::uint64_t decimation, int batch) {
                self.set_pace(decimation, batch);
            },
            without_gil())
        .def("_flush", [](probe& self) { self.flush(); }, without_gil());
    py::module_::import("atexit").attr("register")(
        py::cpp_function(&python_analyser::close_all, without_gil()));
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    py::module_::import("gnuradio.gr"); // it registers the base classes
    py::class_<block_options>(module, "Options").def(py::init(&make_options));
    bind_channel<fading_source>(module, "fading_source");
    bind_channel<flat_channel>(module, "flat_channel");
    bind_channel<multipath_channel>(module, "multipath_channel");
    bind_channel<mimo_channel>(module, "mimo_channel");
    bind_channel<audio_channel>(module, "audio_channel");
    bind_probe(module);
}
