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

void outgoing_queue::push(piece samples, const std::vector<tag>& tags)
{
    d_samples.push(std::move(samples));
    d_tags.insert(d_tags.end(), tags.begin(), tags.end());
}

bool outgoing_queue::drop_until(sample_count position)
{
    const sample_count start = d_samples.start();
    d_samples.drop_until(position);
    take_before(d_tags, d_samples.start());
    return d_samples.start() > start;
}

bool outgoing_queue::write_to(outlet& sink)
{
    const sample_count start = d_samples.start();
    while (d_samples.size() > 0) {
        const sample_count count = std::min(d_samples.size(), sink.capacity());
        if (count <= 0)
            break;
        chunk next{ d_samples.joined(count), {} };
        for (const tag& each : d_tags) {
            if (each.offset >= d_samples.start() + count)
                break;
            next.tags.emplace_back(each).offset -= d_samples.start();
        }
        if (!sink.write(next))
            break;
        drop_until(d_samples.start() + count);
    }
    return d_samples.start() > start;
}

} // namespace gr::fading::emulator
