// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/engine.h"

#include <functional>
#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr int min_shift = 4, close_shift = min_shift - 1, max_shift = 8, max_batch_shift = 10;
// A line between knots this close misses the gain by under 8e-5 (-82 dB).
constexpr double periods_per_knot = 1.0 / 256;
// Where that would leave a knot at every sample, which costs most, smooth paths take closer
// knots, at -78 dB.
constexpr double periods_per_close_knot = 1.0 / 200;

// The change that sets all that ramps to its value in a state.
change as_change(const state& first)
{
    change all;
#define FADING_NUMBER(name, ...) all.name = first.name;
#include <gnuradio/fading/kernel/settings.def>
    (first.doppler_from == doppler_source::speed ? all.doppler_hz : all.speed_kmh).reset();
    all.bypassed = first.bypassed;
    return all;
}

} // namespace

engine::engine(const layout& shape,
               const state& first,
               const delay_capacity& capacity,
               sum_structure structure)
    : d_links{ shape.n_tx, shape.n_rx },
      d_state(first),
      d_noise(shape),
      d_capacity(capacity),
      d_structure(structure),
      d_threads(shape.threads),
      d_audio_rate(shape.audio ? first.samp_rate : 0)
{
    make_signal_path();
    apply_numbers(as_change(first), {});
    prebuilt_paths prebuilt(std::make_shared<state>(first), d_links.count());
    restart(prebuilt.paths);
}

void engine::make_signal_path()
{
    d_signal.emplace(d_links, d_capacity, d_structure, d_threads, d_audio_rate);
    d_blocks.set_latency(latency());
}

void engine::reserve(const delay_capacity& capacity)
{
    d_capacity = capacity;
    make_signal_path();
    d_paths.forget_delays();
}

template <class Visit>
void engine::for_gain_ramps(Visit visit)
{
    for (ramp* each : { &d_gain_db, &d_backoff_db, &d_offset.frequency_hz })
        visit(*each);
    d_doppler.for_ramps(visit);
    d_shadowing.for_ramps(visit);
    d_paths.for_ramps(visit);
}

template <class Visit>
void engine::for_ramps(Visit visit)
{
    for_gain_ramps(visit);
    d_noise.for_ramps(visit);
    visit(d_bypass.progress);
}

void engine::finish_ramps()
{
    for_ramps([](ramp& each) { each.finish(); });
}

void engine::restart(path_list& prebuilt)
{
    d_offset.restart();
    d_shadowing.restart(d_state.seed);
    d_blocks.restart(d_state);
    d_paths.restart(d_state, prebuilt);
}

void engine::reverse(int direction)
{
    d_links = { d_links.n_rx, d_links.n_tx, !d_links.reversed };
    d_direction = direction;
    make_signal_path();
    d_over_full_scale = 0;
    d_blocks.forget_packets();
    d_noise.forget_input(d_links.n_tx);
}

void engine::begin_trial(std::uint64_t seed)
{
    end_frame();
    d_noise.end_span();
    d_state.seed = seed; // in place: as a change, it would ask for new paths
    change again;
    again.reset = true;
    d_state.take(prepared_change(again), d_position);
    finish_ramps();
    path_list none;
    restart(none);
    d_blocks.forget_packets();
    d_signal->forget_input();
    d_noise.forget_input(d_links.n_tx);
}

void engine::serialize(archive& store)
{
    render_frame();
    store(d_links, d_direction, d_doppler, d_gain_db, d_backoff_db, d_shadowing);
    d_blocks.serialize(store, d_state);
    store(d_noise, d_offset, d_frame, d_position, d_over_full_scale, d_audio_rate);
    d_paths.serialize(store, d_state.model_of(0), d_links.count());
    if (store.format() >= 2)
        store(d_bypass);
    else
        d_noise.take_span_from(d_frame);
    if (store.is_reading())
        make_signal_path();
    store(*d_signal);
}

