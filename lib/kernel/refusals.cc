// SPDX-License-Identifier: GPL-3.0-or-later
#include "refusals.h"

#include "analytic_filter.h"
#include "check.h"
#include "path_supply.h"
#include "rows.h"

namespace gr::fading::kernel {
namespace {

constexpr double max_audio_rate = 768e3;
constexpr double max_supply_bytes = 1 << 30;
// A channel with any delay has room for the usual terrestrial profiles, up to 128 MS/s.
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

void check_mixing(const mixing& root, int links)
{
    const auto usable = [](sample value) { return std::abs(value) <= 1e6f; };
    if ((!root.empty() && int(root.size()) != links * links) ||
        !std::all_of(root.begin(), root.end(), usable))
        throw std::invalid_argument("correlation must be a finite matrix of size " +
                                    std::to_string(links));
}

void check_not_both(bool both, const char* names)
{
    if (both)
        throw std::invalid_argument(std::string("give ") + names + ", not both");
}

double checked_delay_s(const char* name, double delay_s, double least_s, double samp_rate)
{
    return check_range(
        name, delay_s, least_s, (max_delay_samples + 1e-7) / samp_rate, " (2^22 samples)");
}

void make_room(
    delay_room& room, const layout& shape, double samp_rate, double samples, bool fine)
{
    if (samples > 0)
        room.samples = std::max({ room.samples, least_room_samples, int(std::ceil(samples)) });
    if (fine && !room.fractional)
        room.fractional =
            delay_design::for_band(shape.audio ? 1 - 2 * audio_edge(samp_rate) : usual_band);
}

} // namespace

void check_alone(const change& wanted, const layout& shape)
{
    for (const auto& [row, member] : number_members())
        if (wanted.*member && !row->range.of_rate)
            row->checked(*(wanted.*member));
    for (std::size_t p = 0; wanted.powers_db && p < wanted.powers_db->size(); ++p)
        row::powers_db().checked((*wanted.powers_db)[p]);
    if (wanted.profile)
        check_profile(*wanted.profile);
    if (wanted.mixing)
        check_mixing(*wanted.mixing, shape.n_tx * shape.n_rx);
    if (wanted.samp_rate && shape.audio)
        check_range("samp_rate", *wanted.samp_rate, 1e-9, max_audio_rate, " for audio");
    check_not_both(wanted.doppler_hz && wanted.speed_kmh, "doppler_hz or speed_kmh");
    check_not_both(wanted.at_s && wanted.at_sample, "at_s or at_sample");
    check_not_both(wanted.noise_db > no_noise_db && wanted.snr_db.value_or(infinity) < infinity,
                   "noise_db or snr_db");
    check_not_both(wanted.measure_input && wanted.input_db > -infinity,
                   "input_db or measure_input");
}

void check_result(const state& after, const change& wanted, const layout& shape)
{
    if (after.doppler_from == doppler_source::speed) {
        if (!after.carrier_hz)
            throw std::invalid_argument("speed_kmh needs carrier_hz");
        check_range("doppler_hz (from speed_kmh and carrier_hz)",
                    after.doppler_hz,
                    0,
                    after.samp_rate / 2,
                    " (half of samp_rate)");
    }
#define FADING_NUMBER(name, ...)                                                               \
    if (row::name().range.of_rate)                                                             \
        row::name().checked(*std::optional<double>(after.name), after.samp_rate);
#include <gnuradio/fading/kernel/settings.def>

    if (after.powers_db && int(after.powers_db->size()) != after.path_count())
        throw std::invalid_argument("powers_db must hold one value for each of the " +
                                    std::to_string(after.path_count()) + " paths, got " +
                                    std::to_string(after.powers_db->size()));
    if (!wanted.profile && !wanted.model)
        return;
    const double bytes = path_supply::bytes(after, shape.n_tx * shape.n_rx);
    if (bytes > max_supply_bytes)
        throw std::invalid_argument("model needs " + to_text(std::ceil(bytes / (1 << 20))) +
                                    " MiB for these paths and antennas; the limit is 1024");
}

state first_state(const change& initial, const layout& shape)
{
    check_range("n_tx", shape.n_tx, 1, shape.audio ? 1 : max_antennas);
    check_range("n_rx", shape.n_rx, 1, shape.audio ? 1 : max_antennas);
    if (!initial.samp_rate)
        throw std::invalid_argument("samp_rate is needed");
    if (!initial.model)
        throw std::invalid_argument("model is needed");
    check_alone(initial, shape);
    state first;
    first.profile = std::make_shared<profile>();
    first.mixing = std::make_shared<mixing>();
    order given(initial);
    given.wanted.reset = true;
    first.take(given, 0);
    check_result(first, initial, shape);
    if (first.doppler_from == doppler_source::profile && !first.profile->doppler_hz)
        throw std::invalid_argument("doppler_hz is needed, or speed_kmh with carrier_hz, "
                                    "unless the profile has a Doppler of its own");
    return first;
}

delay_room first_room(const layout& shape, const state& first)
{
    delay_room room;
    widen(room, shape, first);
    if (shape.max_delay_s) {
        double longest_s = 0;
        for (int p = 0; p < first.path_count(); ++p)
            longest_s = std::max(longest_s, first.delay_s(p));
        longest_s =
            checked_delay_s("max_delay_s", *shape.max_delay_s, longest_s, first.samp_rate);
        make_room(room, shape, first.samp_rate, longest_s * first.samp_rate, longest_s > 0);
    }
    return room;
}

void widen(delay_room& room, const layout& shape, const state& wanted)
{
    for (int p = 0; p < wanted.path_count(); ++p) {
        const double samples =
            checked_delay_s("delays_s", wanted.delay_s(p), 0, wanted.samp_rate) *
            wanted.samp_rate;
        make_room(room, shape, wanted.samp_rate, samples, !is_whole(samples));
    }
}

void check_fits(const state& wanted, const delay_room& room)
{
    for (int p = 0; p < wanted.path_count(); ++p) {
        const double delay_samples = wanted.delay_s(p) * wanted.samp_rate;
        const bool too_long = delay_samples > room.samples + 1e-6;
        if (too_long || !(room.fractional || is_whole(delay_samples)))
            throw std::invalid_argument(
                "profile has a delay of " + to_text(wanted.delay_s(p)) + " s (" +
                to_text(delay_samples) + " samples), but the channel has room for " +
                (too_long ? std::to_string(room.samples) + " samples" : "whole samples only") +
                "; reserve more with max_delay_s when you build it");
    }
}

} // namespace gr::fading::kernel
