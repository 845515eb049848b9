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
    : d_links{ shape.n_tx, shape.n_rx }, d_state(first), d_noise(shape), d_sum(shape.n_tx, room)
{
    if (shape.audio)
        d_analytic.emplace(first.samp_rate, tile_length);
    steer_numbers(words_of(first), {});
    path_supply supply(first, d_links.count());
    restart(supply.paths);
}

void engine::reserve(const delay_room& room)
{
    d_sum = path_sum(d_links.n_tx, room);
    d_paths.forget_delays();
}

template <class Visit>
void engine::for_ramps(Visit visit)
{
    for (ramp* each : { &d_gain_db, &d_backoff_db, &d_offset.frequency_hz })
        visit(*each);
    d_doppler.for_ramps(visit);
    d_shadow.for_ramps(visit);
    d_noise.for_ramps(visit);
    d_paths.for_ramps(visit);
}

void engine::restart(path_list& supply)
{
    d_offset.restart();
    d_shadow.restart(d_state.seed);
    d_blocks.restart(d_position);
    d_paths.restart(d_state, supply);
}

void engine::forget_input()
{
    d_sum.clear();
    if (d_analytic)
        d_analytic->clear();
    d_noise.forget_input(d_links.n_tx);
}

void engine::turn_around(int direction)
{
    d_links = { d_links.n_rx, d_links.n_tx, !d_links.reversed };
    d_direction = direction;
    d_sum = path_sum(d_links.n_tx, room());
    d_over_full_scale = 0;
    forget_input();
}

void engine::begin_trial(std::uint64_t seed)
{
    d_state.seed = seed; // in place: as a change, it would ask for new paths
    change again;
    again.reset = true;
    event due{ order(again) };
    carry_out(due);
    forget_input();
}

void engine::transfer(archive& store)
{
    store(d_links,
          d_direction,
          d_doppler,
          d_gain_db,
          d_backoff_db,
          d_shadow,
          d_blocks,
          d_noise,
          d_offset,
          d_frame,
          d_position,
          d_over_full_scale);
    d_paths.transfer(store, d_state.model_of(0), d_links.count());
    if (store.is_reading())
        d_sum = path_sum(d_links.n_tx, room());
    store(d_sum);
    if (d_analytic)
        store(*d_analytic);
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
        restart(supply);
    } else {
        if (d_state.seed != before.seed)
            d_shadow.redraw(d_state.seed, when);
        if (wanted.redraw || d_state.block_length != before.block_length)
            d_blocks.redraw(d_state, d_position, latency());
        d_paths.prune(d_position);
        d_paths.steer(before, d_state, wanted, when, supply);
    }
}

void engine::steer_numbers(const change& wanted, timing when)
{
    // A step in a frequency is no step in the gain, so it ramps only on request.
    const timing prompt{ when.start, wanted.ramp_s ? when.length : 0 };
    d_doppler.steer(d_state, wanted, prompt);
    d_noise.steer(d_state, wanted, when);
    if (wanted.frequency_offset_hz)
        d_offset.frequency_hz.move_to(*wanted.frequency_offset_hz, prompt);
    if (wanted.shadowing_db)
        d_shadow.deviation_db.move_to(*wanted.shadowing_db, when);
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
    now.shadow_db = d_shadow.gain_db(d_frame.start, int(d_position - d_frame.start));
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
        d_shadow.advance(int(d_position - d_frame.start));
        d_offset.end_frame(int(d_position - d_frame.start));
    }
    d_frame = frame();
    d_frame.start = d_position;
}

void engine::plan_frame()
{
    int length = longest_frame;
    d_frame.draw = d_blocks.plan(d_state, d_position, latency(), length);
    d_frame.step_s = d_state.frozen || d_frame.draw ? 0 : 1 / d_state.samp_rate;
    const auto per_sample = [&](double doppler_hz) {
        return d_frame.step_s == 0 ? 0 : std::min(0.5, doppler_hz / d_state.samp_rate);
    };
    d_frame.doppler = { per_sample(d_doppler.most(d_position, d_position + longest_frame)), 0 };
    const double pace = d_paths.plan(d_frame, length);
    d_shadow.limit(
        d_position, d_state.frozen ? 0 : 1 / (d_state.shadowing_s * d_state.samp_rate), length);
    int shift = max_shift;
    while (shift >= min_shift && pace * (1 << shift) > periods_per_knot)
        --shift;
    const int dense = dense_frame_length(d_links.count());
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
    d_paths.plan_delays(d_frame, d_state.samp_rate, room());
    const auto gain = [&](std::uint64_t at) {
        return amplitude_of(d_gain_db.at(at) - d_backoff_db.at(at) +
                            d_shadow.gain_db(d_frame.start, int(at - d_frame.start)));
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
    const int n_tx = d_links.n_tx, n_rx = d_links.n_rx, links = d_links.count();
    const knot_grid grid{ d_frame.shift,
                          int(d_position - d_frame.start),
                          knot_stride(links) / 2,
                          knot_stride(links) * d_links.of(0, 1) };
    sample* out[max_antennas];
    for (int rx = 0; rx < n_rx; ++rx)
        out[rx] = streams.out[rx] + first;

    const int slid = d_paths.slide(d_frame, grid.offset, room(), count);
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
        d_sum.run(d_paths.heard(),
                  d_links,
                  grid,
                  slid,
                  in,
                  first + count + padding <= streams.total,
                  out,
                  count);
    }
    for (int rx = 0; rx < n_rx; ++rx) {
        if (!streams.in)
            emit_gain(0, d_links.of(0, rx), grid, out[rx], count);
        d_offset.shift(out[rx], grid.offset, count);
        add_noise(rx, noise, out[rx], count);
        for (int i = 0; d_analytic && i < count; ++i)
            out[rx][i].imag(0);
        d_over_full_scale += d_loops.count_beyond(out[rx], 1, count);
    }
    for (int port = 0; port < streams.gain_count; ++port) {
        const int rx = port % links / n_tx, tx = port % n_tx;
        emit_gain(port / links, d_links.of(tx, rx), grid, streams.gains[port] + first, count);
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
    d_loops.gaussian(noise_key(d_state.seed, d_direction * max_antennas + rx),
                     d_position - d_state.origin,
                     noise,
                     count);
    d_loops.add_scaled(noise, level, int(d_position - d_frame.start), out, count);
}

} // namespace gr::fading::kernel
