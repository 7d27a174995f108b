"""Columns of numbers that stand beside the readings in real files, and must not be taken for them.

The headers are invented, and were written without sight of the readers' lists of words.
"""

# Headers of the readings that name their quantity.
PLAIN = {
    "cover": [
        "Cover ({})",
        "Measured cover ({})",
        "Enrobage mesuré ({})",
        "Betondeckung ({})",
        "Recubrimiento ({})",
    ],
    "carbonation": [
        "Carbonation depth ({})",
        "Depth ({})",
        "Profondeur de carbonatation ({})",
        "Profondeur ({})",
        "Karbonatisierungstiefe ({})",
        "Profundidad de carbonatación ({})",
    ],
    "chloride": [
        "Chloride (kg/m3)",
        "Measured chloride (kg/m3)",
        "Chlorures (kg/m3)",
        "Chloridgehalt (kg/m3)",
    ],
}

# Headers of the readings that leave it to a neighbour to name the quantity.
VAGUE = {
    "cover": ["Measured ({})", "As found ({})", "Depth to bar ({})", "Relevé ({})", "Istwert ({})"],
    "carbonation": ["Phenolphthalein ({})", "Measured ({})"],
    "chloride": ["Result (kg/m3)", "Titration (kg/m3)", "Teneur (kg/m3)"],
}

# What was asked for, and is much the same in every row.
SPECIFIED = {
    "cover": [
        "Cover as per drawing ({})",
        "Cover on plans ({})",
        "Contract cover ({})",
        "Cover to Eurocode 2 ({})",
        "Intended cover ({})",
        "Spacer cover ({})",
        "Cover tolerance ({})",
        "Enrobage théorique ({})",
        "Enrobage prévu au marché ({})",
        "Enrobage selon plan ({})",
        "Betondeckung laut Plan ({})",
        "Soll-Betondeckung ({})",
        "Recubrimiento de proyecto ({})",
        "Cobrimento especificado ({})",
    ],
    "carbonation": [
        "Allowable carbonation ({})",
        "Carbonation limit ({})",
        "Carbonation trigger level ({})",
        "Drilled depth ({})",
        "Carbonatation admissible ({})",
        "Profondeur du perçage ({})",
        "Zulässige Karbonatisierung ({})",
    ],
    "chloride": [
        "Chloride limit (kg/m3)",
        "Chloride action level (kg/m3)",
        "Chloride in the mix (kg/m3)",
        "Chloride blank (kg/m3)",
        "Chlorures admissibles (kg/m3)",
        "Seuil de chlorures (kg/m3)",
        "Chlorid Grenzwert (kg/m3)",
    ],
}

# What was worked out from the readings, and varies as they do.
DERIVED = {
    "cover": [
        "Cover shortfall ({})",
        "Cover deficit ({})",
        "Cover after repair ({})",
        "Cover to be added ({})",
        "Kriged cover ({})",
        "Cover vs drawing ({})",
        "Déficit d'enrobage ({})",
        "Écart d'enrobage ({})",
        "Abweichung Betondeckung ({})",
    ],
    "carbonation": [
        "Carbonation margin ({})",
        "Predicted carbonation ({})",
        "Carbonation in 2075 ({})",
        "Carbonation by model ({})",
        "Distance from carbonation to steel ({})",
        "Uncarbonated ({})",
        "Carbonatation extrapolée ({})",
        "Réserve avant carbonatation ({})",
        "Karbonatisierung Prognose ({})",
        "Carbonatación estimada ({})",
    ],
    "chloride": [
        "Fitted chloride (kg/m3)",
        "Chloride by Fick (kg/m3)",
        "Chloride erf curve (kg/m3)",
        "Chloride forecast (kg/m3)",
        "Chloride residual (kg/m3)",
        "Chloride uncertainty (kg/m3)",
        "Chlorures calculés (kg/m3)",
        "Chlorures lissés (kg/m3)",
        "Chlorid berechnet (kg/m3)",
        "Cloruros ajustados (kg/m3)",
    ],
}

LABORATORY_NUMBERS = [
    "Lab no.",
    "Sample ID",
    "LIMS ref",
    "Bag",
    "Certificate",
    "N° labo",
    "N° d'échantillon",
    "Labornummer",
    "Muestra",
]
DATES = ["Date", "Tested on", "Date de l'essai", "Prüfdatum", "Fecha"]
YEARS = ["Year", "Survey year", "Année", "Baujahr"]
CLOCK_TIMES = ["Time", "Logged at", "Heure", "Temps", "Uhrzeit", "Hora"]


KINDS = ["specified", "derived"] * 2 + ["number", "date", "year", "clock"]


def choose(rng, quantity, unit):
    """The kinds of one to three decoys, and a header for the readings beside them."""
    kinds = list(dict.fromkeys(rng.choices(KINDS, k=rng.randint(1, 3))))
    vague = {"specified", "derived"} & set(kinds) and rng.random() < 0.4
    return kinds, rng.choice((VAGUE if vague else PLAIN)[quantity]).format(unit)


def column(rng, kind, quantity, unit, scale, rows):
    """A decoy's header and cells. `scale` is the size of a large reading in the file's unit."""
    if kind == "specified":
        value = round(scale * rng.choice([0.5, 0.75]), 2)
        return rng.choice(SPECIFIED[quantity]).format(unit), [value] * rows
    if kind == "derived":
        values = [round(scale * rng.uniform(0.05, 1), 2) for _ in range(rows)]
        return rng.choice(DERIVED[quantity]).format(unit), values
    if kind == "number":
        first = rng.choice([1, 101, 24001])
        return rng.choice(LABORATORY_NUMBERS), list(range(first, first + rows))
    if kind == "date":
        form = rng.choice(["2024-05-{:02}", "{:02}/05/2024", "{:02}.05.2024"])
        return rng.choice(DATES), [form.format(13 + row // 6) for row in range(rows)]
    if kind == "year":
        return rng.choice(YEARS), [rng.choice([1987, 2024])] * rows
    form = rng.choice(["{}:{:02}", "{:02}:{:02}:00", "{}h{:02}"])
    return rng.choice(CLOCK_TIMES), [form.format(9 + row // 6, row % 6 * 10) for row in range(rows)]
