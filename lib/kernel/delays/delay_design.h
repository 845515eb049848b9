// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Fractional-delay filters, for a band in which they must be exact. Polyphase filters that all
// paths share make the phases between samples, and a path interpolates among the nearest few.
// Delays are in samples and must not be negative. A design never changes once it is built.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

//! The band, as a share of the sample rate, that a channel has unless it asks for more.
constexpr double default_band = 0.8;

bool is_whole(double delay_samples);

//! A delay as a weighted sum of stored samples. Phase 0 is the input itself.
struct delay_taps {
    struct entry {
        int phase;
        int age; //!< samples since it was stored
        float weight;
        float slope = 0; //!< for each sample

        void serialize(archive& store) { store.record(phase, age, weight, slope); }
    };
    static constexpr int max_count = 2 * default_half_taps + 1;
    std::array<entry, max_count> entries;
    int count = 0;
    bool slides = false;

    void serialize(archive& store) { store.record(entries, count, slides); }
};

class delay_design
{
public:
    //! The error stays under -51 dB over `band`, two-sided, of the sample rate.
    static std::shared_ptr<const delay_design> for_band(double band);
    explicit delay_design(double band);
    delay_design(const delay_design&) = delete;

    double band() const { return d_band; }
    int half_taps() const { return d_half_taps; }
    fine_filters filters() const { return { d_folded.data(), d_half_taps }; }
    //! How much of the phases' past is kept. Longer delays filter the input itself.
    int fine_history() const;

    //! The taps for a fractional delay, plus half_taps(). It may slide, by up to
    //! `max_slide` of a sample from the first of `count` samples to the last.
    delay_taps place(line delay_samples, int count = 1) const;
    static constexpr double max_slide = 0.012;

    //! The same fixed delay as 2 half_taps() + 1 weights on the input; returns the first's age.
    int write_filter(double delay_samples, float* weights) const;

private:
    static constexpr int max_near = 4, polynomial_terms = 6;
    delay_taps near_phases(line delay_samples, int count) const;
    template <class Add>
    void for_weights(const delay_taps& fine, Add add) const;
    delay_taps as_input_taps(const delay_taps& fine) const;

    double d_band;
    int d_half_taps;
    int d_near_phases; // phases that a path takes
    std::vector<double> d_oldest_first[fine_phases];
    std::vector<fine_filters::weights> d_folded;
    // The weight of each near phase, as a polynomial in the distance from their middle.
    double d_near_weights[max_near][polynomial_terms];
};

} // namespace gr::fading::kernel
