// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The paths of one state, built beforehand so that the stream need not allocate when it changes
// to that state. The stream takes what it needs out of the list, so each set serves once.

#include "kernel/paths/live_path.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

class prebuilt_paths
{
public:
    prebuilt_paths() = default;
    prebuilt_paths(const state& wanted, int links);

    static double bytes(const state& wanted, int links);

    //! Whether going from one state to the other by this change takes new paths.
    static bool is_needed(const state& before, const state& after, const change& wanted);

    bool suits(const state& wanted) const;

    path_list paths;

private:
    draw d_draw;
};

} // namespace gr::fading::kernel
