"""The families of docs/method.md for reference.py: each a standard variable, shifted and scaled, of x or of ln(x - d)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
Function = Callable[[Any, Any], Any]

# The grid reaches so many interquartile ranges from the record's median, and so far in the log of the scale. That is over ten
# posterior sd for a century of floods.
REACH = 1.0


@dataclass
class Standard:
    """Functions of a value or an exceedance probability, and of the shape."""

    ln_density: Function
    above: Function
    level: Function


def warped(z: Array, k: Array) -> Array:
    """Hosking's reduced variate, which is infinite beyond the bound."""
    return np.where(k * z < 1, -np.log1p(-k * z) / k, np.sign(k) * np.inf)


def pearson(z: Array, skew: Array) -> Array:
    return np.maximum(4 / skew**2 + 2 * z / skew, 0)


NORMAL = Standard(lambda z, _: -(z**2) / 2 - np.log(2 * np.pi) / 2, lambda z, _: special.ndtr(-z), lambda p, _: -special.ndtri(p))
GUMBEL = Standard(lambda z, _: -z - np.exp(-z), lambda z, _: -np.expm1(-np.exp(-z)), lambda p, _: -np.log(-np.log1p(-p)))
LOG_GAMMA = Standard(
    lambda z, a: a * z - np.exp(z) - special.gammaln(a),
    lambda z, a: special.gammaincc(a, np.exp(z)),
    lambda p, a: np.log(special.gammainccinv(a, p)),
)
GEV = Standard(
    lambda z, c: GUMBEL.ln_density(y := warped(z, c), 0) + c * y,
    lambda z, c: GUMBEL.above(warped(z, c), 0),
    lambda p, c: (1 - (-np.log1p(-p)) ** c) / c,
)
LOGISTIC = Standard(
    lambda z, k: (k - 1) * (y := warped(z, k)) - 2 * np.log1p(np.exp(-y)),
    lambda z, k: special.expit(-warped(z, k)),
    lambda p, k: (1 - (p / (1 - p)) ** k) / k,
)
PEARSON = Standard(
    lambda z, s: np.where(
        (g := pearson(z, s)) > 0, (4 / s**2 - 1) * np.log(g) - g - special.gammaln(4 / s**2) + np.log(2 / abs(s)), -np.inf
    ),
    lambda z, s: np.where(s > 0, special.gammaincc(4 / s**2, pearson(z, s)), special.gammainc(4 / s**2, pearson(z, s))),
    lambda p, s: (special.gammainccinv(4 / s**2, np.where(s > 0, p, 1 - p)) - 4 / s**2) * s / 2,
)


@dataclass
class Curves:
    """Frequency curves, whose parameters are arrays that broadcast."""

    standard: Standard
    of_logarithms: bool
    d: Array
    shift: Array
    scale: Array
    shape: Array

    def reduced(self, x: float) -> Array:
        return ((np.log(np.maximum(x - self.d, 0)) if self.of_logarithms else x) - self.shift) / self.scale

    def ln_density(self, x: float) -> Array:
        return (
            self.standard.ln_density(self.reduced(x), self.shape) - np.log(self.scale) - (np.log(x - self.d) if self.of_logarithms else 0)
        )

    def above(self, x: float) -> Array:
        return np.array(float(x < 0)) if np.isinf(x) else self.standard.above(self.reduced(x), self.shape)

    def level(self, exceedance: float) -> Array:
        shapes, places = np.unique(self.shape, return_inverse=True)
        standard = np.broadcast_to(self.standard.level(exceedance, shapes), shapes.shape)[places].reshape(np.shape(self.shape))
        y = self.shift + self.scale * standard
        return self.d + np.exp(y) if self.of_logarithms else y

    def where(self, kept: NDArray[np.bool_]) -> Curves:
        d, shift, scale, shape = (np.broadcast_to(values, kept.shape)[kept] for values in (self.d, self.shift, self.scale, self.shape))
        return replace(self, d=d, shift=shift, scale=scale, shape=shape)


# From a coordinate between 0 and 1, and the study's bounds, to the shape and its share of the measure per unit of that coordinate.
Shape = Callable[[Array, dict[str, list[float]]], tuple[Array, Array]]


