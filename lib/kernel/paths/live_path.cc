// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/live_path.h"

#include "kernel/support/archive.h"

namespace gr::fading::kernel {
namespace {

constexpr std::size_t most_scatters = 8;
constexpr double usual_samples_per_period = 20;

bool is_still(const sweep& cycles)
{
    return cycles.start == 0 && cycles.rate.start == 0 && cycles.rate.slope == 0;
}

} // namespace

live_path::live_path(model_ptr recipe, int links)
    : d_links(links), d_knots(links * knot_stride(links))
{
    d_scatters.emplace_back(std::move(recipe), links).arrival.jump_to(1);
}

std::size_t live_path::bytes(const model& recipe, int links)
{
    return scatter::bytes(recipe, links) + sizeof(sample) * links * knot_stride(links);
}

void live_path::start(const profile_ptr& owner, std::uint64_t seed)
{
    d_owner = d_owner ? d_owner : owner; // one that is replaced might be freed here
    los_twist.jump_to(0);
    los_cycles = 0;
    d_cycles = fixed().phase_rad / two_pi;
    if (fixed().motion)
        d_follower.start(*fixed().motion, seed);
}

void live_path::redraw(live_path& donor, std::uint64_t seed, timing when, scatter_list& spent)
{
    prune(when.start, true, spent);
    if (d_scatters.size() == most_scatters) { // the weakest makes way; the rest take its power
        auto weakest = d_scatters.begin();
        double least = 1, rest = 1;
        for (auto each = d_scatters.end(); each != d_scatters.begin();) {
            const double progress = (--each)->arrival.at(when.start);
            if (rest * rising(progress) < least)
                least = rest * rising(progress), weakest = each;
            rest *= falling(progress);
        }
        spent.splice(spent.end(), d_scatters, weakest);
        d_scatters.front().arrival.jump_to(1);
    }
    d_scatters.splice(d_scatters.end(), donor.d_scatters);
    newest().arrival.move(0, 1, when);
    if (los_angle.rests_at(0, when.start))
        los_cycles = 0;
    if (fixed().motion && !d_follower.has_moved())
        d_follower.start(*fixed().motion, seed);
}

void live_path::prune(std::uint64_t now, bool unheard_too, scatter_list& spent)
{
    if (unheard_too && newest().arrival.at(now) == 0)
        spent.splice(spent.end(), d_scatters, std::prev(d_scatters.end()));
    auto whole = std::prev(d_scatters.end());
    while (whole->arrival.moves(now))
        --whole;
    spent.splice(spent.end(), d_scatters, d_scatters.begin(), whole);
}

// A path that is leaving has not been checked against a new rate, hence the bounds.
line live_path::doppler_in(const frame& now) const
{
    return fixed().doppler_hz ? line{ std::min(0.5, *fixed().doppler_hz * now.step_s), 0 }
                              : now.doppler;
}

double live_path::plan(const frame& now, int& length)
{
    const double doppler = doppler_in(now).start;
    double pace = doppler;
    for (const scatter& each : d_scatters) {
        if (length * doppler > each.periods_per_frame())
            length = std::max(1, int(each.periods_per_frame() / doppler));
        // Finely sampled models may hold detail above their Doppler.
        pace = std::max(pace, doppler * each.samples_per_period() / usual_samples_per_period);
    }
    if (fixed().motion) {
        d_course = d_follower.ahead(*fixed().motion, now.step_s);
        length = int(std::min<double>(length, d_course.samples));
        pace += std::max(std::abs(d_course.cycles.rate.at(0)),
                         std::abs(d_course.cycles.rate.at(length)));
    }
    return pace + std::abs(fixed().shift_hz) * now.step_s;
}

void live_path::render(const frame& now, double start, double end)
{
    if (fixed().motion) {
        start *= d_course.amplitude;
        end *= d_course.amplitude_at(now.length);
    }
    const double share[2] = { los_angle.at(now.start) / quarter_turn,
                              los_angle.at(now.end()) / quarter_turn };
    double rest[2] = { start * falling(share[0]), end * falling(share[1]) };
    for (auto each = d_scatters.rbegin(); each != d_scatters.rend(); ++each) {
        const double from = each->arrival.at(now.start), to = each->arrival.at(now.end());
        const line weight = now.between(rest[0] * rising(from), rest[1] * rising(to));
        each->render(now, doppler_in(now), weight, each != d_scatters.rbegin(), d_knots.data());
        rest[0] *= falling(from);
        rest[1] *= falling(to);
    }
    if (!los_angle.rests_at(0, now.start))
        add_line_of_sight(now, now.between(start * rising(share[0]), end * rising(share[1])));
    turn(now);

    const int count = now.knots(), stride = knot_stride(d_links);
    for (int link = 0; now.shift > 0 && link < d_links; ++link) {
        sample* out = &d_knots[link * stride];
        for (int k = 0; k + 1 < count; ++k)
            out[k + stride / 2] = out[k + 1] - out[k];
    }
}

void live_path::add_line_of_sight(const frame& now, line weight)
{
    const line twist = now.chord([&](std::uint64_t at) { return los_twist.at(at); });
    sweep tone{ los_cycles + twist.start, doppler_in(now) * los_doppler_ratio };
    tone.rate.start += twist.slope;
    const int count = now.knots();
    sample direct[knot_stride(1)];
    std::fill_n(direct, count + padding, sample());
    d_loops.add_tone(now.for_knots(tone), now.for_knots(weight), direct, count);
    for (int link = 0; link < d_links; ++link) {
        const sample entry = fixed().los_matrix.empty() ? 1 : fixed().los_matrix[link];
        sample* out = &d_knots[link * knot_stride(d_links)];
        for (int k = 0; k < count; ++k)
            out[k] += entry * direct[k];
    }
}

void live_path::turn(const frame& now)
{
    sweep cycles = d_course.cycles;
    cycles.start += d_cycles;
    cycles.rate.start += fixed().shift_hz * now.step_s;
    if (is_still(cycles))
        return;
    sample tone[knot_stride(1)];
    std::fill_n(tone, now.knots() + padding, sample());
    d_loops.add_tone(now.for_knots(cycles), { 1, 0 }, tone, now.knots());
    for (int link = 0; link < d_links; ++link)
        d_loops.multiply_by(tone, &d_knots[link * knot_stride(d_links)], now.knots());
}

void live_path::advance(const frame& now, int count)
{
    const line doppler = doppler_in(now);
    for (scatter& each : d_scatters)
        each.advance(doppler, count);
    los_cycles = sweep{ los_cycles, doppler * los_doppler_ratio }.at(count);
    los_cycles -= std::floor(los_cycles);
    d_cycles += fixed().shift_hz * now.step_s * count;
    d_cycles -= std::floor(d_cycles);
    if (fixed().motion)
        d_follower.advance(*fixed().motion, now.step_s * count);
}

line live_path::delay_s_in(const frame& now) const
{
    const line own = now.chord([&](std::uint64_t at) { return delay_s.at(at); });
    return { own.start + d_course.delay_s.start, own.slope + d_course.delay_s.slope };
}

std::complex<double> live_path::direct_gain(std::uint64_t now) const
{
    const auto course = fixed().motion ? d_follower.ahead(*fixed().motion, 0) : d_course;
    const double cycles = los_cycles + los_twist.at(now) + d_cycles + course.cycles.start;
    return amplitude.target() * course.amplitude * std::sin(los_angle.target()) *
           std::polar(1.0, two_pi * cycles);
}

void live_path::transfer(archive& store)
{
    store(role,
          index,
          delay_s,
          delay,
          taps,
          amplitude,
          los_angle,
          los_twist,
          los_doppler_ratio,
          los_cycles,
          d_owner,
          d_cycles,
          d_follower,
          d_course,
          d_knots);
    const std::size_t count = store.size(d_scatters.size());
    if (store.is_reading())
        d_scatters.clear();
    auto each = d_scatters.begin();
    for (std::size_t i = 0; i < count; ++i) {
        model_ptr recipe = store.is_reading() ? nullptr : each->recipe();
        store(recipe);
        store(store.is_reading() ? d_scatters.emplace_back(recipe, d_links) : *each++);
    }
}

} // namespace gr::fading::kernel
