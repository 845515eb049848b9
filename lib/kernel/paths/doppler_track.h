// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The Doppler in Hz over time: a ramp of its own, or the product of the ramps of speed and
// carrier. It must see every change, after the state has taken it.

#include "kernel/settings/state.h"

namespace gr::fading::kernel {

class doppler_track
{
public:
    void apply_change(const state& latest, const change& wanted, timing when)
    {
        const double present_hz = at(when.start);
        const bool was_by_speed = d_by_speed;
        d_by_speed = latest.doppler_from == doppler_source::speed;
        if (wanted.carrier_hz && d_carrier_hz.target() == 0)
            d_carrier_hz.jump_to(*wanted.carrier_hz);
        else if (wanted.carrier_hz)
            d_carrier_hz.move_to(*wanted.carrier_hz, when);

        if (d_by_speed && !was_by_speed)
            d_speed_kmh.jump_to(present_hz * light_speed_kmh / d_carrier_hz.at(when.start));
        if (was_by_speed && !d_by_speed)
            d_hz.jump_to(present_hz);
        if (wanted.speed_kmh)
            d_speed_kmh.move_to(*wanted.speed_kmh, when);
        else if (wanted.doppler_hz || (latest.doppler_from == doppler_source::profile &&
                                       wanted.profile && wanted.profile->doppler_hz))
            d_hz.move_to(latest.doppler_hz, when);
    }

    double at(std::uint64_t position) const { return upper_bound(position, position); }

    //! No less than the Doppler anywhere between two positions.
    double upper_bound(std::uint64_t first, std::uint64_t last) const
    {
        const auto top = [&](const ramp& each) {
            return std::max(each.at(first), each.at(last));
        };
        return d_by_speed ? top(d_speed_kmh) * top(d_carrier_hz) / light_speed_kmh : top(d_hz);
    }

    template <class Visit>
    void for_ramps(Visit visit)
    {
        for (ramp* each : { &d_hz, &d_speed_kmh, &d_carrier_hz })
            visit(*each);
    }

    void serialize(archive& store)
    {
        store.record(d_by_speed, d_hz, d_speed_kmh, d_carrier_hz);
    }

private:
    bool d_by_speed = false;
    ramp d_hz, d_speed_kmh, d_carrier_hz;
};

} // namespace gr::fading::kernel
