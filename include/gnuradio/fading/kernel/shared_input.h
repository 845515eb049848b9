// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Samples that several channels take. The first of them that needs the phases between the
// samples works them out, and the others read them. No output changes by a bit.

#include <gnuradio/fading/kernel/model.h>

#include <mutex>

namespace gr::fading::kernel {

class delay_design;

class FADING_API shared_input
{
public:
    //! The samples must outlive it, unchanged.
    shared_input(const sample* first, std::size_t count) : d_first(first), d_count(count) {}

    /*!
     * \brief For channels, on any thread: points `phases` at each phase of a run of the
     * samples.
     *
     * False if this lacks the `history` samples before the run or the padding after it, or has
     * served another design.
     */
    bool find(const delay_design& design,
              const sample* run,
              int count,
              int history,
              const sample** phases);

private:
    void oversample(const delay_design& design);
    std::size_t stride() const;

    const sample* const d_first;
    const std::size_t d_count;
    std::once_flag d_once;
    double d_band = 0;
    std::unique_ptr<float[]> d_phases;
};

} // namespace gr::fading::kernel
