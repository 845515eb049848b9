// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/fading/api.h>
#include <gnuradio/fading/kernel/impairments.h>
#include <gnuradio/fading/refusal_log.h>

namespace gr::fading {

/*!
 * \brief A receiver's clock offset, phase noise and impulsive noise.
 *
 * It has an input and an output for each antenna of `unit`, through which it is also steered.
 * Tags move with their samples. The port `cmd` takes the keys of kernel::impairment_change.
 */
class FADING_API impairments : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<impairments>;
    static sptr make(std::shared_ptr<kernel::impairments> unit);

    //! Of the messages that were logged and ignored.
    virtual refusal_log& refused() = 0;
};

} // namespace gr::fading
