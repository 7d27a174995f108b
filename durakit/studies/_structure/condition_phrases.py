"""The actions and warnings of a condition survey, which lessons 13 and 17 both print.

They quote no number of a zone, so that zones with the same finding can share a sentence.
"""

from durakit._translation import later

PHOTOS_ALONE = later(
    "Photographs were given without any readings. Give a file of the structure's readings as well, "
    "or remove the photographs to see the simulated example."
)

# The most urgent first.
ACTIONS = {
    "make_safe": later(
        "Make the loose concrete safe first: remove it, or keep people and traffic away from where "
        "it could fall."
    ),
    "structural_check": later(
        "Have a structural engineer check the load-bearing capacity, since the bars have lost "
        "section."
    ),
    "repair_damage": later("Repair the damaged concrete, and treat the cause of the damage."),
    "repair_locally": later(
        "Repair the damaged concrete locally, and inspect the concrete around it."
    ),
    "confirm_active": later(
        "Expose the bars at a few of the most negative potentials to confirm the corrosion, and "
        "repair the areas where it is found."
    ),
}

WARNINGS = {
    "damage_without_activity": later(
        "Damage was seen, but the potentials show little or no active corrosion. Dry, carbonated "
        "or delaminated concrete can hide corrosion from a half-cell, and cracks can have other "
        "causes. Exposing a bar in the damaged concrete would settle it."
    ),
    "activity_without_damage": later(
        "The potentials indicate active corrosion, but no damage was recorded. Corrosion starts "
        "years before it cracks the cover, and wet concrete also lowers the potential. Exposing a "
        "bar at the most negative reading would settle it."
    ),
    "saturated_concrete": later(
        "Potentials below {saturated}\xa0mV were read, and are counted as active. Saturated "
        "concrete without oxygen reads so low with little or no corrosion, as does galvanised or "
        "cathodically protected steel. Exposing a bar there would settle it."
    ),
    "uncertain_potentials": later(
        "At least a tenth of the potentials lie in the uncertain range of ASTM C876, from {active} "
        "to {passive}\xa0mV. They are not counted as active, but the upper end of the interval "
        "includes them. Exposing a bar at the most negative of them would settle it."
    ),
    "uncertain_population": later(
        "A distinct group of potentials lies well below the rest, but is not negative enough to be "
        "called active. It may be corroding steel in dry or carbonated concrete, or only wetter "
        "concrete. Exposing a bar there would settle it."
    ),
    "few_potentials": later(
        "There are fewer than ten half-cell potentials, so corroding areas may have been missed. A "
        "grid of readings would show their extent."
    ),
    "correlated_potentials": later(
        "Neighbouring potentials are alike, so the readings are worth fewer than ten independent "
        "ones. They tell little about concrete outside the surveyed area."
    ),
    "unknown_extent": later(
        "The damage survey lists defects, but not the sound concrete, so the damaged proportion is "
        "unknown. The damage is taken to be more than local. Give the area surveyed and the area "
        "damaged to measure it."
    ),
    "partial_survey": later(
        "The condition survey does not cover every zone. Its overall proportions are those of the "
        "zones that it covers, and their intervals allow for any condition in the others."
    ),
}
