// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Measures the level that an SNR refers to. One thread at a time may use a meter.

#include <gnuradio/fading/kernel/level_histogram.h>
#include <gnuradio/fading/kernel/model.h>

#include <cstdint>
#include <string>

namespace gr::fading::kernel {

/*!
 * \brief The mean power of a signal while it is sending.
 *
 * It leaves out samples that are not finite, runs of 16 zeros or more, a floor between bursts,
 * and clicks. It allocates nothing, and the cutting of the stream cannot change it.
 */
class FADING_API level_meter
{
public:
    //! Takes samples `first` up to `end` of each input, or fewer: it stops where power() is
    //! worth reading again, and returns that index.
    std::size_t take(const sample* const* in, int inputs, std::size_t first, std::size_t end);
    bool has_news() const { return d_has_news; }

    struct reading {
        double power = 0; //!< summed over the inputs; 0 if there has been only silence
        double samples = 0;

        template <class Archive>
        void serialize(Archive& store)
        {
            store.record(power, samples);
        }
    };
    //! Cheap, but a floor within 20 dB, or a click, is noticed up to 4,096 samples late.
    reading read() const;

    //! Powers are summed over the inputs, and are 0 where there is no such thing.
    struct findings {
        reading level;
        double floor_power = 0; //!< between the bursts
        double other_power = 0; //!< another level that the input could be said to have
        bool has_clicks = false;
        bool corrects = false; //!< whether the level differs from the one by octaves

        template <class Archive>
        void serialize(Archive& store)
        {
            store(level, floor_power, other_power, has_clicks, corrects);
        }
    };
    //! Of all that it has taken.
    findings examine() const;
    //! As of the last multiple of 4,096 samples.
    const findings& last_examined() const { return d_examined; }

    template <class Archive>
    void serialize(Archive& store)
    {
        store.record(d_bands,
                     d_lowest,
                     d_highest,
                     d_recent,
                     d_cells,
                     d_energy,
                     d_filled,
                     d_zeros,
                     d_has_news);
        if (store.format() >= 2)
            store(d_by_sample, d_by_cell, d_by_median, d_powers, d_window_peaks, d_examined);
    }

private:
    static constexpr int cell_length = 16, reach = 8, ring_size = 2 * reach + 1;
    static constexpr int lowest_octave = -310, octaves = 580;

    void add(double power);
    void end_cell();
    static int band_of(double power);
    int first_signal_band() const;
    reading read_by_octaves() const;
    double power_around(int cell) const;
    void sort_samples();
    bool has_just_risen_above(double power) const;

    // Cells by the power around them, in bands of 3 dB.
    struct band {
        double power = 0, cells = 0;

        template <class Archive>
        void serialize(Archive& store)
        {
            store.record(power, cells);
        }
    };
    std::array<band, octaves> d_bands{};
    int d_lowest = octaves, d_highest = -1;
    std::array<double, ring_size> d_recent{};
    std::uint64_t d_cells = 0;
    double d_energy = 0;
    int d_filled = 0, d_zeros = cell_length;
    bool d_has_news = false;

    // Blocks of so many cells, each by the median of itself and its neighbours.
    struct median_scale {
        int cells;
        int filled = 0, blocks = 0;
        double powers[3] = {};
        level_histogram histogram{};
        void add(double cell_power);

        template <class Archive>
        void serialize(Archive& store)
        {
            store(filled, blocks, powers, histogram);
        }
    };

    // The same more finely, at several scales of time. Samples by the peaks within 16 of them
    // show keying and clicks, and cells as above show a floor that is near. Medians show it
    // between short bursts, and behind a narrow signal.
    level_histogram d_by_sample, d_by_cell;
    median_scale d_by_median[3] = { { 1 }, { 16 }, { 128 } };
    std::array<double, 2 * cell_length> d_powers{}; // of the last cell and this one
    std::array<int, cell_length> d_window_peaks{}; // of 16 samples from each in the cell before
    findings d_examined;
};

//! Tells a user that an input has two levels. `argument` is how one is given, as "input_db=".
FADING_API std::string
describe_two_levels(double level_db, double other_db, const std::string& argument);

} // namespace gr::fading::kernel
