// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/channel_block.h>

namespace gr::fading {

//! Reads a message or a tag's value: one change, or a list of them. Throws
//! std::invalid_argument with the cause.
std::vector<kernel::change> parse_command(const pmt::pmt_t& command, const presets& named);

//! Schedules those changes, at `at_sample` unless they have a time of their own.
FADING_API void obey_command(kernel::channel& channel,
                             const pmt::pmt_t& command,
                             const presets& named,
                             std::optional<std::uint64_t> at_sample);

} // namespace gr::fading
