"""How far halving the time step moves peak drifts. Both engines take the same steps."""

import math
from dataclasses import replace

import numpy as np

from analyses import nonlinear_history
from frames import Frame, catalog, generic_frame
from records import Record, suite


def frame_groups() -> dict[str, list[Frame]]:
    designed = catalog("karavasilis-2010/*-3b-2-*-S235")
    shapes = [(1, 0.4), (2, 0.3), (5, 0.3), (10, 0.15), (20, 0.1)]

    def generic(rho: float) -> list[Frame]:
        return [generic_frame(n, rho=rho, period=0.12 * n, vy_over_w=vy) for n, vy in shapes]

    return {
        "Karavasilis": designed,
        "Karavasilis, 1 % damping": [replace(frame, damping=0.01) for frame in designed[::3]],
        "Jan": catalog("jan-2010")[:3],
        "generic, rho 0.05 and 1": generic(0.05) + generic(1.0),
        "generic, rigid beams": generic(math.inf),
    }


def changes(frame: Frame, record: Record) -> tuple[float, float] | None:
    """The change in the largest drift, and the largest change in any story's."""
    whole = nonlinear_history(frame, record, engine="fast")
    half = nonlinear_history(frame, record, engine="fast", time_step=whole.time_step / 2)
    if whole.status != "ok" or half.status != "ok":
        return None
    return abs(whole.max_drift / half.max_drift - 1), abs(whole.drifts / half.drifts - 1).max()


def main() -> None:
    records = suite("p695-pulse") + suite("p695-no-pulse") + suite("p695-far-field")
    print("Halving the time step (target: under 1 %)")
    for label, frames in frame_groups().items():
        runs = [changes(frame, record) for frame in frames for record in records]
        largest, any_story = np.array([run for run in runs if run]).T
        print(
            f"  {label}: {len(largest)} runs, {runs.count(None)} collapsed; "
            f"largest drift moves {largest.max():.2%} at most; "
            f"worst story: median {np.median(any_story):.2%}, most {any_story.max():.2%}, "
            f"over 1 % in {(any_story > 0.01).sum()}"
        )


if __name__ == "__main__":
    main()
