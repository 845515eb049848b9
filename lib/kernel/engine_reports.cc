// SPDX-License-Identifier: GPL-3.0-or-later
// What an engine tells of itself. None of it changes a sample.

#include "kernel/engine.h"

namespace gr::fading::kernel {

readings engine::read() const
{
    readings now;
    now.time_s = d_state.seconds_at(d_position);
    now.doppler_hz = d_doppler.at(d_position);
    now.frequency_offset_hz = d_offset.frequency_hz.at(d_position);
    now.gain_db = d_gain_db.at(d_position);
    now.backoff_db = d_backoff_db.at(d_position);
    now.shadow_db = d_shadowing.gain_db(d_frame.start, int(d_position - d_frame.start));
    now.k_factor = d_paths.k_factor(d_position);
    d_noise.report(now, d_position, std::pow(d_paths.level().at(d_position), 2));
    now.bypass_share = std::pow(rising(d_bypass.progress.at(d_position)), 2);
    return now;
}

watched engine::read_log(std::uint64_t number)
{
    watched seen;
    const int offset = int(d_position - d_frame.start);
    for (gain_log& log : logs) {
        if (log.number() != number)
            continue;
        if (d_frame.length > 0)
            record(log);
        log.take(seen);
        seen.link = log.link(d_links);
    }
    const std::size_t paths = d_state.profile->paths.size();
    for (auto* column :
         { &seen.delays_s, &seen.track_shifts_hz, &seen.track_powers, &seen.los_powers })
        column->resize(paths);
    for (const live_path& each : d_paths.active()) {
        if (each.role == live_path::roles::leaving)
            continue;
        seen.delays_s.at(each.index) = each.delay.start < 0
                                           ? each.delay_s.at(d_position)
                                           : each.delay.at(offset) / d_state.samp_rate;
        seen.track_shifts_hz[each.index] =
            each.segment().cycles.rate.at(offset) * d_state.samp_rate;
        seen.track_powers[each.index] =
            each.constants().motion ? std::pow(each.segment().amplitude_at(offset), 2) : 1;
        seen.los_powers[each.index] = std::norm(each.los_entry(d_frame, seen.link, offset));
    }
    seen.audio = d_audio_rate > 0;
    return seen;
}

} // namespace gr::fading::kernel
