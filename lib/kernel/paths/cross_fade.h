// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How one profile takes over from another at constant mean power. Paths that arrive and leave
// are weighted by a sine and a cosine; one that stays ramps its own amplitude. Call begin(),
// give the paths their roles and targets, and then call balance(). Leaving paths must come
// last.

#include "kernel/paths/live_path.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! How alike a signal is to itself so many samples later: as white noise is and, where that
//! says nothing, as a narrow signal is.
double signal_correlation(double samples);

class cross_fade
{
public:
    cross_fade() { progress.jump_to(1); }

    struct weights {
        double by_role[3];
        double of(const live_path& path) const { return by_role[int(path.role)]; }
    };
    weights weights_at(std::uint64_t at) const;

    //! Holds each path's amplitude where it is heard now, and starts again from there.
    void begin(path_list& paths, timing when);
    //! To be called once the paths have their roles and their targets.
    void balance(path_list& paths, timing when);
    //! Two lines of sight are not independent, so their powers add only in quadrature. The new
    //! one starts there, and both turn together until it has its own phase.
    void hold_in_quadrature(path_list& paths, std::uint64_t now, const state& latest) const;

    void serialize(archive& store)
    {
        store.record(progress,
                     d_heard_power,
                     d_min_power,
                     d_max_power,
                     d_arriving,
                     d_leaving,
                     d_staying);
    }

    ramp progress;

private:
    double d_heard_power = 0, d_min_power = 0, d_max_power = 0;
    double d_arriving = 0, d_leaving = 0;
    double d_staying[3] = {}; // over their amplitude ramps: sums of from^2, from * to and to^2
};

} // namespace gr::fading::kernel
