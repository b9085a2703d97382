from itertools import product

import mpmath
import numpy as np
import pytest
from helpers import assert_close, warehouse
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import asrs
from asrs._lead_time import interpret
from asrs.markov import Chain

K = np.arange(60)


def binomial(n, p):
    """Return a discrete law of SciPy's newer kind, if this SciPy has them."""
    return getattr(stats, "Binomial", stats.binom)(n=n, p=p)


def tail(lead_time, demand_rate=1):
    """Read P(N > k) back from the stock distribution, as P(r - k) / P(q)."""
    stock = asrs.stock_distribution(warehouse(60, 70, None, demand_rate, lead_time))
    return stock[60:0:-1] / stock[70]


def mixture_tail(times, weights):
    return special.pdtrc(K[:, None], times) @ weights


@pytest.mark.parametrize(
    ("lead_time", "slots", "mean_visit"),
    [
        (stats.gamma(4, scale=25), [0.49198129, 0.29670933, 0.09281905], 111.905009),
        (100, [0.50181794, 0.24891539, 1.5e-8], 102.575414),
    ],
)
def test_reference_values(lead_time, slots, mean_visit):
    w = warehouse(100, 200, lead_time=lead_time)
    assert_close(asrs.inventory_distribution(w)[[0, 200, 249]], slots, 5e-9)
    assert_close(np.arange(1, 301) @ asrs.visit_distribution(w), mean_visit, 5e-7)


@pytest.mark.parametrize(("r", "q", "phases"), [(0, 3, 2), (2, 3, 5), (3, 5, 2)])
def test_against_a_full_chain_with_phases(r, q, phases):
    phase_rate, mu = 1.7, 2.5

    def moves(state):
        rack, phase = state
        for slot in rack:
            yield (rack - {slot}, phase), mu / len(rack)
        if len(rack) <= r:
            filled = rack | set(sorted(set(range(r + q)) - rack)[:q])
            is_last = phase == phases - 1
            yield (filled, 0) if is_last else (rack, phase + 1), phase_rate

    bits = np.array(list(product((0, 1), repeat=r + q)))
    racks = [frozenset(np.flatnonzero(row).tolist()) for row in bits]
    pi = Chain.from_rules(product(racks, range(phases)), moves).stationary()
    pi, stock = pi.reshape(-1, phases).sum(axis=1), bits.sum(axis=1)
    retrievals = (pi / np.maximum(stock, 1)) @ bits

    w = warehouse(r, q, None, mu, stats.gamma(phases, scale=1 / phase_rate))
    assert_close(asrs.inventory_distribution(w), pi @ bits)
    assert_close(asrs.stock_distribution(w), np.bincount(stock, pi))
    assert_close(asrs.visit_distribution(w), retrievals / retrievals.sum())


@pytest.mark.parametrize("shape", [0.01, 0.5, 4, 1e4, 1e9])
@pytest.mark.parametrize("mean", [1e-5, 40, 1e6])
def test_gamma_gives_the_negative_binomial(shape, mean):
    with mpmath.workdps(30):  # SciPy's own formula loses digits at the largest shape
        a = mpmath.mpf(shape)
        p = mean / (a + mean)
        terms = [mpmath.binomial(a + k - 1, k) * p**k * (1 - p) ** a for k in range(60)]
    expected = 1 - np.array(terms, dtype=float).cumsum()
    assert_close(tail(stats.gamma(shape, scale=mean / shape / 3), 3), expected, 1e-8)


@pytest.mark.parametrize(
    ("law", "density", "cuts"),
    [
        (stats.pareto(1.05, scale=5), lambda t: 1.05 * 5**1.05 / t**2.05, [5]),
        (stats.expon(30, 5), lambda t: mpmath.exp((30 - t) / 5) / 5, [30]),
        (
            stats.lognorm(3),
            lambda t: mpmath.npdf(mpmath.log(t), 0, 3) / t,
            [0, 1e-6, 1e-3, 1, 10],
        ),
    ],
)
def test_heavy_tailed_and_shifted_laws(law, density, cuts):
    def exactly(k):
        def term(t):
            return density(t) * t**k * mpmath.exp(-t) / mpmath.factorial(k)

        return float(mpmath.quad(term, [*cuts, 40, 80, 200, 1000]))

    ours = -np.diff(tail(law), prepend=1)
    assert_close(ours[[0, 7, 35, 59]], [exactly(k) for k in (0, 7, 35, 59)], 1e-8)


