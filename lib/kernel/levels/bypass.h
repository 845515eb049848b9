// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Cross-fades the output to the input, and back, at constant mean power. It only mixes finished
// samples, so the channel runs on as if it were heard. While needs_channel(), see_channel()
// must come before the next sample.

#include "kernel/settings/frame.h"

namespace gr::fading::kernel {

class bypass
{
public:
    //! The most outputs that have an input of the same number.
    static constexpr int max_wires = 16;
    static_assert(max_wires * max_wires >= max_links);

    ramp progress; //!< 0 is the channel, and 1 the input

    void move_to(bool bypassed, timing when);
    bool is_off(std::uint64_t now) const { return progress.rests_at(0, now); }

    //! What the channel makes of the input during a cross-fade, before the back-off.
    struct channel_summary {
        double power = 0;
        //! The mean gain from each input to its output. A line of sight interferes with the
        //! input.
        complex_double mean_gains[max_wires];
    };
    bool needs_channel() const { return d_needs_channel; }
    void see_channel(const channel_summary& channel);

    //! The input to one output, at the channel's latency.
    struct input {
        const sample* samples; //!< null for a constant
        float constant;
        line backoff; //!< an amplitude, by the samples of the frame
        int offset;   //!< of the first sample in the frame
    };
    //! Mixes it into samples of output `rx` that begin at `position`.
    void mix(int rx, const input& direct, std::uint64_t position, sample* out, int count) const;

    void serialize(archive& store);

private:
    struct weights {
        sample channel;
        float input;
    };
    weights weights_at(int rx, std::uint64_t position) const;

    channel_summary d_channel;
    std::uint64_t d_start = 0; // of the latest move
    bool d_needs_channel = false;
};

} // namespace gr::fading::kernel
