// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fading/kernel/level_histogram.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace gr::fading::kernel {
namespace {

// Ratios of power. A floor 10 dB down has a margin; the inner points of 16-QAM, at 8 dB, are
// none.
constexpr double min_floor_ratio = 7.5, min_traffic_ratio = 4;

} // namespace

// The exponent and two bits of the mantissa are a logarithm that costs nothing.
int level_histogram::bin_of(double power)
{
    std::int64_t bits;
    std::memcpy(&bits, &power, sizeof bits);
    return std::clamp(int(bits >> 50) - 4 * (1023 - 96), 0, bins - 1);
}

level_histogram::population level_histogram::between(int first, int end) const
{
    population sum;
    for (int bin = first; bin < end; ++bin)
        sum = sum + d_bins[bin];
    return sum;
}

// The first bin of the upper population. Of several valleys it takes the one that leaves the
// greatest variance between the two sides, as Otsu's threshold does.
std::optional<int> level_histogram::find_valley(int first, int end, double max_valley) const
{
    while (first < end && d_bins[first].samples == 0)
        ++first;
    while (first < end && d_bins[end - 1].samples == 0)
        --end;
    const auto count = [&](int bin) {
        return bin >= first && bin < end ? d_bins[bin].samples : 0;
    };
    const auto around = [&](int edge) { // the bins of an octave differ in width
        constexpr double widths_db[4] = { 1.55, 1.76, 1.46, 1.25 };
        return (count(edge - 1) + count(edge)) / widths_db[edge % 4];
    };

    double peak_above[bins + 2], all = 0, all_moment = 0;
    peak_above[end + 1] = 0;
    for (int edge = end; edge > first; --edge) {
        peak_above[edge] = std::max(peak_above[edge + 1], around(edge));
        all += count(edge - 1);
        all_moment += count(edge - 1) * (edge - 1);
    }

    std::optional<int> best;
    double most_variance = 0, peak_below = 0, below = 0, moment = 0;
    for (int edge = first + 1; edge < end; ++edge) {
        peak_below = std::max(peak_below, around(edge - 1));
        below += count(edge - 1);
        moment += count(edge - 1) * (edge - 1);
        const double apart = (all_moment - moment) / (all - below) - moment / below;
        const double variance = below * (all - below) * apart * apart;
        if (around(edge) <= max_valley * std::min(peak_below, peak_above[edge + 1]) &&
            variance > most_variance)
            best = edge, most_variance = variance;
    }
    for (const int step : { 1, -1 }) // down to its bottom
        while (best && *best + step > first && *best + step < end &&
               around(*best + step) < around(*best))
            *best += step;
    return best;
}

level_histogram::populations level_histogram::sort(const criteria& rules) const
{
    int first = 0, end = bins;
    populations found;
    found.samples = between(first, end).samples;
    const double max_valley = found.samples < rules.min_samples ? -1 : rules.max_valley;
    while (const auto edge = find_valley(first, end, max_valley)) {
        const population lower = between(first, *edge), upper = between(*edge, end);
        const bool is_rare =
            upper.samples < min_duty * found.samples && upper.samples < rules.max_click_samples;
        if (upper.power() < min_floor_ratio * lower.power()) {
            if (upper.power() >= min_traffic_ratio * lower.power() && !is_rare)
                found.louder = upper;
            break;
        }
        if (is_rare) {
            found.clicks = found.clicks + upper;
            end = *edge;
        } else {
            // A few stragglers from the edges of bursts are not the floor.
            if (lower.samples > 0.05 * found.floor.samples)
                found.floor = lower;
            first = *edge;
        }
    }
    found.signal = between(first, end);
    return found;
}

} // namespace gr::fading::kernel
