"""The simulated deck of lesson 17. To write its samples again, run this file."""

import numpy as np

from durakit.catalogue import sample_file

_NOTE = "# Simulated data: no real structure."


def _field(random, x, y, length_m):
    """Standard normal values whose correlation falls exponentially with distance."""
    correlation = np.exp(-np.hypot(x[:, None] - x, y[:, None] - y) / length_m)
    return np.linalg.cholesky(correlation) @ random.standard_normal(x.size)


def _grid(step_m, start_m):
    x, y = np.meshgrid(np.arange(start_m, 30, step_m), np.arange(start_m, 12, step_m))
    return x.T.ravel(), y.T.ravel()


def _wetness(x, y):
    """Cars bring chloride in at one end, and it drains to a gully halfway along one edge."""
    entrance = np.hypot((x - 2) / 7.5, (y - 6) / 4.6)
    gully = np.hypot((x - 15) / 1.9, y / 2.1)
    return 1 - np.minimum(entrance, gully)


def _table(note, headers, x, y, *columns):
    zones = np.where(x < 10, "entrance", np.where(x < 20, "middle", "far end"))
    rows = (",".join(map(str, row)) for row in zip(zones, x, y, *columns, strict=True))
    return "\n".join([f"{_NOTE} {note}", f"zone,x (m),y (m),{headers}", *rows, ""])


def deck():
    """The text of each file, and the proportion of the potentials that are truly active."""
    random = np.random.default_rng(17)
    x, y = _grid(1, 0.5)
    active = _wetness(x, y) + 0.1 * _field(random, x, y, 2) > 0
    noise = 0.3 * _field(random, x, y, 1) + 0.95 * random.standard_normal(x.size)
    potentials = np.where(active, -420 + 65 * noise, -125 + 40 * noise).round().astype(int)
    note = "Active steel reads -420 mV with a standard deviation of 65; passive -125 and 40"
    files = {"potentials": _table(note, "potential (mV CSE)", x, y, potentials)}

    x, y = _grid(2, 1)
    wetness = np.where(x < 10, _wetness(x, y), 0)
    delaminated, cracked = (np.where(wetness > least, "yes", "no") for least in (0.7, 0.45))
    loss = np.where(np.arange(x.size) == wetness.argmax(), "8", "")
    note = "Squares of 2 m; the wettest are damaged, and one bar was exposed"
    headers = "delaminated,cracked,section loss (%)"
    files["damage"] = _table(note, headers, x, y, delaminated, cracked, loss)

    noise = 0.7 * _field(random, x, y, 4) + 0.7 * random.standard_normal(x.size)
    covers = (40 * np.exp(0.16 * noise)).round().astype(int)
    note = "Lognormal cover with median 40 mm and a log standard deviation of 0.16"
    files["covers"] = _table(note, "cover (mm)", x, y, covers)
    return {f"simulated_deck_{name}.csv": text for name, text in files.items()}, active.mean()


if __name__ == "__main__":
    for name, text in deck()[0].items():
        sample_file("roster.csv").with_name(name).write_text(text, "utf-8")
