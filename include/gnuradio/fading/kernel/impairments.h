// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A radio's own faults: the offset of its clock, the phase noise of its oscillator, and
// impulsive noise. The bits do not depend on how the stream is cut. Any thread may call it, and
// a bad value throws std::invalid_argument and changes nothing.

#include <gnuradio/fading/kernel/snapshot.h>

#include <mutex>
#include <optional>

namespace gr::fading::kernel {

constexpr double max_clock_offset_ppm = 1000;

//! What cannot change once samples flow.
struct impairment_layout {
    double samp_rate = 1;
    int antennas = 1;
    bool audio = false;      //!< if so, only the real parts count
    double bandwidth_hz = 0; //!< in which resampling is exact; 0 is 0.8 of the rate
    std::uint64_t seed = 0;
    //! Filter k runs at samp_rate / 2^k, on noise of unit variance. Their sum is in radians.
    std::vector<std::vector<float>> phase_noise_filters;
    //! A transmitter's clock and oscillator undo those of a receiver with the same settings.
    bool transmits = false;
    //! Whether to delay the signal by the lookahead, in place of holding back its last samples.
    bool is_causal = false;
};

//! What is left out stays as it is.
struct impairment_change {
    //! The radio's clock is fast by e. A receiver gives y[n] = x(n / (1 + e)).
    std::optional<double> clock_offset_ppm;
    std::optional<double> carrier_hz; //!< which the same crystal shifts; 0 is none
    std::optional<double> impulses_per_s;
    std::optional<double> impulse_s; //!< 0 is one sample
    std::optional<double> impulse_db;
    //! These two are for clock_offset_ppm alone, and count the radio's own samples.
    std::optional<double> ramp_s;
    std::optional<std::int64_t> at_sample;
};

struct impairment_readings {
    std::int64_t inputs, outputs, impulses; //!< so far
    double clock_offset_ppm;                //!< in force at the next output
    //! The inputs that must follow a sample before it comes out, once the clock has been off.
    int lookahead;
};

class impaired_stream;

class FADING_API impairments
{
public:
    impairments(const impairment_layout& shape, const impairment_change& initial);
    explicit impairments(const snapshot& saved);
    ~impairments();

    snapshot save() const;
    impairment_layout layout() const;
    //! Only before the first sample.
    void set_streams(int antennas, bool audio);

    void check(const impairment_change& wanted) const;
    void configure(const impairment_change& wanted);
    //! Every setting. The clock's is the last that it has been told to reach.
    impairment_change settings() const;
    impairment_readings readings() const;
    //! Counts from sample 0 again, with the settings() that it has now.
    void restart();

    //! No call of process() gives more for so many inputs.
    static std::int64_t most_outputs(std::int64_t inputs) { return inputs + inputs / 900 + 2; }

    /*!
     * \brief Takes all the inputs, and returns the number of outputs.
     *
     * `marks` are rising offsets into these inputs. Each becomes the offset, from the first of
     * these outputs, at which its sample comes out, which may be in a later call. They leave
     * out the delay of a causal unit. While the clock has never been off, `out` may be `in`.
     */
    std::int64_t process(const sample* const* in,
                         std::int64_t count,
                         sample* const* out,
                         std::vector<std::int64_t>* marks = nullptr);

private:
    std::unique_ptr<impaired_stream> d_stream;
    mutable std::mutex d_mutex;
};

} // namespace gr::fading::kernel
