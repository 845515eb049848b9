// SPDX-License-Identifier: GPL-3.0-or-later
#include "engine.h"

#include "random.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double default_ramp_s = 1e-3;
constexpr std::uint64_t shortest_default_ramp = 256;

constexpr int min_shift = 4, max_shift = 8;
// A line between knots this close misses the gain by under 8e-5 (-82 dB).
constexpr double periods_per_knot = 1.0 / 256;
constexpr double usual_samples_per_period = 20;

} // namespace

engine::engine(const layout& shape, delay_room room, settings first)
    : d_n_tx(shape.n_tx),
      d_n_rx(shape.n_rx),
      d_room(room),
      d_settings(std::move(first)),
      d_noise(shape)
{
    if (shape.audio) {
        d_analytic.emplace(d_settings.samp_rate, tile_length);
        d_audio_latency = analytic_filter::latency(d_settings.samp_rate);
    }
    for (int tx = 0; tx < d_n_tx; ++tx)
        d_lines.emplace_back(room);
    d_rays.resize(2 * max_paths * d_n_tx);
    d_taps.resize(d_rays.size() * (room.fractional ? delay_taps::most : 1));
    d_banks.emplace_back(d_settings, d_n_tx * d_n_rx);
    change all;
#define FADING_NUMBER(name, ...) all.name = d_settings.name;
#include <gnuradio/fading/kernel/settings.def>
    steer(all, 0);
    restart();
}

void engine::carry_out(event& due)
{
    end_frame();
    std::swap(d_settings, due.after);
    const change& wanted = due.wanted;
    const bool fresh = d_position == d_origin || wanted.reset;
    std::uint64_t length = 0;
    if (wanted.ramp_s)
        length = to_samples(*wanted.ramp_s, d_settings.samp_rate);
    else if (!fresh)
        length =
            std::max(shortest_default_ramp, to_samples(default_ramp_s, d_settings.samp_rate));
    steer(wanted, length);

    if (due.needs_bank) {
        d_spent.splice(d_spent.end(), d_waiting);
        d_waiting.splice(d_waiting.end(), due.bank);
        d_waiting_ramp = length;
        if (d_fade.remaining(d_position) > shortest_default_ramp)
            d_fade.move_to(1, d_position, shortest_default_ramp, true);
    }
    if (wanted.reset || (fresh && due.needs_bank && length == 0))
        restart();
    else if (d_waiting.empty())
        d_banks.front().retune(d_settings, d_position, length);
}

void engine::steer(const change& wanted, std::uint64_t length)
{
    // A step in the Doppler is no step in the gain, so it ramps only on request.
    d_doppler_hz.move_to(d_settings.doppler_hz,
                         d_position,
                         wanted.ramp_s ? length : 0,
                         wanted.doppler_hz || wanted.speed_kmh);
    d_gain_db.move_to(d_settings.gain_db, d_position, length);
    d_backoff_db.move_to(d_settings.backoff_db, d_position, length);
    d_offset.frequency_hz.move_to(
        d_settings.frequency_offset_hz, d_position, wanted.ramp_s ? length : 0);
    d_noise.steer(d_settings, wanted, { d_position, length });
    if (wanted.reset)
        d_offset.restart();
    if (wanted.reset && !wanted.ramp_s) {
        for (ramp* each : { &d_doppler_hz, &d_gain_db, &d_backoff_db, &d_offset.frequency_hz })
            each->jump_to(each->target());
        for (ramp* each : d_noise.ramps())
            each->jump_to(each->target());
    }
}

double engine::path_power(std::uint64_t position) const
{
    const double share = d_fade.at(position);
    return share * d_banks.front().power(position) +
           (1 - share) * d_banks.back().power(position);
}

readings engine::read() const
{
    readings now;
    now.doppler_hz = d_doppler_hz.at(d_position);
    now.frequency_offset_hz = d_offset.frequency_hz.at(d_position);
    now.gain_db = d_gain_db.at(d_position);
    now.backoff_db = d_backoff_db.at(d_position);
    d_noise.report(now, d_position, path_power(d_position));
    return now;
}

void engine::restart()
{
    d_banks.splice(d_banks.begin(), d_waiting);
    d_spent.splice(d_spent.end(), d_banks, std::next(d_banks.begin()), d_banks.end());
    d_fade.jump_to(1);
    d_epoch = 0;
    d_origin = d_position;
    d_banks.front().start(d_settings, d_room, d_epoch, nullptr);
}

void engine::hand_over()
{
    if (d_fade.remaining(d_position) > 0)
        return;
    if (!d_waiting.empty()) {
        d_waiting.front().start(d_settings, d_room, ++d_epoch, &d_banks.front());
        d_banks.splice(d_banks.begin(), d_waiting);
        d_fade.jump_to(0);
        d_fade.move_to(1, d_position, d_waiting_ramp);
    }
    const int in_use = d_fade.remaining(d_position) > 0 ? 2 : 1;
    d_spent.splice(d_spent.end(), d_banks, std::next(d_banks.begin(), in_use), d_banks.end());
}

void engine::end_frame()
{
    if (d_frame.length > 0) {
        for (path_bank& bank : d_banks)
            bank.advance(d_frame, int(d_position - d_frame.start));
        d_offset.end_frame(int(d_position - d_frame.start));
    }
    d_frame = frame();
    d_frame.start = d_position;
}

