# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs against the paper, against J0, and against SciPy's own routes."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.design import cascade, fit, fitted, paper
from gnuradio.fading.design.stored import ROOTS
from scipy import signal, special

from tests.support import SIGMAS, jakes

MODELS = [
    fading.Arma(),
    fading.AllPole(4),
    fading.FittedArma(),
    fading.FittedArma(spectrum="gaus2"),
    fading.YuleWalker(),
    fading.SumOfSinusoids(),
    fading.Idft(4096),
    fading.CustomArma([1, 0.5], [1, -0.9j]),
]


def margins(model):
    return fading.power_margins(model.autocorrelation(0.05, 200), 0.05)


@pytest.mark.parametrize(
    ("model", "published", "within_db"),
    [
        (fading.Arma(2), (2.5066, 2.5505), 0.002),
        (fading.Arma(3), (1.9777, 1.9962), 0.002),
        (fading.AllPole(2), (2.6707, 2.7247), 0.002),
        (fading.AllPole(3), (2.0924, 2.1173), 0.002),
        (fading.YuleWalker(20), (2.7, 2.9), 0.1),  # one unit of the last printed digit
        (fading.YuleWalker(50), (0.29, 0.43), 0.01),
        (fading.YuleWalker(100), (0.13, 0.28), 0.01),
    ],
)
def test_table_two_theory(model, published, within_db):
    assert margins(model) == pytest.approx(published, abs=within_db)


@pytest.mark.parametrize(("order", "peak_db"), paper.TABLE_I)
def test_equation_seven_gives_table_one(order, peak_db):
    published = paper.TABLE_I[order, peak_db]
    assert paper.solve_frequency_ratio(order, peak_db) == pytest.approx(published, abs=0.007)
    assert fading.Arma(order, peak_db).frequency_ratio() == published


