// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Gains are computed a frame ahead. Frames end where the settings say, never where the
// caller's buffer does, which is why the cutting of a stream cannot change it.

#include "routines.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {

constexpr int longest_frame = 4096;

inline double amplitude_of(double level_db) { return std::pow(10.0, level_db / 20); }

struct frame {
    std::uint64_t start = 0; //!< stream position of the first sample
    int length = 0;
    int shift = 0; //!< knots are 2^shift samples apart
    line doppler;  //!< cycles a sample

    //! Enough to cover the frame and its end.
    int knots() const { return shift == 0 ? length : ((length - 1) >> shift) + 2; }

    //! The straight line through a function of the stream position, over this frame.
    template <class Function>
    line chord(Function value_at) const
    {
        const double first = value_at(start);
        return { first, (value_at(start + length) - first) / length };
    }
};

//! When a change begins, and the samples that it takes.
struct timing {
    std::uint64_t start = 0, length = 0;
};

//! A value that moves to its target in a straight line.
class ramp
{
public:
    //! An amplitude can move in dB, except from or to 0.
    enum law { linear, in_db };
    explicit ramp(law moves = linear) : d_law(moves) {}

    double at(std::uint64_t position) const
    {
        if (position >= d_end)
            return d_to;
        const double left = double(d_end - position) / double(d_length);
        if (d_law == in_db && d_from > 0 && d_to > 0)
            return d_to * std::pow(d_from / d_to, left);
        return d_to + (d_from - d_to) * left;
    }

    void obey(double target, timing when) { move_to(target, when.start, when.length); }

    //! The same course, to a target in another unit.
    void scale_to(double target)
    {
        d_from *= d_to == 0 ? 1 : target / d_to;
        d_to = target;
    }

    bool rests_at(double value, std::uint64_t now) const
    {
        return d_to == value && now >= d_end;
    }

    //! A ramp that is already bound for `target` goes on, unless `restart` is set.
    void move_to(double target, std::uint64_t now, std::uint64_t length, bool restart = false)
    {
        if (target == d_to && !restart)
            return;
        d_from = at(now);
        d_to = target;
        d_length = length;
        d_end = now + length;
    }

    double target() const { return d_to; }

    void jump_to(double target) { move_to(target, 0, 0, true); }

    std::uint64_t remaining(std::uint64_t now) const { return d_end - std::min(d_end, now); }

    //! Shortens a frame so that it ends with the ramp, and follows curves made from it.
    void limit(std::uint64_t now, int& length) const
    {
        constexpr std::uint64_t least_frames = 32;
        if (now < d_end)
            length = int(std::min({ std::uint64_t(length),
                                    d_end - now,
                                    std::max<std::uint64_t>(1, d_length / least_frames) }));
    }

private:
    law d_law;
    double d_from = 0, d_to = 0;
    std::uint64_t d_length = 0, d_end = 0;
};

} // namespace gr::fading::kernel
