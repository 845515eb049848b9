# SPDX-License-Identifier: GPL-3.0-or-later
"""The analysis blocks. Their outputs are floats, and optional from the last one back."""

from functools import partial
from typing import Any

from ..analysis import correlation, envelope, spectrum
from ..analysis.theory import RAYLEIGH, Theory
from ..design.margins import MAX_LAGS
from ..support import checks
from .probe import Figures, Probe


class autocorrelation(Probe):
    """A running autocorrelation of a complex gain.

    Outputs, `lags` long: its real part, that of the theory, the I/Q correlation, and its
    imaginary part.

    Args:
        lags: How many lags, from lag 0; up to 4,096.
        samp_rate: The input's sample rate, in Hz.
        doppler_hz: The maximum Doppler in Hz. Lags are then about a twentieth of a Doppler
            period apart.
        theory: The ideal channel to compare with.
        decimation: Input samples from one lag to the next. None chooses it from the Doppler, or
            is 1 without one.
        memory_s: The time constant of an estimate that forgets, in seconds. None never forgets.
        update_s: The stream time between reports, in seconds. None is 0.25 s, and at least
            16,384 samples.
    """

    def __init__(
        self,
        lags: int,
        samp_rate: float = 1.0,
        doppler_hz: float | None = None,
        *,
        theory: Theory = RAYLEIGH,
        decimation: int | None = None,
        memory_s: float | None = None,
        update_s: float | None = None,
    ) -> None:
        """See the class for the arguments."""
        lags = checks.integer("lags", lags, 1, MAX_LAGS)
        super().__init__(
            "autocorrelation",
            dict.fromkeys(("real", "theory", "iq", "imag"), lags),
            self._figures,
            partial(
                correlation.AutocorrelationEstimator,
                lags,
                decimation=decimation,
            ),
            theory=theory,
            samp_rate=samp_rate,
            doppler_hz=doppler_hz,
            memory_s=memory_s,
            update_s=update_s,
        )

    @staticmethod
    def _figures(found: correlation.Autocorrelation, samp_rate: float, fm: float) -> Figures:
        values = found.values
        return {
            "real": values.real,
            "theory": found.theory.real,
            "iq": found.iq,
            "imag": values.imag,
            "lags_s": found.lag_samples / samp_rate,
        }


