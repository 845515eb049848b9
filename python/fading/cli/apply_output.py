# SPDX-License-Identifier: GPL-3.0-or-later
"""What `apply` prints: the summary of one output, or the table of a sweep."""

from typing import Any

from . import output

_HEADINGS = {
    "output": "output",
    "trial": "trial",
    "seed": "seed",
    "clock_offset_ppm": "clock, ppm",
    "requested_snr_db": "SNR asked, dB",
    "snr_db": "SNR delivered, dB",
    "signal_db": "signal, dB",
    "backoff_db": "back-off, dB",
    "clipped_samples": "clipped",
    "why": "why they differ",
}


def summary(figures: dict[str, Any]) -> str:
    counts = ["samples", "latency_samples", "seed"] + ["clipped_samples"] * bool(
        figures["clipped_samples"]
    )
    lines = [
        ", ".join(f"{name.replace('_', ' ')}: {figures[name]}" for name in counts),
        f"read: {figures['input_format']}, at {figures['samp_rate']:.12g} S/s",
        f"wrote: {figures['output_format']}",
    ]
    if figures["bypassed"]:
        lines.append("the channel was bypassed at the end: no fading and no noise")
    labels = {
        "input_db": "input level",
        "input_floor_db": "its floor",
        "backoff_db": "back-off",
        "channel_gain_db": "channel's gain",
        "signal_db": "signal delivered"
        if figures["snr_db"] is not None
        else "mean power delivered",
    }
    shown: dict[str, Any] = figures | {"backoff_db": figures["backoff_db"] or None}
    levels = [
        f"{labels[k]}: {round(shown[k], 1) or 0:.1f} dB" for k in labels if shown[k] is not None
    ]
    lines += [", ".join(levels)] if levels else []
    if figures["snr_db"] is not None:
        band_hz, asked_db = figures["snr_bandwidth_hz"], figures["requested_snr_db"]
        band = f"{band_hz:.12g} Hz" if band_hz else "the whole band"
        asked = "" if asked_db is None else f"; {asked_db:g} dB was asked for"
        lines.append(f"SNR: {figures['snr_db']:.1f} dB delivered in {band}{asked}")
        lines += [f"  {_reason(each)}" for each in figures["snr_reasons"]]
    if figures["impairments"]:
        lines.append(f"then the receiver's impairments: {_impairments(figures['impairments'])}")
    return "\n".join(lines)


def _impairments(found: dict[str, Any]) -> str:
    parts = []
    if found["clock_offset_ppm"]:
        parts.append(
            f"a clock of {found['clock_offset_ppm']:+g} ppm, so {found['samples']} samples"
        )
        parts.append(
            f"the carrier shifted by {found['frequency_offset_hz']:+.6g} Hz"
            if found["carrier_hz"]
            else "no carrier to shift"
        )
    if found["phase_noise_rms_deg"]:
        parts.append(f"phase noise designed for {found['phase_noise_rms_deg']:.3g} degrees RMS")
    if found["impulses"] is not None:
        parts.append(f"{found['impulses']} impulses, which no level above counts")
    return "; ".join(parts) or "none"


def table(rows: list[dict[str, Any]]) -> str:
    """Without the columns that have nothing to say."""
    rows = [row | {"why": "; ".join(map(_reason, row["snr_reasons"])) or None} for row in rows]
    for row in rows:
        row["clock_offset_ppm"] = (row["impairments"] or {}).get("clock_offset_ppm")
    optional = ("backoff_db", "clipped_samples")
    keys = [
        key
        for key in _HEADINGS
        if any(row[key] if key in optional else row[key] is not None for row in rows)
    ]
    return output.table([_HEADINGS[key] for key in keys], ([row[k] for k in keys] for row in rows))


def _reason(part: dict[str, Any]) -> str:
    return f"{part['db']:+.1f} dB from {part['from']}"
