// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/paths/live_path.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! The paths of one state, built on the caller's thread for the stream to take from.
class prebuilt_paths
{
public:
    prebuilt_paths() = default;
    prebuilt_paths(const state& wanted, int links);

    static double bytes(const state& wanted, int links);

    //! Whether going from one state to the other by this change takes a supply.
    static bool is_needed(const state& before, const state& after, const change& wanted);

    bool suits(const state& wanted) const;

    path_list paths;

private:
    draw d_draw;
};

} // namespace gr::fading::kernel
