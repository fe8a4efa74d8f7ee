"""Fit a network to runs, and make it hold for families and earthquakes that it has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from analyses.history import COLLAPSE_DRIFT
from comparisons.formulas.bands.making import root
from comparisons.formulas.calibration import assign_folds
from comparisons.one_frame.bands.band import TAIL
from comparisons.one_frame.bands.ladders import Ladders
from comparisons.one_frame.bands.network import Law, Layers, Network, activities
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit
from comparisons.statistics.runs import Mask

MEMBERS, HIDDEN = 5, (24, 16)
STEPS, BATCH, RATE, DECAY = 6000, 256, 0.006, 0.3
PAIRS, PENALTY = 128, 20.0  # ordered pairs in each batch, and the weight of their disorder
BLUR = 0.7  # of an input's standard deviation
START = Law(*np.array([0, -1.5, 0, 0, -4.0]))


def likelihoods(law: Law, logs: Array, collapsed: Mask) -> tuple[Array, Array]:
    """Each run's log-likelihood, and its slopes [run, number of the law].

    `logs` is ln(drift/guess), with the collapse drift for a run that collapsed.
    """
    tails, reach = law.tails, logs * np.exp(-law.log_spread)
    z = reach - law.shift
    u = (np.arcsinh(z) - law.skew) / tails
    score, slope, seen = 2 * np.sinh(u), 2 * np.cosh(u), ~collapsed
    below, above = -np.logaddexp(0, -score), -np.logaddexp(0, score)
    away, stays = -np.logaddexp(0, -law.runaway), -np.logaddexp(0, law.runaway)
    density = stays + below + above + np.log(slope / tails / np.hypot(1, z)) - law.log_spread
    fall = np.logaddexp(away, stays + above)
    by_drift = np.exp(stays + above - fall)  # the share of a collapse that is not a runaway
    by_u = np.where(seen, np.tanh(u) - np.tanh(score / 2) * slope, -by_drift * expit(score) * slope)
    by_z = by_u / tails / np.hypot(1, z) - seen * z / (1 + z**2)
    slopes = (
        -by_z,
        -by_z * reach - seen,
        -by_u / tails,
        -(by_u * u + seen) * (1 - np.tanh(law.log_tails) ** 2),
        collapsed * (1 - by_drift) - expit(law.runaway),
    )
    return np.where(seen, density, fall), np.column_stack(slopes)


def disorder(law: Law, guess: Array) -> Array:
    """The slopes [case, number] of a penalty on each second case that is milder than the first.

    That is, on a fall in its median or in its chance of running away.
    """
    spread, chance = np.exp(law.log_spread), expit(law.runaway)
    median = spread * (law.shift + np.sinh(law.skew))

    def push(values: Array) -> Array:
        return np.outer(values[1::2] < values[::2] - 1e-6, [-PENALTY, PENALTY]).ravel()

    by_median = push(guess + median) * [spread, median, spread * np.cosh(law.skew), 0 * spread]
    return np.column_stack([*by_median, push(chance) * chance * (1 - chance)])


def trained(
    inputs: Array,
    logs: Array,
    collapsed: Mask,
    seed: int,
    steps: int,
    ordered: tuple[Array, Array] | None = None,
) -> Layers:
    """One member, by maximum likelihood with Adam and a decay of the weights.

    `ordered` has the inputs and the guesses of cases in pairs, of which the second is the harsher.
    """
    random, sizes = np.random.default_rng(seed), (inputs.shape[1], *HIDDEN, len(START))
    shapes = [shape for a, b in pairwise(sizes) for shape in ((a, b), (1, b))]
    ends = np.cumsum([a * b for a, b in shapes])
    values, gradient, mean, square, decays = np.zeros((5, ends[-1]), np.float32)

    def layers_of(flat: Array) -> Layers:
        views = list(map(np.reshape, np.split(flat, ends[:-1]), shapes))
        return list(zip(views[::2], views[1::2], strict=True))

    layers, gradients, inputs = layers_of(values), layers_of(gradient), inputs.astype(np.float32)
    for (weights, _), (decay, _) in zip(layers, layers_of(decays), strict=True):
        weights[:], decay[:] = random.normal(0, 0.5 / len(weights) ** 0.5, weights.shape), DECAY
    layers[-1][0][:] *= 0.1
    layers[-1][1][:] = START
    for step, batch in enumerate(random.integers(len(logs), size=(steps, BATCH)), 1):
        taken = inputs[batch]
        if ordered:
            pairs = 2 * random.integers(len(ordered[1]) // 2, size=PAIRS).repeat(2)
            pairs[1::2] += 1
            taken = np.vstack([taken, ordered[0][pairs]], dtype=np.float32)
        *found, outputs = activities(layers, taken)
        numbers = outputs.T.astype(float)
        slopes = likelihoods(Law(*numbers[:, :BATCH]), logs[batch], collapsed[batch])[1]
        if ordered:
            slopes = np.vstack([slopes, disorder(Law(*numbers[:, BATCH:]), ordered[1][pairs])])
        # A run far out in a tail would otherwise undo the work of thousands.
        slopes /= np.maximum(np.abs(slopes).max(axis=1, keepdims=True) / 30, 1)
        back = slopes.astype(np.float32) / BATCH
        for (weights, _), (by_weights, by_biases), before in zip(
            layers[::-1], gradients[::-1], found[::-1], strict=True
        ):
            by_weights[:], by_biases[:] = before.T @ back, back.sum(axis=0)
            back = back @ weights.T * (1 - before**2)
        mean += 0.1 * (gradient - mean)
        square += max(0.01, 1 / step) * (gradient**2 - square)
        rate = RATE * min(step / 100, 1 - step / steps)
        values += rate * (mean / (np.sqrt(square) + 1e-8) - decays * values)
    return layers


def fitted_network(
    ladders: Ladders,
    names: tuple[str, ...],
    runs: pd.DataFrame,
    steps: int = STEPS,
    blurred: Sequence[str] = (),
    ordered: Ladders | None = None,
) -> tuple[Network, pd.DataFrame]:
    """`runs` are the ladders' cases, with their `max_drift`, `family` and `earthquake`.

    Each member is denied a share of the families and of the earthquakes. It then foretells the
    runs of those families under those earthquakes, and the network is adjusted until such
    bands hold nine in ten and expect the collapses seen. These runs are returned too.
    Noise is added to the inputs named in `blurred`, by which few frames could be known by heart.
    Each second case of `ordered` should come out no milder than the one before.
    """
    inputs, exact = ladders.at_cases(ladders.inputs), runs["max_drift"].to_numpy(float)
    logs = np.log(np.minimum(exact, COLLAPSE_DRIFT)) - ladders.at_cases(ladders.guess)
    spans = inputs.min(axis=0), inputs.max(axis=0), inputs.mean(axis=0), inputs.std(axis=0) + 1e-6
    network = Network(names, *spans, [], len(runs))
    scaled, logs = network.scaled(inputs), logs + ladders.short
    noise = np.random.default_rng(0).normal(0, BLUR, scaled.shape)
    scaled += noise * np.isin(names, blurred)
    pairs = ordered and (
        network.scaled(ordered.at_cases(ordered.inputs)),
        ordered.at_cases(ordered.guess) - ordered.short,
    )
    members, parts, laws, rows = [], [], [], []
    for seed, (seen, unseen) in enumerate(_folds(runs)):
        shown = scaled[seen], logs[seen], np.isinf(exact[seen])
        members.append(trained(*shown, seed, steps, pairs))
        parts.append(_only(ladders, unseen))
        laws.append(activities(members[-1], network.scaled(parts[-1].inputs))[-1])
        rows.append(np.flatnonzero(unseen))
    unseen_runs, climbed = runs.iloc[np.concatenate(rows)], Ladders.joined(parts)
    law, exact = Law(*np.concatenate(laws).T), unseen_runs["max_drift"].to_numpy(float)
    widening, odds = _adjustments(climbed, law, exact)
    bands = climbed.bands(law.adjusted(widening, odds))
    layers = [
        (np.array([w for w, _ in layer], float), np.array([b for _, b in layer], float))
        for layer in zip(*members, strict=True)
    ]
    return (
        replace(network, layers=layers, widening=widening, odds=odds),
        unseen_runs.assign(held=bands.hold(exact).astype(float), chance=bands.collapsed),
    )


def _folds(runs: pd.DataFrame) -> Iterator[tuple[Mask, Mask]]:
    """For each member: the runs that it sees, and those of which it sees neither side."""
    family, earthquake = (
        assign_folds(pd.factorize(runs[name], sort=True)[0], MEMBERS)
        for name in ("family", "earthquake")
    )
    for fold in range(MEMBERS):
        yield (family != fold) & (earthquake != fold), (family == fold) & (earthquake == fold)


def _only(ladders: Ladders, cases: Mask) -> Ladders:
    """These cases, and the ladders on which they stand."""
    owner = np.cumsum(ladders.number == 0)
    rungs = np.isin(owner, owner[ladders.below[cases]])
    below = (np.cumsum(rungs) - 1)[ladders.below[cases]]
    kept = ladders.inputs[rungs], ladders.guess[rungs], ladders.number[rungs]
    return Ladders(*kept, below, ladders.part[cases], ladders.short[cases])


def _adjustments(ladders: Ladders, law: Law, exact: Array) -> tuple[float, float]:
    def odds_for(widening: float) -> float:
        def excess(odds: float) -> float:
            expected = ladders.bands(law.adjusted(widening, odds)).collapsed
            return float(expected.sum() - np.isinf(exact).sum())

        return root(excess, -1.5, 1.5)

    def held(widening: float, odds: float) -> float:
        return float(ladders.bands(law.adjusted(widening, odds)).hold(exact).mean())

    first = odds_for(1.0)
    widening = root(lambda widening: held(widening, first) - (1 - 2 * TAIL), 0.7, 2)
    return widening, odds_for(widening)
