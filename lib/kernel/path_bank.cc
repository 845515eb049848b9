// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_bank.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double quarter_turn = two_pi / 4;

double linear_power(const path& each) { return std::pow(10.0, each.power_db / 10); }

// Exact at both ends, so that a pure line of sight has no scatter at all.
double cosine(double angle) { return std::sin(quarter_turn - angle); }

// The same fading in both banks adds in amplitude, and independent fading in power.
double weight(const cross_fade& fade, bool shared, std::uint64_t position)
{
    const double progress = fade.progress.at(position);
    const double share = fade.incoming ? progress : 1 - progress;
    return shared || share == 1 ? share : std::sin(quarter_turn * share);
}

} // namespace

path_bank::path_bank(const settings& wanted, int links)
{
    d_paths.reserve(wanted.profile->paths.size());
    for (const path& each : wanted.profile->paths) {
        const model_ptr& recipe = model_of(each, wanted);
        d_paths.push_back({ path_fader(recipe, links) });
        d_samples_per_period = std::max(d_samples_per_period, recipe->samples_per_period());
    }
    d_mixing.reserve(links * links);
}

double path_bank::bytes(const settings& wanted, int links)
{
    double total = 0;
    for (const path& each : wanted.profile->paths)
        total += double(path_fader::bytes(*model_of(each, wanted), links));
    return total;
}

bool path_bank::suits(const settings& wanted) const
{
    const auto& paths = wanted.profile->paths;
    return std::equal(paths.begin(),
                      paths.end(),
                      d_paths.begin(),
                      d_paths.end(),
                      [&](const path& each, const live_path& live) {
                          return model_of(each, wanted) == live.fader.recipe();
                      });
}

bool path_bank::differ(const settings& before, const settings& after)
{
    const auto same = [&](const path& old, const path& next) {
        return model_of(old, before) == model_of(next, after) && old.delay_s == next.delay_s &&
               (old.delay_s == 0 || before.samp_rate == after.samp_rate);
    };
    const auto &old = before.profile->paths, &next = after.profile->paths;
    return before.seed != after.seed ||
           (before.mixing != after.mixing && *before.mixing != *after.mixing) ||
           !std::equal(old.begin(), old.end(), next.begin(), next.end(), same);
}

void path_bank::start(const settings& wanted,
                      delay_room room,
                      std::uint64_t epoch,
                      path_bank* previous)
{
    d_seed = wanted.seed;
    d_mixing = *wanted.mixing;
    for (int p = 0; previous && p < previous->size(); ++p)
        previous->d_paths[p].shared = false;
    const bool related =
        previous && previous->d_seed == d_seed && previous->d_mixing == d_mixing;

    for (int p = 0; p < size(); ++p) {
        live_path& live = d_paths[p];
        live.delay_s = wanted.profile->paths[p].delay_s;
        live.taps = place_delay(live.delay_s * wanted.samp_rate, room);
        live_path* twin = related && p < previous->size() ? &previous->d_paths[p] : nullptr;
        live.shared = twin && twin->delay_s == live.delay_s &&
                      twin->fader.recipe() == live.fader.recipe();
        if (live.shared) {
            twin->shared = true;
            live.fader.continue_from(twin->fader);
        } else {
            live.fader.start(d_seed, epoch, p);
        }
        live.amplitude = live.los_angle = ramp();
    }
    retune(wanted, 0, 0);

    // A ramp under way on a path that goes on is not cut short.
    for (int p = 0; p < size(); ++p) {
        if (!d_paths[p].shared)
            continue;
        for (const auto value : { &live_path::amplitude, &live_path::los_angle })
            if ((previous->d_paths[p].*value).target() == (d_paths[p].*value).target())
                d_paths[p].*value = previous->d_paths[p].*value;
    }
}

void path_bank::retune(const settings& wanted, std::uint64_t now, std::uint64_t length)
{
    const auto& paths = wanted.profile->paths;
    double total = 0;
    for (const path& each : paths)
        total += linear_power(each);
    if (!wanted.profile->normalize)
        total = 1;
    for (int p = 0; p < size(); ++p) {
        live_path& live = d_paths[p];
        live.amplitude.move_to(std::sqrt(linear_power(paths[p]) / total), now, length);
        live.los_angle.move_to(std::atan(std::sqrt(paths[p].k_factor)), now, length);
        live.los_doppler_ratio = paths[p].los_doppler_ratio;
    }
}

void path_bank::limit(std::uint64_t now, double doppler, int& length) const
{
    for (const live_path& live : d_paths) {
        live.amplitude.limit(now, length);
        live.los_angle.limit(now, length);
        if (length * doppler > live.fader.periods_per_frame())
            length = std::max(1, int(live.fader.periods_per_frame() / doppler));
    }
}

double path_bank::power(std::uint64_t position) const
{
    double total = 0;
    for (const live_path& live : d_paths)
        total += std::pow(live.amplitude.at(position), 2);
    return total;
}

void path_bank::render(const frame& now, line gain, const cross_fade& fade)
{
    for (live_path& live : d_paths) {
        const auto amplitude = [&](std::uint64_t position) {
            return gain.at(double(position - now.start)) * live.amplitude.at(position) *
                   weight(fade, live.shared, position);
        };
        const bool rayleigh =
            live.los_angle.target() == 0 && live.los_angle.remaining(now.start) == 0;
        const line scatter = now.chord([&](std::uint64_t position) {
            return amplitude(position) * (rayleigh ? 1 : cosine(live.los_angle.at(position)));
        });
        const line line_of_sight = rayleigh ? line() : now.chord([&](std::uint64_t position) {
            return amplitude(position) * std::sin(live.los_angle.at(position));
        });
        live.fader.render(now, d_mixing, scatter, line_of_sight, live.los_doppler_ratio);
    }
}

void path_bank::advance(const frame& now, int count)
{
    for (live_path& live : d_paths)
        live.fader.advance(now, count, live.los_doppler_ratio);
}

} // namespace gr::fading::kernel
