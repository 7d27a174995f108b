"""What engineers call the inputs of a design option, as keys or as headers, and their choices."""

import re
from typing import NamedTuple

from durakit._translation import later
from durakit.units import fold


class Field(NamedTuple):
    """An input: its name in `columns`, its spellings, its unit, and the units that it may name."""

    label: str
    words: str
    unit: str = ""
    allowed: str = ""


_CONCRETE = r"(concrete|mix|beton|hormigon|betao|concreto)?"
_BARS = r"steel|bars?|rebars?|reinforcement|acier|armatures?|stahl|bewehrung|acero|aco|armadura"
_STEEL = rf"(reinforcing |stainless |epoxy |black )?({_BARS})|stainless|inox"
_INHIBITOR = r"(corrosion )?(inhibitor|inhibiteur|inhibidor|inibidor)( corrosion)?"
_NITRITE = r"(calcium )?nitrite( calcium)?|cni|calciumnitrit|nitrito( calcio)?"
_MEMBRANE = r"membrane?|membrana|etancheite"
_SEALER = r"sealer|sealant|silane|hydrofuge|scellant|impregnation|hydrophobierung|sellador|selante"
_BARRIER = r"(surface )?(barrier|barriere|barrera|barreira)|surface treatment|(surface )?protection"
_ANY_BARRIER = rf"({_BARRIER}|{_MEMBRANE}|{_SEALER})"
_OF_BINDER = r"( (binder|cm|cementitious|liant|replacement))*"
_LENGTH = "mm cm m in"  # not translated
_MASS = "kg m3 pcy"  # not translated
_FLY_ASH = (
    r"((class [fc] )?fly ?ash( class [fc])?|p?fa|cendres?( volantes?)?|cv|flugasche"
    r"|c[ei]n(i?za)s? volantes?)"
)
_SLAG = r"((blast furnace )?slag( cement)?|ggbf?s|sg|laitier( haut fourneau)?|huttensand|escoria)"
_SILICA_FUME = (
    r"(silica ?fume|micro ?silica|c?sf|fumees? silice|fs|(mikro)?silika(staub)?|humo silice"
    r"|silica (ativa|fumo))"
)

