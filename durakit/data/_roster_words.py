"""The headers and row labels of rosters, as `cells.header_name` and `fold` give them."""

_WHO = r"(student|etudiante?|eleve|candidate|participant)s?"
_NUMBER = r"(id|identifier|identifiant|number|numero|num|no|n|code)"
_WHO_ELSE = (
    r"(student(en|in)|studierende[nr]?|teilnehmer( in)?|estudiante|alumn[oa]|estudante|alun[oa]"
    r"|participante)s?"
)
_NUMBER_ELSE = r"(id|nummer|nr|numero|num|no|n|codigo|identificador|identificacion|identificacao)"
_OF = r"(de |del |do |da )?"

# Best first. A student's numbers follow from their id, so this order must never change: a header
# that is added goes into the last of these, or after it.
IDS = {  # not translated
    "id": rf"{_WHO} ?{_NUMBER}|{_NUMBER} (d |de l )?{_WHO}",
    "number": r"ids?|identifier|identifiant|id number|numero d identification|matricule|ine",
    "login": r"(sis )?(user ?(name|id)|login( id)?)|nom d utilisateur",
    "e-mail": r"(adresse (de )?)?(e ?mail|courriel|mail)( address)?",
    "student": _WHO,
    "other number": (
        rf"({_WHO_ELSE}|{_WHO}) ?{_NUMBER_ELSE}|{_NUMBER_ELSE} {_OF}{_WHO_ELSE}"
        rf"|matrikel ?(nummer|nr)?|matr nr|id nummer|kennung|identificador|dni|nia|ra|legajo"
        rf"|({_NUMBER_ELSE} {_OF})?(matricula|id|identificacion|identificacao|expediente)"
        r"|numero mecanografico|(matriculation|registration) (number|no)|(sis|integration) id"
    ),
    "other login": (
        r"(benutzer|anmelde|nutzer|login) ?(name|kennung|id)|identifiant de connexion|net ?id"
        rf"|((nombre|nome|id|identificacao) {_OF})?(usuario|utilizador)"
    ),
    "other e-mail": (
        rf"e ?mail ?adresse|((direccion|endereco) {_OF})?(correo|correio|e ?mail)( elec?tronico)?"
        rf"|{_WHO} e ?mail( address)?|(adresse|courrier) electronique"
    ),
    "other student": _WHO_ELSE,
}


def _of_student(words: str) -> str:
    """A header that also says whose name it is, or which: "student s surname", "nom usuel"."""
    who = rf"({_WHO}|{_WHO_ELSE}|learner|pupil|apprenante?|stagiaire|candidate?)"
    return (
        rf"({who} (s )?)?((legal|official|preferred) )?({words})"
        rf"( (usuel|officiel|legal|d usage))?( (of |of the |de l |d |du |des |{_OF}){who}( e)?)?"
    )


# These columns may hold ids or names.
PEOPLE = ("student", "other student")  # not translated
NAMES = {  # not translated
    "name": (
        rf"({_WHO} |full )?name|nom complet|nom (et )?prenom|prenom (et )?nom",
        r"vollstandiger name|(nombre|nome) completo|nombre (y )?apellidos?|apellidos? (y )?nombre"
        rf"|(nombre|nome) {_OF}{_WHO_ELSE}|(nach)?name vorname|vorname (nach)?name",
        _of_student(r"(full ?)?names?|nom complet|noms? (et )?prenoms?|prenoms? (et )?noms?"),
        _WHO,
        _WHO_ELSE,
    ),
    "first name": (
        r"(first|given) ?names?|forename|prenoms?",
        r"vornamen?|nombres?|nome",
        _of_student(r"(first|given|christian|fore) ?names?|prenoms?|vornamen?"),
    ),
    "last name": (
        r"(last|family) ?name|surname|nom( de famille)?",
        r"nachname|familienname|sobrenome|apelidos?|(primer )?apellidos?|apellido (1|paterno)",
        _of_student(
            r"(last|family|sur) ?names?|noms?( (de )?(famille|naissance)| patronymique)?|patronyme"
            r"|nachname|familienname|apellidos?|sobrenome"
        ),
    ),
    "second last name": (r"segundo apellido|apellido (2|materno)",),
}
BARE_NAME = rf"name( of( the)? {_WHO})?"

# No "max", "mean" or "sum": people are called so.
TOTAL = (
    r"(grand |sub ?|overall |class |group )?(totals?|totaux|totales|average|moyenne|effectif"
    r"|gesamt(summe|mittelwert)?|insgesamt|summe|mittelwert|durchschnitt|promedio|media)"
    rf"( (general|generale|geral))?(\W+\d+)?( (de |des |of )?({_WHO}|{_WHO_ELSE}))?\W*"
)
CANVAS_HEADINGS = r"points possible|manual posting|muted"
TEST_STUDENT = rf"(?=.*\b(test\w*|prueba|essai)\b).*({_WHO}|{_WHO_ELSE})\b.*"
# Moodle's grading worksheet numbers the class anew for each assignment.
PARTICIPANT = r"(?:participante?|teilnehmer(?:\W?in)?)\W*(\d+)"
# Its headers for the grade, the maximum and the grade's date, as `fold` gives them.
_GRADE = r"(grade|note|bewertung|calificacion|nota|avaliacao|classificacao)"
WORKSHEET = (  # not translated
    _GRADE,
    rf"maximum grade|bestwertung|{_GRADE} maxima(le)?",
    rf"(last modified|derniere modification|zuletzt geandert|ultima \w+) \({_GRADE}\)",
)
COMMENTS = r"feedback|comment|kommentar|comentario"