bool engine::apply(event& due)
{
    const change& wanted = due.given->wanted;
    if (due.given->reach >= scope::gain)
        end_frame();
    if (due.given->reach >= scope::gain || due.given->has_own)
        d_noise.end_span();
    const state before = d_state;
    due.replaced = before.referenced();
    d_state.take(*due.given, d_position);
    if (const double ratio = d_state.samp_rate / before.samp_rate; ratio != 1)
        for_ramps([&](ramp& each) { each.change_rate(ratio, d_position); });

    const timing when{ d_position, d_state.ramp_length(wanted, d_position) };
    apply_numbers(wanted, when);
    if (due.given->reach < scope::gain)
        return false;

    const bool needs_paths = prebuilt_paths::is_needed(before, d_state, wanted);
    const bool must_build = needs_paths && !due.prebuilt.suits(d_state);
    if (must_build)
        due.prebuilt = prebuilt_paths(std::make_shared<state>(d_state), d_links.count());
    path_list none;
    path_list& prebuilt = needs_paths ? due.prebuilt.paths : none;
    if (wanted.reset) {
        if (!wanted.ramp_s)
            finish_ramps();
        restart(prebuilt);
    } else {
        if (d_state.seed != before.seed)
            d_shadowing.redraw(d_state.seed, when);
        else if (wanted.seed)
            d_shadowing.retime(when);
        if (wanted.redraw || d_state.block_length != before.block_length)
            d_blocks.request(d_state, d_position, due.given->is_timed);
        d_paths.prune(d_position);
        d_paths.apply_change(before, d_state, wanted, when, prebuilt);
    }
    return must_build;
}

void engine::apply_numbers(const change& wanted, timing when)
{
    // A step in a frequency is no step in the gain, so it ramps only on request.
    const timing unless_ramped{ when.start, wanted.ramp_s ? when.length : 0 };
    d_doppler.apply_change(d_state, wanted, unless_ramped);
    d_noise.apply_change(d_state, wanted, when);
    if (wanted.frequency_offset_hz)
        d_offset.frequency_hz.move_to(*wanted.frequency_offset_hz, unless_ramped);
    if (wanted.shadowing_db)
        d_shadowing.deviation_db.move_to(*wanted.shadowing_db, when);
    if (wanted.gain_db)
        d_gain_db.move_to(*wanted.gain_db, when);
    if (wanted.backoff_db)
        d_backoff_db.move_to(*wanted.backoff_db, when);
    if (wanted.bypassed)
        d_bypass.move_to(*wanted.bypassed, when);
}

void engine::take_retired(retired_parts& parts)
{
    parts.paths.splice(parts.paths.end(), d_paths.retired.paths);
    parts.scatters.splice(parts.scatters.end(), d_paths.retired.scatters);
}

int engine::active_paths() const
{
    int count = 0;
    for (const live_path& each : d_paths.active())
        if (each.role != live_path::roles::leaving || d_paths.is_fading(d_position))
            count = std::max(count, each.index + 1);
    return count;
}

void engine::record(gain_log& log)
{
    render_frame();
    log.record(d_paths.active(), d_links, d_frame, int(d_position - d_frame.start));
}

void engine::end_frame()
{
    if (d_frame.length > 0) {
        d_over_full_scale += d_signal->end_frame();
        for (gain_log& log : logs)
            record(log);
        d_paths.advance(d_frame, int(d_position - d_frame.start));
        d_shadowing.advance(int(d_position - d_frame.start));
        d_offset.end_frame(int(d_position - d_frame.start));
    }
    d_lacks_gains = false;
    d_frame = frame();
    d_frame.start = d_position;
}

