"""Lead times that are scipy.stats distributions."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np
import scipy

from asrs._lead_time.laws import Exponential, LeadTime, Observed, mixture_tail
from asrs._lead_time.poisson import poisson_mixture
from asrs._lead_time.quadrature import survival_rule
from asrs._support import Floats

MAX_VALUES = 1_000_000
_NEGLIGIBLE = 1e-13


class Distribution(LeadTime):
    """A scipy.stats distribution: frozen, or one of the newer random variables."""

    def __init__(self, law: Any) -> None:
        self.law, self.is_classic = law, hasattr(law, "rvs")
        self.quantile = law.ppf if self.is_classic else law.icdf
        (least, most), mean = law.support(), law.mean()
        if np.ndim(least) or np.ndim(mean):
            raise ValueError("lead_time must be one distribution, not an array of them")
        if math.isnan(least):
            raise ValueError("lead_time is a distribution with invalid parameters")
        rounding = 1e-12 * mean if 0 < mean < math.inf else 0
        if least < -rounding:
            raise ValueError(
                f"lead_time must not be negative, but its support starts at {least}"
            )
        self.least, self.most = max(float(least), 0), float(most)
        self.mean = float(mean)
        if not 0 <= self.mean < math.inf or self._has_endless_tail():
            raise ValueError("lead_time must have a finite mean, and this has none")

    @np.errstate(all="ignore")
    def survival(self, time: Any) -> Any:
        return self.law.sf(time) if self.is_classic else self.law.ccdf(time)

    @abstractmethod
    def _has_endless_tail(self) -> bool:
        """Say whether the mean is infinite: SciPy may give a number all the same."""

    def _draw(self, law: Any, rng: np.random.Generator, size: int) -> Floats:
        if self.is_classic:
            return np.asarray(law.rvs(size=size, random_state=rng), dtype=float)
        return np.asarray(law.sample(size, rng=rng), dtype=float)


class Discrete(Distribution):
    """Whole numbers plus a shift, kept apart because SciPy loses a fractional one."""

    def __init__(self, law: Any) -> None:
        self.unshifted = law
        if hasattr(law, "dist"):
            shapes = {k: v for k, v in law.kwds.items() if k != "loc"}
            self.unshifted = law.dist(*law.args[: law.dist.numargs], **shapes)
        super().__init__(law)
        self.shift = self.least - float(self.unshifted.support()[0])

    def demand_tail(self, demand_rate: float, size: int) -> Floats:
        first = max(self.least, float(self.quantile(_NEGLIGIBLE)))
        last = min(_horizon(size) / demand_rate, self.most)
        span = int(np.clip(last - first + 2, 0, MAX_VALUES))
        if span == MAX_VALUES and self.survival(first + span - 1) > _NEGLIGIBLE:
            raise ValueError(
                f"a discrete lead_time is limited to {MAX_VALUES:,} likely values; "
                "use a continuous distribution or a longer unit of time"
            )
        steps = round(first - self.shift) + np.arange(float(span))
        means = demand_rate * (steps + self.shift)
        return mixture_tail(means, self.unshifted.pmf(steps), size)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self._draw(self.unshifted, rng, size) + self.shift

    def _has_endless_tail(self) -> bool:
        far = np.ceil(self.mean + 1) * np.array([1e5, 1e8])
        return self.most == math.inf and _falls_slowly(far, self.unshifted.logpmf(far))


class Continuous(Distribution):
    def __init__(self, law: Any) -> None:
        super().__init__(law)
        if not self.is_exponential():
            self.mean = self._integrated_mean()

    def is_exponential(self) -> bool:
        """Compare survival functions, since SciPy has many ways to spell this law."""
        if self.least > 0 or self.most < math.inf:
            return False
        means = np.geomspace(0.001, 30, 40)
        survival = self.survival(self.mean * means)
        return bool(np.allclose(survival, np.exp(-means), rtol=1e-12, atol=1e-15))

    def demand_tail(self, demand_rate: float, size: int) -> Floats:
        """Integrate P(L > t) against the density of the time of request k + 1."""
        reach = math.sqrt(_horizon(size)) + 1
        edges = np.arange(0, reach, 0.5) ** 2  # a deviation apart
        gaps, weights = self._rule(edges, scale=1, rate=demand_rate)
        return poisson_mixture(gaps, weights, size)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.maximum(self._draw(self.law, rng, size), 0)

    def _has_endless_tail(self) -> bool:
        if self.most < math.inf:
            return False
        # With a finite mean, a time 1,024 times as rare is under 1,024 times as long.
        rare, rarer = self.quantile(1 - 2.0 ** np.array([-30, -40])) - self.least
        if rarer < 1023 * rare:
            return False
        # Some tails bend down only beyond the reach of quantiles: ask the density.
        far = self.mean * np.array([1e50, 1e60])
        logs = self.law.logpdf(far)
        return _falls_slowly(far, logs) or not np.isfinite(logs).all()

    def _integrated_mean(self) -> float:
        """Integrate P(L > t), since SciPy's own numerical means miss narrow peaks."""
        middle, far = map(float, self.quantile(np.array([0.9, 1 - _NEGLIGIBLE])))
        if not 0 < middle <= far < 1000 * middle:  # a heavy tail needs SciPy's formula
            return self.mean
        edges = np.linspace(self.least, far, 9)
        return self.least + float(self._rule(edges, middle)[1].sum())

    def _rule(
        self, edges: Floats, scale: float, rate: float = 1
    ) -> tuple[Floats, Floats]:
        """Return the `survival_rule` of rate × L."""
        try:
            return survival_rule(lambda t: self.survival(t / rate), edges, scale)
        except ValueError:
            if self.is_classic:
                raise
        # A truncated law has a formula for logccdf, and only a rough integral for ccdf.
        return survival_rule(lambda t: np.exp(self.law.logccdf(t / rate)), edges, scale)


def _falls_slowly(times: Floats, log_density: Floats) -> bool:
    """Say whether a density falls no faster than 1/t² between two times."""
    return bool(np.diff(log_density + 2 * np.log(times))[0] > -1e-4)


def _horizon(size: int) -> float:
    """After this many mean gaps, request number ``size`` has almost surely come."""
    return float(scipy.special.gammainccinv(size, _NEGLIGIBLE / 100))


@np.errstate(all="ignore")  # SciPy overflows in far tails, and in moments we do not use
def from_scipy(law: Any) -> LeadTime:
    if getattr(law, "numargs", 0):
        raise TypeError("lead_time needs its parameters, as in stats.gamma(4)")
    if hasattr(law, "rvs"):
        family = getattr(law, "dist", law)
        is_discrete = not hasattr(family, "pdf")
    else:  # SciPy does not export this base class, and continuous laws have a pmf too
        family = type(law)
        is_discrete = any(c.__name__ == "DiscreteDistribution" for c in family.mro())
    if not is_discrete:
        found = Continuous(law)
        return Exponential(1 / found.mean) if found.is_exponential() else found
    if not hasattr(family, "xk"):
        return Discrete(law)
    # SciPy lets listed chances miss a total of 1 by a little, and does not rescale.
    return Observed(family.xk + Discrete(law).shift, family.pk / family.pk.sum())
