// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/shadowing.h"

#include "kernel/support/random.h"

namespace gr::fading::kernel {

shadowing::shadowing()
{
    static const model_ptr one_pole = [] {
        const double pole = std::exp(-1.0 / steps);
        const section row{ std::sqrt(1 - pole * pole), 0, 0, 1, -pole, 0 };
        return filter_model({ row }, { pole, 0, 0, 0 }, 1.0 / steps);
    }();
    d_process = one_pole->make_process();
}

void shadowing::restart(std::uint64_t seed)
{
    d_process->start(shadow_key(seed));
    step();
    step();
    d_fraction = 0;
    d_leftover.jump_to(0);
}

void shadowing::redraw(std::uint64_t seed, timing when)
{
    const double before = unit_value(when.start, 0);
    restart(seed);
    if (!deviation_db.rests_at(0, when.start))
        d_leftover.move(before - d_values[0], 0, when);
}

void shadowing::step()
{
    sample next[1 + padding];
    d_process->generate(next, 1);
    d_values[0] = d_values[1];
    d_values[1] = std::sqrt(2.0) * next[0].real();
}

void shadowing::limit(std::uint64_t now, double gain_bandwidth, int& length)
{
    d_step = deviation_db.rests_at(0, now) ? 0 : gain_bandwidth * steps;
    if (d_step > 0) // in quarters, over which a line in amplitude follows one in dB
        length = int(std::clamp(
            std::ceil(std::min(0.25, 1 - d_fraction) / d_step), 1.0, double(length)));
}

double shadowing::unit_value(std::uint64_t now, int count) const
{
    const double part = std::min(1.0, d_fraction + count * d_step);
    return d_values[0] + part * (d_values[1] - d_values[0]) + d_leftover.at(now + count);
}

double shadowing::gain_db(std::uint64_t now, int count) const
{
    return deviation_db.at(now + count) * unit_value(now, count);
}

void shadowing::serialize(archive& store)
{
    store(deviation_db, *d_process, d_values, d_fraction, d_step, d_leftover);
}

void shadowing::advance(int count)
{
    for (d_fraction += count * d_step; d_fraction >= 1; d_fraction -= 1)
        step();
}

} // namespace gr::fading::kernel
