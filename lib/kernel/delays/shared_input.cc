// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/delays/delay_design.h"

#include <gnuradio/fading/kernel/shared_input.h>

namespace gr::fading::kernel {

// Whole cache lines, and not a multiple of the page, so that the phases do not evict each
// other.
std::size_t shared_input::stride() const { return (d_count / 512 + 1) * 512 + 104; }

void shared_input::oversample(const delay_design& design)
{
    d_band = design.band();
    d_phases.reset(new float[2 * (fine_phases - 1) * stride()]);
    const int taps = 2 * design.half_taps();
    sample* out[fine_phases - 1];
    for (int m = 1; m < fine_phases; ++m)
        out[m - 1] = reinterpret_cast<sample*>(d_phases.get()) + (m - 1) * stride() + taps;
    chosen_routines().oversample(
        design.filters(), d_first + taps, out, int(d_count) - taps - padding);
}

bool shared_input::find(const delay_design& design,
                        const sample* run,
                        int count,
                        int history,
                        const sample** phases)
{
    const std::ptrdiff_t offset = run - d_first;
    if (offset < history || std::size_t(offset + count + 2 * padding) > d_count)
        return false;
    std::call_once(d_once, [&] { oversample(design); });
    phases[0] = run;
    for (int m = 1; m < fine_phases; ++m)
        phases[m] =
            reinterpret_cast<const sample*>(d_phases.get()) + (m - 1) * stride() + offset;
    return design.band() == d_band;
}

} // namespace gr::fading::kernel