void engine::plan_frame()
{
    bool is_steady = true;
    for_gain_ramps([&](const ramp& each) { is_steady = is_steady && !each.moves(d_position); });
    int length = is_steady ? max_frame_length : ramp_frame_length;
    d_frame.draw = d_blocks.plan(d_state, d_position, length);
    d_frame.step_s = d_state.frozen || d_frame.draw ? 0 : 1 / d_state.samp_rate;
    const auto per_sample = [&](double doppler_hz) {
        return d_frame.step_s == 0 ? 0 : std::min(0.5, doppler_hz / d_state.samp_rate);
    };
    d_frame.doppler = { per_sample(d_doppler.upper_bound(d_position, d_position + length)), 0 };
    const double gain_bandwidth = d_paths.plan(d_frame, length);
    d_shadowing.plan(
        d_position, d_state.frozen ? 0 : 1 / (d_state.shadowing_s * d_state.samp_rate), length);
    // Transforms leave so little else that the cost of the knots counts.
    int shift = d_structure.batch > 0 ? max_batch_shift : max_shift;
    while (shift > max_shift && gain_bandwidth * (1 << shift) > periods_per_knot / 2)
        --shift;
    while (shift >= min_shift && gain_bandwidth * (1 << shift) > periods_per_knot)
        --shift;
    const auto& paths = d_paths.active();
    const bool is_close =
        shift < min_shift && gain_bandwidth * (1 << close_shift) <= periods_per_close_knot &&
        std::all_of(paths.begin(), paths.end(), std::mem_fn(&live_path::is_smooth));
    const int lowest_shift = is_close ? close_shift : min_shift;
    const int dense = dense_frame_length(d_links.count());
    length = std::min(length, shift < lowest_shift ? dense : dense / 2 << shift);
    if (!is_steady)
        for_gain_ramps([&](const ramp& each) { each.limit(d_position, length); });
    while (shift >= lowest_shift && (1 << shift) > length)
        --shift;

    d_frame.length = length;
    d_frame.gain_bandwidth = gain_bandwidth;
    d_frame.shift = shift < lowest_shift ? 0 : shift;
    d_frame.doppler =
        d_frame.chord([&](std::uint64_t at) { return per_sample(d_doppler.at(at)); });
}

// The amplitude that all paths share, at a position in the frame.
double engine::gain_at(std::uint64_t position) const
{
    return amplitude_of(d_gain_db.at(position) - d_backoff_db.at(position) +
                        d_shadowing.gain_db(d_frame.start, int(position - d_frame.start)));
}

void engine::begin_frame()
{
    end_frame();
    d_paths.prune(d_position);
    plan_frame();
    d_paths.plan_delays(d_frame, d_state.samp_rate, capacity());
    d_offset.begin_frame(d_frame, d_state.samp_rate);
    d_lacks_gains = true;
}

// Only when they are needed, so that a frame which is skipped costs next to nothing.
void engine::render_frame()
{
    if (std::exchange(d_lacks_gains, false))
        d_paths.render(d_frame, gain_at(d_frame.start), gain_at(d_frame.end()));
}

void engine::flush()
{
    d_over_full_scale += d_signal->end_frame();
    if (d_structure.batch > 0)
        d_signal->end_batch();
}

// Begins a frame if one is due, and returns how many of these samples lie in it.
int engine::samples_in_frame(std::uint64_t wanted)
{
    if (d_position == d_frame.end() || d_position == d_blocks.next_edge())
        begin_frame();
    return int(std::min(std::min(d_frame.end(), d_blocks.next_edge()) - d_position, wanted));
}

void engine::skip_to(std::uint64_t position)
{
    while (d_position < position)
        d_position += samples_in_frame(position - d_position);
    d_signal->forget_input();
}

void engine::run(const buffers& streams,
                 std::size_t first,
                 std::size_t end,
                 std::size_t steady_until)
{
    while (first < end) {
        int count = samples_in_frame(steady_until - first);
        render_frame();
        const int offset = int(d_position - d_frame.start);
        if (streams.history && !streams.history->has(d_position))
            streams.history->record(
                d_paths.active(), d_frame, offset, count, d_offset.tone(offset));
        d_signal->plan(d_paths, d_frame, offset, streams.total - first, count);
        if (d_noise.span_left(d_position) == 0)
            d_noise.begin_span(d_position, d_frame.length, d_backoff_db, d_paths.level());
        count = int(
            std::min<std::size_t>(std::min(count, d_noise.span_left(d_position)), end - first));
        if (d_bypass.needs_channel())
            d_bypass.see_channel(summary_for_bypass());
        count = run_piece(streams, first, count, first + count == end);
        first += count;
        d_position += count;
    }
}

