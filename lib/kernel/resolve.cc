// SPDX-License-Identifier: GPL-3.0-or-later
#include "resolve.h"

#include "analytic_filter.h"
#include "check.h"
#include "path_bank.h"
#include "rows.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double light_speed_kmh = 299792458.0 * 3.6;
constexpr double max_audio_rate = 768e3;
constexpr double max_bank_bytes = 1 << 30;
// Unasked, a channel with any delay has room for the usual terrestrial profiles.
constexpr int least_room_samples = 2560;

void check_profile(const profile& candidate)
{
    check_range("the number of paths", double(candidate.paths.size()), 1, max_paths);
    for (const path& each : candidate.paths) {
        row::delays_s().checked(each.delay_s);
        row::powers_db().checked(each.power_db);
        row::k_factor().checked(each.k_factor);
        row::los_doppler_ratio().checked(each.los_doppler_ratio);
    }
}

profile_ptr resolve_profile(profile_ptr before, const change& wanted)
{
    profile_ptr result = wanted.profile ? wanted.profile : before;
    if (wanted.k_factor || wanted.los_doppler_ratio || wanted.powers_db) {
        auto edited = std::make_shared<profile>(*result);
        check_profile(*edited);
        path& first = edited->paths.front();
        first.k_factor = wanted.k_factor.value_or(first.k_factor);
        first.los_doppler_ratio = wanted.los_doppler_ratio.value_or(first.los_doppler_ratio);
        if (wanted.powers_db) {
            if (wanted.powers_db->size() != edited->paths.size())
                throw std::invalid_argument("powers_db must hold one value for each of the " +
                                            std::to_string(edited->paths.size()) +
                                            " paths, got " +
                                            std::to_string(wanted.powers_db->size()));
            for (std::size_t p = 0; p < edited->paths.size(); ++p)
                edited->paths[p].power_db = (*wanted.powers_db)[p];
        }
        result = edited;
    }
    if (result != before)
        check_profile(*result);
    return result;
}

void resolve_doppler(settings& next, const change& wanted)
{
    if (wanted.doppler_hz && wanted.speed_kmh)
        throw std::invalid_argument("give doppler_hz or speed_kmh, not both");
    if (wanted.doppler_hz || wanted.speed_kmh)
        next.doppler_from = wanted.doppler_hz ? doppler_source::hertz : doppler_source::speed;

    const char* name = "doppler_hz";
    if (next.doppler_from == doppler_source::speed) {
        if (!next.carrier_hz)
            throw std::invalid_argument("speed_kmh needs carrier_hz");
        next.doppler_hz = *next.speed_kmh * *next.carrier_hz / light_speed_kmh;
        name = "doppler_hz (from speed_kmh and carrier_hz)";
    } else {
        if (next.doppler_from == doppler_source::profile)
            next.doppler_hz = next.profile->doppler_hz.value_or(next.doppler_hz);
        if (next.carrier_hz)
            next.speed_kmh = next.doppler_hz * light_speed_kmh / *next.carrier_hz;
    }
    check_range(name, next.doppler_hz, 0, next.samp_rate / 2, " (half of samp_rate)");
}

// The two are one setting, so the later word ends the other.
void resolve_noise(settings& next, const change& wanted)
{
    if (wanted.noise_db && !wanted.snr_db)
        next.snr_db = infinity;
    if (wanted.snr_db && !wanted.noise_db)
        next.noise_db = no_noise_db;
    if (std::isfinite(next.noise_db) && std::isfinite(next.snr_db))
        throw std::invalid_argument("give noise_db or snr_db, not both");
    if (wanted.measure_input && wanted.input_db > -infinity)
        throw std::invalid_argument("give input_db or measure_input, not both");
    if (wanted.measure_input)
        next.input_db = -infinity;
}

} // namespace

