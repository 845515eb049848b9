// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Sorts a signal's power by the level around it, and finds the populations in that: a floor,
// bursts and clicks. It is a part of level_meter, and allocates nothing.

#include <array>
#include <optional>

namespace gr::fading::kernel {

class level_histogram
{
public:
    //! There are four bins to 3 dB, from -289 to 193 dB.
    static constexpr int bins = 640;
    static int bin_of(double power);

    void add(int bin, double energy, double samples)
    {
        d_bins[bin].energy += energy;
        d_bins[bin].samples += samples;
    }

    struct population {
        double energy = 0, samples = 0;
        double power() const { return samples > 0 ? energy / samples : 0; }
        population operator+(const population& other) const
        {
            return { energy + other.energy, samples + other.samples };
        }

        template <class Archive>
        void serialize(Archive& store)
        {
            store(energy, samples);
        }
    };

    struct populations {
        population signal;
        population floor;  //!< the nearest one that is well below the signal
        population clicks; //!< rare, and well above it
        population louder; //!< a part of the signal that stands apart, though not by much
        double samples = 0;
    };

    struct criteria {
        double max_valley;        //!< between two populations, as a share of the lower peak
        double min_samples;       //!< fewer are one population
        double max_click_samples; //!< rare samples that come to more are a signal
    };
    populations sort(const criteria& rules) const;

    //! Below this share of the time, what is loud may be clicks.
    static constexpr double min_duty = 0.0075;

    template <class Archive>
    void serialize(Archive& store)
    {
        store(d_bins);
    }

private:
    population between(int first, int end) const;
    std::optional<int> find_valley(int first, int end, double max_valley) const;

    std::array<population, bins> d_bins{};
};

} // namespace gr::fading::kernel
