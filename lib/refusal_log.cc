// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fading/refusal_log.h>

#include <algorithm>

namespace gr::fading {

void refusal_log::add(const std::string& cause)
{
    constexpr std::size_t remembered = 64;
    const std::scoped_lock lock(d_mutex);
    ++d_count;
    d_last = cause;
    if (std::find(d_logged.begin(), d_logged.end(), cause) != d_logged.end())
        return;
    d_logger->error("change refused: {:s}", cause);
    d_logged.push_back(cause);
    if (d_logged.size() > remembered)
        d_logged.pop_front();
}

std::uint64_t refusal_log::count() const
{
    const std::scoped_lock lock(d_mutex);
    return d_count;
}

std::string refusal_log::last() const
{
    const std::scoped_lock lock(d_mutex);
    return d_last;
}

} // namespace gr::fading
