# SPDX-License-Identifier: GPL-3.0-or-later
"""The bit error rate of QPSK on OFDM over SNR and profile, on a Dask cluster, against theory.

Each trial is one symbol through a channel of its own, which the receiver knows. This cluster is
local (Debian: python3-distributed). For a larger one, give `Client` its scheduler's address;
every worker needs gr-fading.
"""

import sys

import numpy as np
from distributed import Client
from gnuradio import fading
from gnuradio.fading import plots
from scipy import special

SAMP_RATE, SIZE, PREFIX, TRIALS = 1.92e6, 128, 32, 4000
CARRIERS = np.r_[-36:0, 1:37]
FREQUENCIES_HZ = CARRIERS * SAMP_RATE / SIZE
SNRS_DB = np.arange(0, 26, 5)  # on each subcarrier
PROFILES = [
    fading.profile("flat"),
    fading.profile("ETU"),
    fading.profile("TDL-D", 100e-9, k_db=3),
    fading.profile("DVB-T_P1"),
]


def measured(profile: fading.Profile, snr_db: float, seed: int) -> tuple[float, float]:
    """The error rate, and half the width of its 95% confidence interval."""
    signs = np.random.default_rng(seed).choice([-1, 1], (2, TRIALS, CARRIERS.size))
    grid = np.zeros((TRIALS, SIZE), complex)
    grid[:, CARRIERS] = (signs[0] + 1j * signs[1]) / np.sqrt(2)
    symbols = np.fft.ifft(grid, norm="ortho")
    channel = fading.Channel(SAMP_RATE, 0, profile, noise_db=-snr_db, seed=seed)
    # The symbol goes on for the latency too, as the filters of the delays look ahead.
    start = PREFIX + channel.latency()
    sent = symbols[:, np.arange(-PREFIX, SIZE + channel.latency()) % SIZE]
    received, gains = channel.apply_trials(sent, with_gains=True)
    response = profile.frequency_response(gains[..., start].T, FREQUENCIES_HZ)
    found = np.fft.fft(received[:, start:])[:, CARRIERS] * response.conj()
    # Bits in one trial share its fade, so only the trials are independent. The interval is too
    # narrow where the errors come from a handful of deep fades: take more trials there.
    rates = np.mean(np.sign([found.real, found.imag]) != signs, axis=(0, 2))
    return float(rates.mean()), float(1.96 * rates.std(ddof=1) / np.sqrt(TRIALS))


def theory(profile: fading.Profile, snr_db: float) -> float:
    """Each subcarrier's gain is Rician: the lines of sight, plus all the scatter."""
    scatter = profile.powers() / (1 + np.array(profile.k_factors))
    direct = np.sqrt(profile.powers() - scatter) * np.exp(1j * np.array(profile.phases_rad))
    steady = abs(profile.frequency_response(direct, FREQUENCIES_HZ))[:, None] ** 2
    half_snr = 10 ** (snr_db / 10) / 2
    # Craig's form of the Q function, averaged by the gain's moment generating function.
    nodes, weights = special.roots_sh_legendre(64)
    s = half_snr / np.sin(nodes * np.pi / 2) ** 2
    widening = 1 + s * scatter.sum()
    return float(np.mean(np.exp(-s * steady / widening) / widening @ weights) / 2)


if __name__ == "__main__":
    points = [(profile, float(snr_db)) for profile in PROFILES for snr_db in SNRS_DB]
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        jobs = [client.submit(measured, *point, seed) for seed, point in enumerate(points)]
        results = np.reshape(client.gather(jobs), (len(PROFILES), SNRS_DB.size, 2))

    picture = sys.argv[1] if sys.argv[1:] else "dask_sweep.png"
    with plots.page(picture, "QPSK on OFDM, with 95% intervals", size=(7, 5)) as (axes,):
        for profile, result in zip(PROFILES, results, strict=True):
            for snr_db, (rate, half) in zip(SNRS_DB, result, strict=True):
                wanted = theory(profile, float(snr_db))
                print(
                    f"{profile.name}, {snr_db:2} dB: {rate:.2e} +- {half:.1e}, theory {wanted:.2e}"
                )
            axes.errorbar(
                SNRS_DB, *result.T, fmt="o", capsize=3, fillstyle="none", label=profile.name
            )
            fine_db = np.linspace(SNRS_DB[0], SNRS_DB[-1])
            label = {"label": "theory" if profile is PROFILES[0] else None}
            axes.plot(fine_db, [theory(profile, each) for each in fine_db], **plots.THEORY | label)
        axes.set(yscale="log", xlabel="SNR on a subcarrier (dB)", ylabel="bit error rate")
