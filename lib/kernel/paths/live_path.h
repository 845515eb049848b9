// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One path while it runs: a delay, and a gain on every link from scatter and a line of sight.
// After start(), each frame needs plan(), render() if it is heard, and advance(). Only the
// constructor allocates, and what a path has done with goes to a list that another thread
// frees.

#include "kernel/delays/delay_line.h"
#include "kernel/paths/scatter.h"
#include "kernel/paths/trajectory_cursor.h"

#include <list>

namespace gr::fading::kernel {

//! Parts travel between threads in list nodes, because splicing allocates nothing.
using scatter_list = std::list<scatter>;

class live_path
{
public:
    live_path(model_ptr source_model, int links);

    static std::size_t bytes(const model& source_model, int links);

    //! Puts its phases and its trajectory at their start.
    void start(const profile_ptr& owner, std::uint64_t seed);
    //! Turns the line of sight to the phase that `seed` draws for this block, or without a seed
    //! to its own. Later blocks draw theirs unasked.
    void draw_los_phase(std::optional<std::uint64_t> seed,
                        std::optional<std::uint64_t> block,
                        timing when);
    //! What cannot change while it is heard.
    const path& constants() const { return d_owner->paths[index]; }
    //! The line of sight's factor on a link, `offset` samples into the frame last planned.
    sample los_entry(const frame& this_frame, int link, int offset) const;

    //! Cross-fades to the scatter of `donor`, which has been started. The line of sight stays.
    void redraw(live_path& donor, std::uint64_t seed, timing when, scatter_list& retired);
    //! Becomes the path of `owner` that has the same rays. Its amplitude and its K jump, and
    //! what is heard goes there in a straight line. The donor is given what is no longer
    //! needed.
    void change_antennas(const profile_ptr& owner,
                         live_path& donor,
                         double new_amplitude,
                         double new_los_angle,
                         timing when);
    //! Drops scatter that has faded out and, with `unheard_too`, any that has yet to fade in.
    void prune(std::uint64_t now, bool unheard_too, scatter_list& retired);
    scatter& newest() { return d_scatters.back(); }
    const scatter& newest() const { return d_scatters.back(); }

    //! Shortens a frame, whose Doppler is an upper bound so far, to what the windows and the
    //! trajectory allow. Returns the gain's bandwidth, in cycles a sample.
    double plan(const frame& this_frame, int& length);

    //! `start` and `end` are the path's amplitude at the two ends of the frame.
    void render(const frame& this_frame, double start, double end);
    void advance(const frame& this_frame, int count);
    const sample* knots(int link) const { return &d_knots[link * knot_stride(d_links)]; }

    //! The gain on a link, `offset` samples into the frame last rendered.
    sample gain_at(const frame& this_frame, int link, int offset) const
    {
        return kernel::gain_at(
            knots(link), { this_frame.shift, offset, knot_stride(d_links) / 2 }, 0);
    }

    //! What its trajectory adds over the frame last planned.
    const trajectory_cursor::segment& segment() const { return d_segment; }
    bool is_smooth() const
    {
        return std::all_of(d_scatters.begin(), d_scatters.end(), [](const scatter& each) {
            return each.source_model()->is_smooth();
        });
    }

    line delay_s_in(const frame& this_frame) const;
    //! The line of sight's gain once its ramps have ended, at its present phase.
    std::complex<double> direct_gain(std::uint64_t now) const;
    //! How quickly that turns in a frame, in cycles a sample.
    double direct_frequency(const frame& this_frame) const;
    void serialize(archive& store);

    template <class Visit>
    void for_ramps(Visit visit)
    {
        for (ramp* each :
             { &delay_s, &amplitude, &los_angle, &los_offset_cycles, &d_los_blend })
            visit(*each);
        for (scatter& each : d_scatters)
            visit(each.arrival), visit(each.blend);
    }

    enum class roles { arriving, staying, leaving };
    roles role = roles::staying; //!< in the present cross-fade of profiles
    int index = 0;               //!< in its profile
    ramp delay_s;
    line delay{ -1, 0 }; //!< in samples, over the present frame
    delay_taps taps{};
    ramp amplitude;
    ramp los_angle;         //!< its sine weights the line of sight, its cosine the scatter
    ramp los_offset_cycles; //!< cycles on top of los_cycles, during a cross-fade
    double los_doppler_ratio = 0, los_cycles = 0;

private:
    line doppler_in(const frame& this_frame) const;
    template <class Visit>
    void for_weights(std::uint64_t first,
                     std::uint64_t last,
                     std::array<double, 2> rest,
                     Visit visit);
    void drop(scatter_list::iterator unwanted, scatter_list& retired);
    sample fixed_los_entry(int link, std::uint64_t at) const;
    double drawn_cycles(std::optional<std::uint64_t> block) const;
    bool has_law() const;
    void render_scatter(const frame& this_frame, std::array<double, 2> amplitude);
    void apply_laws(const frame& this_frame, line amplitude);
    void add_line_of_sight(const frame& this_frame, line weight);
    void rotate(const frame& this_frame);

    const routines& d_loops = chosen_routines();
    int d_links;
    profile_ptr d_owner;
    std::vector<sample> d_earlier_los; // by link, from which the matrix is on its way
    ramp d_los_blend;
    double d_cycles = 0;                    // of the path's own phase and shift
    std::optional<std::uint64_t> d_los_key; // if the line of sight's phase is random
    double d_drawn_cycles = 0;              // by that key, on top of los_cycles

    trajectory_cursor d_cursor;
    trajectory_cursor::segment d_segment;
    scatter_list d_scatters; // oldest first
    std::vector<sample> d_knots;
};

using path_list = std::list<live_path>;

} // namespace gr::fading::kernel
