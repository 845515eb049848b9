// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/scatter.h"

namespace gr::fading::kernel {
namespace {

// Window samples beyond those that a frame spans: the cubic's neighbours, and rounding.
constexpr int window_margin = 8;

} // namespace

int scatter::window_stride(const model& source_model, int links)
{
    // One sample at the highest Doppler, half the sample rate, must always fit.
    const int span =
        std::max(dense_frame_length(links), int(source_model.samples_per_period() / 2) + 1);
    return span + window_margin + padding;
}

std::size_t scatter::bytes(const model& source_model, int links)
{
    return links *
           (source_model.process_bytes() + sizeof(sample) * window_stride(source_model, links));
}

scatter::scatter(model_ptr source_model, int links)
    : d_model(std::move(source_model)),
      d_samples_per_period(d_model->samples_per_period()),
      d_links(links),
      d_window_stride(window_stride(*d_model, links)),
      d_source(make_scatter_source(*d_model, links)),
      d_windows(links * d_window_stride)
{
}

double scatter::periods_per_frame() const
{
    return (d_window_stride - window_margin - padding) / d_samples_per_period;
}

void scatter::start(draw which)
{
    continues = false;
    scale = 1;
    if (d_filled == 0 && d_fraction == 0 && d_draw == which)
        return;
    d_source->start(which);
    d_draw = which;
    d_filled = 0;
    d_fraction = 0;
}

void scatter::take_over_from(const scatter& other)
{
    continues = true;
    arrival = other.arrival;
    d_source->take_place_of(*other.d_source, other.d_filled);
    d_draw = other.d_draw;
    d_fraction = other.d_fraction;
    d_filled = 0;
    fill_windows(1); // or start() would take it for one that has not moved
}

void scatter::correlate(sample* values) const
{
    const mixing& root = *d_mixing;
    if (!is_mixed())
        return;
    sample independent[max_links];
    std::copy_n(values, d_links, independent);
    for (int link = 0; link < d_links; ++link) {
        values[link] = 0;
        for (int k = 0; k < d_links; ++k)
            values[link] += root[link * d_links + k] * independent[k];
    }
}

void scatter::fill_windows(int length)
{
    if (length <= d_filled)
        return;
    d_source->generate(window(0) + d_filled, d_window_stride, length - d_filled);

    // Mixing commutes with resampling, so it is done here, at the slow rate.
    for (int i = d_filled; i < length && is_mixed(); ++i) {
        sample values[max_links];
        for (int link = 0; link < d_links; ++link)
            values[link] = window(link)[i];
        correlate(values);
        for (int link = 0; link < d_links; ++link)
            window(link)[i] = values[link];
    }
    d_filled = length;
}

void scatter::render(
    const frame& this_frame, line doppler, line amplitude, bool add, sample* knots)
{
    if (this_frame.draw)
        return render_block(this_frame, amplitude, add, knots);
    const int count = this_frame.knots();
    const sweep window_position{ d_fraction, doppler * d_samples_per_period };
    // The last knot may lie past the frame's end, where a falling Doppler turns back.
    const double reach = std::max(window_position.at(this_frame.length),
                                  window_position.at((count - 1) << this_frame.shift));
    fill_windows(int(reach) + 5);

    sweep in_window = this_frame.for_knots(window_position);
    in_window.start += 1;
    for (int link = 0; link < d_links; ++link, knots += knot_stride(d_links)) {
        if (!add) {
            d_loops.resample(
                window(link), in_window, this_frame.for_knots(amplitude), knots, count);
            continue;
        }
        sample own[knot_stride(1)];
        d_loops.resample(window(link), in_window, this_frame.for_knots(amplitude), own, count);
        d_loops.expand(own, {}, true, knots, count);
    }
}

void scatter::render_block(const frame& this_frame, line amplitude, bool add, sample* knots)
{
    sample values[max_links + padding];
    d_source->draw_block(*d_draw, *this_frame.draw, values);
    correlate(values);
    for (int link = 0; link < d_links; ++link, knots += knot_stride(d_links))
        for (int k = 0; k < this_frame.knots(); ++k)
            knots[k] = (add ? knots[k] : 0) +
                       float(this_frame.for_knots(amplitude).at(k)) * values[link];
}

void scatter::serialize(archive& store)
{
    store(arrival, d_mixing, d_windows, d_draw, d_filled, d_fraction, *d_source);
    if (store.format() >= 3)
        store(continues, blend, scale);
}

void scatter::advance(line doppler, int count)
{
    const double moved = sweep{ d_fraction, doppler * d_samples_per_period }.at(count);
    const int passed = int(moved);
    d_fraction = moved - passed;
    if (passed > 0) {
        fill_windows(passed + 1); // for a frame that was not rendered
        for (int link = 0; link < d_links; ++link)
            std::copy(window(link) + passed, window(link) + d_filled, window(link));
        d_filled -= passed;
    }
}

} // namespace gr::fading::kernel
