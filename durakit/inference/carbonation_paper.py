"""What the carbonation paper prints, to stand beside our results.

It is a French study of 470 depths that CERIB measured on precast concrete (Hyvert et al. 2006).
We have not identified its authors or its title.
"""

from durakit.probability.distributions import beta, lognormal, normal

AGE_YEARS = 7.0
OBSERVED_MM = lognormal(2.09, 0.54)
CO2_KG_M3 = 6.1e-4
WEATHER_EXPONENT = 0.1

# Table 1 and section 2.2: the mix, and what the paper estimates from it.
CEMENT_KG_M3 = 365.0
WATER_KG_M3 = 165.0
PASTE_POROSITY = 0.427
BINDING_KG_M3 = 65.2

# Table 2, with the mean of a that Table 3 starts from. We truncate the normal distributions at 0.
PRIORS = {
    "diffusivity_m2s": lognormal(1.68e-8, cov=0.6),
    "binding_kg_m3": normal(62.5, cov=0.16, low=0),
    "environment": beta(0.66, cov=0.55, low=0.1, high=1.1),
    "curing": normal(3.0, cov=0.3, low=0),
}

# Table 3: mean and standard deviation after 0, 1, 2 and 3 passes.
PASSES = {
    "diffusivity_m2s": ((1.68e-8, 1e-8), (1.2e-8, 6.71e-9), (1.18e-8, 5.93e-9), (1.19e-8, 5.42e-9)),
    "binding_kg_m3": ((62.5, 9.8), (64.0, 9.6), (64.0, 9.4), (63.9, 9.3)),
    "environment": ((0.66, 0.36), (0.275, 0.25), (0.203, 0.16), (0.18, 0.11)),
    "curing": ((3.0, 0.89), (2.68, 0.92), (2.71, 0.87), (2.75, 0.84)),
    "depth_mm": ((4.73, 2.41), (2.5, 1.35), (2.17, 1.03), (2.11, 0.83)),
}
# Table 3: variance reduction in %. We read its three values as those after 0, 1 and 2 passes.
VARIANCE_REDUCTIONS = {
    "diffusivity_m2s": (27.1, 21.7, 25.3),
    "binding_kg_m3": (2.3, 2.1, 2.8),
    "environment": (47.3, 50.9, 43.3),
    "curing": (8.8, 15.3, 17.9),
}
POSTERIORS = {
    "diffusivity_m2s": lognormal(*PASSES["diffusivity_m2s"][3]),
    "binding_kg_m3": normal(*PASSES["binding_kg_m3"][3], low=0),
    "environment": beta(*PASSES["environment"][3], low=0.1, high=1.1),
    "curing": normal(*PASSES["curing"][3], low=0),
}

# Table 4, by (cover in mm, its CoV): fractiles of life in years, before and after updating.
FRACTILES = (0.05, 0.10, 0.15, 0.85, 0.90, 0.95)
PRIOR_LIVES_YEARS = {
    (15, 0.0): (9, 14, 17, 280, 388, 558),
    (15, 0.1): (9, 13, 17, 297, 450, 773),
    (15, 0.3): (6, 9, 12, 307, 467, 888),
    (25, 0.0): (34, 49, 61, 1006, 1393, 2003),
    (25, 0.1): (36, 47, 62, 976, 1520, 2680),
    (25, 0.3): (20, 34, 44, 1021, 1637, 3088),
}
POSTERIOR_LIVES_YEARS = {
    (15, 0.0): (91, 138, 192, 1189, 1475, 2088),
    (15, 0.1): (92, 124, 162, 1235, 1516, 2116),
    (15, 0.3): (55, 82, 112, 1431, 1915, 3139),
    (25, 0.0): (327, 494, 688, 4262, 5289, 7488),
    (25, 0.1): (319, 446, 582, 4377, 5434, 8028),
    (25, 0.3): (240, 356, 475, 5270, 6533, 10324),
}

# Table 5, by (cover in mm, its CoV): FORM importances in % of the four inputs, then the cover.
IMPORTANCES = {
    (15, 0.0): (46.5, 7.8, 34.6, 11.0, 0.0),
    (15, 0.1): (40.3, 6.4, 34.6, 10.1, 8.5),
    (15, 0.3): (20.4, 2.7, 33.2, 6.5, 35.7),
    (25, 0.0): (57.1, 12.1, 24.2, 10.3, 0.0),
    (25, 0.1): (46.2, 9.2, 24.9, 9.6, 17.8),
    (25, 0.3): (22.7, 3.3, 25.9, 6.3, 41.8),
}
