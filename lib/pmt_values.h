// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Values as GNU Radio's blocks and widgets send them. `name` is for the error, which is a
// std::invalid_argument.

#include <gnuradio/fading/api.h>
#include <pmt/pmt.h>

#include <map>
#include <optional>

namespace gr::fading {

//! Short, and on one line, whatever the sender put in it.
std::string quoted(const pmt::pmt_t& value);

[[noreturn]] void
wrong_type(const std::string& name, const char* kind, const pmt::pmt_t& value);

//! Whether it is nil, or the text "none".
bool is_none(const pmt::pmt_t& value);
double parse_number(const std::string& name, const pmt::pmt_t& value);
bool parse_flag(const std::string& name, const pmt::pmt_t& value);
std::uint64_t parse_whole(const std::string& name, const pmt::pmt_t& value, bool is_signed);
std::vector<double> parse_numbers(const std::string& name, const pmt::pmt_t& value);

//! The items of a vector of any kind, a tuple or a list; empty if it is none of these.
FADING_API std::optional<std::vector<pmt::pmt_t>> items_of(const pmt::pmt_t& value);

//! Whether it is a dict with at least one entry, keyed by symbols.
FADING_API bool is_keyed(const pmt::pmt_t& value);

//! The entries of a command that is a dict, or one key and its value.
std::map<std::string, pmt::pmt_t> named_values(const pmt::pmt_t& command);

} // namespace gr::fading
