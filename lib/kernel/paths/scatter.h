// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One realization of a path's diffuse part, on every link: a process for each, correlated at
// their own slow rate and then resampled to the Doppler in use. It needs correlate() and
// start() first, and no frame may span more than periods_per_frame(). Only the constructor
// allocates.

#include "kernel/models/process.h"
#include "kernel/settings/frame.h"

#include <gnuradio/fading/kernel/settings.h>

namespace gr::fading::kernel {

//! What picks one realization of a path's scatter.
struct draw {
    std::uint64_t seed = 0, epoch = 0;
    int path = 0;
    bool operator==(const draw& other) const
    {
        return seed == other.seed && epoch == other.epoch && path == other.path;
    }
    void serialize(archive& store) { store.record(seed, epoch, path); }
};

class scatter
{
public:
    scatter(model_ptr source_model, int links);

    static std::size_t bytes(const model& source_model, int links);

    //! Does nothing if it stands at the start of this draw, so it can be done beforehand.
    void start(draw which);
    //! Only once: a pointer that is replaced might be freed on the stream's thread.
    void correlate(const mixing_ptr& root) { d_mixing = d_mixing ? d_mixing : root; }

    //! Writes or adds a frame's knots. `doppler` is in cycles a sample.
    void render(const frame& this_frame, line doppler, line amplitude, bool add, sample* knots);

    //! Moves past the first `count` samples of a frame.
    void advance(line doppler, int count);

    void serialize(archive& store);

    const model_ptr& source_model() const { return d_model; }
    double samples_per_period() const { return d_samples_per_period; }

    //! The most Doppler periods that a frame may span.
    double periods_per_frame() const;

    ramp arrival; //!< how far it has taken over from the path's earlier realizations

private:
    static int window_stride(const model& source_model, int links);
    sample* window(int link) { return &d_windows[link * d_window_stride]; }
    void fill_windows(int length);
    void correlate(sample* values) const;
    void render_block(const frame& this_frame, line amplitude, bool add, sample* knots) const;

    const routines& d_loops = chosen_routines();
    model_ptr d_model;
    mixing_ptr d_mixing;
    double d_samples_per_period;
    int d_links;
    int d_window_stride;
    std::vector<std::unique_ptr<process>> d_processes;
    std::vector<sample> d_windows; // the slow samples around the frame
    std::optional<draw> d_draw;
    int d_filled = 0;
    double d_fraction = 0; // of the way from window sample 1 to 2
};

} // namespace gr::fading::kernel
