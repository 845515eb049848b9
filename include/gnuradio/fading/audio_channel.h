// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/channel_block.h>

namespace gr::fading {

//! A multipath channel for real signals, as between two SSB radios: float in, float out.
//! Optional outputs after that give the paths' complex gains.
class FADING_API audio_channel : virtual public channel_block
{
public:
    using sptr = std::shared_ptr<audio_channel>;
    static sptr make(const block_options& options);
};

} // namespace gr::fading
