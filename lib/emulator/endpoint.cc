// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/endpoint.h"

#include <system_error>

namespace gr::fading::emulator {

void wait_set::clear()
{
    d_descriptors.clear();
    d_is_cancelled = false;
}

int wait_set::add(int descriptor, short events)
{
    d_descriptors.push_back({ descriptor, events, 0 });
    return int(d_descriptors.size()) - 1;
}

void wait_set::sleep(double longest_s)
{
    const int limit_ms = d_is_cancelled ? 0 : int(std::ceil(1e3 * std::max(0.0, longest_s)));
    if (::poll(d_descriptors.data(), d_descriptors.size(), limit_ms) < 0 && errno != EINTR)
        throw std::system_error(
            errno, std::generic_category(), "cannot wait for the endpoints");
}

} // namespace gr::fading::emulator
