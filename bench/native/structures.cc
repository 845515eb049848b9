// SPDX-License-Identifier: GPL-3.0-or-later
// Other ways to apply a channel, timed beside the one in use. Making the gains is left
// out of them all. Arguments: the delays, in samples. Prints a name and a rate a line.

#include "kernel/sums/convolver.h"
#include "stopwatch.h"

#include <fftw3.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cstdio>
#include <string>

using namespace gr::fading::kernel;

namespace {

using buffer = volk::vector<sample>;
using delays = std::vector<double>;

// The fewest taps with which one filter holds a delay to -50 dB.
constexpr int filter_taps = 16;
const buffer input(1 << 15, sample(0.6f, -0.8f));
const buffer knots(2 * tile_length, sample(0.3f, 0.1f));
buffer output(tile_length);

const sample* delayed_by(double samples) { return &input[input.size() / 2 - int(samples)]; }

void combine(const std::vector<branch>& branches)
{
    sample* out = output.data();
    chosen_routines().combine(
        branches.data(), int(branches.size()), { 8, 0, 16, 32 }, &out, 1, tile_length);
}

double shared_phases(const delays& paths)
{
    const delay_capacity capacity{ int(paths.back()) + 1,
                                   paths.size() > 1 ? delay_design::for_band(default_band)
                                                    : nullptr };
    delay_line line(capacity);
    std::vector<delay_taps> places;
    for (const double delay : paths)
        places.push_back(place_delay(delay, capacity));
    std::vector<tap> taps(paths.size() * delay_taps::max_count);
    std::vector<branch> branches(paths.size());
    return rate_of(tile_length, [&] {
        line.push(input.data(), tile_length, true);
        tap* next = taps.data();
        for (std::size_t p = 0; p < paths.size(); ++p) {
            branches[p] = { next, places[p].count, knots.data() };
            for (int t = 0; t < places[p].count; ++t)
                *next++ = { line.read(places[p].entries[t].phase).at(places[p].entries[t].age),
                            places[p].entries[t].weight };
        }
        combine(branches);
    });
}

double filter_for_each_path(const delays& paths)
{
    std::vector<tap> taps;
    for (const double delay : paths)
        for (int t = 0; t < filter_taps; ++t)
            taps.push_back({ delayed_by(delay + t), 0.1f });
    std::vector<branch> branches;
    for (std::size_t p = 0; p < paths.size(); ++p)
        branches.push_back(
            { &taps[p * filter_taps], is_whole(paths[p]) ? 1 : filter_taps, knots.data() });
    return rate_of(tile_length, [&] { combine(branches); });
}

double one_combined_filter(const delays& paths)
{
    std::vector<tap> taps;
    for (int age = 0; age < paths.back() + filter_taps; ++age) // skips the empty stretches
        if (std::any_of(paths.begin(), paths.end(), [&](double delay) {
                return age >= int(delay) && age < int(delay) + filter_taps;
            }))
            taps.push_back({ delayed_by(age), 1 });
    std::vector<branch> branches;
    for (const tap& each : taps)
        branches.push_back({ &each, 1, knots.data() });
    return rate_of(tile_length, [&] { combine(branches); });
}

// Overlap-save with two responses, for the two ends of a straight line; each costs an inverse
// transform. FFTW gets its best plan, which varies from run to run and would change a seed's
// bits.
int transform_size(const delays& paths) { return paths.back() < 128 ? 512 : 2048; }
int hop(const delays& paths) { return transform_size(paths) - int(paths.back()) - filter_taps; }

double fftw_blocks(const delays& paths)
{
    const int size = transform_size(paths);
    buffer spectrum(size), response(size), part(size), sums[2] = { buffer(size), buffer(size) };
    const auto cast = [](const sample* values) { return (fftwf_complex*)values; };
    fftwf_plan plan = fftwf_plan_dft_1d(
        size, cast(part.data()), cast(spectrum.data()), FFTW_FORWARD, FFTW_PATIENT);
    const double rate = rate_of(hop(paths), [&] {
        fftwf_execute_dft(plan, cast(input.data()), cast(spectrum.data()));
        for (buffer& sum : sums) {
            volk_32fc_x2_multiply_32fc(part.data(), spectrum.data(), response.data(), size);
            fftwf_execute_dft(plan, cast(part.data()), cast(sum.data()));
        }
        volk_32fc_x2_multiply_32fc(part.data(), sums[1].data(), input.data(), hop(paths));
        volk_32fc_x2_add_32fc(sums[0].data(), sums[0].data(), part.data(), hop(paths));
    });
    fftwf_destroy_plan(plan);
    return rate;
}

double own_blocks(const delays& paths)
{
    const int size = transform_size(paths), stride = spectrum_stride(size);
    const routines& loops = chosen_routines();
    const auto twiddles = aligned_zeros<float>(twiddle_floats(size)),
               spectra = aligned_zeros<float>(5 * stride);
    loops.make_twiddles(size, twiddles.get());
    buffer out(size);
    return rate_of(hop(paths), [&] {
        loops.transform(twiddles.get(), size, input.data(), spectra.get());
        loops.convolve({ twiddles.get(),
                         size,
                         1,
                         spectra.get(),
                         { &spectra[stride], &spectra[2 * stride] },
                         &spectra[3 * stride],
                         {} },
                       out.data(),
                       hop(paths));
    });
}

double with_volk(const delays& paths)
{
    const volk::vector<float> weights(filter_taps, 0.1f);
    buffer gains(tile_length), filtered(tile_length);
    return rate_of(tile_length, [&] {
        for (const double delay : paths) {
            const sample* in = delayed_by(delay);
            for (int i = 0; i < tile_length && !is_whole(delay); ++i)
                volk_32fc_32f_dot_prod_32fc(&filtered[i], in + i, weights.data(), filter_taps);
            volk_32fc_x2_multiply_32fc(gains.data(), knots.data(), input.data(), tile_length);
            volk_32fc_x2_add_32fc(gains.data(), gains.data(), knots.data(), tile_length);
            sample* product = delay == paths.front() ? output.data() : gains.data();
            volk_32fc_x2_multiply_32fc(
                product, gains.data(), is_whole(delay) ? in : filtered.data(), tile_length);
            if (product != output.data())
                volk_32fc_x2_add_32fc(output.data(), output.data(), product, tile_length);
        }
    });
}

} // namespace

int main(int count, char** arguments)
{
    delays paths;
    for (int i = 1; i < count; ++i)
        paths.push_back(std::clamp(std::stod(arguments[i]), 0.0, 900.0));
    if (paths.empty())
        return 2;
    std::sort(paths.begin(), paths.end());
    std::printf("shared phases, Highway (in use)\t%g\n", shared_phases(paths));
    std::printf("a filter for each path, VOLK\t%g\n", with_volk(paths));
    if (paths.size() == 1)
        return 0;
    std::printf("a filter for each path, Highway\t%g\n", filter_for_each_path(paths));
    std::printf("one combined filter, Highway\t%g\n", one_combined_filter(paths));
    std::printf("FFT blocks, FFTW\t%g\n", fftw_blocks(paths));
    std::printf("FFT blocks, Highway (with max_latency_s)\t%g\n", own_blocks(paths));
}
