// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What a channel is built from, changed by, and reports. The channel checks every value, and
// what the pointers refer to must not change once it has them.

#include <gnuradio/fading/kernel/profile.h>

#include <cstdint>
#include <limits>

namespace gr::fading::kernel {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double no_noise_db = -infinity;
constexpr double light_speed_kmh = 299792458.0 * 3.6;

/*!
 * A square root M of the spatial correlation, R = M M^H, row by row. Link
 * `tx * n_rx + rx` indexes both sides. Empty means independent links.
 */
using mixing = std::vector<sample>;
using mixing_ptr = std::shared_ptr<const mixing>;

//! Which setting the Doppler follows when another one changes.
enum class doppler_source { profile, hertz, speed };

//! Everything about a channel that can change while it runs. settings.def describes each.
struct settings {
#define FADING_NUMBER(name, type, initial, ...) type name = initial;
#include <gnuradio/fading/kernel/settings.def>
    doppler_source doppler_from = doppler_source::profile;
    std::uint64_t seed = 0;
    bool frozen = false;
    profile_ptr profile;
    model_ptr model;
    mixing_ptr mixing;
    bool bypassed = false;
    bool random_los_phase = false;
};

//! Settings to replace, all or none. An empty member keeps its value.
struct change {
#define FADING_NUMBER(name, ...) std::optional<double> name;
#include <gnuradio/fading/kernel/settings.def>
    std::optional<double> k_factor;          //!< of the first path
    std::optional<double> los_doppler_ratio; //!< of the first path
    std::optional<std::vector<double>> powers_db;
    std::optional<std::vector<double>> delays_s; //!< the paths slide there
    std::optional<std::uint64_t> seed;
    std::optional<bool> frozen;
    profile_ptr profile;
    model_ptr model;
    mixing_ptr mixing;
    bool reset = false; //!< replay the fading and the noise from their start
    bool measure_input = false;
    bool redraw = false; //!< begin the next block of block fading

    //! Length of the ramp. Default: none for the Doppler, else 1 ms or 256 samples.
    std::optional<double> ramp_s;
    //! The output sample at which the change begins. Default, or if past: the next. By default
    //! `redraw` and `block_length` wait for the next input sample to come out.
    std::optional<std::uint64_t> at_sample;
    //! The same in seconds of stream time, which runs on through changes of rate.
    std::optional<double> at_s;

    std::optional<bool> bypassed;
    std::optional<bool> random_los_phase;
};

//! What is fixed when a channel is built.
struct layout {
    int n_tx = 1;
    int n_rx = 1;
    //! Reserves room for any delay up to this one, whole or fractional.
    std::optional<double> max_delay_s;
    //! The signal is real: only the real parts of the samples are read and written.
    bool audio = false;
    std::optional<double> bandwidth_hz{}, max_latency_s{};
    int threads = 1;
};

//! What is in force at this sample, part of the way along any ramp.
struct readings {
    double time_s = 0, k_factor = 0;
    double shadow_db = 0; //!< the gain that the shadowing gives now
    double doppler_hz = 0, frequency_offset_hz = 0, gain_db = 0, backoff_db = 0;
    //! The input level, given or measured, and what follows from it; empty while unknown.
    std::optional<double> input_db, noise_db, snr_db;
    bool input_held = false;
    //! From 0, where the channel is heard, to 1, where the input is. The rest are the
    //! channel's.
    double bypass_share = 0;
    //! Another level that a measured input could be said to have.
    std::optional<double> other_input_db;
};

} // namespace gr::fading::kernel
