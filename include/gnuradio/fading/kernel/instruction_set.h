// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Which vector instructions the kernel uses. A channel keeps the set that it was built with.

#include <gnuradio/fading/api.h>

#include <string>
#include <vector>

namespace gr::fading::kernel {

//! The vector paths that this processor runs, best first, then "plain", the reference.
FADING_API std::vector<std::string> instruction_sets();

//! The path that new channels take.
FADING_API std::string instruction_set();

//! Chooses the path for channels built from now on; for tests and benchmarks.
FADING_API void use_instruction_set(const std::string& name);

} // namespace gr::fading::kernel
