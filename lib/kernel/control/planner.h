// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/control/timeline.h"

namespace gr::fading::kernel {

/*!
 * \brief Checks changes against those that wait, builds what they need, and queues them all
 * or none. It runs on the caller's thread, and holds the stream only for moments.
 * \param may_reserve before the first sample, later changes get the room that they need
 */
void plan(timeline& line, const std::vector<change>& changes, bool may_reserve);

//! The same for the directions of one channel, of which `asked` alone takes words on noise.
void plan_together(const std::vector<timeline*>& lines,
                   timeline& asked,
                   const std::vector<change>& changes,
                   bool may_reserve);

} // namespace gr::fading::kernel
