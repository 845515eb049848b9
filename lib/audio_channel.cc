// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_block_impl.h"

#include <gnuradio/fading/audio_channel.h>

namespace gr::fading {

audio_channel::sptr audio_channel::make(const block_options& options)
{
    block_options for_audio = limited_to(options, 1, kernel::max_paths);
    for_audio.shape.audio = true;
    return gnuradio::make_block_sptr<block_with_ports<audio_channel>>(
        "audio_channel", for_audio, 1, kernel::max_paths);
}

} // namespace gr::fading