class quality_meter(Probe):
    """The paper's basis power margins against J0; 0 dB is perfect, at any input power.

    Outputs: the mean and the maximum margin in dB, and the Doppler periods seen. The margins
    are NaN unless `state()` is "ok". After `follow`, they are against the channel's theory.

    Args:
        samp_rate: The input's sample rate, in Hz.
        doppler_hz: The maximum Doppler that the input should have, in Hz.
        lags: How many lags, from lag 0; up to 4,096.
        memory_s: The time constant of an estimate that forgets, in seconds. None never forgets.
        update_s: The stream time between reports, in seconds. None is 0.25 s, and at least
            16,384 samples.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float,
        *,
        lags: int = 200,
        memory_s: float | None = None,
        update_s: float | None = None,
    ) -> None:
        """See the class for the arguments."""
        super().__init__(
            "quality_meter",
            dict.fromkeys(("g_mean_db", "g_max_db", "periods"), 1),
            self._figures,
            partial(correlation.MarginEstimator, lags=lags),
            samp_rate=samp_rate,
            doppler_hz=checks.number("doppler_hz", doppler_hz),
            memory_s=memory_s,
            update_s=update_s,
        )

    @staticmethod
    def _figures(found: correlation.Margins, samp_rate: float, fm: float) -> Figures:
        return {name: getattr(found, name) for name in ("g_mean_db", "g_max_db", "iq_correlation")}

    def g_mean_db(self) -> float:
        """The mean power margin so far, in dB; NaN unless `state()` is "ok"."""
        return self.result().g_mean_db

    def g_max_db(self) -> float:
        """The maximum power margin so far, in dB; NaN unless `state()` is "ok"."""
        return self.result().g_max_db


_CURVES = ("distribution", "crossing_rate", "fade_duration")


class envelope_statistics(Probe):
    """The envelope against Rayleigh's, Rice's or Nakagami's law. The message has every figure.

    Args:
        samp_rate: The input's sample rate, in Hz.
        doppler_hz: The expected Doppler in Hz; it need only be right within a factor of ten.
        theory: The ideal channel to compare with.
        outputs: What the two outputs carry. "estimates" is the Doppler in Hz and K.
            "distribution", "crossing_rate" (in a Doppler period) and "fade_duration" (in
            periods) are that curve over `levels_db`, and its theory.
        levels_db: Levels of the envelope against its RMS, in dB, of shape (levels,).
        memory_s: The time constant of an estimate that forgets, in seconds. None never forgets.
        update_s: The stream time between reports, in seconds. None is 0.25 s, and at least
            16,384 samples.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float,
        *,
        theory: Theory = RAYLEIGH,
        outputs: str = "estimates",
        levels_db: Any = envelope.LEVELS_DB,
        memory_s: float | None = None,
        update_s: float | None = None,
    ) -> None:
        """See the class for the arguments."""
        levels_db = checks.vector("levels_db", levels_db, 4096, allow_complex=False)
        outputs = checks.choice("outputs", outputs, ("estimates", *_CURVES))
        curves = dict.fromkeys((outputs, f"{outputs}_theory"), levels_db.size)
        super().__init__(
            "envelope_statistics",
            curves if outputs in _CURVES else {"doppler_hz": 1, "k_factor": 1},
            partial(self._figures, outputs),
            partial(envelope.EnvelopeEstimator, levels_db=levels_db),
            theory=theory,
            samp_rate=samp_rate,
            doppler_hz=checks.number("doppler_hz", doppler_hz),
            memory_s=memory_s,
            update_s=update_s,
        )

    @staticmethod
    def _figures(outputs: str, found: envelope.Envelope, samp_rate: float, fm: float) -> Figures:
        curves = {name: value for name, value in vars(found).items() if name.startswith(_CURVES)}
        estimates = {"k_factor": found.k_factor, "m": found.m, "snr_db": found.snr_db}
        return {
            "doppler_hz": found.fm * samp_rate,
            **estimates,
            **curves,
            "levels_db": found.levels_db,
            "shown": outputs,
        }

    def estimated_doppler_hz(self) -> float:
        """The maximum Doppler found so far, in Hz; NaN unless `state()` is "ok"."""
        return self.result().fm * self.samp_rate()

    def estimated_k_factor(self) -> float:
        """The Rician K found so far, linear; NaN unless `state()` is "ok"."""
        return self.result().k_factor

    def estimated_m(self) -> float:
        """Nakagami's m found so far; NaN unless `state()` is "ok"."""
        return self.result().m


class doppler_spectrum(Probe):
    """Outputs, `bins` long and in dB: the Doppler power spectrum, and its theory.

    They span samp_rate / decimation(), about eight Dopplers, with 0 Hz in the middle.

    Args:
        samp_rate: The input's sample rate, in Hz.
        doppler_hz: The maximum Doppler that the input should have, in Hz.
        bins: The number of frequencies, from 16 to 4,096.
        theory: The ideal channel to compare with.
        memory_s: The time constant of an estimate that forgets, in seconds. None never forgets.
        update_s: The stream time between reports, in seconds. None is 0.25 s, and at least
            16,384 samples.
    """

    def __init__(
        self,
        samp_rate: float,
        doppler_hz: float,
        *,
        bins: int = 256,
        theory: Theory = RAYLEIGH,
        memory_s: float | None = None,
        update_s: float | None = None,
    ) -> None:
        """See the class for the arguments."""
        bins = checks.integer("bins", bins, 16, 4096)
        super().__init__(
            "doppler_spectrum",
            dict.fromkeys(("density_db", "theory_db"), bins),
            self._figures,
            partial(spectrum.SpectrumEstimator, bins=bins),
            theory=theory,
            samp_rate=samp_rate,
            doppler_hz=checks.number("doppler_hz", doppler_hz),
            memory_s=memory_s,
            update_s=update_s,
        )

    @staticmethod
    def _figures(found: spectrum.DopplerSpectrum, samp_rate: float, fm: float) -> Figures:
        return {
            "density_db": found.density_db,
            "theory_db": found.theory_db,
            "frequencies_hz": found.frequencies * fm * samp_rate,
        }
