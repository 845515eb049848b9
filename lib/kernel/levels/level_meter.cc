// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fading/kernel/level_meter.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace gr::fading::kernel {
namespace {

constexpr int cells_between_examinations = 256;
// The shallower the valley that counts, the more samples it takes to rule out chance. The horns
// of an AM signal have one of 0.4 between them.
constexpr level_histogram::criteria for_few_samples{ 0.02, 512, HUGE_VAL },
    for_many_samples{ 0.08, 8192, HUGE_VAL }, for_cells{ 0.1, 4096, 512 },
    for_medians[3] = { { 0.25, 1 << 14, 2048 },
                       { 0.15, 1 << 15, 2048 },
                       { 0.1, 1 << 18, 2048 } };
// Ratios of power: 0.5 dB, 1 dB, 1.5 dB, and a floor that cannot be weaker traffic, at 19.5 dB.
constexpr double worth_correcting = 1.12, worth_a_doubt = 1.26, clearly_louder = 1.41,
                 clear_floor = 90;

bool differ(double one, double other, double ratio)
{
    return one > ratio * other || other > ratio * one;
}

bool has_floor(const level_histogram::populations& found)
{
    return found.signal.power() > worth_correcting * (found.signal + found.floor).power();
}

bool has_clicks(const level_histogram::populations& found)
{
    return (found.signal + found.clicks).power() > worth_correcting * found.signal.power();
}

double other_power_in(const level_histogram::populations& found, double level)
{
    const double with_floor = (found.signal + found.floor).power();
    if (found.floor.samples > 0 &&
        found.signal.samples < level_histogram::min_duty * found.samples)
        return found.floor.power();
    if (found.signal.power() < clear_floor * found.floor.power() &&
        differ(found.signal.power(), with_floor, worth_a_doubt))
        return with_floor;
    return found.louder.power() > clearly_louder * level ? found.louder.power() : 0;
}

} // namespace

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
    d_powers[cell_length + d_filled] = power;
    if (++d_filled == cell_length)
        end_cell();
}

// A cell is as loud as the quieter of its two sides. So a brief null of the envelope stays with
// its signal, and the edge of a burst goes with the silence. At an end of the stream, a cell
// stands in for the side that it lacks.
double level_meter::power_around(int cell) const
{
    const auto own = d_recent.begin() + cell;
    const bool is_early = d_cells < std::uint64_t(ring_size + reach - cell);
    const bool is_late = cell > reach;
    return std::min(*std::max_element(own - reach, own + is_early),
                    *std::max_element(own + !is_late, d_recent.end()));
}

int level_meter::band_of(double power)
{
    return std::clamp(std::ilogb(power), lowest_octave, lowest_octave + octaves - 1) -
           lowest_octave;
}

// A sample's level is the least peak among the runs of 16 that hold it: so it is low just where
// the sample lies in a quiet run, as a zero must to be left out. This does the cell before
// last.
void level_meter::sort_samples()
{
    int levels[2 * cell_length], peaks[cell_length];
    std::transform(d_powers.begin(), d_powers.end(), levels, level_histogram::bin_of);
    for (int i = cell_length - 1, peak = 0; i >= 0; --i)
        peaks[i] = peak = std::max(peak, levels[i]);
    for (int i = 1, peak = 0; i < cell_length; ++i)
        peaks[i] = std::max(peaks[i], peak = std::max(peak, levels[cell_length + i - 1]));

    for (int i = cell_length - 1, least = level_histogram::bins; i >= 0; --i) {
        levels[i] = least;
        least = d_cells > 1 ? std::min(least, d_window_peaks[i]) : least;
    }
    for (int i = 0, least = level_histogram::bins; i < cell_length && d_cells > 0; ++i) {
        least = std::min(least, peaks[i]);
        d_by_sample.add(std::min(least, levels[i]), d_powers[i], 1);
    }
    std::copy_n(peaks, cell_length, d_window_peaks.begin());
    std::copy_n(&d_powers[cell_length], cell_length, d_powers.begin());
}

void level_meter::median_scale::add(double cell_power)
{
    powers[2] += cell_power / cells;
    if (++filled < cells)
        return;
    const auto [low, high] = std::minmax(powers[0], powers[2]);
    const double median = std::clamp(powers[1], low, high), samples = cells * cell_length;
    if (blocks == 2) // a click within it must not count
        histogram.add(level_histogram::bin_of(median),
                      std::min(powers[1], 8 * median) * samples,
                      samples);
    blocks = std::min(blocks + 1, 2);
    powers[0] = powers[1], powers[1] = powers[2], powers[2] = filled = 0;
}

