// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/levels/output_stage.h"

#include "kernel/support/random.h"

namespace gr::fading::kernel {

int output_stage::finish(const routines& loops) const
{
    int over_full_scale = 0;
    for (int rx = 0; rx < n_rx; ++rx) {
        if (tone)
            loops.multiply_by(tone, out(rx), count);
        if (noise.start != 0 || noise.slope != 0)
            loops.add_noise(noise_key(seed, noise_stream(direction, rx)),
                            counter,
                            noise,
                            noise_offset,
                            out(rx),
                            count);
        if (bypassed) {
            bypass::input direct = bypassed->common;
            direct.samples = rx < bypass::max_wires ? bypassed->inputs[rx] : nullptr;
            bypassed->mixer.mix(rx, direct, bypassed->position, out(rx), count);
        }
        for (int i = 0; is_audio && i < count; ++i)
            out(rx)[i].imag(0);
        over_full_scale += counts ? loops.count_beyond(out(rx), 1, count, nullptr) : 0;
    }
    return over_full_scale;
}

} // namespace gr::fading::kernel
