"""The same method as a batch script: aggregation, two forests, stocks and fluxes. It has no uncertainty, validation or trends.

It reads and writes raw arrays, which is the least that a script could spend on formats.
Prints its seconds, its peak memory in GB, and the last year's total carbon and emission.
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestRegressor

STATIC = [f"s{layer}" for layer in range(28)]
ANNUAL = [f"a{layer}" for layer in range(12)]
KEY = ["year", "cell"]
Floats = NDArray[np.float64]


def index_on_grid(table: pd.DataFrame, per_degree: int) -> pd.Series:
    row = np.floor((table.lat.astype(float) + 90) * per_degree).astype(np.int64)
    column = np.floor((table.lon.astype(float) + 180) * per_degree).astype(np.int64)
    return row * 360 * per_degree + column


def load(path: Path, columns: list[str]) -> pd.DataFrame:
    names = ["lat", "lon", *columns]
    table = pd.DataFrame(np.fromfile(path, dtype=np.float32).reshape(-1, len(names)), columns=names)
    table["cell"] = index_on_grid(table, 10)
    return table


def area_ha(lat: Floats, degrees: float) -> Floats:
    """On the WGS84 ellipsoid, from its radii of curvature at the centre."""
    squared = 0.00669438
    bulge = 1 - squared * np.sin(np.radians(lat)) ** 2
    return np.asarray(6378137.0**2 * (1 - squared) / bulge**2 * np.cos(np.radians(lat)) * np.radians(degrees) ** 2 / 1e4)


def samples(folder: Path) -> pd.Series:
    """Plots and footprints by inverse variance. A lone plot varies as much as one footprint."""
    plots, shots = (
        load(folder / name, ["year", "agb"]).groupby(KEY).agb.agg(["mean", "var", "count"]) for name in ("plots", "footprints")
    )
    both = plots.join(shots[shots["count"] >= 25], how="outer", rsuffix="_shots")
    plot_weight = (both["count"] / both["var"].fillna(both.var_shots).fillna(1).clip(lower=1e-6)).fillna(0)
    shot_weight = (both.count_shots / both.var_shots).fillna(0)
    return ((plot_weight * both["mean"].fillna(0) + shot_weight * both.mean_shots.fillna(0)) / (plot_weight + shot_weight)).rename("agb")


def disturbance(folder: Path) -> pd.DataFrame:
    """Within a subcell, clearing comes before fire."""
    points = pd.concat([load(folder / "forest-loss", ["year", "cleared"]), load(folder / "burned-area", ["year", "burned"])])
    points["subcell"] = index_on_grid(points, 240)
    subcells = points.groupby([*KEY, "subcell"]).agg(cleared=("cleared", "sum"), burned=("burned", "sum"), lat=("lat", "first"))
    room = area_ha(subcells.lat.to_numpy(float), 1 / 240)
    subcells["cleared"] = np.minimum(subcells.cleared, room)
    subcells["burned"] = (np.minimum(subcells.burned, room) - subcells.cleared).clip(lower=0)
    return subcells.groupby(KEY)[["cleared", "burned"]].sum()


def main() -> None:
    folder, threads = Path(sys.argv[1]), int(sys.argv[2])
    start = time.perf_counter()
    static = load(folder / "static", STATIC).set_index("cell")
    annual = load(folder / "annual", ["year", *ANNUAL])
    training = annual.join(samples(folder), on=KEY, how="inner").join(static[STATIC], on="cell")
    features, labels = training[STATIC + ANNUAL].to_numpy(), training.agb.to_numpy()
    settings = {"max_features": 13, "min_samples_split": 6, "n_jobs": threads, "random_state": 1}
    first = RandomForestRegressor(100, oob_score=True, **settings).fit(features, labels)
    second = RandomForestRegressor(100, **settings).fit(features, 2 * first.oob_prediction_ - labels)

    disturbed = disturbance(folder)
    area = area_ha(static.lat.to_numpy(float), 0.1)
    density = emission = np.full(len(static), np.nan)
    for year, layers in annual.groupby("year"):
        # Trees read a row at a time, and are about a fifth faster if it lies together.
        features = np.ascontiguousarray(static[STATIC].join(layers.set_index("cell")[ANNUAL]))
        agb = np.maximum(0, 2 * first.predict(features) - second.predict(features))
        bgb = 0.489 * agb**0.89
        lost = disturbed.loc[year].reindex(static.index, fill_value=0)
        previous, density = density, 0.49 * (agb + bgb)
        clearing, fire = lost.cleared.to_numpy() * previous, 0.3 * lost.burned.to_numpy() * previous
        emission, net = clearing + fire, (previous - density) * area
        np.savez(folder / f"peer-{year:.0f}", agb, bgb, density, density * area, clearing, fire, emission, net, net - emission)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(time.perf_counter() - start, peak_gb, (density * area).sum(), emission.sum())


if __name__ == "__main__":
    main()
