"""Frames that are read and prepared once, and can then be visited any number of times."""

import bisect
import copy
import functools
import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Self, TypeVar

from .. import progress
from ..constraints import NO_CONSTRAINTS, Constraints
from ..errors import OptionError
from ..formats.lazy_frames import VideoFrame
from ..geometry import Point, screen_pixel_aspect
from ..kernels.threads import map_each
from ..picture import Frame, pixel_aspect_of, with_pixel_aspect
from ..spool import Spool
from .options import Options
from .prepare import PreparedFrame, prepare_frame
from .transparency import transparency_rules
from .unmatched_key import KeyMiss, find_key_miss, nearest_miss

T = TypeVar("T")
FrameSource = Callable[[], Sequence[Frame]]
"""Decodes one file. It is called again only if the spool had no room for its frames."""
Visit = Callable[[PreparedFrame], object]
Walk = Callable[[Visit], None]
"""Calls its argument with each frame of a set or a batch, on any threads and in any order."""

_FRAMES_AT_ONCE = 16  # enough to keep the threads busy, and few enough to hold in memory


class FrameSet:
    """The frames of some files, prepared as the options say.

    A file is decoded when it is first needed. Its prepared frames go into a `Spool`, so that a
    long animation takes little memory. The sets of a batch may share one `spool`.
    """

    def __init__(
        self,
        sources: Sequence[FrameSource],
        options: Options,
        constraints: Constraints = NO_CONSTRAINTS,
        spool: Spool[PreparedFrame] | None = None,
    ) -> None:
        self.transparency = transparency_rules(options, constraints)
        self.known_as_art: dict[int, bool | None] = {}
        """A source may note here, by its number, a verdict that holds for all of its frames."""
        self._sources, self._options = sources, options
        self._spool, self._shares_spool = spool or Spool(), spool is not None
        self._name = object()  # tells this set's frames from others in a shared spool
        self._lengths: dict[int, int] = {}
        self._unprepared: dict[int, Sequence[Frame]] = {}
        self._videos: dict[int, Sequence[Frame]] = {}  # their frames take no memory
        self._places: dict[int, range | None] = dict.fromkeys(range(len(sources)))  # None is all
        self._key_misses: dict[int, KeyMiss | None] = {}
        self._canvases: dict[tuple[int, int], Point] = {}
        self._shapes: set[tuple[Point, float]] = set()  # each size and pixel aspect as read
        self._pixel_aspect: float | None = None
        self._is_prepared = self._has_transparent_border = False

    @classmethod
    def of(
        cls, frames: Sequence[Frame], options: Options, constraints: Constraints = NO_CONSTRAINTS
    ) -> Self:
        """Return a set of frames that are decoded already."""
        return cls([lambda: frames], options, constraints)

    def __len__(self) -> int:
        self._prepare_all()
        return sum(len(self._places_in(number)) for number in self._places)

    @property
    def has_video(self) -> bool:
        """Whether the first file is a video, or another that has been read."""
        if not self._lengths:
            next(self.originals())
        return bool(self._videos)

    @property
    def is_one_file(self) -> bool:
        return len(self._sources) == 1

    def part(self, numbers: range) -> Self:
        """Return a set of some of the frames, which shares what is prepared with this one."""
        self._prepare_all()
        part, start = copy.copy(self), 0
        part._places = {}
        for number in self._places:
            places = self._places_in(number)
            first, end = (bisect.bisect_left(numbers, at) for at in (start, start + len(places)))
            if some := numbers[first:end]:
                part._places[number] = places[some[0] - start : some[-1] - start + 1 : some.step]
            start += len(places)
        return part

    def check_sizes(self) -> None:
        """Raise an error unless all the results will be of one size."""
        self._prepare_all()
        sizes = [size for _, size in sorted(self._canvases.items())]
        if odd := next((number for number, size in enumerate(sizes) if size != sizes[0]), None):
            raise OptionError(
                "the frames differ in size: frame 0 is {}x{}, and frame {} is {}x{}; "
                "give size or mode to fit them to one, such as --size 640x480".format(
                    *sizes[0], odd, *sizes[odd]
                )
            )

    def unify_pixel_aspect(self) -> bool:
        """Give frames of one size one shape, and return whether any must be prepared again.

        Among a film's frames, a black one has few colours and so looks like a mode's screen.
        """
        self._prepare_all()
        sizes, aspects = map(set, zip(*self._shapes, strict=True))
        if len(sizes) > 1 or len(aspects) == 1:
            return False
        self.discard()
        self._pixel_aspect = min(aspects - {screen_pixel_aspect(*sizes)})
        self._name, self._shapes, self._is_prepared = object(), set(), False
        return True

    @property
    def key_miss(self) -> KeyMiss | None:
        """Set if the options name a key that no frame has, among the files read so far."""
        return nearest_miss(self._key_misses.values())

    def originals(self) -> Iterator[Frame]:
        """Yield the frames as they were decoded, reading no further ahead than a few files.

        They stay in memory until they are prepared, so that no file is decoded twice.
        """
        numbers = range(len(self._sources))
        # The first file comes alone, since it is often all that the caller looks at.
        starts = [0, *numbers[1::_FRAMES_AT_ONCE], len(numbers)]
        for start, end in itertools.pairwise(starts):
            files = map_each(self._read, numbers[start:end])
            self._unprepared.update(enumerate(files, start))
            yield from itertools.chain.from_iterable(files)

    def first(self) -> PreparedFrame:
        return self._loaders(next(iter(self._places)))[0]()

    def walk(self, visit: Visit) -> None:
        """Call `visit` with each prepared frame, on any threads and in any order."""
        self.map_all(visit, "choosing colours")

    def map_all(self, function: Callable[[PreparedFrame], T], label: str) -> list[T]:
        """Return `function`'s result for each frame. `label` names the pass in a progress bar."""

        def map_file(number: int) -> list[T]:
            loaders = self._loaders(number)
            with progress.count_steps(len(loaders), "frame", label) as step_in_file:
                results = map_each(lambda load: (function(load()), step_in_file())[0], loaders)
            self._unprepared.pop(number, None)
            step()
            return results

        with progress.count_steps(len(self._places), "frame", label) as step:
            files = map_each(map_file, list(self._places))
        self._is_prepared = True
        return list(itertools.chain.from_iterable(files))

    def map_in_order(
        self, function: Callable[[PreparedFrame, int], T]
    ) -> Iterator[tuple[PreparedFrame, T]]:
        """Yield each frame with `function(frame, number)`, which runs a few frames ahead."""

        def apply(numbered: tuple[int, Callable[[], PreparedFrame]]) -> tuple[PreparedFrame, T]:
            frame = numbered[1]()
            if self._has_transparent_border and not frame.transparent_border:
                # A sprite's border must not turn black in a frame that has no transparent pixel.
                frame = replace(frame, transparent_border=True)
            return frame, function(frame, numbered[0])

        with progress.count_steps(len(self), "frame", "converting") as step:
            files = map(self._loaders, self._places)
            loaders = enumerate(itertools.chain.from_iterable(files))
            while some := list(itertools.islice(loaders, _FRAMES_AT_ONCE)):
                for result in map_each(apply, some):
                    yield result
                    step()

    def discard(self) -> None:
        """Free the memory that the frames take."""
        self._unprepared.clear()
        for number, length in self._lengths.items():
            for place in range(length):
                self._spool.discard((self._name, number, place))

    def _prepare_all(self) -> None:
        if not self._is_prepared:
            self.map_all(lambda frame: None, "reading")

    def _places_in(self, number: int) -> range:
        return self._places[number] or range(self._lengths[number])

    def _read(self, number: int) -> Sequence[Frame]:
        frames = self._unprepared.get(number) or self._videos.get(number) or self._sources[number]()
        if number not in self._lengths:
            if any(isinstance(frame, VideoFrame) for frame in frames):
                self._videos[number] = frames
            self._key_misses[number] = find_key_miss(frames, self.transparency)
            self._lengths[number] = len(frames)
        return frames

    def _loaders(self, number: int) -> list[Callable[[], PreparedFrame]]:
        """Return a function for each frame of a file. Together they decode it once at most."""
        lock = threading.Lock()
        decoded = [] if number in self._lengths else list(self._read(number))

        def load(place: int) -> PreparedFrame:
            if spooled := self._spool.get((self._name, number, place)):
                return spooled
            with lock:
                if not decoded:
                    decoded.extend(self._read(number))
            return self._prepare(decoded[place], number, place)

        return [functools.partial(load, place) for place in self._places_in(number)]

    def _prepare(self, frame: Frame, number: int, place: int) -> PreparedFrame:
        frame = with_pixel_aspect(frame, self._pixel_aspect or pixel_aspect_of(frame))
        self._shapes.add((frame.size, pixel_aspect_of(frame)))
        length, is_art = self._lengths[number], self.known_as_art.get(number)
        prepared = prepare_frame(frame, self._options, self.transparency, length, is_art)
        self._canvases[number, place] = prepared.canvas
        if prepared.transparent_border:  # never unset, so threads need no lock
            self._has_transparent_border = True
        if isinstance(frame, VideoFrame) and frame.size == prepared.frame.size and length > 1:
            return prepared  # it is in the video's own spool, and quick to prepare again
        # A lone frame stays in memory however large it is, since it is needed there anyway.
        is_alone = len(self._sources) == length == 1 and not self._shares_spool
        self._spool.put((self._name, number, place), prepared, 0 if is_alone else prepared.nbytes)
        return prepared