# A key with "_cost_" or "_co2_" is recognised only beside a word for a price or for CO₂.
FIELDS = {
    "name": Field(
        "name",
        r"((design|option|mix|alternative) )?(name|label|id|no)|(design )?options?|design"
        r"|alternative|alternativa|mix|mixture|variante?|case|scenario|solution|designation"
        r"|name option|nom( option)?|formul(e|ation)|bezeichnung|mischung|nombre|opcion|nome|opcao",
    ),
    "water_cement": Field(
        later("water cement"),
        r"w ?(c|cm|b|z)( wert| eq)?|wcr|(e|eau|eeff) ?(c|l|ciment|liant|leq)|a c"
        r"|water (cement|binder|cementitious( materials?)?)|wasser ?zement ?wert"
        r"|agua (cemento|cimento)",
        "",
        "% cm m",
    ),
    "cover_mm": Field(
        "cover",
        r"((concrete|clear|nominal|mean) )*cover( depth)?|c ?nom|enrobage( nominal)?"
        r"|beton(uber)?deckung|recubrimiento|re?cobrimento|cobrimento",
        "mm",
        _LENGTH,
    ),
    "fly_ash_percent": Field(
        later("fly ash"),
        _FLY_ASH + _OF_BINDER,
        later("% of the binder"),
        "% cm",
    ),
    "slag_percent": Field(
        "slag",
        _SLAG + _OF_BINDER,
        later("% of the binder"),
        "% cm",
    ),
    "silica_fume_percent": Field(
        later("silica fume"),
        _SILICA_FUME + _OF_BINDER,
        later("% of the binder"),
        "% cm",
    ),
    "steel": Field("steel", _BARS),
    "stainless": Field("stainless", rf"(stainless|inox)( ({_BARS}))?"),
    "epoxy": Field("epoxy", rf"epoxy( coated)?( ({_BARS}))?|coated ({_BARS})"),
    "inhibitor": Field("inhibitor", _INHIBITOR),
    "inhibitor_l_m3": Field(
        later("inhibitor dose"), rf"({_INHIBITOR} )?dose|dose {_INHIBITOR}", "L/m³", "l m3"
    ),
    "calcium_nitrite_l_m3": Field(
        later("calcium nitrite"), rf"({_NITRITE})( dose)?", "L/m³", "l m3"
    ),
    "barrier": Field("barrier", _BARRIER),
    "membrane": Field("membrane", _MEMBRANE),
    "sealer": Field("sealer", _SEALER),
    "barrier_years": Field(
        later("barrier life"), rf"{_ANY_BARRIER} life|duree( vie)? {_ANY_BARRIER}", "years", "years"
    ),
    "reapply": Field(
        "reapply",
        rf"({_ANY_BARRIER} )?(re ?appl(y|ied|ication)|renew(ed)?|renouvelee?)( {_ANY_BARRIER})?",
    ),
    "threshold_percent_concrete": Field(
        "threshold",
        r"(chloride )?(threshold|seuil|ct)( concrete| beton)?",
        later("% of concrete"),
        "%",
    ),
    "propagation_years": Field("propagation", r"propagation( period| time)?", "years", "years"),
    "shape": Field("shape", r"shape|geometry|forme?|geometrie|forma"),
    "size_mm": Field(
        "size",
        r"((slab|member|column) )?(size|thickness|width)|(column )?diameter|epaisseur|largeur"
        r"|dicke|espesor|espessura",
        "mm",
        _LENGTH,
    ),
    "binder_kg_m3": Field(
        "binder",
        r"(total )?(binder|cementitious)|liant( total)?|bindemittel|ligante",
        "kg/m³",
        _MASS,
    ),
    "cement_kg_m3": Field(
        "cement",
        r"(portland )?(cement|ciment|zement|cemento|cimento)( portland)?|o?pc|cem i",
        "kg/m³",
        _MASS,
    ),
    "fly_ash_kg_m3": Field(later("fly ash mass"), _FLY_ASH, "kg/m³", _MASS),
    "slag_kg_m3": Field(later("slag mass"), _SLAG, "kg/m³", _MASS),
    "silica_fume_kg_m3": Field(later("silica fume mass"), _SILICA_FUME, "kg/m³", _MASS),
    "water_kg_m3": Field(
        later("water"),
        r"((free|effective|mixing) )?water|eau( (efficace|gachage))?|wasser|agua",
        "kg/m³",
        f"{_MASS} l",
    ),
    "aggregate_kg_m3": Field(
        "aggregate", r"aggregates?|granulats?|aridos|agregados?", "kg/m³", _MASS
    ),
    "concrete_cost_m3": Field(later("concrete price"), _CONCRETE, later("per m³"), "m3"),
    "steel_cost_kg": Field(later("steel price"), _STEEL, later("per kg"), "kg"),
    "inhibitor_cost_l": Field(
        later("inhibitor price"), f"{_INHIBITOR}|{_NITRITE}", later("per L"), "l"
    ),
    "barrier_cost_m2": Field(later("barrier price"), _ANY_BARRIER, later("per m²"), "m2"),
    "concrete_co2_kg_m3": Field(later("concrete co2"), _CONCRETE, "kg/m³", "kg m3"),
    "steel_co2_kg_kg": Field(later("steel co2"), _STEEL, "kg/kg", "kg"),
    "barrier_co2_kg_m2": Field(later("barrier co2"), _ANY_BARRIER, "kg/m²", "kg m2"),
}

