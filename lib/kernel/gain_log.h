// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "live_path.h"

#include <gnuradio/fading/kernel/watch.h>

namespace gr::fading::kernel {

//! Keeps the newest of the gains that a watch asks for. Only building it allocates.
class gain_log
{
public:
    gain_log() = default;
    explicit gain_log(const watch& wanted)
        : d_wanted(wanted), d_gains(std::size_t(wanted.rows) * wanted.paths)
    {
    }

    //! Notes the rows that fall in the first `count` samples of a frame.
    void record(const path_list& paths, const link_order& links, const frame& now, int count)
    {
        if (d_gains.empty())
            return;
        const int link = links.of(d_wanted.tx, d_wanted.rx);
        for (d_next = std::max(d_next, now.start); d_next < now.start + count;
             d_next += d_wanted.step) {
            sample* row = &d_gains[d_written++ % d_wanted.rows * d_wanted.paths];
            std::fill_n(row, d_wanted.paths, sample());
            for (const live_path& each : paths)
                if (each.index < d_wanted.paths)
                    row[each.index] += each.gain_at(now, link, int(d_next - now.start));
        }
    }

    //! Appends the rows that have not been taken.
    void take(watched& into)
    {
        const std::uint64_t oldest =
            d_written - std::min<std::uint64_t>(d_written, d_wanted.rows);
        into.paths = d_wanted.paths;
        into.rows_lost = oldest - std::min(oldest, d_taken);
        for (d_taken += into.rows_lost; d_taken < d_written; ++d_taken) {
            const sample* row = &d_gains[d_taken % d_wanted.rows * d_wanted.paths];
            into.gains.insert(into.gains.end(), row, row + d_wanted.paths);
        }
    }

private:
    watch d_wanted;
    std::vector<sample> d_gains;
    std::uint64_t d_next = 0, d_written = 0, d_taken = 0;
};

} // namespace gr::fading::kernel
