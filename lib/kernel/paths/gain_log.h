// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Keeps the newest of the gains that a watch asks for. record() must be called before a frame's
// knots are replaced. Only the constructor and take() allocate.

#include "kernel/paths/live_path.h"

#include <gnuradio/fading/kernel/watch.h>

#include <utility>

namespace gr::fading::kernel {

class gain_log
{
public:
    explicit gain_log(const watch& wanted)
        : d_wanted(wanted), d_gains(std::size_t(wanted.rows) * wanted.paths)
    {
    }

    std::uint64_t number() const { return d_wanted.number; }
    int link(const link_order& links) const { return links.of(d_wanted.tx, d_wanted.rx); }

    //! Meters a few input samples, unevenly spaced so that no period of the signal can hide.
    void meter(const sample* const* in, int inputs, int count, bool audio)
    {
        if (d_wanted.input_step == 0)
            return;
        while (d_skip < count) {
            double power = 0;
            for (int tx = 0; tx < inputs; ++tx) {
                const std::complex<double> value = in[tx][d_skip];
                power += audio ? value.real() * value.real() : std::norm(value);
            }
            if (std::isnormal(power))
                d_energy += power / inputs, ++d_metered;
            d_jitter = d_jitter * 1664525 + 1013904223;
            d_skip += 1 + int(std::uint64_t(d_jitter) * (2 * d_wanted.input_step - 1) >> 32);
        }
        d_skip -= count;
    }

    //! Notes the rows that fall in the first `count` samples of a frame.
    void
    record(const path_list& paths, const link_order& links, const frame& this_frame, int count)
    {
        for (d_next = std::max(d_next, this_frame.start); d_next < this_frame.start + count;
             d_next += d_wanted.step) {
            sample* row = &d_gains[d_written++ % d_wanted.rows * d_wanted.paths];
            std::fill_n(row, d_wanted.paths, sample());
            for (const live_path& each : paths)
                if (each.index < d_wanted.paths)
                    row[each.index] +=
                        each.gain_at(this_frame, link(links), int(d_next - this_frame.start));
        }
    }

    //! Appends the rows that have not been taken.
    void take(watched& into)
    {
        const std::uint64_t oldest =
            d_written - std::min<std::uint64_t>(d_written, d_wanted.rows);
        into.paths = d_wanted.paths;
        into.input_energy = std::exchange(d_energy, 0);
        into.input_samples = std::exchange(d_metered, 0);
        into.rows_lost = oldest - std::min(oldest, d_taken);
        for (d_taken += into.rows_lost; d_taken < d_written; ++d_taken) {
            const sample* row = &d_gains[d_taken % d_wanted.rows * d_wanted.paths];
            into.gains.insert(into.gains.end(), row, row + d_wanted.paths);
        }
    }

private:
    watch d_wanted;
    std::vector<sample> d_gains;
    std::uint64_t d_next = 0, d_written = 0, d_taken = 0, d_metered = 0;
    double d_energy = 0;
    int d_skip = 0;
    std::uint32_t d_jitter = 0;
};

} // namespace gr::fading::kernel
