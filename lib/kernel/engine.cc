// SPDX-License-Identifier: GPL-3.0-or-later
#include "engine.h"

#include "random.h"

namespace gr::fading::kernel {
namespace {

constexpr int min_shift = 4, max_shift = 8;
// A line between knots this close misses the gain by under 8e-5 (-82 dB).
constexpr double periods_per_knot = 1.0 / 256;

// The change that says all of a state's numbers.
change words_of(const state& first)
{
    change all;
#define FADING_NUMBER(name, ...) all.name = first.name;
#include <gnuradio/fading/kernel/settings.def>
    (first.doppler_from == doppler_source::speed ? all.doppler_hz : all.speed_kmh).reset();
    return all;
}

} // namespace

engine::engine(const layout& shape, const state& first, const delay_room& room)
    : d_shape(shape), d_state(first), d_noise(shape), d_sum(shape.n_tx, shape.n_rx, room)
{
    if (shape.audio)
        d_analytic.emplace(first.samp_rate, tile_length);
    steer_numbers(words_of(first), {});
    path_supply supply(first, shape.n_tx * shape.n_rx);
    d_paths.restart(first, supply.paths);
    d_paths.place_delays(first.samp_rate, room);
}

void engine::reserve(const delay_room& room)
{
    d_sum = path_sum(d_shape.n_tx, d_shape.n_rx, room);
    d_paths.place_delays(d_state.samp_rate, room);
}

template <class Visit>
void engine::for_ramps(Visit visit)
{
    for (ramp* each : { &d_gain_db, &d_backoff_db, &d_offset.frequency_hz })
        visit(*each);
    d_doppler.for_ramps(visit);
    d_noise.for_ramps(visit);
    d_paths.for_ramps(visit);
}

void engine::carry_out(event& due)
{
    end_frame();
    const change& wanted = due.given.wanted;
    const state& before = due.replaced = d_state;
    d_state.take(due.given, d_position);
    if (const double ratio = d_state.samp_rate / before.samp_rate; ratio != 1)
        for_ramps([&](ramp& each) { each.change_rate(ratio, d_position); });

    const timing when{ d_position, d_state.ramp_length(wanted, d_position) };
    steer_numbers(wanted, when);
    path_list none;
    path_list& supply =
        path_supply::is_needed(before, d_state, wanted) ? due.supply.paths : none;
    if (wanted.reset) {
        if (!wanted.ramp_s)
            for_ramps([](ramp& each) { each.finish(); });
        d_offset.restart();
        d_paths.restart(d_state, supply);
    } else {
        d_paths.prune(d_position);
        d_paths.steer(before, d_state, wanted, when, supply);
    }
    if (wanted.profile || wanted.samp_rate || wanted.reset)
        d_paths.place_delays(d_state.samp_rate, room());
}

void engine::steer_numbers(const change& wanted, timing when)
{
    // A step in a frequency is no step in the gain, so it ramps only on request.
    const timing prompt{ when.start, wanted.ramp_s ? when.length : 0 };
    d_doppler.steer(d_state, wanted, prompt);
    d_noise.steer(d_state, wanted, when);
    if (wanted.frequency_offset_hz)
        d_offset.frequency_hz.move_to(*wanted.frequency_offset_hz, prompt);
    if (wanted.gain_db)
        d_gain_db.move_to(*wanted.gain_db, when);
    if (wanted.backoff_db)
        d_backoff_db.move_to(*wanted.backoff_db, when);
}

void engine::take_spent(spent_parts& bin)
{
    bin.paths.splice(bin.paths.end(), d_paths.spent.paths);
    bin.scatters.splice(bin.scatters.end(), d_paths.spent.scatters);
}

readings engine::read() const
{
    readings now;
    now.time_s = d_state.seconds_at(d_position);
    now.doppler_hz = d_doppler.at(d_position);
    now.frequency_offset_hz = d_offset.frequency_hz.at(d_position);
    now.gain_db = d_gain_db.at(d_position);
    now.backoff_db = d_backoff_db.at(d_position);
    now.k_factor = d_paths.k_factor(d_position);
    d_noise.report(now, d_position, d_paths.power(d_position));
    return now;
}

int engine::paths_heard() const
{
    int count = 0;
    for (const live_path& each : d_paths.heard())
        if (each.role != live_path::roles::leaving || d_paths.is_fading(d_position))
            count = std::max(count, each.index + 1);
    return count;
}

void engine::end_frame()
{
    if (d_frame.length > 0) {
        d_paths.advance(d_frame, int(d_position - d_frame.start));
        d_offset.end_frame(int(d_position - d_frame.start));
    }
    d_frame = frame();
    d_frame.start = d_position;
}

void engine::plan_frame()
{
    const auto per_sample = [&](double doppler_hz) {
        return d_state.frozen ? 0 : std::min(0.5, doppler_hz / d_state.samp_rate);
    };
    int length = longest_frame;
    const double pace = d_paths.limit(
        per_sample(d_doppler.most(d_position, d_position + longest_frame)), length);
    int shift = max_shift;
    while (shift >= min_shift && pace * (1 << shift) > periods_per_knot)
        --shift;
    const int dense = dense_frame_length(d_shape.n_tx * d_shape.n_rx);
    length = std::min(length, shift < min_shift ? dense : dense / 2 << shift);
    for_ramps([&](const ramp& each) { each.limit(d_position, length); });
    while (shift >= min_shift && (1 << shift) > length)
        --shift;

    d_frame.length = length;
    d_frame.shift = shift < min_shift ? 0 : shift;
    d_frame.doppler =
        d_frame.chord([&](std::uint64_t at) { return per_sample(d_doppler.at(at)); });
}

void engine::begin_frame()
{
    end_frame();
    d_paths.prune(d_position);
    plan_frame();
    const auto gain = [&](std::uint64_t at) {
        return amplitude_of(d_gain_db.at(at) - d_backoff_db.at(at));
    };
    d_paths.render(d_frame, gain(d_frame.start), gain(d_frame.end()));
    d_noise.begin_frame(
        d_frame,
        [&](std::uint64_t at) { return amplitude_of(-d_backoff_db.at(at)); },
        [&](std::uint64_t at) { return d_paths.power(at); });
    d_offset.begin_frame(d_frame, d_state.samp_rate);
}

void engine::run(const buffers& streams, std::size_t first, std::size_t end)
{
    while (first < end) {
        if (d_position == d_frame.end())
            begin_frame();
        const int offset = int(d_position - d_frame.start);
        const int most = int(std::min<std::size_t>(
            std::min(tile_length - offset % tile_length, d_frame.length - offset),
            end - first));
        const int count = run_tile(streams, first, most);
        first += count;
        d_position += count;
    }
}

int engine::run_tile(const buffers& streams, std::size_t first, int count)
{
    const int n_tx = d_shape.n_tx, n_rx = d_shape.n_rx, links = n_tx * n_rx;
    const knot_grid grid{ d_frame.shift,
                          int(d_position - d_frame.start),
                          knot_stride(links) / 2 };
    sample* out[max_antennas];
    for (int rx = 0; rx < n_rx; ++rx)
        out[rx] = streams.out[rx] + first;

    if (!streams.in)
        d_noise.assume_unit_input();
    const line noise = d_noise.amplitude();
    if (streams.in) {
        count = d_noise.measure(streams.in, first, count);
        const sample* in[max_antennas];
        for (int tx = 0; tx < n_tx; ++tx)
            in[tx] = streams.in[tx] + first;
        if (d_analytic)
            in[0] = d_analytic->filter(in[0], count);
        d_sum.run(
            d_paths.heard(), grid, in, first + count + padding <= streams.total, out, count);
    }
    for (int rx = 0; rx < n_rx; ++rx) {
        if (!streams.in)
            emit_gain(0, rx, grid, out[rx], count);
        d_offset.shift(out[rx], grid.offset, count);
        add_noise(rx, noise, out[rx], count);
        for (int i = 0; d_analytic && i < count; ++i)
            out[rx][i].imag(0);
        d_over_full_scale += d_loops.count_beyond(out[rx], 1, count);
    }
    for (int port = 0; port < streams.gain_count; ++port) {
        const int rx = port % links / n_tx, tx = port % n_tx;
        emit_gain(port / links, tx * n_rx + rx, grid, streams.gains[port] + first, count);
        d_offset.shift(streams.gains[port] + first, grid.offset, count);
    }
    return count;
}

void engine::emit_gain(int path, int link, knot_grid grid, sample* out, int count) const
{
    bool written = false;
    for (const live_path& each : d_paths.heard()) {
        if (each.index == path) {
            d_loops.expand(each.knots(link), grid, written, out, count);
            written = true;
        }
    }
    if (!written)
        std::fill_n(out, count, sample());
}

void engine::add_noise(int rx, line level, sample* out, int count)
{
    if (level.start == 0 && level.slope == 0)
        return;
    sample noise[tile_length + padding];
    d_loops.gaussian(noise_key(d_state.seed, rx), d_position - d_state.origin, noise, count);
    d_loops.add_scaled(noise, level, int(d_position - d_frame.start), out, count);
}

} // namespace gr::fading::kernel
