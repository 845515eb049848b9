// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/impaired_stream.h"
#include "kernel/support/check.h"
#include "kernel/support/flush_denormals.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double most_overlapping_impulses = 1000;

const impairment_layout& checked_layout(const impairment_layout& shape)
{
    check_range("samp_rate", shape.samp_rate, 1e-9, 1e15);
    check_range("antennas", shape.antennas, 1, max_antennas);
    check_range(
        "bandwidth_hz", shape.bandwidth_hz, 0, 0.98 * shape.samp_rate, " (0.98 of the rate)");
    for (const std::vector<float>& taps : shape.phase_noise_filters)
        if (taps.size() % 2 == 0)
            throw std::invalid_argument("a filter for phase noise needs an odd number of taps");
    return shape;
}

void check_change(const impaired_stream& stream, const impairment_change& wanted)
{
    const impairment_change now = stream.settings();
    const double rate = stream.layout().samp_rate, most_ppm = max_clock_offset_ppm;
    const double offset_ppm = check_range(
        "clock_offset_ppm", wanted.clock_offset_ppm.value_or(0), -most_ppm, most_ppm);
    check_range("ramp_s", wanted.ramp_s.value_or(0), 0, 1e9);
    const bool has_others =
        wanted.carrier_hz || wanted.impulses_per_s || wanted.impulse_s || wanted.impulse_db;
    if (has_others && (wanted.ramp_s.value_or(0) != 0 || wanted.at_sample))
        throw std::invalid_argument("only clock_offset_ppm can be ramped or timed");

    const double carrier_hz =
        check_range("carrier_hz", wanted.carrier_hz.value_or(*now.carrier_hz), 0, 1e15);
    if (carrier_hz != 0 && !stream.can_turn())
        throw std::invalid_argument("for audio, carrier_hz must be given from the start");
    const double largest_ppm =
        std::max(std::abs(offset_ppm), stream.clock.largest_offset_ppm());
    if (const double shift_hz = 1e-6 * largest_ppm * carrier_hz; shift_hz > rate / 2)
        throw std::invalid_argument(
            "clock_offset_ppm of " + to_text(largest_ppm) + " shifts a carrier of " +
            to_text(carrier_hz) + " Hz by " + to_text(shift_hz) +
            " Hz, which is more than half the sample rate of " + to_text(rate));

    const double per_s = wanted.impulses_per_s.value_or(*now.impulses_per_s);
    const double length_s = wanted.impulse_s.value_or(*now.impulse_s);
    check_range("impulses_per_s", per_s, 0, rate, " (the sample rate)");
    if (length_s != 0)
        check_range(
            "impulse_s", length_s, 0.5 / rate, 1e15 / rate, " (half a sample at least)");
    check_range(
        "impulses_per_s times impulse_s", per_s * length_s, 0, most_overlapping_impulses);
    check_range("impulse_db", wanted.impulse_db.value_or(0), -300, 200);
}

void store_layout(archive& store, impairment_layout& shape, bool& can_turn)
{
    store(shape.samp_rate, shape.antennas, shape.audio, shape.bandwidth_hz, shape.seed);
    store(shape.phase_noise_filters, shape.transmits, shape.is_causal, can_turn);
}

} // namespace

impairments::impairments(const impairment_layout& shape, const impairment_change& initial)
    : d_stream(std::make_unique<impaired_stream>(checked_layout(shape),
                                                 initial.carrier_hz.value_or(0) != 0))
{
    configure(initial);
}

impairments::impairments(const snapshot& saved)
{
    archive store(saved);
    impairment_layout shape;
    bool can_turn = false;
    store_layout(store, shape, can_turn);
    d_stream = std::make_unique<impaired_stream>(checked_layout(shape), can_turn);
    d_stream->serialize(store);
}

impairments::~impairments() = default;

snapshot impairments::save() const
{
    const std::scoped_lock lock(d_mutex);
    snapshot saved;
    archive store(saved);
    impairment_layout shape = d_stream->layout();
    bool can_turn = d_stream->can_turn();
    store_layout(store, shape, can_turn);
    d_stream->serialize(store);
    return saved;
}

impairment_layout impairments::layout() const
{
    const std::scoped_lock lock(d_mutex);
    return d_stream->layout();
}

void impairments::set_streams(int antennas, bool audio)
{
    const std::scoped_lock lock(d_mutex);
    if (d_stream->inputs() != 0)
        throw std::invalid_argument("the streams are fixed once samples have passed");
    impairment_layout shape = d_stream->layout();
    shape.antennas = antennas;
    shape.audio = audio;
    const impairment_change now = d_stream->settings();
    auto made = std::make_unique<impaired_stream>(checked_layout(shape), *now.carrier_hz != 0);
    made->configure(now);
    made->clock = d_stream->clock; // with its ramps and timed changes
    d_stream = std::move(made);
}

void impairments::restart()
{
    const std::scoped_lock lock(d_mutex);
    auto made = std::make_unique<impaired_stream>(d_stream->layout(), d_stream->can_turn());
    made->configure(d_stream->settings());
    d_stream = std::move(made);
}

void impairments::check(const impairment_change& wanted) const
{
    const std::scoped_lock lock(d_mutex);
    check_change(*d_stream, wanted);
}

void impairments::configure(const impairment_change& wanted)
{
    const std::scoped_lock lock(d_mutex);
    check_change(*d_stream, wanted);
    d_stream->configure(wanted);
}

impairment_change impairments::settings() const
{
    const std::scoped_lock lock(d_mutex);
    return d_stream->settings();
}

impairment_readings impairments::readings() const
{
    const std::scoped_lock lock(d_mutex);
    return { d_stream->inputs(),
             d_stream->clock.outputs(),
             d_stream->impulses(),
             d_stream->clock.offset_ppm(),
             d_stream->lookahead() };
}

std::int64_t impairments::process(const sample* const* in,
                                  std::int64_t count,
                                  sample* const* out,
                                  std::vector<std::int64_t>* marks)
{
    const std::scoped_lock lock(d_mutex);
    const flush_denormals guard;
    const std::int64_t first_output = d_stream->clock.outputs();
    std::int64_t taken = 0, made = 0;
    const auto go_on_until = [&](std::int64_t end) {
        const sample* from[max_antennas];
        sample* to[max_antennas];
        while (taken < end) {
            for (int antenna = 0; antenna < d_stream->layout().antennas; ++antenna) {
                from[antenna] = in[antenna] + taken;
                to[antenna] = out[antenna] + made;
            }
            const auto length =
                std::min<std::int64_t>(end - taken, interpolator::most_appended);
            made += d_stream->process(from, int(length), to);
            taken += length;
        }
    };
    for (std::size_t index = 0; marks && index < marks->size(); ++index) {
        std::int64_t& mark = (*marks)[index];
        go_on_until(std::min(mark, count));
        mark = d_stream->clock.output_at(d_stream->inputs() + mark - taken) - first_output;
    }
    go_on_until(count);
    return made;
}

} // namespace gr::fading::kernel