@pytest.mark.parametrize("order", range(2, 9))
@pytest.mark.parametrize("peak_db", [0, 7, 25])
def test_paper_filters_are_the_prototype_transformed(order, peak_db):
    q = 10 ** ((peak_db + 3 * (order % 2)) / (20 * (order // 2)))
    corner = 2 * np.pi * 0.05 * fading.Arma(order, peak_db).frequency_ratio()
    analog = np.poly1d([1, corner / q, corner**2]) ** (order // 2)
    analog = (analog * np.poly1d([1, corner]) ** (order % 2)).coeffs

    digital = np.linspace(0, 1.5, 200)
    response = signal.sosfreqz(fading.Arma(order, peak_db).sos(), digital)[1]
    wanted = signal.freqs([1], analog, 2 * np.tan(digital / 2))[1]
    assert response / response[0] == pytest.approx(wanted / wanted[0], rel=1e-7)

    wanted = signal.impulse(([1], analog), T=np.arange(300))[1]
    response = signal.sosfilt(fading.AllPole(order, peak_db).sos(), np.eye(1, 300)[0])
    assert response / response.max() == pytest.approx(wanted / wanted.max(), abs=1e-7)


@pytest.mark.parametrize("model", [m for m in MODELS if isinstance(m, fading.FilterModel)])
def test_autocorrelation_is_equation_nine_with_unit_power(model):
    impulse = np.eye(1, 60000)[0]
    response = signal.sosfilt(model.sos(), impulse)
    direct = signal.correlate(response, response, method="fft")[response.size - 1 :][:300]
    assert model.autocorrelation(0.05, 300) == pytest.approx(direct, abs=1e-9)
    # Direct form loses digits at high orders.
    assert signal.lfilter(*model.coefficients(), impulse) == pytest.approx(response, abs=1e-3)


@pytest.mark.parametrize("fm", [0.05, 0.0371, 0.01, 1e-3])
def test_default_model_meets_its_promises(fm):
    model, lags = fading.FittedArma(), int(10 / fm) + 1
    assert abs(model.autocorrelation(fm, lags) - jakes(fm, lags)).max() <= 0.002
    assert fading.power_margins(model.autocorrelation(fm, 200), fm)[0] <= 0.0005


def test_order_sixteen_follows_j0_for_a_hundred_periods():
    model = fading.FittedArma(16)
    for fm in [0.003, 0.0371, *np.linspace(0.05, 0.45, 33)]:
        lags = int(100 / fm) + 1
        acf = model.autocorrelation(fm, lags)
        assert abs(acf - jakes(fm, lags)).max() <= 0.0005
        assert fading.power_margins(acf[:200], fm)[0] <= 0.0005


@pytest.mark.parametrize("fm", [0.2, 0.437])
def test_order_sixteen_emits_j0_for_a_hundred_periods_and_the_default_does_not(fm):
    count, lags = 2**21, int(100 / fm) + 1
    # Bartlett's variance of an estimated autocorrelation, at its largest.
    variance = 2 * np.sum(fading.FittedArma(16).autocorrelation(fm, 2**15) ** 2) / count
    errors = []
    for order in (16, 12):
        gains = fading.FittedArma(order).generate(fm, count, seed=1)
        found = fading.measure_autocorrelation(gains, lags, decimation=1).values
        errors.append(abs(found - jakes(fm, lags)).max())
    assert errors[0] < 0.0005 + SIGMAS * np.sqrt(variance) < errors[1]


def test_coefficients_that_rounding_makes_unstable_say_so():
    with pytest.warns(UserWarning, match="unstable as b and a"):
        b, a = fading.FittedArma(16).coefficients()
    assert not abs(signal.lfilter(b, a, np.eye(1, 10000)[0])).max() < 1e6


def test_third_order_fit_beats_the_paper():
    assert margins(fading.FittedArma(3))[0] <= 0.55


STORED = json.loads(ROOTS.read_text())["designs"]


def test_the_lower_half_of_jakes_spectrum_mirrors_the_upper():
    upper, lower = (fading.FittedArma(spectrum=f"jakes_{side}") for side in ("upper", "lower"))
    assert lower.autocorrelation(0.05, 201) == pytest.approx(
        upper.autocorrelation(0.05, 201).conj()
    )


# The lower half of Jakes' spectrum is the mirror image of the upper, as tested above.
@pytest.mark.parametrize("key", [key for key in STORED if not key.startswith("jakes_lower")])
def test_the_fit_regenerates_each_stored_design(key):
    """Roots may settle elsewhere in a flat valley, so it is the process that must agree."""
    name, order = key.split()
    stored = fading.FittedArma(int(order), name)
    zeros, poles = map(fit.to_digital, fitted.fit_roots(stored.spectrum, stored.order))
    response = np.eye(1, 2**17)[0] + 0j
    for zero, pole in zip(zeros, poles, strict=True):
        response = signal.lfilter([1, -zero], [1, -pole], response)
    acf = signal.correlate(response, response, method="fft")[response.size - 1 :]
    lags, within = (2001, 0.0002) if key == "jakes 16" else (201, 0.002)
    assert abs(acf[:lags] / acf[0] - stored.autocorrelation(0.05, lags)).max() < within


@pytest.mark.parametrize("key", STORED)
def test_each_stored_cascade_is_what_its_roots_give(key):
    name, order = key.split()
    model = fading.FittedArma(int(order), name)
    kept, made = model._cascade(), cascade.stationary(model._sections())
    for field, value in vars(made).items():
        assert np.asarray(getattr(kept, field)).dtype == np.asarray(value).dtype
        assert getattr(kept, field) == pytest.approx(value, abs=1e-8 * np.max(np.abs(value)))


def test_a_subclass_keeps_its_own_sections_where_a_design_is_stored():
    class OnePole(fading.FittedArma):
        def _sections(self):
            return np.array([[1, 0, 0, 1, -0.5, 0]])

    assert OnePole().poles() == pytest.approx([0.5])


def gaussians(periods, shares, centres, sigmas):
    return sum(
        share * np.exp(2j * np.pi * centre * periods - 2 * (np.pi * sigma * periods) ** 2)
        for share, centre, sigma in zip(shares, centres, sigmas, strict=True)
    )


def in_band(periods, density):
    nodes, weights = np.polynomial.legendre.leggauss(200)
    powers = weights * density(nodes)
    return np.cos(2 * np.pi * np.outer(periods, nodes)) @ powers / powers.sum()


@pytest.mark.parametrize(
    ("name", "theory"),
    {
        "jakes": lambda t: special.j0(2 * np.pi * t),
        "jakes_upper": lambda t: special.j0(2 * np.pi * t) + 1j * special.struve(0, 2 * np.pi * t),
        "jakes_lower": lambda t: special.j0(2 * np.pi * t) - 1j * special.struve(0, 2 * np.pi * t),
        "flat": lambda t: np.sinc(2 * t),
        "Watterson": lambda t: gaussians(t, [1], [0], [0.5]),
        "GAUS1": lambda t: gaussians(t, [0.833333, 0.166667], [-0.8, 0.4], [0.05, 0.1]),
        "GAUS2": lambda t: gaussians(t, [0.954714, 0.045286], [0.7, -0.4], [0.1, 0.15]),
        "rounded": lambda t: in_band(t, lambda f: 1 - 1.72 * f**2 + 0.785 * f**4),
        "bell": lambda t: in_band(t, lambda f: 1 / (1 + 9 * f**2)),
    }.items(),
)
def test_each_spectrum_is_fitted(name, theory):
    found = fading.FittedArma(spectrum=name).autocorrelation(0.013, 770)
    assert abs(found - theory(0.013 * np.arange(770))).max() <= 0.005


def test_a_users_spectrum_is_fitted_and_pickles():
    model = fading.FittedArma(spectrum=lambda f: 1.0 if 0 < f < 1 else 0.0)
    periods = np.arange(201) / 20
    theory = np.exp(1j * np.pi * periods) * np.sinc(periods)
    assert abs(model.autocorrelation(0.05, 201) - theory).max() <= 0.005
    assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(("order", "spectrum"), [(2, "gaus1"), (5, "jakes")])
def test_a_fit_that_misses_says_so(order, spectrum):
    with pytest.warns(fading.FitWarning, match="misses"):
        assert fading.FittedArma(order, spectrum).fit_error() > 0.005


@pytest.mark.parametrize("model", MODELS)
def test_models_are_immutable_and_picklable(model):
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model
    assert np.array_equal(copy.generate(0.01, 100, 3), model.generate(0.01, 100, 3))
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.design_doppler = 0.1


def test_yule_walker_equals_j0_up_to_its_order():
    assert fading.YuleWalker(100).autocorrelation(0.05, 101) == pytest.approx(
        jakes(0.05, 101), abs=1e-6
    )


def test_the_papers_lead_over_ar20_rests_on_the_bias():
    assert margins(fading.YuleWalker(20, bias=1e-8))[0] == pytest.approx(0.9, abs=0.05)


def test_own_coefficients_in_either_form():
    b, a = signal.butter(5, 0.1)
    as_sections = fading.CustomArma(sos=signal.butter(5, 0.1, output="sos"))
    found = fading.CustomArma(7 * b, 3 * a).autocorrelation(0.05, 50)
    assert found == pytest.approx(as_sections.autocorrelation(0.05, 50), abs=1e-8)
    taps = signal.firwin(201, 0.1)
    wanted = np.correlate(taps, taps, "full")[200:250] / (taps @ taps)
    assert fading.CustomArma(taps).autocorrelation(0.05, 50) == pytest.approx(wanted, abs=1e-4)


def test_margins_of_known_cases():
    assert fading.power_margins(jakes(0.05, 200), 0.05) == pytest.approx((0, 0), abs=1e-6)
    white = 10 * np.log10(1 + special.j0(0.2 * np.pi) ** 2)  # diag(C C) for two lags
    assert fading.power_margins([5, 0], 0.1) == pytest.approx((white, white))
