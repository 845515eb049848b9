// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A frame is the run of samples whose gains are computed together, ahead of the signal. They
// are computed at knots, and are straight lines in between. Frames must end where the settings
// say, never where the caller's buffer does: that is why the cutting of a stream cannot change
// it.

#include "kernel/loops/routines.h"
#include "kernel/settings/ramp.h"

#include <optional>

namespace gr::fading::kernel {

constexpr int ramp_frame_length = 4096, max_frame_length = 16384;

//! The bandwidth, in cycles a sample, of a gain that needs a knot at every sample.
constexpr double whole_band = 0.5;

//! The longest frame with a knot at every sample; less where there are many links.
constexpr int dense_frame_length(int links) { return links <= 4 ? 256 : 64; }
//! From one link's knots to the next's. A frame with fewer knots has half as many at most,
//! and keeps their rises in the second half of the stride.
constexpr int knot_stride(int links) { return dense_frame_length(links) + 2 * padding; }

inline double sinc(double x)
{
    const double angle = two_pi / 2 * x;
    return std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle;
}

inline double amplitude_of(double level_db) { return std::pow(10.0, level_db / 20); }

//! Where the gain from an input to an output is kept. A reverse channel keeps the order of
//! the first direction.
struct link_order {
    int n_tx = 1, n_rx = 1;
    bool reversed = false;
    int count() const { return n_tx * n_rx; }
    int of(int tx, int rx) const { return reversed ? rx * n_tx + tx : tx * n_rx + rx; }
    //! path * count() + link, for gain output (path * n_rx + rx) * n_tx + tx.
    int row_of_port(int port) const
    {
        return port - port % count() + of(port % n_tx, port % count() / n_tx);
    }
    void serialize(archive& store) { store.record(n_tx, n_rx, reversed); }
};

struct frame {
    std::uint64_t start = 0; //!< stream position of the first sample
    int length = 0;
    int shift = 0;             //!< knots are 2^shift samples apart
    line doppler;              //!< cycles a sample
    double gain_bandwidth = 0; //!< the highest frequency in any gain, in cycles a sample
    double step_s = 0; //!< the time by which the fading moves in a sample; 0 while it is held
    std::optional<std::uint64_t> draw; //!< in block fading, the number of the block

    std::uint64_t end() const { return start + length; }

    //! Enough to cover the frame and its end.
    int knots() const { return shift == 0 ? length : ((length - 1) >> shift) + 2; }

    line between(double first, double last) const { return { first, (last - first) / length }; }

    //! The straight line through a function of the stream position, over this frame.
    template <class Function>
    line chord(Function value_at) const
    {
        return between(value_at(start), value_at(end()));
    }

    //! The same function, of the number of a knot.
    line for_knots(line by_sample) const
    {
        return { by_sample.start, by_sample.slope * (1 << shift) };
    }
    sweep for_knots(sweep by_sample) const
    {
        return { by_sample.start, for_knots(by_sample.rate) * (1 << shift) };
    }

    void serialize(archive& store)
    {
        store.record(start, length, shift, doppler, gain_bandwidth, step_s, draw);
    }
};

} // namespace gr::fading::kernel
