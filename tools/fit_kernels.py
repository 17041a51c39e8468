#!/usr/bin/env python3
"""Prints the fitted coefficients of the vector kernels, with the error of each fit. It needs NumPy and SciPy.

With --check it fails unless the Rust sources hold these coefficients.
"""

import re
import sys
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
ENGINE = Path(__file__).resolve().parent.parent / "src" / "engine"


def mills_ratio(terms: int, reach: float) -> tuple[Array, float]:
    """Q(z) = exp(-z²/2) · t · P(t) with t = 4 / (4 + z), for z up to `reach`: least relative squares at Chebyshev's nodes."""
    least = 4 / (4 + reach)
    t = least + (1 - least) * (1 + np.cos(np.linspace(0, np.pi, 2000))) / 2
    wanted = special.erfcx((4 / t - 4) / np.sqrt(2)) / (2 * t)
    fit = Polynomial.fit(t, wanted, terms - 1, w=1 / wanted).convert()
    return fit.coef.astype(float), float(np.abs(fit(t) / wanted - 1).max())


def log_gamma(a: float, probits: Array) -> tuple[Array, Array]:
    """At these probits of a gamma variable G: w = ln(G / a), and η, the signed root of twice its deviance over a."""
    w = np.log(special.gammaincinv(a, special.ndtr(probits)) / a)
    return w, np.sign(w) * np.sqrt(2 * (np.expm1(w) - w))


def after_r_star() -> tuple[Array, float]:
    """The probit less Barndorff-Nielsen's r* is about P(η) / a^1.5. It is fitted at a = 10, where r* takes over."""
    a, probits = 10.0, np.linspace(-4, 4, 400)
    w, eta = log_gamma(a, probits)
    rest = (probits - np.sqrt(a) * eta - np.log(np.expm1(w) / eta) / (eta * np.sqrt(a))) * a**1.5
    fit = Polynomial.fit(eta, rest, 2).convert()
    return fit.coef.astype(float), float(np.abs(fit(eta) - rest).max() / a**1.5)


def after_temme() -> tuple[Array, float]:
    """The probit less Temme's first term is about c / k^1.5. This is the mean c from k = 1, the least that occurs, to 8."""
    probits, k = np.linspace(-3, 3, 400), np.array([[1.0], [2.0], [4.0], [8.0]])
    eta = np.array([log_gamma(shape, probits)[1] for shape in k[:, 0]])
    first = Polynomial([1 / 3, -1 / 36, -1 / 1620, 7 / 6480])(np.clip(eta, -3, 3))
    rest = (probits - np.sqrt(k) * eta - first / np.sqrt(k)) * k**1.5
    density = np.exp(-(probits**2) / 2) / np.sqrt(2 * np.pi)
    constant = np.average(rest, axis=1, weights=density**2).mean()
    return np.array([constant]), float(np.abs(density * (rest - constant) / k**1.5).max())


def main() -> None:
    fits = [
        ("numeric/simd.rs", "MILLS", mills_ratio(12, 40), 1e-6),
        ("numeric/single.rs", "MILLS", mills_ratio(8, 10), 1e-6),
        ("numeric/tails.rs", "AFTER_R_STAR", after_r_star(), 1e-5),
        ("bayes/conditional.rs", "AFTER_TEMME", after_temme(), 1e-5),
    ]
    for file, name, (coefficients, error), rounding in fits:
        print(f"{file}, {name}, largest error {error:.1e}:\n{coefficients.tolist()}")
        if "--check" in sys.argv:
            source = (ENGINE / file).read_text("utf-8").split(f"const {name}")[1].split("=")[1].split(";")[0]
            held = [float(number.replace("_", "")) for number in re.findall(r"-?\d[\d_.e-]*", source)]
            np.testing.assert_allclose(held, coefficients, rtol=0, atol=rounding, err_msg=file)


if __name__ == "__main__":
    main()
