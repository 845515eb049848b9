// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/live_path.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_scatters = 8;
constexpr double default_samples_per_period = 20;

} // namespace

live_path::live_path(model_ptr source_model, int links)
    : d_links(links), d_earlier_los(links), d_knots(links * knot_stride(links))
{
    d_los_blend.jump_to(1);
    d_scatters.emplace_back(std::move(source_model), links).arrival.jump_to(1);
}

std::size_t live_path::bytes(const model& source_model, int links)
{
    return scatter::bytes(source_model, links) + sizeof(sample) * links * knot_stride(links);
}

void live_path::start(const profile_ptr& owner, std::uint64_t seed)
{
    d_owner = d_owner ? d_owner : owner; // one that is replaced might be freed here
    los_offset_cycles.jump_to(0);
    los_cycles = 0;
    d_cycles = constants().phase_rad / two_pi;
    if (constants().motion)
        d_cursor.start(*constants().motion, seed);
}

void live_path::redraw(live_path& donor, std::uint64_t seed, timing when, scatter_list& retired)
{
    prune(when.start, true, retired);
    if (d_scatters.size() == max_scatters) { // the weakest makes way; the rest take its power
        auto weakest = d_scatters.begin();
        double least = 1, rest = 1;
        for (auto each = d_scatters.end(); each != d_scatters.begin();) {
            const double progress = (--each)->arrival.at(when.start);
            if (rest * each->own_weight(progress) < least)
                least = rest * each->own_weight(progress), weakest = each;
            rest *= each->earlier_weight(progress);
        }
        retired.splice(retired.end(), d_scatters, weakest);
        d_scatters.front().arrival.jump_to(1);
    }
    d_scatters.splice(d_scatters.end(), donor.d_scatters);
    newest().arrival.move(0, 1, when);
    if (los_angle.rests_at(0, when.start))
        los_cycles = 0;
    if (constants().motion && !d_cursor.has_moved())
        d_cursor.start(*constants().motion, seed);
}

void live_path::change_antennas(const profile_ptr& owner, live_path& donor, timing when)
{
    for (int link = 0; link < d_links; ++link)
        d_earlier_los[link] = fixed_los_entry(link, when.start);
    d_los_blend.move(0, 1, when);
    donor.d_owner = std::exchange(d_owner, owner);
}

sample live_path::fixed_los_entry(int link, std::uint64_t at) const
{
    const sample wanted = constants().los_matrix.empty() ? 1 : constants().los_matrix[link];
    return wanted + float(1 - d_los_blend.at(at)) * (d_earlier_los[link] - wanted);
}

sample live_path::los_entry(const frame& this_frame, int link, int offset) const
{
    const sample fixed = fixed_los_entry(link, this_frame.start + offset);
    if (!constants().motion || constants().motion->matrix().gains.empty())
        return fixed;
    const sample* gains = &constants().motion->matrix().gains[link];
    const sample from = gains[d_segment.rows[0] * d_links],
                 to = gains[d_segment.rows[1] * d_links];
    return fixed * (from + float(d_segment.blend.at(offset)) * (to - from));
}

void live_path::prune(std::uint64_t now, bool unheard_too, scatter_list& retired)
{
    if (unheard_too && newest().arrival.at(now) == 0)
        retired.splice(retired.end(), d_scatters, std::prev(d_scatters.end()));
    auto arrived = std::prev(d_scatters.end());
    while (arrived->arrival.moves(now))
        --arrived;
    retired.splice(retired.end(), d_scatters, d_scatters.begin(), arrived);
}

// A path that is leaving has not been checked against a new rate, hence the bounds.
line live_path::doppler_in(const frame& this_frame) const
{
    return constants().doppler_hz
               ? line{ std::min(0.5, *constants().doppler_hz * this_frame.step_s), 0 }
               : this_frame.doppler;
}

double live_path::plan(const frame& this_frame, int& length)
{
    const double doppler = doppler_in(this_frame).start;
    double gain_bandwidth = doppler;
    for (const scatter& each : d_scatters) {
        if (length * doppler > each.periods_per_frame())
            length = std::max(1, int(each.periods_per_frame() / doppler));
        // Finely sampled models may hold detail above their Doppler.
        gain_bandwidth = std::max(
            gain_bandwidth, doppler * each.samples_per_period() / default_samples_per_period);
    }
    if (constants().motion) {
        d_segment = d_cursor.segment_ahead(*constants().motion, this_frame.step_s);
        length = int(std::min<double>(length, d_segment.samples));
        gain_bandwidth += std::max(std::abs(d_segment.cycles.rate.at(0)),
                                   std::abs(d_segment.cycles.rate.at(length)));
    }
    return gain_bandwidth + std::abs(constants().shift_hz) * this_frame.step_s;
}