COUNTS = np.arange(400)
NARROW = [stats.Uniform(a=a, b=a + 1e-8) for a in (3, 45)]


@pytest.mark.parametrize(
    ("lead_time", "times", "weights"),
    [
        (0, [0], [1]),
        (np.float32(40), [40], [1]),
        (stats.uniform(40, 1e-9), [40], [1]),
        (stats.Mixture(NARROW), [3, 45], [0.5, 0.5]),
        ((3, 45, 45), [3, 45], [1 / 3, 2 / 3]),
        (stats.rv_discrete(values=([1.5, 40.2], [0.3, 0.7])), [1.5, 40.2], [0.3, 0.7]),
        (stats.poisson(30, loc=0.1), COUNTS + 0.1, stats.poisson.pmf(COUNTS, 30)),
        (binomial(90, 0.5), COUNTS, stats.binom.pmf(COUNTS, 90, 0.5)),
        (
            stats.zipf(2.2),
            [*COUNTS, 1e9],
            [*stats.zipf.pmf(COUNTS, 2.2), stats.zipf.sf(399, 2.2)],
        ),
    ],
)
def test_discrete_and_narrow_laws(lead_time, times, weights):
    assert_close(tail(lead_time), mixture_tail(times, weights), 1e-8)


@pytest.mark.parametrize(
    ("new", "classic"),
    [
        (
            stats.truncate(stats.Normal(mu=40, sigma=10), lb=0),
            stats.truncnorm(-4, np.inf, 40, 10),
        ),
        (
            stats.exp(stats.Normal(mu=5, sigma=0.001)),
            stats.lognorm(0.001, scale=np.exp(5)),
        ),
        (abs(stats.Normal(mu=70, sigma=0.1)), stats.foldnorm(700, scale=0.1)),
    ],
)
def test_new_and_classic_objects_agree(new, classic):
    first, second = (warehouse(60, 70, lead_time=law) for law in (new, classic))
    assert_close(asrs.stock_distribution(first), asrs.stock_distribution(second), 1e-8)
    lost = classic.mean() - tail(classic).sum()
    assert_close(asrs.stock_distribution(first)[0], lost / (70 + lost), 1e-8)


@pytest.mark.parametrize(
    ("heights", "edges"),
    [
        ([8, 0, 2], [2, 2.1, 14, 14.1]),
        ([1, 0, 1], [3, 3.01, 9, 9.01]),
        np.histogram(np.random.default_rng(0).lognormal(3, 0.5, 5000), 1000),
    ],
)
def test_histograms_with_gaps(heights, edges):
    points, weights = np.polynomial.legendre.leggauss(6)
    times = np.array(edges[:-1])[:, None] + np.outer(np.diff(edges), (1 + points) / 2)
    shares = np.outer(heights, weights / 2) / sum(heights)
    law = stats.rv_histogram((heights, edges), density=False)
    assert_close(tail(law), mixture_tail(times.ravel(), shares.ravel()), 1e-8)


@pytest.mark.parametrize("law", [stats.expon(scale=2), stats.gamma(1, scale=2)])
def test_the_papers_methods_take_an_exponential_distribution(law):
    result = asrs.inventory_distribution(warehouse(2, 3, lead_time=law), "recursion")
    assert_close(result[-1], 729 / 2975)


