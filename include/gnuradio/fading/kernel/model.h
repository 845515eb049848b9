// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The generators of fading. A model never changes, so channels and threads may share it. The
// factories throw std::invalid_argument for a bad design.

#include <gnuradio/fading/api.h>

#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <vector>

namespace gr::fading::kernel {

using sample = std::complex<float>;

class process;

/*!
 * \brief An immutable recipe for unit-power scatter at one normalized Doppler.
 *
 * A channel resamples the scatter to the Doppler in use. `gr_fading design --header`
 * writes a function that returns a model.
 */
class FADING_API model
{
public:
    virtual ~model() = default;

    //! Samples of the process in one Doppler period.
    virtual double samples_per_period() const = 0;
    //! Whether it has next to no power above its Doppler, so that fewer of its samples will do.
    virtual bool is_smooth() const { return false; }
    //! Memory that one process holds.
    virtual std::size_t process_bytes() const = 0;
    virtual std::unique_ptr<process> make_process() const = 0;
};

using model_ptr = std::shared_ptr<const model>;

//! b0, b1, b2, 1, a1, a2: one row of a SciPy `sos` array.
using section = std::array<std::complex<double>, 6>;

/*!
 * \brief Gaussian noise through a cascade of second-order sections.
 * \param sections a stable cascade with unit power gain
 * \param state_factor F, row by row, such that F F^H is the stationary covariance of the
 *        cascade's state (transposed direct form II, two values a section)
 * \param design_doppler the Doppler of the filter's output, in cycles a sample
 */
FADING_API model_ptr filter_model(std::vector<section> sections,
                                  std::vector<std::complex<double>> state_factor,
                                  double design_doppler);

//! Zheng and Xiao's sum of `count` sinusoids in each of I and Q.
FADING_API model_ptr sinusoid_model(int count, double design_doppler);

/*!
 * \brief Independent blocks of `length` samples, each the inverse DFT of weighted noise.
 * \param weights amplitudes of bins 1, 2, ... and of their mirror images
 */
FADING_API model_ptr idft_model(std::vector<float> weights, int length, double design_doppler);

} // namespace gr::fading::kernel
