# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures radios through a cable from the transmitter to the receiver.

A `trial` sends a `probe` as the emulator sends a channel's output, and keeps blocks of what comes
back. `echoes` fits the probe to each block, `findings` sums those up, and `rates` repeats it all.
"""
