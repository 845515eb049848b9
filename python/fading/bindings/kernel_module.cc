// SPDX-License-Identifier: GPL-3.0-or-later
// The kernel for Python. It needs no part of GNU Radio's own bindings.

#include "impairments_binding.h"

#include <gnuradio/fading/kernel/channel.h>
#include <gnuradio/fading/kernel/instruction_set.h>
#include <gnuradio/fading/kernel/level_meter.h>
#include <gnuradio/fading/kernel/setting_table.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::fading::kernel;

namespace {

using samples = py::array_t<sample, py::array::c_style>;
using without_gil = py::call_guard<py::gil_scoped_release>;

// pybind11 cannot hold a pointer to const. Python never changes these objects once shared.
template <class T>
std::shared_ptr<T> held(std::shared_ptr<const T> value)
{
    return std::const_pointer_cast<T>(std::move(value));
}

template <class Owner, class T>
void def_shared(py::class_<Owner>& type,
                const char* name,
                std::shared_ptr<const T> Owner::* member)
{
    type.def_property(
        name,
        [member](const Owner& self) { return held(self.*member); },
        [member](Owner& self, std::shared_ptr<T> value) { self.*member = value; });
}

std::vector<sample*> rows_of(samples& array, py::ssize_t first, py::ssize_t count)
{
    if (array.ndim() != 2 || first < 0 || count < 0 || count > array.shape(1) - first)
        throw py::value_error("a buffer must be a matrix that holds the samples asked for");
    std::vector<sample*> rows;
    for (py::ssize_t row = 0; row < array.shape(0); ++row)
        rows.push_back(const_cast<sample*>(array.data()) + row * array.shape(1) + first);
    return rows;
}

void process_rows(channel& self,
                  std::optional<samples> in,
                  samples out,
                  samples gains,
                  py::ssize_t first,
                  py::ssize_t count)
{
    const auto inputs = in ? rows_of(*in, first, count) : std::vector<sample*>();
    const auto outputs = rows_of(out, first, count), gain_rows = rows_of(gains, first, count);
    if ((in && int(inputs.size()) != self.n_tx()) || int(outputs.size()) != self.n_rx() ||
        !out.writeable() || !gains.writeable())
        throw py::value_error("buffers need a row for each antenna; outputs, write access");
    const py::gil_scoped_release release;
    self.process(in ? inputs.data() : nullptr,
                 outputs.data(),
                 count,
                 gain_rows.data(),
                 int(gain_rows.size()));
}

// Each array has the rows of one trial after those of the last. `inputs_db` may be empty.
void process_trials(channel& self,
                    samples in,
                    samples out,
                    samples gains,
                    const std::vector<std::uint64_t>& seeds,
                    const std::vector<double>& inputs_db)
{
    const py::ssize_t count = in.ndim() == 2 ? in.shape(1) : 0;
    const auto inputs = rows_of(in, 0, count), outputs = rows_of(out, 0, count),
               gain_rows = rows_of(gains, 0, count);
    const std::size_t n_tx = self.n_tx(), n_rx = self.n_rx(), trials = seeds.size();
    if (inputs.size() != trials * n_tx || outputs.size() != trials * n_rx || !out.writeable() ||
        !gains.writeable())
        throw py::value_error(
            "buffers need a row for each antenna and trial; outputs, write access");
    const py::gil_scoped_release release;
    for (std::size_t trial = 0; trial < trials; ++trial) {
        const std::size_t gain_count = gain_rows.size() / trials;
        if (!inputs_db.empty()) {
            change level;
            level.input_db = inputs_db.at(trial);
            self.configure(level);
        }
        self.begin_trial(seeds[trial]);
        self.process(&inputs[trial * n_tx],
                     &outputs[trial * n_rx],
                     count,
                     gain_rows.data() + trial * gain_count,
                     int(gain_count));
    }
}

using model_list = std::vector<std::shared_ptr<model>>;

std::pair<py::bytes, model_list> save(const channel& self)
{
    const snapshot saved = self.save();
    model_list models;
    for (const model_ptr& each : saved.models)
        models.push_back(held(each));
    return { saved.bytes, models };
}

// The gains, of shape (rows, paths); the rows lost before them; and the delays now.
samples gains_of(const watched& seen)
{
    const py::ssize_t paths = seen.paths, rows = paths ? seen.gains.size() / paths : 0;
    return samples({ rows, paths }, seen.gains.data());
}

void bind_watched(py::module_& module)
{
    py::class_<watched>(module, "Watched")
        .def_property_readonly("gains", &gains_of)
        .def_readonly("rows_lost", &watched::rows_lost)
        .def_readonly("delays_s", &watched::delays_s)
        .def_readonly("track_shifts_hz", &watched::track_shifts_hz)
        .def_readonly("track_powers", &watched::track_powers)
        .def_readonly("link", &watched::link)
        .def_readonly("los_powers", &watched::los_powers)
        .def_readonly("input_energy", &watched::input_energy)
        .def_readonly("input_samples", &watched::input_samples)
        .def_readonly("audio", &watched::audio);
}

void bind_models(py::module_& module)
{
    py::class_<model, std::shared_ptr<model>>(module, "Model")
        .def_property_readonly("samples_per_period", &model::samples_per_period)
        .def("rays",
             [](const model& self) -> std::optional<std::pair<std::vector<double>, samples>> {
                 const ray_table* rays = self.rays();
                 if (!rays)
                     return {};
                 const int count = int(rays->doppler_ratios.size());
                 return std::pair(rays->doppler_ratios,
                                  samples({ count, rays->parts, rays->n_tx, rays->n_rx },
                                          rays->gains.data()));
             });
    module.def("ray_model", [](std::vector<double> doppler_ratios, samples gains) {
        if (gains.ndim() != 4)
            throw py::value_error(
                "a cluster's gains must have the shape (rays, parts, n_tx, n_rx)");
        return held(ray_model({ int(gains.shape(2)),
                                int(gains.shape(3)),
                                int(gains.shape(1)),
                                doppler_ratios,
                                { gains.data(), gains.data() + gains.size() } }));
    });
    module.def(
        "filter_model",
        [](std::vector<section> sections,
           std::vector<std::complex<double>> state_factor,
           double doppler) { return held(filter_model(sections, state_factor, doppler)); });
    module.def("envelope_model_powers", &envelope_model_powers);
    module.def(
        "envelope_model",
        [](std::shared_ptr<model> gaussian, std::vector<double> envelopes, std::string name) {
            return held(envelope_model(gaussian, envelopes, name));
        });
    module.def("sinusoid_model",
               [](int count, double doppler) { return held(sinusoid_model(count, doppler)); });
    module.def("idft_model", [](std::vector<float> weights, int length, double doppler) {
        return held(idft_model(weights, length, doppler));
    });
}

void bind_trajectory(py::module_& module)
{
    using table = py::array_t<double, py::array::c_style>;
    constexpr py::ssize_t columns = sizeof(waypoint) / sizeof(double);
    py::class_<trajectory, std::shared_ptr<trajectory>>(module, "Trajectory")
        .def(py::init([](table rows,
                         bool repeats,
                         double start_step_s,
                         samples matrices,
                         double carrier_hz) {
                 if (rows.ndim() != 2 || rows.shape(1) != columns)
                     throw py::value_error("a trajectory's table must have five columns");
                 const auto* first = reinterpret_cast<const waypoint*>(rows.data());
                 if (matrices.ndim() != 3)
                     throw py::value_error(
                         "a trajectory's matrices must have the shape (times, n_tx, n_rx)");
                 return trajectory({ first, first + rows.shape(0) },
                                   repeats,
                                   start_step_s,
                                   { int(matrices.shape(1)),
                                     int(matrices.shape(2)),
                                     { matrices.data(), matrices.data() + matrices.size() } },
                                   carrier_hz);
             }),
             py::arg("rows"),
             py::arg("repeats"),
             py::arg("start_step_s"),
             py::arg("matrices"),
             py::arg("carrier_hz") = 0.0)
        .def("matrices",
             [](const trajectory& self) { // it shares their memory
                 const py::object owner = py::cast(self, py::return_value_policy::reference);
                 const moving_matrix& matrix = self.matrix();
                 const int times = int(matrix.gains.size() / (matrix.n_tx * matrix.n_rx));
                 return samples(
                     { times, matrix.n_tx, matrix.n_rx }, matrix.gains.data(), owner);
             })
        .def("table",
             [](const trajectory& self) {
                 return table({ py::ssize_t(self.points().size()), py::ssize_t(columns) },
                              &self.points()[0].time_s);
             })
        .def("equals",
             [](const trajectory& self, const trajectory& other) { return self == other; })
        .def_property_readonly("carrier_hz", &trajectory::carrier_hz)
        .def_property_readonly("repeats", &trajectory::repeats)
        .def_property_readonly("start_step_s", &trajectory::start_step_s);
}

void bind_profile(py::module_& module)
{
    py::class_<path> one(module, "Path");
    one.def(py::init<>())
        .def_readwrite("delay_s", &path::delay_s)
        .def_readwrite("power_db", &path::power_db)
        .def_readwrite("k_factor", &path::k_factor)
        .def_readwrite("los_doppler_ratio", &path::los_doppler_ratio)
        .def_readwrite("phase_rad", &path::phase_rad)
        .def_readwrite("shift_hz", &path::shift_hz)
        .def_readwrite("doppler_hz", &path::doppler_hz)
        .def_readwrite("los_matrix", &path::los_matrix)
        .def_readwrite("spectrum", &path::spectrum);
    def_shared(one, "motion", &path::motion);
    def_shared(one, "model", &path::model);
    py::class_<profile, std::shared_ptr<profile>>(module, "Profile")
        .def(py::init<>())
        .def_readwrite("paths", &profile::paths)
        .def_readwrite("normalize", &profile::normalize)
        .def_readwrite("doppler_hz", &profile::doppler_hz)
        .def_readwrite("sets_doppler", &profile::sets_doppler)
        .def_readwrite("tag", &profile::tag)
        .def_readwrite("name", &profile::name);
}

void bind_table(py::module_& module)
{
    py::class_<setting>(module, "Setting")
        .def_readonly("name", &setting::name)
        .def_property_readonly("kind", [](const setting& self) { return int(self.kind); })
        .def_property_readonly("life", [](const setting& self) { return int(self.life); })
        .def_property_readonly("low", [](const setting& self) { return self.range.low; })
        .def_property_readonly("high", [](const setting& self) { return self.range.high; })
        .def_property_readonly("of_rate",
                               [](const setting& self) { return self.range.of_rate; })
        .def_property_readonly("scope", [](const setting& self) { return int(self.scope); })
        .def_readonly("none", &setting::none)
        .def_readonly("needs", &setting::needs)
        .def_readonly("unit", &setting::unit)
        .def_readonly("label", &setting::label)
        .def_readonly("help", &setting::help);
    module.def("setting_table", [] { return setting_table(); });
}

void bind_settings(py::module_& module)
{
    py::class_<layout>(module, "Layout")
        .def(py::init<>())
        .def_readwrite("n_tx", &layout::n_tx)
        .def_readwrite("n_rx", &layout::n_rx)
        .def_readwrite("max_delay_s", &layout::max_delay_s)
        .def_readwrite("bandwidth_hz", &layout::bandwidth_hz)
        .def_readwrite("max_latency_s", &layout::max_latency_s)
        .def_readwrite("threads", &layout::threads)
        .def_readwrite("audio", &layout::audio);

    py::class_<change> wanted(module, "Change");
    for (const auto& [row, member] : number_members())
        wanted.def_readwrite(row->name, member);
    wanted.def(py::init<>())
        .def_readwrite("powers_db", &change::powers_db)
        .def_readwrite("delays_s", &change::delays_s)
        .def_readwrite("redraw", &change::redraw)
        .def_readwrite("seed", &change::seed)
        .def_readwrite("frozen", &change::frozen)
        .def_readwrite("bypassed", &change::bypassed)
        .def_readwrite("random_los_phase", &change::random_los_phase)
        .def_readwrite("reset", &change::reset)
        .def_readwrite("measure_input", &change::measure_input)
        .def_readwrite("at_sample", &change::at_sample)
        .def_property(
            "mixing",
            [](const change& self) { return self.mixing ? *self.mixing : mixing(); },
            [](change& self, const mixing& root) {
                self.mixing = std::make_shared<mixing>(root);
            });
    def_shared(wanted, "profile", &change::profile);
    def_shared(wanted, "model", &change::model);

    py::class_<settings> now(module, "Settings");
#define FADING_NUMBER(name, ...) now.def_readonly(#name, &settings::name);
#include <gnuradio/fading/kernel/settings.def>
    now.def_readonly("seed", &settings::seed)
        .def_readonly("frozen", &settings::frozen)
        .def_readonly("bypassed", &settings::bypassed)
        .def_readonly("random_los_phase", &settings::random_los_phase)
        .def_property_readonly("mixing", [](const settings& self) { return *self.mixing; });
    def_shared(now, "profile", &settings::profile);
    def_shared(now, "model", &settings::model);

    py::class_<readings>(module, "Readings")
        .def_readonly("time_s", &readings::time_s)
        .def_readonly("shadow_db", &readings::shadow_db)
        .def_readonly("k_factor", &readings::k_factor)
        .def_readonly("doppler_hz", &readings::doppler_hz)
        .def_readonly("frequency_offset_hz", &readings::frequency_offset_hz)
        .def_readonly("gain_db", &readings::gain_db)
        .def_readonly("backoff_db", &readings::backoff_db)
        .def_readonly("input_db", &readings::input_db)
        .def_readonly("noise_db", &readings::noise_db)
        .def_readonly("snr_db", &readings::snr_db)
        .def_readonly("bypass_share", &readings::bypass_share)
        .def_readonly("other_input_db", &readings::other_input_db)
        .def_readonly("input_held", &readings::input_held);
}

void bind_meter(py::module_& module)
{
    py::class_<level_meter>(module, "LevelMeter")
        .def(py::init<>())
        .def("take",
             [](level_meter& self, samples in) {
                 const auto count = in.ndim() == 2 ? in.shape(1) : 0;
                 const auto rows = rows_of(in, 0, count);
                 const py::gil_scoped_release release;
                 for (std::size_t done = 0; done < std::size_t(count);)
                     done = self.take(rows.data(), int(rows.size()), done, count);
             })
        .def("examine", [](level_meter& self) {
            const level_meter::findings found = self.examine();
            return std::tuple(
                found.level.power, found.floor_power, found.other_power, found.has_clicks);
        });
    module.def("describe_two_levels", &describe_two_levels);
}

} // namespace

