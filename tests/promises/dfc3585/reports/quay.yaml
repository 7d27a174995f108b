# A quay, from simulated cores
title: Quay 7
data_file: simulated_cores.csv
cover_mean_mm: 55
cover_sd_mm: 9
ageing_exponent: 0.2
threshold_mean_kg_m3: 1.8
exposure: tidal
skip_mm: auto
intervals_years: [2, 5, 10]
today_age_years: null
draws: 100
samples: 1024
