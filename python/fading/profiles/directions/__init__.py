# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels with directions: antenna arrays, and the rays of 3GPP's clustered delay lines."""
