// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/levels/noise_level.h"

namespace gr::fading::kernel {

void noise_level::apply_change(const settings& latest, const change& wanted, timing when)
{
    if (wanted.noise_db || wanted.snr_db) {
        d_fixed.move_to(amplitude_of(latest.noise_db), when);
        d_relative.move_to(amplitude_of(-latest.snr_db), when);
    }

    d_band_hz = d_audio ? latest.samp_rate / 2 : latest.samp_rate;
    const bool is_whole_band = std::isinf(latest.snr_bandwidth_hz);
    if (wanted.snr_bandwidth_hz)
        d_bandwidth_hz.move_to(is_whole_band ? d_band_hz : latest.snr_bandwidth_hz, when);
    else if (is_whole_band)
        d_bandwidth_hz.scale_to(d_band_hz);

    const bool was_given = d_is_given;
    if (wanted.input_db || wanted.measure_input) {
        const bool is_given = std::isfinite(latest.input_db);
        if (is_given && !d_is_given)
            d_given.jump_to(std::sqrt(d_measured.power() / d_n_tx));
        if (d_is_given && !is_given)
            d_measured.assume(d_n_tx * std::pow(d_given.at(when.start), 2));
        if (is_given) {
            d_given.move_to(amplitude_of(latest.input_db), when);
            d_measured.stop();
        }
        d_is_given = is_given;
    }
    const bool is_needed = std::isfinite(latest.snr_db) && d_measured.is_idle();
    const bool is_asked = wanted.measure_input || (wanted.input_db && was_given);
    if (!d_is_given && (is_asked || is_needed))
        d_measured.measure();
}

void noise_level::forget_input(int n_tx)
{
    d_n_tx = n_tx;
    d_measured.assume(0);
    if (!d_measured.is_idle())
        d_measured.measure();
}

void noise_level::begin_span(std::uint64_t now,
                             int length,
                             const ramp& backoff_db,
                             const ramp& path_level)
{
    const auto limit = [&](const ramp& each) {
        length = each.moves(now) ? std::min(length, ramp_frame_length) : length;
        each.limit(now, length);
    };
    for_ramps(limit);
    limit(backoff_db);
    limit(path_level);
    d_span.start = now;
    d_span.length = length;

    const auto scale = [&](std::uint64_t at) { return amplitude_of(-backoff_db.at(at)); };
    d_fixed_line = d_span.chord([&](std::uint64_t at) { return scale(at) * d_fixed.at(at); });
    d_relative_line = line();
    if (!d_relative.rests_at(0, now))
        d_relative_line = d_span.chord([&](std::uint64_t at) {
            return scale(at) * relative_amplitude(at, std::pow(path_level.at(at), 2));
        });
}

// Without the measured level, which can change within a span.
double noise_level::relative_amplitude(std::uint64_t at, double path_power) const
{
    return d_relative.at(at) * std::sqrt(path_power * d_band_hz / d_bandwidth_hz.at(at)) *
           (d_is_given ? std::sqrt(d_n_tx) * d_given.at(at) : 1);
}

line noise_level::amplitude() const
{
    const double level = d_is_given ? 1 : std::sqrt(d_measured.power());
    const double share = d_audio ? std::sqrt(2) : 1; // audio keeps only the real half
    return { share * (d_fixed_line.start + level * d_relative_line.start),
             share * (d_fixed_line.slope + level * d_relative_line.slope) };
}

int noise_level::measure(const sample* const* in, std::size_t first, int count)
{
    return d_measured.take(in, d_n_tx, first, count);
}

void noise_level::report(readings& into, std::uint64_t at, double path_power) const
{
    const double input = d_is_given ? d_n_tx * std::pow(d_given.at(at), 2) : d_measured.power();
    const double relative = relative_amplitude(at, path_power);
    const double noise =
        std::pow(d_fixed.at(at) + relative * (d_is_given ? 1 : std::sqrt(input)), 2);
    into.input_held = d_is_given || d_measured.is_held();
    if (input > 0)
        into.input_db = 10 * std::log10(input / d_n_tx);
    if (d_measured.other_power() > 0)
        into.other_input_db = 10 * std::log10(d_measured.other_power() / d_n_tx);
    if (noise > 0)
        into.noise_db = 10 * std::log10(noise);
    if (input > 0 && noise > 0)
        into.snr_db =
            10 * std::log10(input * path_power / noise * d_band_hz / d_bandwidth_hz.at(at));
}

void noise_level::serialize(archive& store)
{
    store.record(d_n_tx,
                 d_audio,
                 d_is_given,
                 d_band_hz,
                 d_fixed,
                 d_bandwidth_hz,
                 d_relative,
                 d_given,
                 d_measured,
                 d_fixed_line,
                 d_relative_line);
    if (store.format() >= 2)
        store(d_span.start, d_span.length);
}

} // namespace gr::fading::kernel
