// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Every check of a value; a bad one throws std::invalid_argument. A change goes through
// check_each() and check_lists() before a state takes it, and through the others afterwards.
// Those that see a state may read only settings whose scope is `channel`.

#include "kernel/delays/delay_line.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! Throws a refusal again, led by the place that it comes from.
[[noreturn]] void refuse_in(const std::string& place, const std::exception& refusal);

//! What can be told from each change alone.
void check_each(const std::vector<change>& changes, const layout& shape);

//! That a change's lists suit the paths; without that it cannot even be taken.
void check_lists(const state& before, const prepared_change& next);

//! What depends on the other settings; `after` has taken the change.
void check_result(const state& after, const change& wanted, const layout& shape);

//! The state that a channel starts with, checked.
state first_state(const change& initial, const layout& shape);

//! Capacity for the first profile, and for what `shape` reserves.
delay_capacity initial_capacity(const layout& shape, const state& first);

//! Adds capacity for the delays of `wanted`, and for those on the way if the paths slide there.
void grow_to_fit(delay_capacity& capacity, const state& wanted, bool slides);

//! Long delay lines take their memory as they fill, which would be too late to refuse them.
void check_memory(const delay_capacity& capacity, const layout& shape);

//! An audio channel's filters serve the rate that they were made for, and any lower one.
void check_audio_rate(double samp_rate, const delay_capacity& capacity);

void check_fits(const state& wanted, const delay_capacity& capacity, bool slides);

} // namespace gr::fading::kernel
