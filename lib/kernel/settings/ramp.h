// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How one setting moves to a new value. Positions are counts of samples, and one that is asked
// about must not lie before the start of the latest move.

#include "kernel/support/archive.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::fading::kernel {

//! When a change begins, and the samples that it takes.
struct timing {
    std::uint64_t start = 0, length = 0;
};

//! A straight line from where it was to its target.
class ramp
{
public:
    //! An amplitude can move in dB, except from or to 0.
    enum law { linear, in_db };
    ramp() = default;
    explicit ramp(law moves) : d_law(moves) {}

    double at(std::uint64_t position) const
    {
        if (position >= d_end)
            return d_to;
        const double left = double(d_end - position) / d_length;
        if (d_law == in_db && d_from > 0 && d_to > 0)
            return d_to * std::pow(d_from / d_to, left);
        return d_to + (d_from - d_to) * left;
    }

    double target() const { return d_to; }
    double length() const { return d_length; }
    bool moves(std::uint64_t now) const { return now < d_end; }
    std::uint64_t remaining(std::uint64_t now) const { return moves(now) ? d_end - now : 0; }
    bool rests_at(double value, std::uint64_t now) const
    {
        return d_to == value && !moves(now);
    }

    //! Whether the ramp is there, or on its way there by just such a change.
    bool repeats(double target, timing when) const
    {
        return target == d_to && (!moves(when.start) ||
                                  std::abs(double(when.length) - d_length) < 1e-3 * d_length);
    }

    //! Sets out from where it is; a repetition changes nothing.
    void move_to(double target, timing when)
    {
        if (!repeats(target, when))
            move(at(when.start), target, when);
    }

    void move(double from, double target, timing when)
    {
        d_from = from;
        d_to = target;
        d_length = double(when.length);
        d_end = when.length ? when.start + when.length : 0;
    }

    void jump_to(double target) { move(target, target, {}); }
    void finish() { d_end = 0; }

    //! The same ramp, to a target in another unit.
    void scale_to(double target)
    {
        d_from *= d_to == 0 ? 1 : target / d_to;
        d_to = target;
    }

    //! Keeps its times in seconds when the sample rate is multiplied by `ratio`.
    void change_rate(double ratio, std::uint64_t now)
    {
        if (!moves(now))
            return;
        const double left = std::clamp(std::round(double(d_end - now) * ratio), 1.0, 0x1p62);
        d_length *= left / double(d_end - now);
        d_end = now + std::uint64_t(left);
    }

    //! Shortens a frame so that it ends with the ramp, and follows curves made from it.
    void limit(std::uint64_t now, int& length) const
    {
        constexpr double min_frames = 32;
        if (moves(now))
            length = int(std::min(
                { double(length), double(d_end - now), std::max(1.0, d_length / min_frames) }));
    }

    void serialize(archive& store) { store.record(d_law, d_from, d_to, d_length, d_end); }

private:
    law d_law = linear;
    double d_from = 0, d_to = 0, d_length = 0;
    std::uint64_t d_end = 0;
};

constexpr double quarter_turn = 1.570796326794896619231;

//! The weights of a cross-fade between independent signals, exact at both ends.
inline double rising(double progress)
{
    return progress == 0 || progress == 1 ? progress : std::sin(quarter_turn * progress);
}
inline double falling(double progress) { return rising(1 - progress); }

} // namespace gr::fading::kernel
