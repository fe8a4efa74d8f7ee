"""Values that a frame could have, but that a slip of units explains better."""

from frames.frame import Frame

STEEL_GPA = (150, 250)
TALL_STORY_M = 8.0  # hardly a story is lower in feet, or this tall all the way up in metres


def _doubts_about(frame: Frame) -> list[str]:
    doubts = []
    if not STEEL_GPA[0] <= frame.e / 1e9 <= STEEL_GPA[1]:
        doubts.append(f"E is {frame.e / 1e9:g} GPa, but steel has 200 GPa (29,000 ksi)")
    if len(frame.stories) > 1 and min(story.height for story in frame.stories) >= TALL_STORY_M:
        doubts.append(f"every story is {TALL_STORY_M:g} m or taller, as if given in feet")
    return doubts


def doubts_about_any(frames: list[Frame]) -> list[str]:
    """A sentence for each doubt, which names the first frame that raises it."""
    names: dict[str, list[str]] = {}
    for frame in frames:
        for doubt in _doubts_about(frame):
            names.setdefault(doubt, []).append(frame.name)
    return [
        f"Check frame {first}{f' and {len(others):,} more' if others else ''}: {doubt}."
        for doubt, (first, *others) in names.items()
    ]
