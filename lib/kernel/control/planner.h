// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Checks new changes against those that wait, builds the paths that they need, and queues them
// in every direction: all of them or, with std::invalid_argument, none. It runs on the caller's
// thread, which must hold no lock. It takes the streams' locks twice or so, and never through
// long work.

#include "kernel/control/shared_schedule.h"

namespace gr::fading::kernel {

//! \param asked the direction that takes what is not shared
//! \param may_reserve before the first sample, timed changes get the delay capacity they need
void plan(shared_schedule& schedule,
          timeline& asked,
          const std::vector<change>& changes,
          bool may_reserve);

//! Only the checks of a plan that may reserve.
void check_plan(shared_schedule& schedule, timeline& asked, const std::vector<change>& changes);

} // namespace gr::fading::kernel
