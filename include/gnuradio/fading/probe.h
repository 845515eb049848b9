// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fading/api.h>

#include <optional>

namespace gr::fading {

//! The slow half of an analysis block. Calls never overlap.
class FADING_API analyser
{
public:
    struct report {
        std::vector<std::vector<float>> outputs; //!< empty if there is nothing to show
        pmt::pmt_t message;
    };

    struct pace {
        std::uint64_t decimation;
        int batch;
    };

    //! Asked before each take(). An answer acts as probe::set_pace(), which would deadlock
    //! here.
    virtual std::optional<pace> new_pace() { return {}; }

    virtual ~analyser() = default;
    virtual void take(const std::vector<gr_complex>& samples) = 0;
    virtual report make_report() = 0;
};

/*!
 * \brief Keeps one sample in `decimation` for an analyser, and emits its reports.
 *
 * After every `batch` kept samples, the port `report` gets a message and each connected
 * output an item, repeated: a vector twice and a number 16 times.
 */
class FADING_API probe : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<probe>;

    static sptr make(const std::string& name,
                     const std::vector<int>& output_lengths,
                     std::shared_ptr<analyser> target);

    //! Also drops the samples not yet handed over and, while running, four buffers more.
    virtual void set_pace(std::uint64_t decimation, int batch) = 0;
    //! Hands over the samples of an unfinished batch.
    virtual void flush() = 0;
};

} // namespace gr::fading
