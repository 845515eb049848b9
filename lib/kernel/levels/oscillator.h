// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The frequency offset, as a tone made a frame at a time. Its phase runs on through every
// change. Each begin_frame() needs an end_frame() with the samples that were used.

#include "kernel/settings/frame.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

class oscillator
{
public:
    ramp frequency_hz;

    void restart() { d_cycles = {}; }

    void begin_frame(const frame& this_frame, double samp_rate)
    {
        d_cycles.rate =
            this_frame.chord([&](std::uint64_t at) { return frequency_hz.at(at) / samp_rate; });
        d_turns = !d_cycles.is_zero();
        if (!d_turns)
            return;
        std::fill_n(d_tone.begin(), this_frame.length, sample());
        d_loops.add_tone(d_cycles, { 1, 0 }, d_tone.data(), this_frame.length);
    }

    void end_frame(int count)
    {
        d_cycles.start = d_cycles.at(count) - std::floor(d_cycles.at(count));
    }

    //! Its phase over the frame.
    sweep cycles() const { return d_cycles; }

    //! Null if there is no offset.
    const sample* tone(int offset) const { return d_turns ? &d_tone[offset] : nullptr; }

    //! Shifts samples that begin `offset` into the frame.
    void shift(sample* samples, int offset, int count) const
    {
        if (d_turns)
            d_loops.multiply_by(&d_tone[offset], samples, count);
    }

    void serialize(archive& store)
    {
        store(frequency_hz, d_cycles, d_turns);
        if (d_turns)
            store(d_tone);
    }

private:
    const routines& d_loops = chosen_routines();
    sweep d_cycles;
    bool d_turns = false;
    std::vector<sample> d_tone = std::vector<sample>(max_frame_length + padding);
};

} // namespace gr::fading::kernel
