// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/live_path.h"

#include "kernel/models/envelope_law.h"
#include "kernel/support/random.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_scatters = 8;
constexpr double max_ratio = 1e20; // that a float can carry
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

void live_path::draw_los_phase(std::optional<std::uint64_t> seed,
                               std::optional<std::uint64_t> block,
                               timing when)
{
    // The key of a link that no channel has, so that the scatter keeps its samples.
    d_los_key = seed ? std::optional(scatter_key(*seed, 0, index, max_links)) : std::nullopt;
    const double before = std::exchange(d_drawn_cycles, drawn_cycles(block));
    if (before != d_drawn_cycles && !los_angle.rests_at(0, when.start))
        los_offset_cycles.move(
            std::remainder(los_offset_cycles.at(when.start) + before - d_drawn_cycles, 1),
            0,
            when);
}

double live_path::drawn_cycles(std::optional<std::uint64_t> block) const
{
    return d_los_key ? uniform(*d_los_key, block ? *block + 1 : 0) : 0;
}

// Visits each scatter, the newest first, with its part of `rest` at two positions. Independent
// ones share the power, and those with the same rays share the amplitude.
template <class Visit>
void live_path::for_weights(std::uint64_t first,
                            std::uint64_t last,
                            std::array<double, 2> rest,
                            Visit visit)
{
    std::array<double, 2> of_these_rays{}, own;
    bool is_continued = false;
    for (auto each = d_scatters.end(); each != d_scatters.begin();
         is_continued = each->continues) {
        --each;
        for (const int end : { 0, 1 }) {
            const std::uint64_t at = end ? last : first;
            if (!is_continued) {
                of_these_rays[end] = rest[end] * rising(each->arrival.at(at));
                rest[end] *= falling(each->arrival.at(at));
            }
            const double share = each->continues ? each->blend.at(at) : 1;
            own[end] = of_these_rays[end] * share * each->scale;
            of_these_rays[end] *= 1 - share;
        }
        visit(each, own);
    }
}

void live_path::drop(scatter_list::iterator unwanted, scatter_list& retired)
{
    if (const auto next = std::next(unwanted); next != d_scatters.end() && !unwanted->continues)
        next->continues = false;
    retired.splice(retired.end(), d_scatters, unwanted);
    auto each = d_scatters.begin();
    do
        each->arrival.jump_to(1);
    while (++each != d_scatters.end() && each->continues);
}

void live_path::redraw(live_path& donor, std::uint64_t seed, timing when, scatter_list& retired)
{
    const bool continues = donor.newest().continues;
    prune(when.start, !continues, retired);
    if (d_scatters.size() == max_scatters) { // the weakest makes way; the rest take its power
        auto weakest = d_scatters.begin();
        double least = infinity;
        for_weights(when.start, when.start, { 1, 1 }, [&](auto each, auto weights) {
            const bool is_needed = continues && &*each == &newest() && !each->continues;
            if (weights[0] < least && !is_needed)
                least = weights[0], weakest = each;
        });
        drop(weakest, retired);
    }
    if (continues) // the new blend sets out from where the last one is
        newest().blend.jump_to(newest().blend.at(when.start));
    d_scatters.splice(d_scatters.end(), donor.d_scatters);
    (continues ? newest().blend : newest().arrival).move(0, 1, when);
    if (los_angle.rests_at(0, when.start))
        los_cycles = 0;
    if (constants().motion && !d_cursor.has_moved())
        d_cursor.start(*constants().motion, seed);
}

