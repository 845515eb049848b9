// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/path_set.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

using roles = live_path::roles;

// Profiles that may be leaving at once, when changes come quicker than their ramps.
constexpr std::size_t max_leaving_profiles = 6;

double linear_power(const state& latest, int p)
{
    return std::pow(10.0, latest.power_db(p) / 10);
}

double total_power(const state& latest)
{
    double total = 0;
    for (int p = 0; p < latest.path_count(); ++p)
        total += linear_power(latest, p);
    return total;
}

double path_amplitude(const state& latest, int p, double total)
{
    return std::sqrt(linear_power(latest, p) / (latest.profile->normalize ? total : 1));
}

double path_los_angle(const state& latest, int p)
{
    return std::atan(std::sqrt(latest.k_factor_of(p)));
}

// The square root of the mean power on a link, in which a line of sight's matrix counts.
double profile_level(const state& latest)
{
    double power = 0;
    for (int p = 0; p < latest.path_count(); ++p) {
        const auto& matrix = latest.profile->paths[p].los_matrix;
        double excess = 0;
        for (const sample entry : matrix)
            excess += (std::norm(entry) - 1) / double(matrix.size());
        power += linear_power(latest, p) *
                 (1 + excess * std::pow(std::sin(path_los_angle(latest, p)), 2));
    }
    return std::sqrt(power / (latest.profile->normalize ? total_power(latest) : 1));
}

void start_scatter(live_path& path, const state& latest, int p)
{
    path.newest().correlate(latest.mixing);
    path.newest().start({ latest.seed, latest.epoch, p });
}

std::optional<std::uint64_t> los_seed(const state& latest)
{
    return latest.random_los_phase ? std::optional(latest.seed) : std::nullopt;
}

} // namespace

void path_set::start_path(live_path& path, const state& latest, int p, double total) const
{
    start_scatter(path, latest, p);
    path.start(latest.profile, latest.seed);
    path.delay_s.jump_to(latest.delay_s(p));
    path.amplitude.jump_to(path_amplitude(latest, p, total));
    path.los_angle.jump_to(path_los_angle(latest, p));
    path.draw_los_phase(los_seed(latest), d_block, {});
}

void path_set::restart(const state& latest, path_list& prebuilt)
{
    if (!prebuilt.empty()) {
        retired.paths.splice(retired.paths.end(), d_paths);
        d_paths.swap(prebuilt);
    }
    for_ramps([](ramp& each) { each.finish(); });
    prune(latest.origin);
    d_block = latest.fades_in_blocks() ? std::optional<std::uint64_t>(0) : std::nullopt;
    const double total = total_power(latest);
    int p = 0;
    for (live_path& each : d_paths)
        start_path(each, latest, p++, total);
    ramp_to_profile(latest, {}, true);
    d_level.jump_to(profile_level(latest));
}

void path_set::apply_change(const state& before,
                            const state& latest,
                            const change& wanted,
                            timing when,
                            path_list& prebuilt)
{
    const bool fades =
        wanted.profile && !(keeps_all_paths(before, latest) && repeats(latest, when));
    if (fades)
        change_profile(before, latest, when, prebuilt);
    const bool is_repeated = !redraws_all(before, latest) && before.model == latest.model;
    if ((wanted.seed || wanted.model || wanted.mixing) &&
        is_repeated) // which may hurry a cross-fade
        for (live_path& each : d_paths)
            each.newest().arrival.move_to(1, when);
    redraw(before, latest, when, prebuilt);
    for (live_path& each : d_paths)
        if (los_seed(before) != los_seed(latest) && each.role != roles::leaving)
            each.draw_los_phase(los_seed(latest), d_block, when);
    if (wanted.profile || wanted.powers_db)
        ramp_to_profile(latest, when, bool(wanted.profile));
    if (wanted.k_factor)
        d_paths.front().los_angle.move_to(path_los_angle(latest, 0), when);
    if (wanted.profile || wanted.powers_db || wanted.k_factor)
        d_level.move_to(profile_level(latest), when);
    for (live_path& each : d_paths)
        if ((wanted.profile || wanted.delays_s) && each.role != roles::leaving)
            each.delay_s.move_to(latest.delay_s(each.index), when);
    if (wanted.los_doppler_ratio)
        d_paths.front().los_doppler_ratio = latest.los_doppler_ratio_of(0);
    if (fades)
        d_fade.balance(d_paths, when);
    if ((fades || wanted.k_factor || wanted.los_doppler_ratio) && is_fading(when.start))
        d_fade.hold_in_quadrature(d_paths, when.start, latest);
}

