// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The paths that are active: those of the profile, in order, and after them any that are fading
// out. A change may come only between frames, and with prebuilt paths for the new state
// whenever prebuilt_paths::is_needed() says so. Nothing here allocates or frees, except
// serialize().

#include "kernel/paths/cross_fade.h"
#include "kernel/paths/prebuilt_paths.h"

namespace gr::fading::kernel {

//! What the stream has done with, to be freed on another thread.
struct retired_parts {
    path_list paths;
    scatter_list scatters;
};

class path_set
{
public:
    static constexpr int max_active_paths = 2 * max_paths;

    //! Starts every path afresh, with no ramp. With none prebuilt it keeps the present ones.
    void restart(const state& latest, path_list& prebuilt);

    //! Acts on what a change says about the paths. `latest` has taken it.
    void apply_change(const state& before,
                      const state& latest,
                      const change& wanted,
                      timing when,
                      path_list& prebuilt);

    void plan_delays(const frame& this_frame, double samp_rate, const delay_capacity& capacity);
    void forget_delays();
    //! Shortens a tile to a span over which the taps of sliding paths are straight lines.
    //! Returns the samples of that span that have passed.
    int slide(const frame& this_frame, int offset, const delay_capacity& capacity, int& count);

    //! Drops what is no longer heard.
    void prune(std::uint64_t now);
    //! See live_path::plan().
    double plan(const frame& this_frame, int& length);
    //! `start` and `end` are the channel's gain at the two ends of the frame.
    void render(const frame& this_frame, double start, double end);
    void advance(const frame& this_frame, int count);

    //! The square root of the mean power that the profile gives all paths together.
    const ramp& level() const { return d_level; }
    //! The mean, over `count` samples from `offset` into a frame, of the lines of sight on a
    //! link, as far as they are alike to the undelayed input. `carrier` turns them all.
    complex_double
    mean_gain(const frame& this_frame, int link, sweep carrier, int offset, double count) const;
    double k_factor(std::uint64_t at) const;
    bool is_fading(std::uint64_t at) const { return d_fade.progress.moves(at); }
    const path_list& active() const { return d_paths; }

    template <class Visit>
    void for_ramps(Visit visit)
    {
        visit(d_level);
        visit(d_fade.progress);
        for (live_path& each : d_paths)
            each.for_ramps(visit);
    }

    void serialize(archive& store, const model_ptr& any_model, int links);

    retired_parts retired;

private:
    void
    change_profile(const state& before, const state& latest, timing when, path_list& prebuilt);
    void redraw(const state& before, const state& latest, timing when, path_list& prebuilt);
    void ramp_to_profile(const state& latest, timing when, bool line_of_sight);
    void start_path(live_path& path, const state& latest, int p, double total) const;
    bool repeats(const state& latest, timing when) const;
    void drop_weakest(path_list& leaving, std::size_t most);

    path_list d_paths;
    cross_fade d_fade;
    ramp d_level;
    std::optional<std::uint64_t> d_block; // of the frame last planned, in block fading
    int d_slide_span = 0;                 // 0 while no path slides
    int d_placed_offset = -1; // where in the frame the span begins that the taps are for
};

} // namespace gr::fading::kernel
