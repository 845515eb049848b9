// SPDX-License-Identifier: GPL-3.0-or-later
#include "command.h"
#include "pmt_values.h"
#include "python_object.h"

#include <gnuradio/fading/audio_channel.h>
#include <gnuradio/fading/fading_source.h>
#include <gnuradio/fading/flat_channel.h>
#include <gnuradio/fading/impairments.h>
#include <gnuradio/fading/mimo_channel.h>
#include <gnuradio/fading/multipath_channel.h>
#include <gnuradio/fading/probe.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::fading;

namespace {

using without_gil = py::call_guard<py::gil_scoped_release>;
using profiles_by_name = std::map<std::string, std::shared_ptr<kernel::profile>>;

class python_analyser final : public analyser
{
public:
    explicit python_analyser(py::object target) : d_target(std::move(target)) {}

    std::optional<pace> new_pace() override
    {
        std::optional<pace> wanted;
        d_target.use([&](py::handle target) {
            if (const py::object found = target.attr("new_pace")(); !found.is_none()) {
                const auto [decimation, batch] = found.cast<std::pair<std::uint64_t, int>>();
                wanted = { decimation, batch };
            }
        });
        return wanted;
    }

    void take(const std::vector<gr_complex>& samples) override
    {
        d_target.use([&](py::handle target) {
            target.attr("take")(py::array_t<gr_complex>(samples.size(), samples.data()));
        });
    }

    report make_report() override
    {
        report made;
        d_target.use([&](py::handle target) {
            std::tie(made.outputs, made.message) =
                target.attr("make_report")()
                    .cast<std::tuple<decltype(made.outputs), pmt::pmt_t>>();
        });
        return made;
    }

private:
    python_object d_target;
};

// pmt.to_python cannot tell a dict from a list, and knows neither a list nor every vector.
py::object to_python(const pmt::pmt_t& value, int depth = 0)
{
    if (depth > 12)
        throw std::invalid_argument("a command is nested too deeply");
    if (is_keyed(value)) {
        py::dict entries;
        for (pmt::pmt_t rest = value; !pmt::is_null(rest); rest = pmt::cdr(rest))
            entries[to_python(pmt::caar(rest))] = to_python(pmt::cdar(rest), depth + 1);
        return entries;
    }
    if (const auto items = items_of(value)) {
        py::list list;
        for (const pmt::pmt_t& each : *items)
            list.append(to_python(each, depth + 1));
        return list;
    }
    return py::module_::import("pmt").attr("to_python")(value);
}

decltype(presets::design) designer(py::object design)
{
    return [held = std::make_shared<python_object>(design)](const pmt::pmt_t& wanted) {
        kernel::change made;
        held->use(
            [&](py::handle call) { made = call(to_python(wanted)).cast<kernel::change>(); });
        return made;
    };
}

// For a channel that no block owns.
void obey(kernel::channel& channel,
          const pmt::pmt_t& command,
          std::uint64_t input_sample,
          bool moves_tags,
          py::object design)
{
    presets named;
    named.design = designer(design);
    const py::gil_scoped_release released;
    obey_command(channel, command, named, tag_place{ input_sample, moves_tags });
}

block_options make_options(const kernel::layout& shape,
                           const kernel::change& initial,
                           bool follow_rx_tags,
                           bool move_tags,
                           const profiles_by_name& profiles,
                           const profiles_by_name& scalable_profiles,
                           const std::map<std::string, kernel::mixing>& correlations,
                           py::object design)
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
    options.named.design = designer(design);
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

void bind_impairments(py::module_& module)
{
    py::class_<impairments, gr::block, gr::basic_block, impairments::sptr>(module,
                                                                           "impairments")
        .def(py::init(&impairments::make))
        .def("_refuse",
             [](impairments& self, const std::string& cause) { self.refused().add(cause); })
        .def("_refusals", [](impairments& self) { return self.refused().count(); })
        .def("_last_refusal", [](impairments& self) { return self.refused().last(); });
}

void bind_probe(py::module_& module)
{
    py::class_<probe, gr::block, gr::basic_block, probe::sptr>(module, "probe")
        .def(py::init([](const std::string& name,
                         const std::vector<int>& output_lengths,
                         py::object target) {
            return probe::make(name, output_lengths, std::make_shared<python_analyser>(target));
        }))
        .def("_flush", [](probe& self) { self.flush(); }, without_gil());
    py::module_::import("atexit").attr("register")(
        py::cpp_function(&python_object::close_all, without_gil()));
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    py::module_::import("gnuradio.gr"); // it registers the base classes
    py::class_<block_options>(module, "Options")
        .def(py::init(&make_options))
        .def_readwrite("length_tag_key", &block_options::length_tag_key)
        .def("reversed", [](block_options self, kernel::channel& forward) {
            self.existing = forward.reverse();
            self.shape.n_tx = self.existing->n_tx();
            self.shape.n_rx = self.existing->n_rx();
            return self;
        });
    bind_channel<fading_source>(module, "fading_source");
    bind_channel<flat_channel>(module, "flat_channel");
    bind_channel<multipath_channel>(module, "multipath_channel");
    bind_channel<mimo_channel>(module, "mimo_channel");
    bind_channel<audio_channel>(module, "audio_channel");
    bind_impairments(module);
    bind_probe(module);
    module.def("obey", &obey);
}