// Whether the paths are already on the ramps that this profile would give them.
bool path_set::repeats(const state& latest, timing when) const
{
    const double total = total_power(latest);
    for (const live_path& each : d_paths)
        if (each.role != roles::leaving &&
            !each.amplitude.repeats(path_amplitude(latest, each.index, total), when))
            return false;
    return d_fade.progress.repeats(1, when);
}

void path_set::change_profile(const state& before,
                              const state& latest,
                              timing when,
                              path_list& prebuilt)
{
    d_fade.begin(d_paths, when);
    const bool all_leave = redraws_all(before, latest) && !keeps_all_paths(before, latest);
    const path_flags kept = all_leave ? path_flags() : kept_paths(before, latest);
    const double total = total_power(latest);
    path_list old, leaving;
    old.swap(d_paths);
    auto offered = prebuilt.begin();
    for (int p = 0; p < std::max(before.path_count(), latest.path_count()); ++p) {
        const bool stays = kept[p];
        if (p < before.path_count()) {
            path_list& destination = stays ? d_paths : leaving;
            old.front().role = stays ? roles::staying : roles::leaving;
            destination.splice(destination.end(), old, old.begin());
        }
        const auto next = offered == prebuilt.end() ? offered : offered++;
        if (!stays && p < latest.path_count()) {
            d_paths.splice(d_paths.end(), prebuilt, next);
            start_path(d_paths.back(), latest, p, total);
            d_paths.back().role = roles::arriving;
        }
    }
    leaving.splice(leaving.end(), old);
    for (live_path& each : leaving) {
        each.prune(when.start, true, retired.scatters);
        each.los_angle.jump_to(each.los_angle.at(when.start));
    }
    const std::size_t size = std::max(before.path_count(), latest.path_count());
    drop_weakest(leaving, std::min<std::size_t>(max_paths, max_leaving_profiles * size));
    d_paths.splice(d_paths.end(), leaving);
}

// The weakest make way, and the rest take their power.
void path_set::drop_weakest(path_list& leaving, std::size_t most)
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
        retired.paths.splice(retired.paths.end(), leaving, weakest);
    }
    const double kept = power_of(leaving);
    for (live_path& each : leaving)
        each.amplitude.jump_to(each.amplitude.target() * std::sqrt(total / kept));
}

// A path that has just arrived was taken from the prebuilt ones, and has its scatter already.
void path_set::redraw(const state& before,
                      const state& latest,
                      timing when,
                      path_list& prebuilt)
{
    const bool all = redraws_all(before, latest);
    const double total = total_power(latest);
    auto path = d_paths.begin();
    for (live_path& donor : prebuilt) {
        while (path->index < donor.index)
            ++path;
        const model *heard = path->newest().source_model().get(),
                    *wanted = donor.newest().source_model().get();
        // A correlation does not act on rays.
        const bool is_new_draw = wanted->rays() ? before.seed != latest.seed : all;
        if (!is_new_draw && heard == wanted)
            continue;
        start_scatter(donor, latest, donor.index);
        if (heard != wanted && have_same_rays(heard, wanted)) {
            path->change_antennas(latest.profile,
                                  donor,
                                  path_amplitude(latest, donor.index, total),
                                  path_los_angle(latest, donor.index),
                                  when);
            if (!is_new_draw)
                donor.newest().take_over_from(path->newest());
        }
        path->redraw(donor, latest.seed, when, retired.scatters);
    }
}

void path_set::ramp_to_profile(const state& latest, timing when, bool line_of_sight)
{
    const double total = total_power(latest);
    for (live_path& each : d_paths) {
        if (each.role == roles::leaving)
            continue;
        each.amplitude.move_to(path_amplitude(latest, each.index, total), when);
        if (line_of_sight) {
            each.los_angle.move_to(path_los_angle(latest, each.index), when);
            each.los_doppler_ratio = latest.los_doppler_ratio_of(each.index);
        }
    }
}

