# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios' own faults: clock offset, phase noise and impulsive noise."""
