// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "analytic_filter.h"
#include "noise_level.h"
#include "oscillator.h"
#include "path_bank.h"

#include <list>

namespace gr::fading::kernel {

//! Banks travel between threads in list nodes, because splicing allocates nothing.
using bank_list = std::list<path_bank>;

//! A checked change, with all the memory that it will need.
struct event {
    std::uint64_t at = 0;
    change wanted;
    settings after;
    bool needs_bank = false;
    bank_list bank;
};

//! Streams samples through the paths and carries out events. It allocates only when
//! built, and leaves locking to its owner.
class engine
{
public:
    engine(const layout& shape, delay_room room, settings first);

    //! See channel::process(); the samples taken are those from `first` up to `end`, of
    //! buffers that hold `total`.
    struct buffers {
        const sample* const* in;
        sample* const* out;
        sample* const* gains;
        int gain_count;
        std::size_t total;
    };
    void run(const buffers& streams, std::size_t first, std::size_t end);

    //! Takes the event's settings and bank, and leaves the old settings in it.
    void carry_out(event& due);

    //! Hands over the banks no longer in use, to be freed elsewhere.
    void take_spent(bank_list& bin) { bin.splice(bin.end(), d_spent); }

    const settings& current() const { return d_settings; }
    readings read() const;
    int latency() const { return d_room.latency() + d_audio_latency; }
    std::uint64_t position() const { return d_position; }
    std::uint64_t over_full_scale() const { return d_over_full_scale; }

private:
    void steer(const change& wanted, std::uint64_t length);
    void restart();
    void hand_over();
    void end_frame();
    void begin_frame();
    void plan_frame();
    int run_tile(const buffers& streams, std::size_t first, int count);
    double path_power(std::uint64_t position) const;
    int gather_rays();
    void emit_gain(int path, int link, knot_grid grid, sample* out, int count) const;
    void add_noise(int rx, line level, sample* out, int count);

    const routines& d_loops = chosen_routines();
    const int d_n_tx, d_n_rx;
    const delay_room d_room;
    settings d_settings;

    bank_list d_banks;   // the present one first, then one that is fading out
    bank_list d_waiting; // one that takes over when that fade has ended
    bank_list d_spent;
    std::uint64_t d_waiting_ramp = 0;
    std::uint64_t d_epoch = 0;

    ramp d_doppler_hz, d_gain_db, d_backoff_db, d_fade;
    frame d_frame;
    noise_level d_noise;
    oscillator d_offset;
    std::optional<analytic_filter> d_analytic;
    int d_audio_latency = 0;

    std::vector<delay_line> d_lines;
    std::vector<ray> d_rays;
    std::vector<tap> d_taps;

    std::uint64_t d_position = 0;
    std::uint64_t d_origin = 0; // the position of the last reset
    std::uint64_t d_over_full_scale = 0;
};

//! Seconds as a count of samples, cut off far beyond any run.
inline std::uint64_t to_samples(double seconds, double samp_rate)
{
    return std::uint64_t(std::min(seconds * samp_rate + 0.5, 0x1p62));
}

} // namespace gr::fading::kernel
