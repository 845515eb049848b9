// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A mutex that is handed to whoever waits for it. A plain one lets a busy stream take the lock
// back before a waiting setter wakes. It is not recursive.

#include <mutex>

namespace gr::fading::kernel {

class fair_mutex
{
public:
    void lock()
    {
        const std::scoped_lock queue(d_turnstile);
        d_held.lock();
    }
    void unlock() { d_held.unlock(); }

private:
    std::mutex d_turnstile, d_held;
};

} // namespace gr::fading::kernel
