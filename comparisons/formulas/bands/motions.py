"""Ground motions that widen the calibration beyond the training records' few earthquakes.

They need not be likely motions. They are there so that the model meets every mix of duration,
spectral shape and pulse, and so cannot take the habits of nine earthquakes for laws.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import fft
from scipy.signal.windows import tukey

from comparisons.statistics.bootstrap import Array
from records import Record

PGV = (0.25, 0.8)  # m/s
LONGEST = 120.0  # s


def made_records(training: Sequence[Record], count: int, seed: int) -> list[Record]:
    """In turn: a training record that is distorted, and a motion that is made from noise."""
    random, made = np.random.default_rng(seed), []
    for number in range(count):
        name = f"made-{seed}-{number}"
        record = _synthetic(random, name) if number % 2 else _distorted(random, training, name)
        made.append(record.scaled(between(random, *PGV) / record.pgv))
    return made


def tilted_records(records: Sequence[Record], seed: int) -> list[Record]:
    """Far richer in short periods or in long ones, as a small or a distant earthquake's are."""
    random, tilted = np.random.default_rng(seed), []
    for record in records:
        dt = random.choice([0.005, 0.01, 0.02])
        samples = np.interp(np.arange(0, record.duration, dt), record.time, record.acceleration)
        power = random.uniform(0.4, 1.1) * random.choice([-1, 1, 1])
        gain = np.clip(fft.rfftfreq(2 * len(samples), dt), 0.12, 12) ** power
        changed = replace(
            record, name=f"{record.name}-tilted", dt=dt, acceleration=_filtered(samples, dt, gain)
        )
        tilted.append(changed.scaled(between(random, *PGV) / changed.pgv))
    return tilted


def between(random: np.random.Generator, low: float, high: float) -> float:
    """Evenly on a logarithmic scale."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _distorted(random: np.random.Generator, training: Sequence[Record], name: str) -> Record:
    """Up to four records of one earthquake, one after another, stretched and tilted."""
    first = training[int(random.integers(len(training)))]
    kin = [record for record in training if record.earthquake == first.earthquake]
    others = [kin[at] for at in random.integers(len(kin), size=random.choice([0, 0, 1, 2, 3]))]
    stretch, dt = between(random, 0.6, 1.7), random.choice([0.005, 0.01])
    time = np.arange(0, LONGEST, dt)
    samples, start, end = np.zeros(len(time)), 0.0, 0.0
    for record in (first, *others):
        own = np.interp((time - start) / stretch, record.time, record.acceleration, 0, 0)
        samples += own * random.uniform(0.6, 1) / record.pgv
        end = max(end, start + stretch * record.duration)
        start += stretch * record.significant_duration * random.uniform(0.5, 1.5)
    samples = samples[time <= end]
    gain = np.clip(fft.rfftfreq(2 * len(samples), dt), 0.2, 8) ** random.uniform(-0.4, 0.4)
    return Record(name, dt, _filtered(samples, dt, gain), earthquake=first.earthquake)


def _synthetic(random: np.random.Generator, name: str) -> Record:
    """Noise under an envelope, with a Brune source's spectrum and one resonance of the site.

    Its long periods arrive late and last longer, and one motion in four has a velocity pulse.
    """
    duration, dt = between(random, 3, 50), random.choice([0.005, 0.01, 0.01, 0.02])
    time = np.arange(0, min(2.4 * duration + 8, LONGEST), dt)
    f = fft.rfftfreq(2 * len(time), dt)
    corner, site = between(random, 0.3, 3) / duration**0.7, between(random, 0.35, 6)
    gain = f**2 / (f**2 + corner**2) * np.exp(-math.pi * between(random, 0.025, 0.15) * f)
    gain *= 1 + between(random, 0.3, 5) / (
        1 + ((f - site) / (between(random, 0.1, 0.6) * site)) ** 2
    )
    gain *= np.maximum(f, 0.1) ** random.uniform(-0.5, 0.1)
    slow, samples = 1 / (1 + (f / between(random, 0.4, 1.5)) ** 4), np.zeros(len(time))
    for share, length in ((slow, duration), (1 - slow, duration * random.uniform(0.6, 1))):
        rise, power = time / (0.5 * length), between(random, 1, 3)
        noise = random.normal(size=len(time)) * (rise * np.exp(1 - rise)) ** (power / 1.5)
        samples += _filtered(noise, dt, gain * share)
    if random.random() < 0.25:
        period, waves = between(random, 0.7, 7), random.uniform(1.2, 3)
        phase = (time - max(0.4 * duration, waves * period / 2)) / period
        window = np.cos(math.pi * np.clip(phase / waves, -0.5, 0.5)) ** 2
        velocity = window * np.cos(math.tau * (phase + random.random()))
        size = between(random, 0.7, 2.5) * Record(name, dt, samples).pgv
        samples += size * np.gradient(velocity, dt)
    return Record(name, dt, samples, earthquake=name)


def _filtered(samples: Array, dt: float, gain: Array) -> Array:
    """Periods over 12 s are cut too, as in a processed record."""
    size = 2 * len(samples)
    f, fade = fft.rfftfreq(size, dt), tukey(len(samples), 2 / (dt * len(samples)))
    spectrum = fft.rfft(samples * fade, size) * gain * f**4 / (f**4 + 12.0**-4)
    return np.asarray(fade * fft.irfft(spectrum, size)[: len(samples)])
