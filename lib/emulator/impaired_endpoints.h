// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// An endpoint behind its radio's clock and oscillator. The peer counts samples by its own
// clock, and the rest of the cell sees true time. Each antenna has a causal unit of its own, so
// a loop of radios never waits for a sample that is held back; their common seed makes them one
// oscillator. A new peer counts from 0, and so does its unit.

#include "emulator/endpoint.h"

#include <gnuradio/fading/kernel/impairments.h>

namespace gr::fading::emulator {

template <class Endpoint>
class impaired : public Endpoint
{
public:
    impaired(std::shared_ptr<Endpoint> peer, std::shared_ptr<kernel::impairments> unit)
        : d_peer(std::move(peer)), d_unit(std::move(unit))
    {
    }

    bool is_present() const override { return d_peer->is_present(); }
    int departures() const override { return d_peer->departures(); }
    std::string description() const override { return d_peer->description(); }

protected:
    //! True once for each loss.
    bool restart_if_peer_has_gone()
    {
        if (std::exchange(d_departures, departures()) == departures())
            return false;
        d_unit->restart();
        return true;
    }

    const std::shared_ptr<Endpoint> d_peer;
    const std::shared_ptr<kernel::impairments> d_unit;

private:
    int d_departures = 0;
};

class impaired_inlet final : public impaired<inlet>
{
public:
    using impaired::impaired;

    void poll(const wait_set& waits) override { d_peer->poll(waits); }
    void prepare(wait_set& waits, bool is_wanted) override
    {
        d_peer->prepare(waits, is_wanted);
    }
    std::optional<chunk> read() override;
    void ask() override { d_peer->ask(); }
    bool has_samples() override { return d_peer->has_samples(); }
    std::vector<chunk> take_remains() override;
};

class impaired_outlet final : public impaired<outlet>
{
public:
    using impaired::impaired;

    void poll(const wait_set& waits) override;
    void prepare(wait_set& waits, bool has_samples) override;
    sample_count capacity() override;
    bool is_asked() override { return d_peer->is_asked(); }
    bool write(const chunk& samples) override;

private:
    // What a fast clock made beyond the peer's capacity.
    outgoing_queue d_surplus;
};

} // namespace gr::fading::emulator
