// SPDX-License-Identifier: GPL-3.0-or-later
#include "scatter.h"

#include "random.h"

namespace gr::fading::kernel {
namespace {

// Window samples beyond those that a frame spans: the cubic's neighbours, and rounding.
constexpr int window_margin = 8;

} // namespace

int scatter::window_stride(const model& recipe, int links)
{
    // One sample at the highest Doppler, half the sample rate, must always fit.
    const int span =
        std::max(dense_frame_length(links), int(recipe.samples_per_period() / 2) + 1);
    return span + window_margin + padding;
}

std::size_t scatter::bytes(const model& recipe, int links)
{
    return links * (recipe.process_bytes() + sizeof(sample) * window_stride(recipe, links));
}

scatter::scatter(model_ptr recipe, int links)
    : d_model(std::move(recipe)),
      d_samples_per_period(d_model->samples_per_period()),
      d_links(links),
      d_window_stride(window_stride(*d_model, links)),
      d_windows(links * d_window_stride)
{
    for (int link = 0; link < links; ++link)
        d_processes.push_back(d_model->make_process());
}

double scatter::periods_per_frame() const
{
    return (d_window_stride - window_margin - padding) / d_samples_per_period;
}

void scatter::start(draw which)
{
    if (d_filled == 0 && d_draw == which)
        return;
    for (int link = 0; link < d_links; ++link)
        d_processes[link]->start(scatter_key(which.seed, which.epoch, which.path, link));
    d_draw = which;
    d_filled = 0;
    d_fraction = 0;
}

void scatter::fill_windows(int length)
{
    if (length <= d_filled)
        return;
    for (int link = 0; link < d_links; ++link)
        d_processes[link]->generate(window(link) + d_filled, length - d_filled);

    // Mixing commutes with resampling, so it is done here, at the slow rate.
    const mixing& correlation = *d_mixing;
    for (int i = d_filled; i < length && !correlation.empty(); ++i) {
        sample independent[max_antennas * max_antennas];
        for (int link = 0; link < d_links; ++link)
            independent[link] = window(link)[i];
        for (int link = 0; link < d_links; ++link) {
            sample sum;
            for (int k = 0; k < d_links; ++k)
                sum += correlation[link * d_links + k] * independent[k];
            window(link)[i] = sum;
        }
    }
    d_filled = length;
}

void scatter::render(const frame& now, line doppler, line amplitude, bool add, sample* knots)
{
    const int count = now.knots();
    const sweep slow{ d_fraction, doppler * d_samples_per_period };
    // The last knot may lie past the frame's end, where a falling Doppler turns back.
    const double reach = std::max(slow.at(now.length), slow.at((count - 1) << now.shift));
    fill_windows(int(reach) + 5);

    sweep in_window = now.for_knots(slow);
    in_window.start += 1;
    for (int link = 0; link < d_links; ++link, knots += knot_stride(d_links)) {
        if (!add) {
            d_loops.resample(window(link), in_window, now.for_knots(amplitude), knots, count);
            continue;
        }
        sample own[knot_stride(1)];
        d_loops.resample(window(link), in_window, now.for_knots(amplitude), own, count);
        d_loops.add_scaled(own, { 1, 0 }, 0, knots, count);
    }
}

void scatter::advance(line doppler, int count)
{
    const double moved = sweep{ d_fraction, doppler * d_samples_per_period }.at(count);
    const int passed = int(moved);
    d_fraction = moved - passed;
    if (passed > 0) {
        for (int link = 0; link < d_links; ++link)
            std::copy(window(link) + passed, window(link) + d_filled, window(link));
        d_filled -= passed;
    }
}

} // namespace gr::fading::kernel