settings resolve(const settings& before, const change& wanted)
{
    settings next = before;
#define FADING_NUMBER(name, ...)                                                               \
    if (wanted.name)                                                                           \
        next.name = row::name().checked(*wanted.name, next.samp_rate);
#include <gnuradio/fading/kernel/settings.def>
    row::frequency_offset_hz().checked(next.frequency_offset_hz, next.samp_rate);
    next.profile = resolve_profile(before.profile, wanted);
    resolve_doppler(next, wanted);
    resolve_noise(next, wanted);
    if (wanted.ramp_s)
        row::ramp_s().checked(*wanted.ramp_s);
    if (wanted.at_s)
        row::at_s().checked(*wanted.at_s);
    if (wanted.at_s && wanted.at_sample)
        throw std::invalid_argument("give at_s or at_sample, not both");
    next.seed = wanted.seed.value_or(next.seed);
    next.frozen = wanted.frozen.value_or(next.frozen);
    if (wanted.model)
        next.model = wanted.model;
    if (wanted.mixing)
        next.mixing = wanted.mixing;
    return next;
}

settings first_settings(const change& initial)
{
    if (!initial.samp_rate)
        throw std::invalid_argument("samp_rate is needed");
    if (!initial.model)
        throw std::invalid_argument("model is needed");
    settings blank;
    blank.profile = std::make_shared<profile>();
    blank.mixing = std::make_shared<mixing>();
    const settings first = resolve(blank, initial);
    if (first.doppler_from == doppler_source::profile && !first.profile->doppler_hz)
        throw std::invalid_argument("doppler_hz is needed, or speed_kmh with carrier_hz, "
                                    "unless the profile has a Doppler of its own");
    return first;
}

delay_room reserve_room(const layout& shape, const settings& first)
{
    check_range("n_tx", shape.n_tx, 1, shape.audio ? 1 : max_antennas);
    check_range("n_rx", shape.n_rx, 1, shape.audio ? 1 : max_antennas);
    if (shape.audio)
        check_range("samp_rate", first.samp_rate, 1e-9, max_audio_rate, " for audio");
    const double most_s = (max_delay_samples + 1e-7) / first.samp_rate;
    const char* why = " (2^22 samples)";
    delay_room room;
    double longest_s = 0;
    bool fractional = false;
    for (const path& each : first.profile->paths) {
        longest_s = std::max(longest_s, check_range("delays_s", each.delay_s, 0, most_s, why));
        fractional = fractional || !is_whole(each.delay_s * first.samp_rate);
    }
    if (shape.max_delay_s) {
        longest_s = check_range("max_delay_s", *shape.max_delay_s, longest_s, most_s, why);
        fractional = fractional || longest_s > 0;
    }
    if (fractional)
        room.fractional = delay_design::for_band(
            shape.audio ? 1 - 2 * audio_edge(first.samp_rate) : usual_band);
    room.samples = int(std::ceil(longest_s * first.samp_rate));
    if (!shape.max_delay_s && room.samples > 0)
        room.samples = std::max(room.samples, least_room_samples);
    return room;
}

void check_fits(const settings& wanted, const layout& shape, delay_room room)
{
    const int links = shape.n_tx * shape.n_rx;
    for (const path& each : wanted.profile->paths) {
        const double delay_samples = each.delay_s * wanted.samp_rate;
        const bool too_long = delay_samples > room.samples + 1e-6;
        if (too_long || !(room.fractional || is_whole(delay_samples)))
            throw std::invalid_argument(
                "profile has a delay of " + to_text(each.delay_s) + " s (" +
                to_text(delay_samples) + " samples), but the channel has room for " +
                (too_long ? std::to_string(room.samples) + " samples" : "whole samples only") +
                "; reserve more with max_delay_s when you build it");
    }
    const double bytes = path_bank::bytes(wanted, links);
    if (bytes > max_bank_bytes)
        throw std::invalid_argument("model needs " + to_text(std::ceil(bytes / (1 << 20))) +
                                    " MiB for these paths and antennas; the limit is 1024");

    const mixing& root = *wanted.mixing;
    const auto usable = [](sample value) { return std::abs(value) <= 1e6f; };
    if ((!root.empty() && int(root.size()) != links * links) ||
        !std::all_of(root.begin(), root.end(), usable))
        throw std::invalid_argument("correlation must be a finite matrix of size " +
                                    std::to_string(links));
}

} // namespace gr::fading::kernel
