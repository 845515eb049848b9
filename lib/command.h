// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/channel_block.h>

namespace gr::fading {

//! Reads a message or a tag's value: one change, or a list of them. Throws
//! std::invalid_argument with the cause.
std::vector<kernel::change> parse_command(const pmt::pmt_t& command, const presets& named);

//! Where a tag is.
struct tag_place {
    std::uint64_t input_sample;
    bool moves_with_signal;
};

//! Schedules those changes. Unless they have a time of their own they act now or, for a tag,
//! when it comes out.
FADING_API void obey_command(kernel::channel& channel,
                             const pmt::pmt_t& command,
                             const presets& named,
                             std::optional<tag_place> tag);

} // namespace gr::fading
