// SPDX-License-Identifier: GPL-3.0-or-later
#include "live_path.h"

namespace gr::fading::kernel {
namespace {

constexpr std::size_t most_scatters = 8;
constexpr double usual_samples_per_period = 20;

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

void live_path::redraw(live_path& donor, timing when, scatter_list& spent)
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

double live_path::limit(double doppler, int& length) const
{
    double pace = doppler;
    for (const scatter& each : d_scatters) {
        if (length * doppler > each.periods_per_frame())
            length = std::max(1, int(each.periods_per_frame() / doppler));
        // Finely sampled models may hold detail above their Doppler.
        pace = std::max(pace, doppler * each.samples_per_period() / usual_samples_per_period);
    }
    return pace;
}

void live_path::render(const frame& now, double start, double end)
{
    const bool rayleigh = los_angle.rests_at(0, now.start);
    const double share[2] = { los_angle.at(now.start) / quarter_turn,
                              los_angle.at(now.end()) / quarter_turn };
    double rest[2] = { start * falling(share[0]), end * falling(share[1]) };
    for (auto each = d_scatters.rbegin(); each != d_scatters.rend(); ++each) {
        const double from = each->arrival.at(now.start), to = each->arrival.at(now.end());
        const line weight = now.between(rest[0] * rising(from), rest[1] * rising(to));
        each->render(now, now.doppler, weight, each != d_scatters.rbegin(), d_knots.data());
        rest[0] *= falling(from);
        rest[1] *= falling(to);
    }

    const int count = now.knots(), stride = knot_stride(d_links);
    if (!rayleigh) {
        const line twist = now.chord([&](std::uint64_t at) { return los_twist.at(at); });
        sweep tone{ los_cycles + twist.start, now.doppler * los_doppler_ratio };
        tone.rate.start += twist.slope;
        const line weight = now.between(start * rising(share[0]), end * rising(share[1]));
        for (int link = 0; link < d_links; ++link)
            d_loops.add_tone(
                now.for_knots(tone), now.for_knots(weight), &d_knots[link * stride], count);
    }
    for (int link = 0; now.shift > 0 && link < d_links; ++link) {
        sample* out = &d_knots[link * stride];
        for (int k = 0; k + 1 < count; ++k)
            out[k + stride / 2] = out[k + 1] - out[k];
    }
}

void live_path::advance(const frame& now, int count)
{
    for (scatter& each : d_scatters)
        each.advance(now.doppler, count);
    los_cycles = sweep{ los_cycles, now.doppler * los_doppler_ratio }.at(count);
    los_cycles -= std::floor(los_cycles);
}

} // namespace gr::fading::kernel
