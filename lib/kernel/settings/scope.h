// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How far a change reaches, from the scopes of its settings in settings.def. Nothing else
// decides what a reverse shares, what ends a frame, or what the planner must check again.

#include <gnuradio/fading/kernel/setting_table.h>

namespace gr::fading::kernel {

using scope = setting::scopes;

//! The widest among its settings; `noise`, the least, if it has none.
scope scope_of(const change& wanted);

//! The settings that a channel shares with its reverse, with the change's time and ramp.
change shared_part(const change& wanted);
//! The others.
change own_part(const change& wanted);
bool has_own_part(const change& wanted);

//! Copies the values that a direction has for itself.
void copy_own_settings(const settings& from, settings& to);

} // namespace gr::fading::kernel
