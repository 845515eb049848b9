// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A channel, with the samples and the tags that wait for it. Places are in the cell's time,
// which all nodes share. The channel itself may run ahead of that or behind it, so that the
// link's latency is what its receiver asks for. While nobody would hear it, it only keeps time.

#include "emulator/samples.h"

namespace gr::fading::emulator {

//! The same samples of each antenna, in one buffer.
class antenna_rows
{
public:
    antenna_rows() = default;
    antenna_rows(int antennas, sample_count count);

    explicit operator bool() const { return bool(d_samples); }
    sample* row(int antenna) const { return d_samples.get() + antenna * d_stride; }
    piece share(int antenna) const { return { { d_samples, row(antenna) }, d_count }; }
    void clear(sample_count count);
    void add(const antenna_rows& other);

private:
    int d_antennas = 0;
    sample_count d_count = 0, d_stride = 0;
    buffer d_samples;
};

class link
{
public:
    //! `radios_latency` is what the clocks at its two ends add.
    link(std::shared_ptr<kernel::channel> channel, int radios_latency);

    const kernel::channel& channel() const { return *d_channel; }
    int own_latency() const { return d_channel->latency() + d_radios_latency; }
    void set_latency(int latency) { d_shift = own_latency() - latency; }
    //! The samples by which the input must be ahead of the output.
    sample_count lookahead() const { return std::max<sample_count>(d_shift, 0); }
    //! The end of the input that has been used.
    sample_count input_used() const { return d_heard + lookahead(); }

    //! A tag's offset counts from the first of these samples.
    void push(int antenna, const piece& samples, const std::vector<tag>& tags);
    //! The `fading_cmd` tags that have come since the last call.
    std::vector<tag> take_commands() { return std::exchange(d_commands, {}); }
    std::vector<tag> take_tags(sample_count end) { return take_before(d_tags, end); }

    bool has_input_for(sample_count end) const;
    //! Whether all the input that has not been heard, up to `end`, is silence.
    bool has_only_silence(sample_count end) const;
    //! Whether the output up to `end` would be zeros, and need not be made.
    bool is_mute(sample_count end, bool is_sender_away) const;

    //! The output up to `end`, from where the last call ended.
    antenna_rows render(sample_count end);
    //! The same, for output that is not needed.
    void pass_over(sample_count end);

    //! Whether its receiver is there to hear it.
    bool is_listened_to = true;
    //! Samples before this one were meant for a receiver that has gone, by a sender that has.
    sample_count stale_until = 0;
    //! Whether the receiver went during the sender's present run.
    bool is_cut = false;

private:
    sample_count position() const { return d_inputs[0].start(); }
    bool is_silent(sample_count first, sample_count end) const;
    void run(const antenna_rows& out, sample_count first, sample_count count);

    std::shared_ptr<kernel::channel> d_channel;
    int d_radios_latency;
    std::vector<sample_queue> d_inputs; // each begins at the channel's position
    std::vector<tag> d_tags, d_commands;
    sample_count d_shift = 0; // the channel's output n + shift is heard at n
    sample_count d_heard = 0;
};

//! Zeros for a channel to read: returns the buffer, and shortens `count` to its length.
const sample* zeros(sample_count& count);

} // namespace gr::fading::emulator
