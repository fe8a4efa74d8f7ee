"""A frame as plain data that lists each section once: small to store, quick to hash and read."""

from dataclasses import fields
from typing import Any

from frames import Frame, Section, Story

_MEMBERS = ("columns", "beams")


def frame_to_data(frame: Frame) -> dict[str, Any]:
    sections: dict[Section, int] = {}
    stories = [_fields(story) for story in frame.stories]
    for story in stories:
        for key in _MEMBERS:
            story[key] = [sections.setdefault(section, len(sections)) for section in story[key]]
    return _fields(frame) | {"stories": stories, "sections": list(map(_fields, sections))}


def frame_from_data(data: dict[str, Any]) -> Frame:
    data = dict(data)
    sections = [Section(**section) for section in data.pop("sections")]
    data["stories"] = [
        Story(**story | {key: [sections[number] for number in story[key]] for key in _MEMBERS})
        for story in data["stories"]
    ]
    return Frame(**data)


def _fields(item: Frame | Story | Section) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in fields(item)}