// A path that is leaving may not fit a new rate, and then takes the nearest delay that does.
void path_set::plan_delays(const frame& this_frame,
                           double samp_rate,
                           const delay_capacity& capacity)
{
    double quickest = 0;
    for (live_path& each : d_paths) {
        line delay = each.delay_s_in(this_frame) * samp_rate;
        const double first = std::clamp<double>(delay.start, 0, capacity.samples);
        const double last =
            std::clamp<double>(delay.at(this_frame.length - 1), 0, capacity.samples);
        delay = { first,
                  capacity.fractional && this_frame.length > 1
                      ? (last - first) / (this_frame.length - 1)
                      : 0 };
        if (delay.slope == 0 && (delay.start != each.delay.start || each.delay.slope != 0))
            each.taps = place_delay(delay.start, capacity);
        each.delay = delay;
        quickest = std::max(quickest, std::abs(delay.slope));
    }
    d_placed_offset = -1;
    d_slide_span = quickest > 0 ? tile_length : 0;
    while (d_slide_span > 1 && quickest * d_slide_span > delay_design::max_slide)
        d_slide_span /= 2;
}

int path_set::slide(const frame& this_frame,
                    int offset,
                    const delay_capacity& capacity,
                    int& count)
{
    if (d_slide_span == 0)
        return 0;
    const int slide_offset = offset % d_slide_span,
              length = std::min(d_slide_span, this_frame.length - offset + slide_offset);
    count = std::min(count, length - slide_offset);
    if (std::exchange(d_placed_offset, offset - slide_offset) == offset - slide_offset)
        return slide_offset;
    for (live_path& each : d_paths)
        if (each.delay.slope != 0)
            each.taps = capacity.fractional->place(
                { each.delay.at(offset - slide_offset), each.delay.slope }, length);
    return slide_offset;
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
        retired.paths.splice(retired.paths.end(), d_paths, std::prev(d_paths.end()));
    for (live_path& each : d_paths) {
        each.role = fading ? each.role : roles::staying;
        each.prune(now, false, retired.scatters);
    }
}

double path_set::plan(const frame& this_frame, int& length)
{
    d_block = this_frame.draw;
    double gain_bandwidth = 0;
    for (live_path& each : d_paths)
        gain_bandwidth = std::max(gain_bandwidth, each.plan(this_frame, length));
    return gain_bandwidth;
}

void path_set::render(const frame& this_frame, double start, double end)
{
    const auto first = d_fade.weights_at(this_frame.start),
               last = d_fade.weights_at(this_frame.end());
    for (live_path& each : d_paths)
        each.render(this_frame,
                    start * each.amplitude.at(this_frame.start) * first.of(each),
                    end * each.amplitude.at(this_frame.end()) * last.of(each));
}

void path_set::advance(const frame& this_frame, int count)
{
    for (live_path& each : d_paths)
        each.advance(this_frame, count);
}

void path_set::serialize(archive& store, const model_ptr& any_model, int links)
{
    store(d_fade, d_level, d_slide_span);
    if (store.format() >= 3)
        store(d_block);
    const std::size_t count = store.size(d_paths.size());
    while (d_paths.size() < count)
        d_paths.emplace_back(any_model, links);
    while (d_paths.size() > count)
        d_paths.pop_back();
    for (live_path& each : d_paths)
        store(each);
}

complex_double path_set::mean_gain(
    const frame& this_frame, int link, sweep carrier, int offset, double count) const
{
    complex_double sum;
    for (const live_path& each : d_paths) {
        if (each.role == roles::leaving)
            continue;
        const double frequency = each.direct_frequency(this_frame) + carrier.rate.start;
        sum += each.direct_gain(this_frame.start) *
               complex_double(each.los_entry(this_frame, link, offset)) *
               std::polar(1.0, two_pi * (carrier.start + frequency * (offset + count / 2))) *
               sinc(frequency * count) * signal_correlation(each.delay.start) /
               signal_correlation(0);
    }
    return sum;
}

double path_set::k_factor(std::uint64_t at) const
{
    const double share = d_paths.front().los_angle.at(at) / quarter_turn;
    return std::pow(rising(share) / falling(share), 2);
}

} // namespace gr::fading::kernel
