"""The simulated car park of lesson 18. To write its samples again, run this file."""

import numpy as np
from scipy.special import erfc

from durakit.catalogue import sample_file

_NOTE = "# Simulated data: no real structure."
AGE_YEARS = 30
# Surface content [kg/m³], diffusion coefficient [m²/s], cover and carbonation depth [mm], and the
# damaged proportion.
ZONES = {
    "entrance deck": (7.0, 1.2e-12, 40, 6, 0.08),
    "facade": (0.3, 5e-13, 30, 26, 0.06),
    "middle deck": (4.0, 6e-13, 48, 8, 0.0),
    "top deck": (0.8, 4e-13, 50, 7, 0.0),
}


def garage(zones=ZONES):
    """The text of each file."""
    random, depths = np.random.default_rng(18), np.arange(5, 70, 12)
    rows = {
        "cores": ["core,zone,age (years),depth (mm),chloride (kg/m3)"],
        "carbonation": ["zone,age (years),carbonation depth (mm)"],
        "covers": ["zone,cover (mm)"],
        "damage": ["zone,area surveyed (m2),delaminated area (m2),cracked area (m2)"],
    }
    for number, (zone, (surface, diffusivity, cover, front, damaged)) in enumerate(zones.items()):
        for core in range(6):
            spread_mm = 2e3 * np.sqrt(diffusivity * random.lognormal(0, 0.2) * AGE_YEARS * 3.156e7)
            exact = 0.1 + surface * random.lognormal(0, 0.15) * erfc(depths / spread_mm)
            read = np.abs(exact + (0.04 * exact + 0.01) * random.standard_normal(depths.size))
            rows["cores"] += [
                f"P{6 * number + core + 1},{zone},{AGE_YEARS},{x},{c:.2f}"
                for x, c in zip(depths, read, strict=True)
            ]
        fronts, covers = front * random.lognormal(0, 0.2, 10), cover * random.lognormal(0, 0.12, 20)
        rows["carbonation"] += [f"{zone},{AGE_YEARS},{x:.0f}" for x in fronts]
        rows["covers"] += [f"{zone},{x:.0f}" for x in covers]
        rows["damage"].append(f"{zone},400,{200 * damaged:.0f},{400 * damaged:.0f}")
    return {f"simulated_garage_{k}.csv": "\n".join([_NOTE, *v, ""]) for k, v in rows.items()}


if __name__ == "__main__":
    for name, text in garage().items():
        sample_file(name).write_text(text, encoding="utf-8")
