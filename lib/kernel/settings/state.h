// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The latest value of every setting; for one that is ramping, its target. The planner and the
// stream each step a copy through the same changes at the same samples, and so agree. A change
// must have passed validation.h before it is taken.

#include "kernel/settings/ramp.h"
#include "kernel/settings/scope.h"

#include <bitset>

namespace gr::fading::kernel {

using shared_numbers = std::shared_ptr<const std::vector<double>>;

//! Seconds as a count of samples, cut off far beyond any run.
inline std::uint64_t to_samples(double seconds, double samp_rate)
{
    return std::uint64_t(std::clamp(seconds * samp_rate + 0.5, 0.0, 0x1p62));
}

//! A change in a form that can be taken without copying a list.
struct prepared_change {
    explicit prepared_change(change given);
    change wanted;
    scope reach;
    bool has_own;  //!< whether it has a setting that a reverse does not share
    bool is_timed; //!< whether it named its own output sample
    shared_numbers powers_db, delays_s;

    //! The change as it was given.
    change whole() const;
};

struct state : settings {
    // Changes to the paths since the profile was given.
    std::optional<double> k_factor, los_doppler_ratio;
    shared_numbers powers_db, delays_s;

    unsigned profiles_taken = 0; //!< tells a new profile from changes to the old one
    bool has_doppler = false;    //!< whether one has ever been given
    std::uint64_t origin = 0;    //!< the position of the last reset
    std::uint64_t epoch = 0;     //!< changes since then that drew new fading
    std::uint64_t epoch_start = UINT64_MAX;
    std::uint64_t rate_start = 0; //!< the position of the last change of rate
    double rate_start_s = 0;

    //! Makes a change at a position. It checks nothing, and allocates nothing.
    void take(const prepared_change& next, std::uint64_t at);

    //! The samples that a change takes, once it has been made.
    std::uint64_t ramp_length(const change& wanted, std::uint64_t at) const;

    std::uint64_t sample_of(double time_s) const
    {
        return rate_start + to_samples(time_s - rate_start_s, samp_rate);
    }
    double seconds_at(std::uint64_t at) const
    {
        return rate_start_s + double(at - rate_start) / samp_rate;
    }

    bool fades_in_blocks() const { return block_length > 0; }
    int path_count() const { return int(profile->paths.size()); }
    double delay_s(int p) const
    {
        return delays_s ? (*delays_s)[p] : profile->paths[p].delay_s;
    }
    //! With the most that its trajectory adds.
    double longest_delay_s(int p) const
    {
        const auto& motion = profile->paths[p].motion;
        return delay_s(p) + (motion ? motion->most_delay_s() : 0);
    }
    double power_db(int p) const
    {
        return powers_db ? (*powers_db)[p] : profile->paths[p].power_db;
    }
    double k_factor_of(int p) const;
    double los_doppler_ratio_of(int p) const;
    const model_ptr& model_of(int p) const;

    //! With the changes to the paths written into the profile.
    settings published() const;

    //! What it points to. While that is kept, replacing the state frees nothing.
    using references = std::array<std::shared_ptr<const void>, 5>;
    references referenced() const { return { profile, model, mixing, powers_db, delays_s }; }

    void serialize(archive& store);
};

using path_flags = std::bitset<max_paths>;

//! The paths that go on from one state to the other, with their own fading.
path_flags kept_paths(const state& before, const state& after);
bool keeps_all_paths(const state& before, const state& after);

//! Whether all scatter is drawn anew, for another seed or correlation.
bool redraws_all(const state& before, const state& after);

//! Whether going from one to the other takes any new path or new scatter.
bool needs_new_paths(const state& before, const state& after);

} // namespace gr::fading::kernel