void engine::plan_frame()
{
    const auto doppler = [&](std::uint64_t position) {
        return d_settings.frozen
                   ? 0
                   : std::min(0.5, d_doppler_hz.at(position) / d_settings.samp_rate);
    };
    const double fastest = std::max(doppler(d_position), doppler(d_position + longest_frame));
    double pace = fastest; // finely sampled models may hold detail above their Doppler
    for (const path_bank& bank : d_banks)
        pace = std::max(pace, fastest * bank.samples_per_period() / usual_samples_per_period);

    int shift = max_shift;
    while (shift >= min_shift && pace * (1 << shift) > periods_per_knot)
        --shift;
    const int links = d_n_tx * d_n_rx;
    int length = shift < min_shift
                     ? path_fader::dense_frame_length(links)
                     : std::min(longest_frame, path_fader::most_intervals(links) << shift);
    for (const ramp* each :
         { &d_doppler_hz, &d_gain_db, &d_backoff_db, &d_offset.frequency_hz, &d_fade })
        each->limit(d_position, length);
    for (const ramp* each : d_noise.ramps())
        each->limit(d_position, length);
    for (const path_bank& bank : d_banks)
        bank.limit(d_position, fastest, length);
    while (shift >= min_shift && (1 << shift) > length)
        --shift;

    d_frame.length = length;
    d_frame.shift = shift < min_shift ? 0 : shift;
    d_frame.doppler = d_frame.chord(doppler);
}

void engine::begin_frame()
{
    end_frame();
    hand_over();
    plan_frame();
    const line gain = d_frame.chord([&](std::uint64_t position) {
        return amplitude_of(d_gain_db.at(position) - d_backoff_db.at(position));
    });
    d_noise.begin_frame(
        d_frame,
        [&](std::uint64_t position) { return amplitude_of(-d_backoff_db.at(position)); },
        [&](std::uint64_t position) { return path_power(position); });
    d_offset.begin_frame(d_frame, d_settings.samp_rate);
    for (path_bank& bank : d_banks)
        bank.render(d_frame, gain, { d_fade, &bank == &d_banks.front() });
}

void engine::run(const buffers& streams, std::size_t first, std::size_t end)
{
    while (first < end) {
        if (d_position == d_frame.start + d_frame.length)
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
    const int links = d_n_tx * d_n_rx;
    const knot_grid grid{ d_frame.shift,
                          int(d_position - d_frame.start),
                          path_fader::knot_stride(links) / 2 };
    sample* out[max_antennas];
    for (int rx = 0; rx < d_n_rx; ++rx)
        out[rx] = streams.out[rx] + first;

    if (!streams.in)
        d_noise.assume_unit_input();
    const line noise = d_noise.amplitude();
    if (streams.in) {
        count = d_noise.measure(streams.in, first, count);
        const bool padded = first + count + padding <= streams.total;
        if (d_analytic) {
            d_analytic->filter(streams.in[0] + first, out[0], count);
            d_lines[0].push(out[0], count, false);
        }
        for (int tx = 0; !d_analytic && tx < d_n_tx; ++tx)
            d_lines[tx].push(streams.in[tx] + first, count, padded);
        d_loops.combine(d_rays.data(), gather_rays(), grid, out, d_n_rx, count);
    }
    for (int rx = 0; rx < d_n_rx; ++rx) {
        if (!streams.in)
            emit_gain(0, rx, grid, out[rx], count);
        d_offset.shift(out[rx], grid.offset, count);
        add_noise(rx, noise, out[rx], count);
        for (int i = 0; d_analytic && i < count; ++i)
            out[rx][i].imag(0);
        d_over_full_scale += d_loops.count_beyond(out[rx], 1, count);
    }
    for (int port = 0; port < streams.gain_count; ++port) {
        const int rx = port % links / d_n_tx, tx = port % d_n_tx;
        emit_gain(port / links, tx * d_n_rx + rx, grid, streams.gains[port] + first, count);
        d_offset.shift(streams.gains[port] + first, grid.offset, count);
    }
    return count;
}

int engine::gather_rays()
{
    ray* next_ray = d_rays.data();
    tap* next_tap = d_taps.data();
    for (const path_bank& bank : d_banks) {
        for (int tx = 0; tx < d_n_tx; ++tx) {
            for (int p = 0; p < bank.size(); ++p) {
                const delay_taps& delay = bank.delay(p);
                *next_ray++ = { next_tap, delay.count, bank.knots(p, tx * d_n_rx) };
                for (int t = 0; t < delay.count; ++t)
                    *next_tap++ = { d_lines[tx].read(delay.entries[t]),
                                    delay.entries[t].weight };
            }
        }
    }
    return int(next_ray - d_rays.data());
}

void engine::emit_gain(int path, int link, knot_grid grid, sample* out, int count) const
{
    bool written = false;
    for (const path_bank& bank : d_banks) {
        if (path < bank.size()) {
            d_loops.expand(bank.knots(path, link), grid, written, out, count);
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
    d_loops.gaussian(noise_key(d_settings.seed, rx), d_position - d_origin, noise, count);
    d_loops.add_scaled(noise, level, int(d_position - d_frame.start), out, count);
}

} // namespace gr::fading::kernel
