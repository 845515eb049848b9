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
    prebuilt_paths(std::shared_ptr<const state> built_for, int links);

    static constexpr double max_bytes = 1 << 30;

    static double bytes(const state& wanted, int links);

    //! Whether going from one state to the other by this change takes new paths.
    static bool is_needed(const state& before, const state& after, const change& wanted);

    //! Whether paths that were built for one state serve the other.
    static bool are_interchangeable(const state& one, const state& other);
    bool suits(const state& wanted) const
    {
        return d_built_for && are_interchangeable(*d_built_for, wanted);
    }

    path_list paths;

private:
    std::shared_ptr<const state> d_built_for;
};

} // namespace gr::fading::kernel
