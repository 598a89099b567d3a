"""The ways to give pixels their indices: each takes a `Job` and gives height × width bytes."""

from ..registry import Registry

DITHERS = Registry(
    "dither",
    __name__,
    {
        "auto": "auto.auto",
        "none": "nearest.nearest",
        "floyd-steinberg": "diffusion.FLOYD_STEINBERG",
        "leptonica": "diffusion.leptonica",
        "atkinson": "diffusion.ATKINSON",
        "jarvis": "diffusion.JARVIS",
        "stucki": "diffusion.STUCKI",
        "sierra": "diffusion.SIERRA",
        "bayer": "ordered.bayer",
        "blue-noise": "ordered.blue_noise",
        "noise": "ordered.noise",
        "jitter": "jitter.jitter",
        "spatial": "spatial.spatial",
    },
)
