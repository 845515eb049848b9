// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Measures the level that an SNR refers to. One thread at a time may use a meter.

#include <gnuradio/fading/kernel/model.h>

#include <cstdint>

namespace gr::fading::kernel {

/*!
 * \brief The mean power of a signal while it is sending.
 *
 * It leaves out samples that are not finite, runs of 16 zeros or more, and a noise floor
 * between bursts. It allocates nothing, and the cutting of the stream cannot change it.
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
    reading read() const;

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
    }

private:
    static constexpr int cell_length = 16, reach = 8, ring_size = 2 * reach + 1;
    static constexpr int lowest_octave = -310, octaves = 580;

    void add(double power);
    void end_cell();
    int band_of(int cell) const;
    int first_signal_band() const;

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
};

} // namespace gr::fading::kernel
