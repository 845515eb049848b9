// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/impaired_stream.h"

#include "kernel/support/random.h"

#include <cmath>

namespace gr::fading::kernel {

impaired_stream::impaired_stream(const impairment_layout& shape, bool has_carrier)
    : clock(shape.transmits),
      d_layout(shape),
      d_inputs(shape.antennas, std::max(0.8, shape.bandwidth_hz / shape.samp_rate)),
      d_phase_noise(shape.phase_noise_filters, phase_noise_key(shape.seed)),
      d_impulses(impulse_key(shape.seed)),
      d_turns(impairments::most_outputs(interpolator::most_appended) + padding)
{
    if (shape.audio && (has_carrier || !d_phase_noise.is_off()))
        d_analytic.resize(shape.antennas, { shape.samp_rate, interpolator::most_appended });
}

void impaired_stream::configure(const impairment_change& wanted)
{
    const double rate = d_layout.samp_rate;
    if (wanted.clock_offset_ppm)
        clock.steer(*wanted.clock_offset_ppm,
                    wanted.at_sample.value_or(0),
                    wanted.ramp_s.value_or(0) * rate);
    d_carrier_hz = wanted.carrier_hz.value_or(d_carrier_hz);
    d_impulses_per_s = wanted.impulses_per_s.value_or(d_impulses_per_s);
    d_impulse_s = wanted.impulse_s.value_or(d_impulse_s);
    d_impulse_db = wanted.impulse_db.value_or(d_impulse_db);
    d_impulses.set(d_impulses_per_s / rate,
                   std::max<std::int64_t>(1, std::llround(d_impulse_s * rate)),
                   std::pow(10, d_impulse_db / 10) * (d_layout.audio ? 2 : 1));
}

impairment_change impaired_stream::settings() const
{
    return { clock.final_offset_ppm(),
             d_carrier_hz,
             d_impulses_per_s,
             d_impulse_s,
             d_impulse_db,
             {},
             {} };
}

int impaired_stream::process(const sample* const* in, int count, sample* const* out)
{
    take(in, count);
    const int made = resample(out);
    const bool adds_phase_noise = !d_layout.transmits && !d_phase_noise.is_off();
    if (adds_phase_noise)
        d_phase_noise.add(clock.outputs() - made, -1, d_turns.data(), made);
    if (adds_phase_noise || d_carrier_hz != 0 || d_carrier_phase != 0)
        turn(out, made);
    d_impulses.add(out, d_layout.antennas, made);
    return made;
}

// A transmitter's phase noise goes on here, so that it is in step with what the radio hears.
void impaired_stream::take(const sample* const* in, int count)
{
    sample* rows[max_antennas];
    d_inputs.append(count);
    for (int antenna = 0; antenna < d_layout.antennas; ++antenna) {
        const sample* from = in[antenna];
        if (!d_analytic.empty())
            from = d_analytic[antenna].filter(from, count);
        std::copy_n(from, count, rows[antenna] = d_inputs.newest(antenna));
    }
    if (d_layout.transmits && !d_phase_noise.is_off()) {
        std::fill_n(d_turns.begin(), count, sample());
        d_phase_noise.add(d_inputs.end() - count, 1, d_turns.data(), count);
        turn(rows, count);
    }
}

int impaired_stream::resample(sample* const* out)
{
    const int delay = d_layout.is_causal ? lookahead() : 0;
    for (int made = 0;;) {
        sample_clock::run next = clock.next_run();
        next.input += analytic_latency() - delay;
        const bool copies = clock.is_on_inputs();
        const int ahead = copies && !d_layout.is_causal ? 0 : d_inputs.half_taps();
        const int count =
            int(std::min<std::int64_t>(next.left, d_inputs.end() - ahead - next.input));
        if (count <= 0)
            return made;
        for (int antenna = 0; antenna < d_layout.antennas; ++antenna) {
            if (copies)
                d_inputs.copy(next.input, antenna, out[antenna] + made, count);
            else
                d_inputs.read(next, antenna, out[antenna] + made, count);
        }
        if (d_carrier_hz != 0 || d_carrier_phase != 0 || !d_phase_noise.is_off())
            note_carrier(next.drift, made, count);
        clock.advance(count);
        made += count;
    }
}

// The carrier's phase is the time that the clock has gained, in periods of the carrier.
void impaired_stream::note_carrier(double drift, int first, int count)
{
    const double periods = d_carrier_hz / d_layout.samp_rate;
    // Audio has such a carrier in it, as sonar does, so resampling has shifted it already.
    const double turns_per_sample = d_layout.audio && periods < 0.5 ? 0 : drift * periods;
    const std::uint64_t step = 2 * std::uint64_t(std::llround(turns_per_sample * 0x1p63));
    for (int i = first; i < first + count; ++i, d_carrier_phase += step) {
        const float turns = float(std::int32_t(d_carrier_phase >> 32)) * 0x1p-32f;
        d_turns[i] = { turns, turns };
    }
}

void impaired_stream::turn(sample* const* rows, int count)
{
    d_loops.phasors(d_turns.data(), count);
    for (int antenna = 0; antenna < d_layout.antennas; ++antenna)
        d_loops.multiply_by(d_turns.data(), rows[antenna], count);
}

void impaired_stream::serialize(archive& store)
{
    store(d_carrier_hz, d_impulses_per_s, d_impulse_s, d_impulse_db);
    store(clock, d_inputs, d_carrier_phase, d_impulses);
    store.items(d_analytic.data(), d_analytic.size());
}

} // namespace gr::fading::kernel
