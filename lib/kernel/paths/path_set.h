// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/paths/cross_fade.h"
#include "kernel/paths/path_supply.h"

namespace gr::fading::kernel {

//! What the stream has done with, to be freed on another thread.
struct spent_parts {
    path_list paths;
    scatter_list scatters;
};

//! The paths that are heard: those of the profile, in order, and others that are leaving.
class path_set
{
public:
    static constexpr int most_paths = 2 * max_paths;

    //! Starts every path afresh, with no ramp. An empty supply keeps the present ones.
    void restart(const state& now, path_list& supply);

    //! Acts on a change's words about the paths, and on no other.
    void steer(const state& before,
               const state& now,
               const change& wanted,
               timing when,
               path_list& supply);

    void plan_delays(const frame& now, double samp_rate, const delay_room& room);
    void forget_delays();
    //! Shortens a tile to a stretch over which the taps of sliding paths are straight lines.
    //! Returns the samples of that stretch that have passed.
    int slide(const frame& now, int offset, const delay_room& room, bool after_gap, int& count);

    //! Drops what is no longer heard.
    void prune(std::uint64_t now);
    //! See live_path::plan().
    double plan(const frame& now, int& length);
    //! `start` and `end` are the channel's gain at the two ends of the frame.
    void render(const frame& now, double start, double end);
    void advance(const frame& now, int count);

    //! The mean power that the profile gives all paths together.
    double power(std::uint64_t at) const { return std::pow(d_level.at(at), 2); }
    double k_factor(std::uint64_t at) const;
    bool is_fading(std::uint64_t at) const { return d_fade.progress.moves(at); }
    const path_list& heard() const { return d_paths; }

    template <class Visit>
    void for_ramps(Visit visit)
    {
        visit(d_level);
        visit(d_fade.progress);
        for (live_path& each : d_paths)
            each.for_ramps(visit);
    }

    void transfer(archive& store, const model_ptr& any_model, int links);

    spent_parts spent;

private:
    void change_profile(const state& before, const state& now, timing when, path_list& supply);
    void redraw(const state& before, const state& now, timing when, path_list& supply);
    void aim(const state& now, timing when, bool line_of_sight);
    bool repeats(const state& now, timing when) const;
    void thin_out(path_list& leaving, std::size_t most);

    path_list d_paths;
    cross_fade d_fade;
    ramp d_level;
    int d_stretch = 0; // 0 while no path slides
};

} // namespace gr::fading::kernel