void live_path::render(const frame& this_frame, double start, double end)
{
    if (constants().motion) {
        start *= d_segment.amplitude;
        end *= d_segment.amplitude_at(this_frame.length);
    }
    const double share[2] = { los_angle.at(this_frame.start) / quarter_turn,
                              los_angle.at(this_frame.end()) / quarter_turn };
    double rest[2] = { start * falling(share[0]), end * falling(share[1]) };

    for (auto each = d_scatters.rbegin(); each != d_scatters.rend(); ++each) {
        const double from = each->arrival.at(this_frame.start),
                     to = each->arrival.at(this_frame.end());
        const line weight = this_frame.between(rest[0] * each->own_weight(from),
                                               rest[1] * each->own_weight(to));
        each->render(this_frame,
                     doppler_in(this_frame),
                     weight,
                     each != d_scatters.rbegin(),
                     d_knots.data());
        rest[0] *= each->earlier_weight(from);
        rest[1] *= each->earlier_weight(to);
    }
    if (!los_angle.rests_at(0, this_frame.start))
        add_line_of_sight(this_frame,
                          this_frame.between(start * rising(share[0]), end * rising(share[1])));
    rotate(this_frame);

    const int count = this_frame.knots(), stride = knot_stride(d_links);
    for (int link = 0; this_frame.shift > 0 && link < d_links; ++link) {
        sample* out = &d_knots[link * stride];
        for (int k = 0; k + 1 < count; ++k)
            out[k + stride / 2] = out[k + 1] - out[k];
    }
}

void live_path::add_line_of_sight(const frame& this_frame, line weight)
{
    const line offset =
        this_frame.chord([&](std::uint64_t at) { return los_offset_cycles.at(at); });
    sweep tone{ los_cycles + offset.start, doppler_in(this_frame) * los_doppler_ratio };
    tone.rate.start += offset.slope;
    const int count = this_frame.knots();
    sample direct[knot_stride(1)];
    std::fill_n(direct, count + padding, sample());
    d_loops.add_tone(this_frame.for_knots(tone), this_frame.for_knots(weight), direct, count);
    for (int link = 0; link < d_links; ++link) {
        const sample entry = los_entry(this_frame, link, 0);
        const sample rise = (los_entry(this_frame, link, this_frame.length) - entry) *
                            (float(1 << this_frame.shift) / float(this_frame.length));
        sample* out = &d_knots[link * knot_stride(d_links)];
        for (int k = 0; k < count; ++k)
            out[k] += (entry + float(k) * rise) * direct[k];
    }
}

void live_path::rotate(const frame& this_frame)
{
    sweep cycles = d_segment.cycles;
    cycles.start += d_cycles;
    cycles.rate.start += constants().shift_hz * this_frame.step_s;
    if (cycles.is_zero())
        return;
    sample tone[knot_stride(1)];
    std::fill_n(tone, this_frame.knots() + padding, sample());
    d_loops.add_tone(this_frame.for_knots(cycles), { 1, 0 }, tone, this_frame.knots());
    for (int link = 0; link < d_links; ++link)
        d_loops.multiply_by(tone, &d_knots[link * knot_stride(d_links)], this_frame.knots());
}

void live_path::advance(const frame& this_frame, int count)
{
    const line doppler = doppler_in(this_frame);
    for (scatter& each : d_scatters)
        each.advance(doppler, count);
    los_cycles = sweep{ los_cycles, doppler * los_doppler_ratio }.at(count);
    los_cycles -= std::floor(los_cycles);
    d_cycles += constants().shift_hz * this_frame.step_s * count;
    d_cycles -= std::floor(d_cycles);
    if (constants().motion)
        d_cursor.advance(*constants().motion, this_frame.step_s * count);
}

line live_path::delay_s_in(const frame& this_frame) const
{
    const line own = this_frame.chord([&](std::uint64_t at) { return delay_s.at(at); });
    return { own.start + d_segment.delay_s.start, own.slope + d_segment.delay_s.slope };
}

std::complex<double> live_path::direct_gain(std::uint64_t now) const
{
    const auto segment =
        constants().motion ? d_cursor.segment_ahead(*constants().motion, 0) : d_segment;
    const double cycles =
        los_cycles + los_offset_cycles.at(now) + d_cycles + segment.cycles.start;
    return amplitude.target() * segment.amplitude * std::sin(los_angle.target()) *
           std::polar(1.0, two_pi * cycles);
}

double live_path::direct_frequency(const frame& this_frame) const
{
    return doppler_in(this_frame).start * los_doppler_ratio +
           constants().shift_hz * this_frame.step_s + d_segment.cycles.rate.start;
}

void live_path::serialize(archive& store)
{
    store(role,
          index,
          delay_s,
          delay,
          taps,
          amplitude,
          los_angle,
          los_offset_cycles,
          los_doppler_ratio,
          los_cycles,
          d_owner,
          d_cycles,
          d_cursor,
          d_segment,
          d_knots);
    if (store.format() >= 3)
        store(d_earlier_los, d_los_blend);

    const std::size_t count = store.size(d_scatters.size());
    if (store.is_reading())
        d_scatters.clear();
    auto each = d_scatters.begin();
    for (std::size_t i = 0; i < count; ++i) {
        model_ptr source_model = store.is_reading() ? nullptr : each->source_model();
        store(source_model);
        store(store.is_reading() ? d_scatters.emplace_back(source_model, d_links) : *each++);
    }
}

} // namespace gr::fading::kernel
