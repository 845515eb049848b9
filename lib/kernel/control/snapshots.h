// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/control/timeline.h"

#include <gnuradio/fading/kernel/channel.h>

namespace gr::fading::kernel {

snapshot save(timeline& line);
std::shared_ptr<timeline> restore(const snapshot& saved);

} // namespace gr::fading::kernel