_NO = r"no|n|non|nein|nao|false|faux|falsch|falso|0|none|nil|aucune?|sans|keine?|ninguno|sin|sem"
_YES_OR_NO: dict[str | bool, str] = {
    True: r"yes|y|oui|o|ja|si|sim|true|vrai|wahr|verdadero|1|x",
    False: _NO + "|once",
}
CHOICES: dict[str, dict[str | bool, str]] = {
    "steel": {
        "black": r"black|carbon|plain|ordinary|normal|mild|uncoated|noir|ordinaire|carbone"
        r"|b500[abc]?|betonstahl|schwarz|negro|carbono",
        "epoxy": r"epoxy( coated)?|coated|ecr|(revetue?s? )?epox(y|ydes?|i|id)",
        "stainless": r"(316l? )?(stainless|ss)( ?316l?)?|316l?|inox(ydable|idable|idavel)?( 316l?)?"
        r"|edelstahl|nichtrostend",
    },
    "inhibitor": {
        "none": _NO,
        later("calcium nitrite"): _NITRITE,
        later(
            "amines and esters"
        ): r"amines?( (and|et))?( esters?)?|esters?( amines?)?|organic|a e",
    },
    "barrier": {"none": _NO, "membrane": _MEMBRANE, "sealer": _SEALER},
    "shape": {
        "slab": r"slab|wall|deck|face|dalle|voile|mur|platte|wand|losa|laje",
        "square": r"(square|corner)( column| beam| bar)?|beam|(poteau )?carre|angle|poutre|ecke",
        "circle": r"(circle|circular|round)( column| pile)?|(poteau )?(circulaire|rond)"
        r"|cercle|rund",
    },
    **dict.fromkeys(("reapply", "stainless", "epoxy", "membrane", "sealer"), _YES_OR_NO),
}

CURRENCY = r"[$€£¥₹]|\b(eur|euros?|usd|gbp|chf|cad|aud|dollars?)\b"
_PRICE = (
    r"\b(unit )?(costs?|prices?|prix|couts?)\b|(preis|kosten)\b"
    r"|\b(precio|cost[eo]|custo|preco)\b"
)
_CO2 = r"\b(embodied )?(co2 ?(e|eq)?|carbone?(?! steel)|gwp)\b( factor)?"
_UNITS = {
    "%": r"%|percent(age)?|pct",
    "m3": "m3",
    "m2": "m2",
    "mm": "mm",
    "cm": "cm",
    "m": "m",
    "in": r"inch(es)?|pouces?",
    "kg": "kg",
    "l": r"l|lit(re|er)s?",
    "years": r"years?|yrs?|ans|annees|jahre|anos",
    "pcy": "pcy",
    "other": r"lbs?|yd3?|cy|ft[23]?|t|tonnes?|tons?|gal|ml|g|oz|ppm|months?|mois|days?|jours"
    r"|vol(ume|umique)?",
}
# What brackets may hold in place of a unit.
_QUALIFIER = re.compile(
    r"(nom|min|mean|design|clear|target|specified|actual|total|free|eff|moyen|optional|replace"
    r"|class|binder|liant|concrete|beton|cem|grade)\w*|[a-z]|[iv]+|\d+[nr]?"
)
_FILLER = re.compile(
    r"of|by|to|in|en|per|par|de?|du|des|la?|the|type|ratio|rapport|relacion|relacao|content|teneur"
    r"|dosage|mass|wt"
)


def key_of(header: str) -> str | None:
    """The key of `FIELDS` that a header or a typed key stands for.

    >>> key_of("Cendres volantes (%)"), key_of("Steel (€/kg)"), key_of("w/cm")
    ('fly_ash_percent', 'steel_cost_kg', 'water_cement')
    """
    if header in FIELDS:
        return header
    text = _spaced(header)
    kind = "_co2_" if re.search(_CO2, text) else ""
    kind = kind or ("_cost_" if re.search(f"{_PRICE}|{CURRENCY}", text) else "")
    text = re.sub(rf"[(\[][^)\]]*[)\]]?|{_PRICE}|{_CO2}|{CURRENCY}", " ", text)
    words = re.findall(r"[^\W_]+", text)
    if re.fullmatch(
        FIELDS["water_cement"].words,
        " ".join(w for w in words if w == "l" or not _FILLER.fullmatch(w)),
    ):
        return "water_cement"  # whose "cm" and "l" are no units
    name = " ".join(word for word in words if not _FILLER.fullmatch(word) and not _unit(word))
    for key, field in FIELDS.items():
        own = next((mark for mark in ("_co2_", "_cost_") if mark in key), "")
        if own == kind and re.fullmatch(field.words, name):
            units = units_in(header)
            if key == "inhibitor" and (units or "dosage" in words):
                return "inhibitor_l_m3"
            if key in ("barrier", "membrane", "sealer") and units == {"years"}:
                return "barrier_years"
            if (by_mass := key.replace("percent", "kg_m3")) in FIELDS and units & {"kg", "pcy"}:
                return by_mass
            # "Steel (%)" is an amount, not a kind, and "Cement type" is a kind.
            kind_of_cement = key == "cement_kg_m3" and "type" in words and not units
            unfit = units if key in CHOICES or key == "name" else kind_of_cement
            return None if unfit else key
    return None


