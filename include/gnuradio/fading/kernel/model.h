// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The generators of fading. A model never changes, so channels and threads may share it. The
// factories throw std::invalid_argument for a bad design.

#include <gnuradio/fading/api.h>

#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace gr::fading::kernel {

using sample = std::complex<float>;

class envelope_law;
class process;

constexpr int max_antennas = 64; //!< on each side
constexpr int max_links = 256;   //!< pairs of antennas
constexpr int max_rays = 256, max_ray_parts = 4;

//! The rays of a cluster. Each part of a ray, such as a pair of polarisations, has a phase of
//! its own, which the seed picks.
struct ray_table {
    int n_tx = 1, n_rx = 1, parts = 1;
    std::vector<double> doppler_ratios; //!< each ray's shift, as a share of the path's Doppler
    std::vector<sample> gains;          //!< [ray][part][tx * n_rx + rx]
    int links() const { return n_tx * n_rx; }
};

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
    //! One link's process; null for rays, which all links share.
    virtual std::unique_ptr<process> make_process() const = 0;
    virtual const ray_table* rays() const { return nullptr; }
    //! What becomes of the process's envelope once it is resampled; null if it stays.
    virtual const envelope_law* law() const { return nullptr; }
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

/*!
 * \brief A cluster: the sum of rays, each with its own matrix and its share of the Doppler.
 *
 * It is for one path, and for its antennas. The links' mean power should be 1. A channel's
 * correlation does not act on it. If a new profile's path has the same shares and delay, its
 * rays go on with their phases, and only the matrices cross-fade.
 */
FADING_API model_ptr ray_model(ray_table rays);

/*!
 * \brief Gaussian scatter whose envelope is mapped to another law, sample by sample.
 *
 * The phase stays. A channel refuses what would spoil the law, such as a K or a correlation.
 * \param envelopes the envelope for each of envelope_model_powers(); its mean square should be
 * 1
 * \param name of the law, for those refusals
 */
FADING_API model_ptr envelope_model(model_ptr gaussian,
                                    const std::vector<double>& envelopes,
                                    std::string name);
//! The powers of the Gaussian scatter at which envelope_model() takes its table.
FADING_API std::vector<double> envelope_model_powers();

//! Whether two models, either of which may be null, differ only in their rays' matrices.
inline bool have_same_rays(const model* one, const model* other)
{
    return one && other && one->rays() && other->rays() &&
           one->rays()->parts == other->rays()->parts &&
           one->rays()->doppler_ratios == other->rays()->doppler_ratios;
}

} // namespace gr::fading::kernel