def even(low: float, high: float) -> Shape:
    return lambda u, _: (low + (high - low) * u, np.array(high - low))


def logarithmic(default: list[float], measure: Callable[[Array, Array], Array]) -> Shape:
    def shape(u: Array, bounds: dict[str, list[float]]) -> tuple[Array, Array]:
        low, high = bounds.get("a", default)
        a = low * (high / low) ** u
        return a, a * np.log(high / low) * np.sqrt(measure(a, special.polygamma(1, a)))

    return shape


def gev_shape(u: Array, _: dict[str, list[float]]) -> tuple[Array, Array]:
    """c = 1/2 - 3u²/2 cancels the pole of the measure. Its formula cancels near c = 0, where it is nearly constant."""
    c = 0.5 - 1.5 * u**2
    square = special.gamma(1 - c) ** 2
    inner = (special.gamma(1 - 2 * c) - square) * np.pi**2 / 6 - square * (special.digamma(1 - c) + np.euler_gamma) ** 2
    return c, 3 * u * np.where(abs(c) < 0.005, 1.8577 * np.exp(1.13 * c), (1 - c) / c**2 * np.sqrt(inner))


@dataclass
class Family:
    standard: Standard
    # Jeffreys's measure is this times the shape's share, per unit of the shift; and, over the scale, per unit of its log.
    constant: float
    of_logarithms: bool = True
    has_location: bool = True
    fixed_scale: float | None = None
    shape: Shape | None = None

    @property
    def unknowns(self) -> int:
        return 1 + (self.fixed_scale is None) + (self.shape is not None)

    def curves(self, point: list[Array], d: Array, record: Array, bounds: dict[str, list[float]]) -> tuple[Curves, Array]:
        """The curves at these coordinates, laid about the record's quartiles, with the log of the measure per unit of them."""
        low, median, high = (np.log(quartile - d) if self.of_logarithms else quartile for quartile in np.quantile(record, [0.25, 0.5, 0.75]))
        shape, measure = self.shape(point[0], bounds) if self.shape else (np.array(1.0), np.array(1.0))
        width = self.standard.level(0.25, shape) - self.standard.level(0.75, shape)
        if self.fixed_scale is None:
            # The generalised gamma's c is the inverse of the scale.
            least, most = -np.log(bounds["c"][::-1]) if "c" in bounds else (-np.inf, np.inf)
            first, last = (np.clip(np.log((high - low) / width) + side * REACH, least, most) for side in (-1, 1))
            scale = np.exp(first + (last - first) * point[-2])
            measure, reach = measure * (last - first) / scale, REACH * (high - low)
        else:
            scale, reach = np.array(self.fixed_scale), REACH * width * self.fixed_scale
        shift = median + reach * (2 * point[-1] - 1) - scale * self.standard.level(0.5, shape)
        return Curves(self.standard, self.of_logarithms, d, shift, scale, shape), np.log(self.constant * measure * 2 * reach)


FAMILIES = {
    "exponential": Family(LOG_GAMMA, 1, fixed_scale=1),
    "rayleigh": Family(LOG_GAMMA, 2, fixed_scale=0.5),
    "normal": Family(NORMAL, np.sqrt(2), of_logarithms=False, has_location=False),
    "lognormal": Family(NORMAL, np.sqrt(2)),
    # Its shape has no bounds. These hold all the mass.
    "gamma": Family(LOG_GAMMA, 1, fixed_scale=1, shape=logarithmic([0.8, 300], lambda a, trigamma: a * trigamma - 1)),
    "weibull": Family(LOG_GAMMA, np.pi / np.sqrt(6)),
    "gumbel": Family(GUMBEL, np.pi / np.sqrt(6), of_logarithms=False, has_location=False),
    "generalised-gamma": Family(LOG_GAMMA, 1, shape=logarithmic([0.1, 100], lambda a, trigamma: (a * trigamma) ** 2 - trigamma - 1)),
    "gev": Family(GEV, 1, of_logarithms=False, has_location=False, shape=gev_shape),
    "generalised-logistic": Family(LOGISTIC, 1.318914, of_logarithms=False, has_location=False, shape=even(-1, 1)),
    "log-pearson3": Family(PEARSON, 1 / np.sqrt(3), has_location=False, shape=even(-2, 2)),
}