def units_in(text: str) -> set[str]:
    """The units that a header or a cell names."""
    spaced = re.sub(r"\b[ld]['’]", " ", _spaced(text))
    inches = {"in"} if re.search(r"\bin\W*$|\"", spaced) else set()
    return {unit for word in re.findall(r"%|[^\W_]+", spaced) if (unit := _unit(word))} | inches


def unit_fits(key: str, text: str) -> bool:
    """Whether the unit in a header or a cell is the one that the key has."""
    if key == "water_cement":
        return True
    # A share of the cement is not one of the binder, and neither is one of the concrete.
    others = "[cz][ei]ment" + ("|binder|liant" if key.startswith("threshold") else "")
    based = "percent" in key and re.search(rf"(?<!slag )\b({others})\b(?! replace)", _spaced(text))
    return not based and units_in(text) <= set(FIELDS[key].allowed.split())


def unknown_unit(key: str, header: str) -> bool:
    """Whether a header's brackets hold neither a unit that is known nor a word for its quantity.

    >>> unknown_unit("cover_mm", "Cover (hands)"), unknown_unit("slag_percent", "Slag (GGBS)")
    (True, False)
    """
    if not FIELDS[key].unit or "_cost_" in key or units_in(header):
        return False
    for inside in re.findall(r"[(\[]([^)\]]*)", _spaced(header)):
        words = re.findall(r"[^\W_]+|‰", re.sub(rf"\b({FIELDS[key].words})\b", " ", inside))
        if FIELDS[key].unit == "years" and {*words} & {*"djhws"}:  # a letter is else a symbol
            return True
        if not all(_QUALIFIER.fullmatch(word) or _FILLER.fullmatch(word) for word in words):
            return True
    return False


def mentions(key: str, header: str) -> bool:
    """Whether a header has a word for `key` among others, and is about no price or CO₂."""
    text = " ".join(re.findall(r"[^\W_]+", _spaced(header)))
    priced = re.search(f"{_PRICE}|{CURRENCY}|{_CO2}", _spaced(header))
    # Two letters say too little: "Cover CV" is no fly ash, and "Aggregate SG" no slag.
    found = re.finditer(rf"\b({FIELDS[key].words})\b", text)
    return not priced and any(len(each[0]) > 2 for each in found)


def choice_of(key: str, text: str) -> str | bool | None:
    """The choice that `text` spells, or None."""
    words = [word for word in re.findall(r"[^\W_]+", fold(text)) if word not in ("de", "d")]
    name = " ".join(word for word in words if not re.fullmatch(_BARS, word) or key != "steel")
    return next((each for each, known in CHOICES[key].items() if re.fullmatch(known, name)), None)


def _spaced(text: str) -> str:
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)).replace("_", " ")
    text = re.sub(r"kg(?=co2)", "kg ", text).replace("^", "")
    text = re.sub(r"\blbs?\W*(per )?(yd ?3|cy|cu\W*yd|cubic yard)\b", "pcy", text)
    return re.sub(r"\bm ?[-−]3", "m3", text)


def _unit(word: str) -> str:
    return next((unit for unit, known in _UNITS.items() if re.fullmatch(known, word)), "")
