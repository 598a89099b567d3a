"""One palette for many pictures: a set of assets, or the frames of an animation."""

from collections.abc import Callable, Sequence

from .clear_index import Needs, choose_clear_index
from .colormap import Colormap, choose_palette
from .histogram import SharedHistogram, count_frame
from .masking import MaskedFrame
from .options import Options
from .slots import assign_slots

# Calls its argument with each file's frames, on any threads and in any order.
VisitFiles = Callable[[Callable[[Sequence[MaskedFrame]], None]], object]


def shared_colormap(visit: VisitFiles, options: Options) -> Colormap:
    """The frames of a file count together as one picture."""
    needs, histogram = Needs(), None if options.palette else SharedHistogram()

    def count(frames: Sequence[MaskedFrame]) -> None:
        for masked in frames:
            needs.add(masked)
            if histogram:
                histogram.add(count_frame(masked, options), 1 / len(frames))

    visit(count)
    counted = histogram.result() if histogram else None
    clear = choose_clear_index(options, needs, lambda look: _each_frame(visit, look), counted)
    slots = assign_slots(options, clear, needs.border)
    if counted and len(slots.free):
        return choose_palette(counted, slots, options)
    return Colormap(slots, options.space)


def shared_clear_index(visit: VisitFiles, options: Options) -> int | None:
    needs = Needs()
    _each_frame(visit, needs.add)
    return choose_clear_index(options, needs, lambda look: _each_frame(visit, look))


def _each_frame(visit: VisitFiles, look: Callable[[MaskedFrame], object]) -> None:
    def look_at_all(frames: Sequence[MaskedFrame]) -> None:
        for masked in frames:
            look(masked)

    visit(look_at_all)
