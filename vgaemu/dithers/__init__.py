"""The ways to give pixels their indices: each is from a `DitherInput` to height × width bytes."""

from dataclasses import dataclass

from ..registry import Algorithm, Registry


@dataclass(frozen=True, eq=False)
class Dither(Algorithm):
    can_mix: bool = True
    can_refine_palette: bool = False

    @property
    def mixes(self) -> bool:
        """Whether a pixel may take an entry other than its nearest."""
        return self.can_mix and self.settings.get("strength") != 0

    @property
    def refines_palette(self) -> bool:
        """Entries are moved for a dither at its full strength, so any setting keeps them still."""
        return self.can_refine_palette and "strength" not in self.settings


DITHERS = Registry(
    "dither",
    {
        "auto": Dither("auto.auto"),
        "none": Dither("nearest.nearest", can_mix=False),
        "floyd-steinberg": Dither("diffusion.FLOYD_STEINBERG"),
        "leptonica": Dither("diffusion.leptonica"),
        "atkinson": Dither("diffusion.ATKINSON"),
        "jarvis": Dither("diffusion.JARVIS"),
        "stucki": Dither("diffusion.STUCKI"),
        "sierra": Dither("diffusion.SIERRA"),
        "bayer": Dither("ordered.bayer"),
        "blue-noise": Dither("ordered.blue_noise"),
        "noise": Dither("ordered.noise"),
        "jitter": Dither("jitter.jitter"),
        "spatial": Dither("spatial.spatial", can_refine_palette=True),
    },
)
