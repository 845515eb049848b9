// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fading/kernel/level_meter.h>

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {

std::size_t
level_meter::take(const sample* const* in, int inputs, std::size_t first, std::size_t end)
{
    d_has_news = false;
    for (; first < end && !d_has_news; ++first) {
        double power = 0;
        for (int input = 0; input < inputs; ++input) {
            const double i = in[input][first].real(), q = in[input][first].imag();
            power += i * i + q * q;
        }
        if (power == 0) {
            d_zeros += d_zeros < cell_length;
        } else if (std::isfinite(power)) {
            // A few zeros belong to the signal, as those between the pulses of a train do.
            for (d_zeros %= cell_length; d_zeros > 0; --d_zeros)
                add(0);
            add(power);
        }
    }
    return first;
}

inline void level_meter::add(double power)
{
    d_energy += power;
    if (++d_filled == cell_length)
        end_cell();
}

// A cell is as loud as the quieter of its two sides. So a brief null of the envelope stays with
// its signal, and the edge of a burst goes with the silence. At an end of the stream, a cell
// stands in for the side that it lacks.
int level_meter::band_of(int cell) const
{
    const auto own = d_recent.begin() + cell;
    const bool is_early = d_cells < std::uint64_t(ring_size + reach - cell);
    const bool is_late = cell > reach;
    const double around = std::min(*std::max_element(own - reach, own + is_early),
                                   *std::max_element(own + !is_late, d_recent.end()));
    return std::clamp(std::ilogb(around), lowest_octave, lowest_octave + octaves - 1) -
           lowest_octave;
}

void level_meter::end_cell()
{
    std::copy(d_recent.begin() + 1, d_recent.end(), d_recent.begin());
    d_recent.back() = d_energy / cell_length;
    d_energy = d_filled = 0;
    ++d_cells;
    d_has_news = d_has_news || d_cells % 16 == 0 || (d_cells & (d_cells - 1)) == 0;
    if (d_cells <= reach)
        return;
    const int index = band_of(reach);
    d_bands[index].power += d_recent[reach];
    d_bands[index].cells += 1;
    d_lowest = std::min(d_lowest, index);
    d_highest = std::max(d_highest, index);
}

// A signal's own quiet moments grow rarer from band to band. Silence is a second population,
// well below the band that holds the signal's energy.
int level_meter::first_signal_band() const
{
    constexpr int least_bands_below = 5;
    double total = 0, above = 0;
    for (int index = d_lowest; index <= d_highest; ++index)
        total += d_bands[index].power;
    int loud = d_highest;
    while (loud > d_lowest && (above += d_bands[loud].power) < total / 4)
        --loud;
    for (int index = loud - least_bands_below; index >= d_lowest; --index)
        if (d_bands[index].cells > d_bands[index + 1].cells + d_bands[index + 2].cells)
            return index + 1;
    return d_lowest;
}

level_meter::reading level_meter::read() const
{
    const int first = d_highest < 0 ? 0 : first_signal_band();
    band sum;
    for (int index = first; index <= d_highest; ++index) {
        sum.power += d_bands[index].power;
        sum.cells += d_bands[index].cells;
    }
    // The newest cells have no band yet, and the one being filled goes with the last.
    const int newest = int(std::min<std::uint64_t>(d_cells, reach));
    const auto counts = [&](int cell) { return first <= d_lowest || band_of(cell) >= first; };
    for (int cell = ring_size - newest; cell < ring_size; ++cell) {
        sum.power += counts(cell) ? d_recent[cell] : 0;
        sum.cells += counts(cell);
    }
    if (counts(ring_size - 1)) {
        sum.power += d_energy / cell_length;
        sum.cells += double(d_filled) / cell_length;
    }
    return { sum.cells > 0 ? sum.power / sum.cells : 0, sum.cells * cell_length };
}

} // namespace gr::fading::kernel
