// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/settings/state.h"

namespace gr::fading::kernel {
namespace {

constexpr double default_ramp_s = 1e-3;
constexpr std::uint64_t shortest_default_ramp = 256;

shared_numbers shared(std::optional<std::vector<double>>& numbers)
{
    return numbers ? std::make_shared<std::vector<double>>(std::move(*numbers)) : nullptr;
}

void take_paths(state& next, const prepared_change& given)
{
    const change& wanted = given.wanted;
    if (wanted.profile) {
        next.profile = wanted.profile;
        ++next.profiles_taken;
        next.k_factor = next.los_doppler_ratio = std::nullopt;
        next.powers_db = next.delays_s = nullptr;
    }
    if (wanted.k_factor)
        next.k_factor = wanted.k_factor;
    if (wanted.los_doppler_ratio)
        next.los_doppler_ratio = wanted.los_doppler_ratio;
    if (given.powers_db)
        next.powers_db = given.powers_db;
    if (given.delays_s)
        next.delays_s = given.delays_s;
    if (wanted.model)
        next.model = wanted.model;
    if (wanted.mixing)
        next.mixing = wanted.mixing;
    next.random_los_phase = wanted.random_los_phase.value_or(next.random_los_phase);
    next.seed = wanted.seed.value_or(next.seed);
}

void derive_doppler(state& next, const change& wanted)
{
    if (wanted.doppler_hz || wanted.speed_kmh)
        next.doppler_from = wanted.doppler_hz ? doppler_source::hertz : doppler_source::speed;
    else if (wanted.profile && wanted.profile->sets_doppler)
        next.doppler_from = doppler_source::profile;
    if (next.doppler_from == doppler_source::profile)
        next.doppler_hz = next.profile->doppler_hz.value_or(next.doppler_hz);
    next.has_doppler = next.has_doppler || next.doppler_from != doppler_source::profile ||
                       next.profile->doppler_hz;
    if (next.carrier_hz && next.doppler_from == doppler_source::speed)
        next.doppler_hz = *next.speed_kmh * *next.carrier_hz / light_speed_kmh;
    else if (next.carrier_hz)
        next.speed_kmh = next.doppler_hz * light_speed_kmh / *next.carrier_hz;
}

// noise_db and snr_db are one setting, so the later one ends the other.
void derive_noise(state& next, const change& wanted)
{
    if (wanted.noise_db && !wanted.snr_db)
        next.snr_db = infinity;
    if (wanted.snr_db && !wanted.noise_db)
        next.noise_db = no_noise_db;
    if (wanted.measure_input)
        next.input_db = -infinity;
}

// In all that cannot change while a path is heard.
bool are_alike(const path& one, const path& other)
{
    const bool fades_alike = one.model == other.model
                                 ? one.los_matrix == other.los_matrix
                                 : have_same_rays(one.model.get(), other.model.get());
    return fades_alike && one.phase_rad == other.phase_rad && one.shift_hz == other.shift_hz &&
           one.doppler_hz == other.doppler_hz &&
           (one.motion && other.motion ? *one.motion == *other.motion
                                       : one.motion == other.motion);
}

// The epoch is part of the key of all new fading, so these rules are part of a seed's samples.
bool begins_epoch(const state& before, const state& after)
{
    bool moves_a_delay = false;
    for (int p = 0; before.samp_rate != after.samp_rate && p < after.path_count(); ++p)
        moves_a_delay = moves_a_delay || after.delay_s(p) != 0;
    return moves_a_delay || needs_new_paths(before, after);
}

} // namespace

prepared_change::prepared_change(change given)
    : wanted(std::move(given)),
      reach(scope_of(wanted)),
      has_own(has_own_part(wanted)),
      is_timed(wanted.at_s || wanted.at_sample),
      powers_db(shared(wanted.powers_db)),
      delays_s(shared(wanted.delays_s))
{
}

change prepared_change::whole() const
{
    change given = wanted;
    if (powers_db)
        given.powers_db = *powers_db;
    if (delays_s)
        given.delays_s = *delays_s;
    return given;
}

void state::take(const prepared_change& next, std::uint64_t at)
{
    const change& wanted = next.wanted;
    const state before = *this;
    if (wanted.samp_rate && *wanted.samp_rate != samp_rate && at > 0) {
        rate_start_s = seconds_at(at);
        rate_start = at;
    }
#define FADING_NUMBER(name, ...)                                                               \
    if (wanted.name)                                                                           \
        name = *wanted.name;
#include <gnuradio/fading/kernel/settings.def>
    frozen = wanted.frozen.value_or(frozen);
    bypassed = wanted.bypassed.value_or(bypassed);
    take_paths(*this, next);
    derive_doppler(*this, wanted);
    derive_noise(*this, wanted);

    if (wanted.reset) {
        origin = at;
        epoch = 0;
        epoch_start = UINT64_MAX;
    } else if (at != epoch_start && (at != origin || ramp_length(wanted, at) > 0) &&
               begins_epoch(before, *this)) {
        ++epoch;
        epoch_start = at;
    }
}

std::uint64_t state::ramp_length(const change& wanted, std::uint64_t at) const
{
    if (wanted.ramp_s)
        return to_samples(*wanted.ramp_s, samp_rate);
    return at == origin
               ? 0
               : std::max(shortest_default_ramp, to_samples(default_ramp_s, samp_rate));
}

double state::k_factor_of(int p) const
{
    return p == 0 && k_factor ? *k_factor : profile->paths[p].k_factor;
}

double state::los_doppler_ratio_of(int p) const
{
    return p == 0 && los_doppler_ratio ? *los_doppler_ratio
                                       : profile->paths[p].los_doppler_ratio;
}

const model_ptr& state::model_of(int p) const
{
    return profile->paths[p].model ? profile->paths[p].model : model;
}

settings state::published() const
{
    settings all = *this;
    if (k_factor || los_doppler_ratio || powers_db || delays_s) {
        const auto edited = std::make_shared<kernel::profile>(*profile);
        for (int p = 0; p < path_count(); ++p) {
            edited->paths[p].delay_s = delay_s(p);
            edited->paths[p].power_db = power_db(p);
            edited->paths[p].k_factor = k_factor_of(p);
            edited->paths[p].los_doppler_ratio = los_doppler_ratio_of(p);
        }
        all.profile = edited;
    }
    return all;
}

void state::serialize(archive& store)
{
    store(static_cast<settings&>(*this),
          k_factor,
          los_doppler_ratio,
          powers_db,
          delays_s,
          has_doppler,
          origin,
          epoch,
          epoch_start,
          rate_start,
          rate_start_s);
}

path_flags kept_paths(const state& before, const state& after)
{
    if (before.profiles_taken == after.profiles_taken)
        return ~path_flags() >> (max_paths - after.path_count());
    path_flags in_place, unchanged, direct;
    for (int p = 0; p < std::min(before.path_count(), after.path_count()); ++p) {
        in_place[p] = before.delay_s(p) == after.delay_s(p) &&
                      are_alike(before.profile->paths[p], after.profile->paths[p]);
        unchanged[p] = in_place[p] && before.power_db(p) == after.power_db(p) &&
                       before.k_factor_of(p) == after.k_factor_of(p);
    }
    // Lines of sight interfere. So where several change, they cross-fade as one.
    for (const state* each : { &before, &after })
        for (int p = 0; p < each->path_count(); ++p)
            direct[p] = direct[p] || each->k_factor_of(p) > 0;
    return direct.count() > 1 && (direct & ~unchanged).any() ? in_place & ~direct : in_place;
}

bool keeps_all_paths(const state& before, const state& after)
{
    return int(kept_paths(before, after).count()) ==
           std::max(before.path_count(), after.path_count());
}

bool redraws_all(const state& before, const state& after)
{
    return before.seed != after.seed ||
           (before.mixing != after.mixing && *before.mixing != *after.mixing);
}

bool needs_new_paths(const state& before, const state& after)
{
    if (redraws_all(before, after) || !keeps_all_paths(before, after))
        return true;
    const bool may_differ = before.model != after.model || before.profile != after.profile;
    for (int p = 0; may_differ && p < after.path_count(); ++p)
        if (before.model_of(p) != after.model_of(p))
            return true;
    return false;
}

} // namespace gr::fading::kernel
