// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Every refusal of a value is made here, as std::invalid_argument.

#include "kernel/delays/delay_line.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! What can be told from the change alone.
void check_alone(const change& wanted, const layout& shape);

//! That a change's lists suit the paths; without that it cannot even be taken.
void check_lists(const state& before, const prepared_change& next);

//! What depends on the other settings; `after` has taken the change.
void check_result(const state& after, const change& wanted, const layout& shape);

//! The state that a channel starts with, checked.
state first_state(const change& initial, const layout& shape);

//! Room for the first profile, and for what `shape` reserves.
delay_capacity initial_capacity(const layout& shape, const state& first);

//! Adds room for the delays of `wanted`, and for those on the way if the paths slide there.
void grow_to_fit(delay_capacity& capacity, const state& wanted, bool slides);

//! An audio channel's filters serve the rate that they were made for, and any lower one.
void check_audio_rate(double samp_rate, const delay_capacity& capacity);

void check_fits(const state& wanted, const delay_capacity& capacity, bool slides);

} // namespace gr::fading::kernel
