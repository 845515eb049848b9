// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/path_set.h"

#include "kernel/support/archive.h"

namespace gr::fading::kernel {
namespace {

using roles = live_path::roles;

// Profiles that may be leaving at once, when changes come quicker than their ramps.
constexpr std::size_t most_leaving_profiles = 6;

double linear_power(const state& now, int p) { return std::pow(10.0, now.power_db(p) / 10); }

double total_power(const state& now)
{
    double total = 0;
    for (int p = 0; p < now.path_count(); ++p)
        total += linear_power(now, p);
    return total;
}

double amplitude_in(const state& now, int p, double total)
{
    return std::sqrt(linear_power(now, p) / (now.profile->normalize ? total : 1));
}

double los_angle_in(const state& now, int p)
{
    return std::atan(std::sqrt(now.k_factor_of(p)));
}

// The root of the mean power on a link, in which a line of sight's matrix counts.
double level_in(const state& now)
{
    double power = 0;
    for (int p = 0; p < now.path_count(); ++p) {
        const auto& matrix = now.profile->paths[p].los_matrix;
        double excess = 0;
        for (const sample entry : matrix)
            excess += (std::norm(entry) - 1) / double(matrix.size());
        power +=
            linear_power(now, p) * (1 + excess * std::pow(std::sin(los_angle_in(now, p)), 2));
    }
    return std::sqrt(power / (now.profile->normalize ? total_power(now) : 1));
}

void start_scatter(live_path& path, const state& now, int p)
{
    path.newest().correlate(now.mixing);
    path.newest().start({ now.seed, now.epoch, p });
}

void start_path(live_path& path, const state& now, int p, double total)
{
    start_scatter(path, now, p);
    path.start(now.profile, now.seed);
    path.delay_s.jump_to(now.delay_s(p));
    path.amplitude.jump_to(amplitude_in(now, p, total));
    path.los_angle.jump_to(los_angle_in(now, p));
}

} // namespace

void path_set::restart(const state& now, path_list& supply)
{
    if (!supply.empty()) {
        spent.paths.splice(spent.paths.end(), d_paths);
        d_paths.swap(supply);
    }
    for_ramps([](ramp& each) { each.finish(); });
    prune(now.origin);
    const double total = total_power(now);
    int p = 0;
    for (live_path& each : d_paths)
        start_path(each, now, p++, total);
    aim(now, {}, true);
    d_level.jump_to(level_in(now));
}

void path_set::steer(
    const state& before, const state& now, const change& wanted, timing when, path_list& supply)
{
    const bool fades = wanted.profile && !(keeps_all_paths(before, now) && repeats(now, when));
    if (fades)
        change_profile(before, now, when, supply);
    if (wanted.seed || wanted.model || wanted.mixing)
        redraw(before, now, when, supply);
    if (wanted.profile || wanted.powers_db)
        aim(now, when, bool(wanted.profile));
    if (wanted.k_factor)
        d_paths.front().los_angle.move_to(los_angle_in(now, 0), when);
    if (wanted.profile || wanted.powers_db || wanted.k_factor)
        d_level.move_to(level_in(now), when);
    for (live_path& each : d_paths)
        if ((wanted.profile || wanted.delays_s) && each.role != roles::leaving)
            each.delay_s.move_to(now.delay_s(each.index), when);
    if (wanted.los_doppler_ratio)
        d_paths.front().los_doppler_ratio = now.los_doppler_ratio_of(0);
    if (fades)
        d_fade.balance(d_paths, when);
    if ((fades || wanted.k_factor || wanted.los_doppler_ratio) && is_fading(when.start))
        d_fade.hold_in_quadrature(d_paths, when.start, now);
}

// Whether the paths are already on the course that this profile would give them.
bool path_set::repeats(const state& now, timing when) const
{
    const double total = total_power(now);
    for (const live_path& each : d_paths)
        if (each.role != roles::leaving &&
            !each.amplitude.repeats(amplitude_in(now, each.index, total), when))
            return false;
    return d_fade.progress.repeats(1, when);
}

void path_set::change_profile(const state& before,
                              const state& now,
                              timing when,
                              path_list& supply)
{
    d_fade.begin(d_paths, when);
    const bool all_leave = redraws_all(before, now) && !keeps_all_paths(before, now);
    const path_flags kept = all_leave ? path_flags() : kept_paths(before, now);
    const double total = total_power(now);
    path_list old, leaving;
    old.swap(d_paths);
    auto offered = supply.begin();
    for (int p = 0; p < std::max(before.path_count(), now.path_count()); ++p) {
        const bool stays = kept[p];
        if (p < before.path_count()) {
            path_list& destination = stays ? d_paths : leaving;
            old.front().role = stays ? roles::staying : roles::leaving;
            destination.splice(destination.end(), old, old.begin());
        }
        const auto next = offered == supply.end() ? offered : offered++;
        if (!stays && p < now.path_count()) {
            d_paths.splice(d_paths.end(), supply, next);
            start_path(d_paths.back(), now, p, total);
            d_paths.back().role = roles::arriving;
        }
    }
    leaving.splice(leaving.end(), old);
    for (live_path& each : leaving) {
        each.prune(when.start, true, spent.scatters);
        each.los_angle.jump_to(each.los_angle.at(when.start));
    }
    const std::size_t size = std::max(before.path_count(), now.path_count());
    thin_out(leaving, std::min<std::size_t>(max_paths, most_leaving_profiles * size));
    d_paths.splice(d_paths.end(), leaving);
}

// The weakest make way, and the rest take their power.
void path_set::thin_out(path_list& leaving, std::size_t most)
{
    const auto power_of = [](const path_list& paths) {
        double total = 0;
        for (const live_path& each : paths)
            total += std::pow(each.amplitude.target(), 2);
        return total;
    };
    const double total = power_of(leaving);
    while (!leaving.empty()) {
        const auto weakest =
            std::min_element(leaving.begin(), leaving.end(), [](auto& a, auto& b) {
                return a.amplitude.target() < b.amplitude.target();
            });
        if (leaving.size() <= most && weakest->amplitude.target() > 0)
            break;
        spent.paths.splice(spent.paths.end(), leaving, weakest);
    }
    const double kept = power_of(leaving);
    for (live_path& each : leaving)
        each.amplitude.jump_to(each.amplitude.target() * std::sqrt(total / kept));
}

// A path that has just arrived has taken its part of the supply, and has its scatter already.
void path_set::redraw(const state& before, const state& now, timing when, path_list& supply)
{
    const bool all = redraws_all(before, now);
    if (!all && before.model == now.model) { // a repetition, which may hurry the cross-fade
        for (live_path& each : d_paths)
            each.newest().arrival.move_to(1, when);
        return;
    }
    auto path = d_paths.begin();
    for (live_path& donor : supply) {
        while (path->index < donor.index)
            ++path;
        if (all || path->newest().recipe() != donor.newest().recipe()) {
            start_scatter(donor, now, donor.index);
            path->redraw(donor, now.seed, when, spent.scatters);
        }
    }
}

void path_set::aim(const state& now, timing when, bool line_of_sight)
{
    const double total = total_power(now);
    for (live_path& each : d_paths) {
        if (each.role == roles::leaving)
            continue;
        each.amplitude.move_to(amplitude_in(now, each.index, total), when);
        if (line_of_sight) {
            each.los_angle.move_to(los_angle_in(now, each.index), when);
            each.los_doppler_ratio = now.los_doppler_ratio_of(each.index);
        }
    }
}

// A path that is leaving may not fit a new rate, and then takes the nearest delay that does.
void path_set::plan_delays(const frame& now, double samp_rate, const delay_room& room)
{
    double quickest = 0;
    for (live_path& each : d_paths) {
        line delay = each.delay_s_in(now) * samp_rate;
        const double first = std::clamp<double>(delay.start, 0, room.samples);
        const double last = std::clamp<double>(delay.at(now.length - 1), 0, room.samples);
        delay = { first,
                  room.fractional && now.length > 1 ? (last - first) / (now.length - 1) : 0 };
        if (delay.slope == 0 && (delay.start != each.delay.start || each.delay.slope != 0))
            each.taps = place_delay(delay.start, room);
        each.delay = delay;
        quickest = std::max(quickest, std::abs(delay.slope));
    }
    d_stretch = quickest > 0 ? tile_length : 0;
    while (d_stretch > 1 && quickest * d_stretch > delay_design::most_slide)
        d_stretch /= 2;
}

int path_set::slide(
    const frame& now, int offset, const delay_room& room, bool after_gap, int& count)
{
    if (d_stretch == 0)
        return 0;
    const int slid = offset % d_stretch,
              length = std::min(d_stretch, now.length - offset + slid);
    count = std::min(count, length - slid);
    for (live_path& each : d_paths)
        if ((slid == 0 || after_gap) && each.delay.slope != 0)
            each.taps = room.fractional->place(
                { each.delay.at(offset - slid), each.delay.slope }, length);
    return slid;
}

void path_set::forget_delays()
{
    for (live_path& each : d_paths)
        each.delay = { -1, 0 };
}

void path_set::prune(std::uint64_t now)
{
    const bool fading = is_fading(now);
    while (!fading && d_paths.back().role == roles::leaving)
        spent.paths.splice(spent.paths.end(), d_paths, std::prev(d_paths.end()));
    for (live_path& each : d_paths) {
        each.role = fading ? each.role : roles::staying;
        each.prune(now, false, spent.scatters);
    }
}

double path_set::plan(const frame& now, int& length)
{
    double pace = 0;
    for (live_path& each : d_paths)
        pace = std::max(pace, each.plan(now, length));
    return pace;
}

void path_set::render(const frame& now, double start, double end)
{
    const auto first = d_fade.weights_at(now.start), last = d_fade.weights_at(now.end());
    for (live_path& each : d_paths)
        each.render(now,
                    start * each.amplitude.at(now.start) * first.of(each),
                    end * each.amplitude.at(now.end()) * last.of(each));
}

void path_set::advance(const frame& now, int count)
{
    for (live_path& each : d_paths)
        each.advance(now, count);
}

void path_set::transfer(archive& store, const model_ptr& any_model, int links)
{
    store(d_fade, d_level, d_stretch);
    const std::size_t count = store.size(d_paths.size());
    while (d_paths.size() < count)
        d_paths.emplace_back(any_model, links);
    while (d_paths.size() > count)
        d_paths.pop_back();
    for (live_path& each : d_paths)
        store(each);
}

double path_set::k_factor(std::uint64_t at) const
{
    const double share = d_paths.front().los_angle.at(at) / quarter_turn;
    return std::pow(rising(share) / falling(share), 2);
}

} // namespace gr::fading::kernel