PYBIND11_MODULE(_kernel, module)
{
    module.attr("version") = FADING_VERSION;
    module.attr("MAX_PATHS") = max_paths;
    module.attr("MAX_DELAY_SAMPLES") = max_delay_samples;
    module.attr("MAX_WAYPOINTS") = max_waypoints;
    module.attr("MAX_ANTENNAS") = max_antennas;
    module.attr("MAX_LINKS") = max_links;
    module.def("instruction_sets", &instruction_sets);
    module.def("instruction_set", &instruction_set);
    module.def("use_instruction_set", &use_instruction_set);
    bind_models(module);
    bind_watched(module);
    bind_trajectory(module);
    bind_profile(module);
    bind_table(module);
    bind_settings(module);
    bind_meter(module);

    // Lambdas, because pybind11 would pass a null `this` to a member called on None.
    py::class_<channel, std::shared_ptr<channel>>(module, "Channel")
        .def(py::init<const layout&, const change&>())
        .def("process", &process_rows)
        .def("process_trials", &process_trials)
        .def("save", &save)
        .def(
            "reverse", [](channel& self) { return self.reverse(); }, without_gil())
        .def(
            "scheduled", [](channel& self) { return self.scheduled(); }, without_gil())
        .def(
            "schedule",
            [](channel& self, const std::vector<change>& changes) { self.schedule(changes); },
            without_gil())
        .def(
            "check",
            [](channel& self, const std::vector<change>& changes) { self.check(changes); },
            without_gil())
        .def(
            "clear_schedule", [](channel& self) { self.clear_schedule(); }, without_gil())
        .def(
            "current", [](channel& self) { return self.current(); }, without_gil())
        .def(
            "position", [](channel& self) { return self.position(); }, without_gil())
        .def(
            "over_full_scale",
            [](channel& self) { return self.over_full_scale(); },
            without_gil())
        .def(
            "read", [](channel& self) { return self.read(); }, without_gil())
        .def(
            "paths_within",
            [](channel& self, std::uint64_t count) { return self.paths_within(count); },
            without_gil())
        .def(
            "start_watch",
            [](channel& self,
               int tx,
               int rx,
               std::uint64_t step,
               int paths,
               int rows,
               std::uint64_t number,
               int input_step) {
                self.start_watch({ tx, rx, step, paths, rows, number, input_step });
            },
            py::arg("tx"),
            py::arg("rx"),
            py::arg("step"),
            py::arg("paths"),
            py::arg("rows"),
            py::arg("number"),
            py::arg("input_step"),
            without_gil())
        .def(
            "read_watch",
            [](channel& self, std::uint64_t number) { return self.read_watch(number); },
            without_gil())
        .def(
            "lost_gains", [](channel& self) { return self.lost_gains(); }, without_gil())
        .def(
            "level_warning", [](channel& self) { return self.level_warning(); }, without_gil())
        .def("batch_latency", [](channel& self) { return self.batch_latency(); })
        .def("transform_size", [](channel& self) { return self.transform_size(); })
        .def("n_tx", [](channel& self) { return self.n_tx(); })
        .def("n_rx", [](channel& self) { return self.n_rx(); })
        .def("latency", [](channel& self) { return self.latency(); }, without_gil());
    module.def("restore", [](const py::bytes& bytes, const model_list& models) {
        return std::make_shared<channel>(snapshot{ bytes, { models.begin(), models.end() } });
    });
    gr::fading::bind_impairments(module);
}
