// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "delay_line.h"
#include "scatter.h"

#include <list>

namespace gr::fading::kernel {

//! Parts travel between threads in list nodes, because splicing allocates nothing.
using scatter_list = std::list<scatter>;

//! One path while it runs: a delay, and a gain on every link from scatter and a line of sight.
class live_path
{
public:
    live_path(model_ptr recipe, int links);

    static std::size_t bytes(const model& recipe, int links);

    //! Cross-fades to the scatter of `donor`, which has been started. The line of sight stays.
    void redraw(live_path& donor, timing when, scatter_list& spent);
    //! Drops scatter that is no longer heard, or that is not yet heard.
    void prune(std::uint64_t now, bool unheard_too, scatter_list& spent);
    scatter& newest() { return d_scatters.back(); }
    const scatter& newest() const { return d_scatters.back(); }

    //! Shortens a frame to what the windows allow, and returns the pace that its knots must
    //! follow. Both Doppler and pace are in cycles a sample.
    double limit(double doppler, int& length) const;

    //! `start` and `end` are the path's amplitude at the two ends of the frame.
    void render(const frame& now, double start, double end);
    void advance(const frame& now, int count);
    const sample* knots(int link) const { return &d_knots[link * knot_stride(d_links)]; }

    template <class Visit>
    void for_ramps(Visit visit)
    {
        for (ramp* each : { &amplitude, &los_angle, &los_twist })
            visit(*each);
        for (scatter& each : d_scatters)
            visit(each.arrival);
    }

    enum class roles { arriving, staying, leaving };
    roles role = roles::staying; //!< in the present cross-fade of profiles
    int index = 0;               //!< in its profile
    double delay_s = 0;
    delay_taps taps{};
    ramp amplitude;
    ramp los_angle; //!< its sine weights the line of sight, its cosine the scatter
    ramp los_twist; //!< cycles on top of los_cycles, during a cross-fade
    double los_doppler_ratio = 0, los_cycles = 0;

private:
    const routines& d_loops = chosen_routines();
    int d_links;
    scatter_list d_scatters; // oldest first
    std::vector<sample> d_knots;
};

using path_list = std::list<live_path>;

} // namespace gr::fading::kernel
