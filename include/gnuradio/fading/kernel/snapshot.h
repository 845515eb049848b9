// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// All that a channel needs to go on alike. `bytes` holds the number of its format, and opens in
// every later release. It is trusted, as a pickle is: only its length is checked.

#include <gnuradio/fading/kernel/model.h>

#include <string>

namespace gr::fading::kernel {

struct snapshot {
    std::string bytes;
    std::vector<model_ptr> models;
};

} // namespace gr::fading::kernel
