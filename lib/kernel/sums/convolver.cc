// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/convolver.h"

#include "kernel/paths/path_set.h"

namespace gr::fading::kernel {

convolver::convolver(const link_order& links, int size, const delay_capacity& capacity)
    : d_links(links),
      d_size(size),
      d_capacity(capacity),
      d_twiddles(aligned_zeros<float>(twiddle_floats(size))),
      d_spectra(aligned_zeros<float>(links.n_tx * spectrum_stride(size))),
      d_scratch(aligned_zeros<float>(2 * spectrum_stride(size))),
      d_impulse(aligned_zeros<float>(2 * size)),
      d_filters(path_set::max_active_paths * (2 * capacity.latency() + 1)),
      d_extents(path_set::max_active_paths),
      d_delays(d_extents.size(), -1)
{
    d_loops->make_twiddles(size, d_twiddles.get());
    for (spectra& each : d_cached)
        each.of_links = aligned_zeros<float>(links.count() * spectrum_stride(size));
}

// The taps are those of the direct sum, so the two differ only in how the gains move.
const float* convolver::spectra_of(const impulse_response& wanted,
                                   const impulse_response& to_keep)
{
    for (const spectra& each : d_cached)
        if (each.id == wanted.id)
            return each.of_links.get();
    spectra& made = d_cached[d_cached[0].id == to_keep.id];
    made.id = wanted.id;

    const int max_taps = 2 * d_capacity.latency() + 1;
    int filter_length = 0;
    for (int p = 0; p < wanted.paths; ++p) {
        if (d_delays[p] != wanted.delays[p])
            d_extents[p] = write_filter(
                d_delays[p] = wanted.delays[p], d_capacity, &d_filters[p * max_taps]);
        filter_length = std::max(filter_length, d_extents[p].first + d_extents[p].count);
    }
    sample* const impulse = reinterpret_cast<sample*>(d_impulse.get());
    float* spectrum = made.of_links.get();
    const float scale = 1.0f / float(d_size);
    for (int rx = 0; rx < d_links.n_rx; ++rx) {
        for (int tx = 0; tx < d_links.n_tx; ++tx, spectrum += spectrum_stride(d_size)) {
            for (int p = 0; p < wanted.paths; ++p)
                d_loops->add_filter(scale *
                                        wanted.gains[p * d_links.count() + d_links.of(tx, rx)],
                                    &d_filters[p * max_taps],
                                    d_extents[p].count,
                                    impulse + d_extents[p].first);
            d_loops->transform(d_twiddles.get(), d_size, impulse, spectrum);
            std::fill_n(impulse, filter_length, sample());
        }
    }
    return made.of_links.get();
}

void convolver::run(const response_line& now,
                    std::uint64_t position,
                    const sample* const* in_end,
                    sample* const* out,
                    int count)
{
    const float* first = spectra_of(now.first, now.second);
    const float* second = spectra_of(now.second, now.first);
    const int stride = spectrum_stride(d_size);
    for (int tx = 0; tx < d_links.n_tx; ++tx)
        d_loops->transform(
            d_twiddles.get(), d_size, in_end[tx] - d_size, &d_spectra[tx * stride]);
    for (int rx = 0; rx < d_links.n_rx; ++rx)
        d_loops->convolve(
            { d_twiddles.get(),
              d_size,
              d_links.n_tx,
              d_spectra.get(),
              { first + rx * d_links.n_tx * stride, second + rx * d_links.n_tx * stride },
              d_scratch.get(),
              now.fraction_from(position) },
            out[rx],
            count);
}

} // namespace gr::fading::kernel