void level_meter::end_cell()
{
    sort_samples();
    std::copy(d_recent.begin() + 1, d_recent.end(), d_recent.begin());
    d_recent.back() = d_energy / cell_length;
    d_energy = d_filled = 0;
    ++d_cells;
    d_has_news = d_has_news || d_cells % 16 == 0 || (d_cells & (d_cells - 1)) == 0;
    if (d_cells <= reach)
        return;
    const double around = power_around(reach);
    const int index = band_of(around);
    d_bands[index].power += d_recent[reach];
    d_bands[index].cells += 1;
    d_lowest = std::min(d_lowest, index);
    d_highest = std::max(d_highest, index);
    if (d_recent[reach] <= 3 * around) // else an edge
        d_by_cell.add(
            level_histogram::bin_of(around), d_recent[reach] * cell_length, cell_length);
    for (median_scale& each : d_by_median)
        each.add(d_recent[reach]);
    if (d_cells % cells_between_examinations == 0)
        d_examined = examine();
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

level_meter::reading level_meter::read_by_octaves() const
{
    const int first = d_highest < 0 ? 0 : first_signal_band();
    band sum;
    for (int index = first; index <= d_highest; ++index) {
        sum.power += d_bands[index].power;
        sum.cells += d_bands[index].cells;
    }
    // The newest cells have no band yet, and the one being filled goes with the last.
    const int newest = int(std::min<std::uint64_t>(d_cells, reach));
    const auto counts = [&](int cell) {
        return first <= d_lowest || band_of(power_around(cell)) >= first;
    };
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

// A burst that has only begun looks like a click.
bool level_meter::has_just_risen_above(double power) const
{
    return *std::min_element(d_recent.end() - 3, d_recent.end()) > 8 * power;
}

level_meter::reading level_meter::read() const
{
    return d_examined.corrects && !has_just_risen_above(d_examined.level.power)
               ? d_examined.level
               : read_by_octaves();
}

// The level by octaves stands unless it is plainly off, because a seed's noise depends on it.
level_meter::findings level_meter::examine() const
{
    findings result{ read_by_octaves() };
    const auto by_sample = d_by_sample.sort(for_few_samples),
               by_cell = d_by_cell.sort(for_cells);
    // The finest scale that shows a floor. A narrow signal's own fades blur it at the finer
    // ones, and the coarser ones can draw a click out into a burst.
    const auto shows_floor = [&](const level_histogram::populations& found) {
        return has_floor(found) && !(has_clicks(by_sample) &&
                                     !differ(found.signal.energy, by_sample.clicks.energy, 2));
    };
    const auto finest = [&] {
        if (has_floor(by_sample))
            return by_sample;
        if (const auto found = d_by_sample.sort(for_many_samples); shows_floor(found))
            return found;
        if (has_floor(by_cell)) // it is blind to runs under three cells, so these are packets
            return by_cell;
        for (int scale = 0; scale < 3; ++scale)
            if (const auto found = d_by_median[scale].histogram.sort(for_medians[scale]);
                shows_floor(found))
                return found;
        return has_clicks(by_sample) ? by_sample : by_cell;
    };
    const auto found = finest();

    const auto& floor = has_floor(found) ? found.floor : by_cell.floor;
    result.floor_power =
        has_floor(found) || floor.samples >= std::max(1024.0, 0.02 * found.samples)
            ? floor.power()
            : 0;
    result.corrects = (has_floor(found) || has_clicks(found) || has_clicks(by_sample)) &&
                      differ(found.signal.power(), result.level.power, worth_correcting) &&
                      !has_just_risen_above(found.signal.power());
    if (result.corrects)
        result.level = { found.signal.power() - result.floor_power, found.signal.samples };

    const auto& clicks = has_clicks(found) ? found.clicks : by_sample.clicks;
    result.has_clicks = clicks.power() > 7.5 * result.level.power;
    result.other_power = other_power_in(found, result.level.power);
    if (result.has_clicks &&
        (found.signal + clicks).power() > worth_a_doubt * found.signal.power())
        result.other_power = clicks.power();
    return result;
}

std::string describe_two_levels(double level_db, double other_db, const std::string& argument)
{
    const auto text = [](double value) {
        char digits[32];
        std::snprintf(digits, sizeof digits, "%.1f", value);
        return std::string(digits);
    };
    return "the input has two levels: " + text(level_db) +
           " dB was taken for the signal, but it is " + text(other_db) + " dB if " +
           (other_db > level_db ? "the loudest part alone is the signal"
                                : "the quiet part is signal too") +
           "; choose with " + argument + text(level_db) + " or " + argument + text(other_db);
}

} // namespace gr::fading::kernel
