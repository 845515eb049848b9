// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/api.h>
#include <gnuradio/logger.h>

#include <deque>
#include <mutex>

namespace gr::fading {

//! The changes that a running block has turned down. Any thread may call it.
class FADING_API refusal_log
{
public:
    explicit refusal_log(logger_ptr logger) : d_logger(std::move(logger)) {}

    //! Counts one, and logs its cause unless that was logged lately.
    void add(const std::string& cause);
    std::uint64_t count() const;
    std::string last() const;

private:
    const logger_ptr d_logger;
    mutable std::mutex d_mutex;
    std::uint64_t d_count = 0;
    std::string d_last;
    std::deque<std::string> d_logged;
};

} // namespace gr::fading
