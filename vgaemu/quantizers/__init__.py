"""The methods that choose a palette: each is a function from a `Request` to `Clusters`."""

from ..registry import Registry

METHODS = Registry(
    "method",
    __name__,
    {
        "kmeans": "kmeans.kmeans",
        "wu": "wu.wu",
        "uniform": "uniform.uniform",
        "popularity": "popularity.popularity",
        "median-cut": "median_cut.median_cut",
        "mmcq": "mmcq.mmcq",
        "octree": "octree.octree",
        "octree-leptonica": "octree_leptonica.octree_leptonica",
        "octree-population": "octree_population.octree_population",
        "octree-magick": "octree_magick.octree_magick",
        "agglomerative": "agglomerative.agglomerative",
        "watershed": "watershed.watershed",
    },
)