bypass::channel_summary engine::summary_for_bypass() const
{
    const double gain = gain_at(d_position) * amplitude_of(d_backoff_db.at(d_position));
    bypass::channel_summary summary;
    summary.power = d_links.n_tx * std::pow(gain * d_paths.level().at(d_position), 2);
    for (int rx = 0; rx < std::min(d_links.n_tx, d_links.n_rx); ++rx)
        summary.mean_gains[rx] =
            gain * d_paths.mean_gain(d_frame,
                                     d_links.of(rx, rx),
                                     d_offset.cycles(),
                                     int(d_position - d_frame.start),
                                     double(d_bypass.progress.remaining(d_position)));
    return summary;
}

output_stage engine::stage_for(const buffers& streams, std::size_t first) const
{
    output_stage stage;
    stage.rows = streams.out;
    stage.first = first;
    stage.n_rx = d_links.n_rx;
    stage.tone = d_offset.tone(int(d_position - d_frame.start));
    stage.noise = d_noise.amplitude();
    stage.noise_offset = d_noise.span_offset(d_position);
    stage.seed = d_state.seed;
    stage.counter = d_position - d_state.origin;
    stage.direction = d_direction;
    stage.counts = d_structure.batch == 0; // a batch is counted as it is handed out
    stage.is_audio = d_audio_rate > 0;
    if (!d_bypass.is_off(d_position)) {
        const line backoff =
            d_frame.chord([&](std::uint64_t at) { return amplitude_of(-d_backoff_db.at(at)); });
        const float constant = streams.in ? 0 : 1; // a source's input
        stage.bypassed = { d_bypass,
                           d_position,
                           { nullptr, constant, backoff, int(d_position - d_frame.start) } };
    }
    return stage;
}

// Returns the samples taken, which are fewer where the measured input level changes.
int engine::run_piece(const buffers& streams, std::size_t first, int count, bool is_last)
{
    const int stride = knot_stride(d_links.count()), offset = int(d_position - d_frame.start);
    const knot_grid grid{ d_frame.shift, offset, stride / 2, stride * d_links.of(0, 1) };
    if (!streams.in)
        d_noise.assume_unit_input();
    output_stage stage = stage_for(streams, first);
    if (streams.in) {
        stage.count = count = d_noise.measure(streams.in, first, count);
        const sample* in[max_antennas];
        for (int tx = 0; tx < d_links.n_tx; ++tx)
            in[tx] = streams.in[tx] + first;
        for (gain_log& log : logs)
            log.meter(in, d_links.n_tx, count, stage.is_audio);
        const bool padded = first + count + padding <= streams.total;
        // The last piece brings the delay lines up to date, while the input can still be read.
        d_signal->add(
            d_paths, d_frame, grid, { in, padded, is_last ? nullptr : streams.shared }, stage);
    } else {
        stage.count = count;
        for (int rx = 0; rx < d_links.n_rx; ++rx)
            emit_gain(0, d_links.of(0, rx), grid, stage.out(rx), count);
        d_over_full_scale += stage.finish(d_loops);
    }
    emit_gains(streams, first, grid, count);
    return count;
}

void engine::emit_gains(const buffers& streams,
                        std::size_t first,
                        knot_grid grid,
                        int count) const
{
    for (int port = 0; port < streams.gain_count; ++port) {
        const int row = d_links.row_of_port(port);
        sample* out = streams.gains[port] + first;
        emit_gain(row / d_links.count(), row % d_links.count(), grid, out, count);
        d_offset.shift(out, grid.offset, count);
    }
}

void engine::emit_gain(int path, int link, knot_grid grid, sample* out, int count) const
{
    bool written = false;
    for (const live_path& each : d_paths.active()) {
        if (each.index == path) {
            d_loops.expand(each.knots(link), grid, written, out, count);
            written = true;
        }
    }
    if (!written)
        std::fill_n(out, count, sample());
}

} // namespace gr::fading::kernel