@pytest.mark.parametrize("size", [1, 50, 20_000])
def test_widely_spread_times_keep_their_accuracy(size):
    times = np.append([0, 16, 1e11], np.random.default_rng(0).uniform(0, 1.2 * size, 9))
    counts = np.unique(np.linspace(0, size - 1, 12).astype(int))
    with mpmath.workdps(30):
        at_most = [
            sum(mpmath.gammainc(k + 1, t, regularized=True) for t in times) / times.size
            for k in counts.tolist()
        ]
    ours = interpret(times)[1].demand_tail(1, size)[counts]
    assert_close(ours, 1 - np.array(at_most, dtype=float), 1e-13)


def test_the_most_times_at_the_largest_reorder_point():
    times = (np.arange(1_000_000) + 0.5) * 0.021  # midpoints of a uniform law
    ours = interpret(times)[1].demand_tail(1, 20_000)
    counts = np.arange(20_000)
    assert_close(
        -np.diff(ours)[20:], special.pdtrc(counts[21:], 21_000) / 21_000, 1e-14
    )


def test_a_fractional_shift_is_simulated():
    w = warehouse(20, 30, None, 10, stats.poisson(2, loc=0.5))
    assert_close(asrs.stock_distribution(w)[0], 0.2216, 5e-5)
    lost = asrs.simulate(w, events=200_000).stock_distribution().mean[0]
    assert_close(lost, 0.2216, 0.02)


def test_a_support_that_rounding_puts_below_zero():
    law = stats.truncnorm(-29 / 7, np.inf, loc=29, scale=7)
    assert law.support()[0] < 0
    assert_close(tail(law), tail(stats.truncate(stats.Normal(mu=29, sigma=7), lb=0)))
    with pytest.raises(ValueError, match="negative"):
        tail(stats.uniform(-1e-6, 29))


def test_rounded_chances_are_rescaled():
    law = stats.rv_discrete(values=([1, 2, 3], [0.333333] * 3))
    assert_close(tail(law), tail([1, 2, 3]), 1e-14)
    assert_close(tail(law(loc=0.5)), tail([1.5, 2.5, 3.5]), 1e-14)


def test_a_fit_is_not_taken_for_observed_times():
    fit = stats.fit(stats.poisson, [3, 4, 5], {"mu": (1, 9)})
    for result in fit, fit.params:
        with pytest.raises(TypeError, match=r"lead_time.*\(\*fit.params\)"):
            tail(result)
    assert_close(tail(stats.poisson(*fit.params)), tail(stats.poisson(fit.params.mu)))
    assert_close(tail(tuple(fit.params)), tail(list(fit.params)))


UNIFORM = stats.Uniform(a=0, b=1)
# Each law has P(L > t) near t^-a, and so a finite mean only if a > 1.
POWER_TAILS = {
    "betaprime": lambda a: stats.betaprime(2, a),
    "burr": lambda a: stats.burr(a, 2),
    "burr12": lambda a: stats.burr12(2, a / 2),
    "f": lambda a: stats.f(3, 2 * a),
    "fisk": stats.fisk,
    "gengamma": lambda a: stats.gengamma(1, -a),
    "genpareto": lambda a: stats.genpareto(1 / a),
    "invgamma": stats.invgamma,
    "invweibull": lambda a: stats.invweibull(a, loc=1e6, scale=10),
    "loglaplace": stats.loglaplace,
    "lomax": stats.lomax,
    "mielke": lambda a: stats.mielke(2, a),
    "pareto": lambda a: stats.pareto(a, scale=1e-6),
    "yulesimon": stats.yulesimon,
    "zipf": lambda a: stats.zipf(a + 1),
    "transformed": lambda a: stats.exp(stats.log(UNIFORM) / -a),
}


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:scipy")
@pytest.mark.parametrize("family", POWER_TAILS)
def test_a_power_tail_passes_only_with_a_finite_mean(family):
    for a in 0.2, 0.4, 1:
        with pytest.raises(ValueError, match="finite mean"):
            interpret(POWER_TAILS[family](a))
    law = POWER_TAILS[family](1.1)
    assert interpret(law)[1].mean == pytest.approx(law.mean())


