// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One realization of a path's diffuse part, on every link: the slow samples of its source,
// correlated at that rate and then resampled to the Doppler in use. It needs correlate() and
// start() first, and no frame may span more than periods_per_frame(). Only the constructor
// allocates.

#include "kernel/paths/scatter_source.h"
#include "kernel/settings/frame.h"

#include <gnuradio/fading/kernel/settings.h>

namespace gr::fading::kernel {

class scatter
{
public:
    scatter(model_ptr source_model, int links);

    static std::size_t bytes(const model& source_model, int links);

    //! Does nothing if it stands at the start of this draw, so it can be done beforehand.
    void start(draw which);
    //! Only once: a pointer that is replaced might be freed on the stream's thread.
    void correlate(const mixing_ptr& root) { d_mixing = d_mixing ? d_mixing : root; }

    //! In place of start(): goes on from where `other` is, whose model has the same rays.
    void take_over_from(const scatter& other);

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
    //! Whether it is the one before it through other antennas. They then arrive together, and
    //! `blend` tells how far this one has replaced the other.
    bool continues = false;
    ramp blend;
    double scale = 1; //!< its level over the path's, which differ after a change of antennas

private:
    static int window_stride(const model& source_model, int links);
    sample* window(int link) { return &d_windows[link * d_window_stride]; }
    void fill_windows(int length);
    bool is_mixed() const { return !d_mixing->empty() && !d_model->rays(); }
    void correlate(sample* values) const;
    void render_block(const frame& this_frame, line amplitude, bool add, sample* knots);

    const routines& d_loops = chosen_routines();
    model_ptr d_model;
    mixing_ptr d_mixing;
    double d_samples_per_period;
    int d_links;
    int d_window_stride;
    std::unique_ptr<scatter_source> d_source;
    std::vector<sample> d_windows; // the slow samples around the frame
    std::optional<draw> d_draw;
    int d_filled = 0;
    double d_fraction = 0; // of the way from window sample 1 to 2
};

} // namespace gr::fading::kernel
