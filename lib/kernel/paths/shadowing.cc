// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/shadowing.h"

#include "kernel/support/random.h"

namespace gr::fading::kernel {
namespace {

const double pole = std::exp(-1.0 / shadowing::steps);

} // namespace

double shadowing::noise(gauss_markov& process) const
{
    sample next[1 + padding];
    d_loops.gaussian(process.key, process.counter++, next, 1);
    return std::sqrt(2.0) * next[0].real();
}

void shadowing::step(gauss_markov& process) const
{
    process.values[0] = process.values[1];
    process.values[1] = pole * process.values[0] + std::sqrt(1 - pole * pole) * noise(process);
}

void shadowing::restart(std::uint64_t seed)
{
    d_process = { shadow_key(seed) };
    d_process.values[1] = noise(d_process);
    ++d_process.counter; // a seed's samples leave this one out
    step(d_process);
    step(d_process);
    d_fraction = 0;
    d_arrival.jump_to(1);
    d_offset.jump_to(0);
}

// Whatever is heard now has unit variance, so one process can go on from there, however many
// cross-fades it came from. Its noise is new, in case the old seed returns.
void shadowing::redraw(std::uint64_t seed, timing when)
{
    const double heard = unit_value(when.start, 0);
    d_leaving = { threefry(d_process.key, ~d_process.counter), 0, { 0, heard } };
    step(d_leaving);
    restart(seed);
    if (!deviation_db.rests_at(0, when.start))
        d_arrival.move(0, 1, when);
}

void shadowing::plan(std::uint64_t now, double rate, int& length)
{
    d_step = deviation_db.rests_at(0, now) ? 0 : rate * steps;
    if (d_step > 0) // in quarters, over which a line in amplitude follows one in dB
        length = int(std::clamp(
            std::ceil(std::min(0.25, 1 - d_fraction) / d_step), 1.0, double(length)));
}

double shadowing::unit_value(std::uint64_t now, int count) const
{
    const double fraction = std::min(1.0, d_fraction + count * d_step);
    const double progress = d_arrival.at(now + count);
    return rising(progress) * d_process.at(fraction) +
           falling(progress) * d_leaving.at(fraction) + d_offset.at(now + count);
}

double shadowing::gain_db(std::uint64_t now, int count) const
{
    return deviation_db.at(now + count) * unit_value(now, count);
}

void shadowing::advance(int count)
{
    for (d_fraction += count * d_step; d_fraction >= 1; d_fraction -= 1) {
        step(d_process);
        step(d_leaving);
    }
}

void shadowing::serialize(archive& store)
{
    store(deviation_db);
    if (store.format() >= 2) {
        store(d_leaving, d_arrival);
    } else { // the state of a filter, which the last value implies
        std::vector<complex_double> unused;
        store(unused);
    }
    store(d_process, d_fraction, d_step, d_offset);
}

} // namespace gr::fading::kernel
