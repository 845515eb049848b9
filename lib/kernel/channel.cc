// SPDX-License-Identifier: GPL-3.0-or-later
#include "planner.h"
#include "refusals.h"

#include <gnuradio/fading/kernel/channel.h>

namespace gr::fading::kernel {

class channel::impl : public timeline
{
public:
    using timeline::timeline;

    template <class Read>
    auto locked(Read read)
    {
        const std::scoped_lock lock(mutex);
        return read();
    }
};

channel::channel(const layout& shape, const change& initial)
    : d_impl(std::make_unique<impl>(shape, first_state(initial, shape)))
{
}

channel::~channel() = default;

void channel::process(const sample* const* in,
                      sample* const* out,
                      std::size_t count,
                      sample* const* gains,
                      int gain_count)
{
    d_impl->run({ in, out, gains, gain_count, count });
}

void channel::configure(const change& wanted) { plan(*d_impl, { wanted }, false); }

void channel::schedule(const std::vector<change>& changes, bool may_reserve)
{
    plan(*d_impl, changes, may_reserve);
}

void channel::clear_schedule()
{
    event_queue dropped;
    const std::scoped_lock lock(d_impl->mutex);
    dropped.merge(d_impl->waiting);
    d_impl->planned.reset();
    ++d_impl->version;
    d_impl->catch_up();
}

settings channel::current() const
{
    return d_impl->locked([&] { return d_impl->stream.current(); }).published();
}

readings channel::read() const
{
    return d_impl->locked([&] { return d_impl->stream.read(); });
}

int channel::paths_within(std::uint64_t count) const
{
    return d_impl->locked([&] { return d_impl->paths_within(count); });
}

std::uint64_t channel::position() const
{
    return d_impl->locked([&] { return d_impl->stream.position(); });
}

std::uint64_t channel::over_full_scale() const
{
    return d_impl->locked([&] { return d_impl->stream.over_full_scale(); });
}

int channel::latency() const
{
    return d_impl->locked([&] { return d_impl->stream.latency(); });
}

int channel::n_tx() const { return d_impl->shape.n_tx; }

int channel::n_rx() const { return d_impl->shape.n_rx; }

} // namespace gr::fading::kernel