class Reciprocal(stats.rv_discrete):
    def _pmf(self, k):
        return 1 / k / (k + 1)


@pytest.mark.filterwarnings("ignore:expect")
@pytest.mark.parametrize(
    "law",
    [
        10 / UNIFORM,
        1 / (1 - UNIFORM),
        1 / abs(stats.Normal()),
        stats.Mixture([UNIFORM, 1 / UNIFORM], weights=[1 - 1e-6, 1e-6]),
        Reciprocal(a=1),
    ],
    ids=range(5),
)
def test_an_infinite_mean_that_scipy_calls_finite(law):
    with pytest.raises(ValueError, match="finite mean"):
        interpret(law)


@pytest.mark.parametrize(
    "law",
    [stats.lognorm(3), stats.lognorm(10), stats.pareto(1.0001), stats.geom(1e-11)]
    + [stats.weibull_min(0.2), stats.weibull_min(0.03), stats.gamma(1e-6)],
)
def test_a_heavy_tail_with_a_finite_mean_passes(law):
    assert interpret(law)[1].mean == pytest.approx(law.mean())


KINDS = {
    "fixed": lambda shift, a: shift + a,
    "observed": lambda shift, a: [shift, a, a, 9],
    "exponential": lambda shift, a: stats.expon(scale=a),
    "frozen": lambda shift, a: stats.gamma(a, shift, 2),
    "heavy": lambda shift, a: stats.lomax(1 + a, loc=shift),
    "histogram": lambda shift, a: stats.rv_histogram(
        ([1, 0, a], shift + np.arange(4)), density=False
    ),
    "discrete": lambda shift, a: stats.poisson(a, loc=shift),
    "discrete, by position": lambda shift, a: stats.nbinom(a, 0.5, shift),
    "discrete, moved from below zero": lambda shift, a: stats.randint(-2, 3, 2 + shift),
    "listed": lambda shift, a: stats.rv_discrete(values=([a, 7.5], [0.3, 0.699999])),
    "listed and moved": lambda shift, a: stats.rv_discrete(values=([1, 4], [0.8, 0.2]))(
        loc=shift
    ),
    "newer": lambda shift, a: a * abs(stats.Normal()) + shift,
    "newer and discrete": lambda shift, a: binomial(9, a / 6),
    "mixture": lambda shift, a: stats.Mixture(
        [UNIFORM + shift, a * UNIFORM + 5], weights=[0.8, 0.2]
    ),
}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(st.floats(0.1, 2.9), st.floats(0.5, 5), st.floats(0.5, 3))
def test_the_sampler_and_the_exact_side_describe_one_law(kind, shift, a, demand_rate):
    law, rng = interpret(KINDS[kind](shift, a))[1], np.random.default_rng(0)
    times = law.sample(rng, 40_000)
    requests = rng.poisson(demand_rate * times)
    # By the Dvoretzky-Kiefer-Wolfowitz bound, chance exceeds this once in 100,000.
    sampled = (requests[:, None] > K).mean(axis=0)
    assert_close(sampled, law.demand_tail(demand_rate, K.size), 0.0125)
    if kind != "heavy":
        assert_close(times.mean(), law.mean, 5 * times.std() / 200 + 1e-12)


@pytest.mark.parametrize(
    ("new", "classic", "lost"),
    [
        (
            lambda: stats.truncate(stats.Normal(mu=24, sigma=2), lb=0),
            stats.truncnorm(-12, np.inf, 24, 2),
            0.023822,
        ),
        (  # here it is logccdf that is rough
            lambda: 50 * stats.make_distribution(stats.triang)(c=0.3),
            stats.triang(0.3, scale=50),
            0.062399,
        ),
    ],
)
def test_a_law_needs_only_one_accurate_survival_function(new, classic, lost):
    a, b = (
        asrs.stock_distribution(warehouse(27, 40, lead_time=law))
        for law in (new(), classic)
    )
    assert_close(a, b)
    assert round(a[0], 6) == lost
