// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One direction of a channel as a snapshot, and back. The events come back without their paths:
// the next plan builds those of the changes to come, and the engine any others.

#include "kernel/control/timeline.h"

namespace gr::fading::kernel {

//! Needs the timeline's lock. `settled` is that of its shared_schedule.
snapshot save(timeline& line, std::uint64_t settled);

struct restored {
    std::shared_ptr<timeline> line;
    std::uint64_t settled = 0;
};
restored restore(const snapshot& saved);

} // namespace gr::fading::kernel