void live_path::change_antennas(const profile_ptr& owner,
                                live_path& donor,
                                double new_amplitude,
                                double new_los_angle,
                                timing when)
{
    const double before = los_angle.at(when.start) / quarter_turn,
                 after = new_los_angle / quarter_turn;
    const double heard = amplitude.at(when.start);
    const auto ratio = [&](double (*share)(double)) {
        return heard * share(before) == 0
                   ? 0
                   : heard * share(before) / (new_amplitude * share(after));
    };
    // A part that ends in silence has nothing to be a multiple of, so then the levels ramp.
    const bool jumps = ratio(rising) < max_ratio && ratio(falling) < max_ratio;
    for (int link = 0; link < d_links; ++link)
        d_earlier_los[link] =
            float(jumps ? ratio(rising) : 1) * fixed_los_entry(link, when.start);
    if (jumps) {
        for (scatter& each : d_scatters)
            each.scale *= ratio(falling);
        amplitude.jump_to(new_amplitude);
        los_angle.jump_to(new_los_angle);
    }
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
    for (bool drops = unheard_too && newest().arrival.at(now) == 0; drops;) {
        drops = newest().continues;
        retired.splice(retired.end(), d_scatters, std::prev(d_scatters.end()));
    }
    for (auto each = d_scatters.begin(); each != d_scatters.end(); ++each)
        while (each->continues && each->blend.rests_at(1, now))
            drop(std::prev(each), retired);
    auto arrived = std::prev(d_scatters.end());
    while (arrived->arrival.moves(now))
        --arrived;
    while (arrived->continues)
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
    // Where the Gaussian gain passes near 0, another law's swings round at a high level. A line
    // between knots would cut through 0 there, and make fades that the law does not have.
    if (has_law() && (doppler > 0 || d_scatters.size() > 1))
        gain_bandwidth = std::max(gain_bandwidth, whole_band);
    d_drawn_cycles = drawn_cycles(this_frame.draw);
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
    const std::array<double, 2> scattered{ start * falling(share[0]), end * falling(share[1]) };
    if (has_law()) {
        render_scatter(this_frame, { 1, 1 });
        apply_laws(this_frame, this_frame.between(scattered[0], scattered[1]));
    } else {
        render_scatter(this_frame, scattered);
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

void live_path::render_scatter(const frame& this_frame, std::array<double, 2> amplitude)
{
    for_weights(this_frame.start, this_frame.end(), amplitude, [&](auto each, auto weights) {
        each->render(this_frame,
                     doppler_in(this_frame),
                     this_frame.between(weights[0], weights[1]),
                     &*each != &newest(),
                     d_knots.data());
    });
}

bool live_path::has_law() const
{
    return std::any_of(d_scatters.begin(), d_scatters.end(), [](const scatter& each) {
        return each.source_model()->law();
    });
}

// The knots hold the sum of the scatters, which is unit Gaussian in a cross-fade too. Each
// scatter's law then has its share of the power, so a law that they all have holds throughout.
void live_path::apply_laws(const frame& this_frame, line amplitude)
{
    std::pair<const envelope_law*, line> shares[max_scatters];
    int laws = 0;
    for_weights(this_frame.start, this_frame.end(), { 1, 1 }, [&](auto each, auto weights) {
        shares[laws++] = { each->source_model()->law(),
                           this_frame.for_knots(this_frame.between(weights[0] * weights[0],
                                                                   weights[1] * weights[1])) };
    });
    const auto blended = [&](float power, int k) {
        double squared = 0;
        for (int i = 0; i < laws; ++i) {
            const float factor = shares[i].first ? shares[i].first->factor(power) : 1;
            squared += shares[i].second.at(k) * factor * factor;
        }
        return float(std::sqrt(std::max(0.0, squared)));
    };
    const line level = this_frame.for_knots(amplitude);
    const int count = this_frame.knots();
    for (int link = 0; link < d_links; ++link) {
        sample* gains = &d_knots[link * knot_stride(d_links)];
        for (int k = 0; k < count; ++k) {
            const float power =
                gains[k].real() * gains[k].real() + gains[k].imag() * gains[k].imag();
            gains[k] *= float(level.at(k)) *
                        (laws == 1 ? shares[0].first->factor(power) : blended(power, k));
        }
    }
}

void live_path::add_line_of_sight(const frame& this_frame, line weight)
{
    const line offset =
        this_frame.chord([&](std::uint64_t at) { return los_offset_cycles.at(at); });
    sweep tone{ los_cycles + d_drawn_cycles + offset.start,
                doppler_in(this_frame) * los_doppler_ratio };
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
    const double cycles = los_cycles + d_drawn_cycles + los_offset_cycles.at(now) + d_cycles +
                          segment.cycles.start;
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
        store(d_earlier_los, d_los_blend, d_los_key, d_drawn_cycles);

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
