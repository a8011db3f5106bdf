"""The words of headings and labels, in the languages of the usual sources."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AGE = _words(
    "age ages aged alter altersjahr altersjahre altersgruppe altersgruppen altersklasse "
    "lebensalter edad edades idade idades eta leeftijd leeftijden alder wiek vek ika agegrp "
    "agegroup ageclass 年齢 年龄 возраст"
)
YEARS = _words("year years yr yrs y jahr jahre jahren an ans annees ano anos anno anni jaar ar")
SHORT_UNITS = _words(
    "month months week weeks day days mois semaines jours monate wochen tage meses semanas dias "
    "mesi giorni maanden dagen"
)
_KEYS = YEARS | _words(
    "annee period periode periodo perioden time zeit date cohort geburtsjahr code id locid "
    "sex sexe sexo sesso geschlecht geslacht gender"
)
_SEXES = {
    "female": _words(
        "female females woman women girls mother mothers maternal wife wives femme femmes "
        "feminin femelle femelles weiblich weibliche weibchen frau frauen mujer mujeres hembra "
        "hembras femenino mulher mulheres feminino femea femeas femmina femmine femminile donne "
        "vrouw vrouwen kvinnor kvinner kvinder kobiety"
    ),
    "male": _words(
        "male males men boys father fathers paternal husband husbands homme hommes masculin "
        "mannlich mannliche maennlich mannchen manner maenner hombre hombres varon varones macho "
        "machos masculino homem homens maschio maschi maschile uomini mannen menn mezczyzni"
    ),
}
_TOTAL = re.compile(
    r"(grand |sub ?)?(total[es]?|totaal|insgesamt|gesamt|zusammen|summe?|ensemble|todas|todos"
    r"|all|alle|tous|both|ambos|beide|persons)\b"
)
_UNKNOWN = re.compile(r"unknown|unk$|not stated|inconnu|unbekannt|desconocid|ignorad|onbekend")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents or extra spaces."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return tuple(re.findall(r"[^\W\d_]+|\d+", folded(spaced)))


def same_name(one: str, other: str) -> bool:
    return folded(one) == folded(other) or "".join(tokens(one)) == "".join(tokens(other)) != ""


def names_age(text: str) -> bool:
    words = tokens(text)
    if words[:1] == ("x",) and YEARS.union(SHORT_UNITS).issuperset(words[1:]):
        return True
    return len(words) <= 10 and "specific" not in words and not _AGE.isdisjoint(words)


def names_key(text: str) -> bool:
    """Whether a heading is of the sort that labels rows: a year, a code or the sex."""
    words = tokens(text)
    return 0 < len(words) <= 3 and not _KEYS.isdisjoint({words[0], words[-1]})


def is_year(text: str) -> bool:
    return bool(re.fullmatch("(1[6-9]|2[01])[0-9]{2}", text))


def is_total(text: str) -> bool:
    return bool(_TOTAL.match(" ".join(tokens(text))))


def is_unknown(text: str) -> bool:
    return bool(_UNKNOWN.search(folded(text)))


def sexes_named(text: str) -> list[str]:
    """In the order of their first mention."""
    named = (sex for word in tokens(text) for sex, words in _SEXES.items() if word in words)
    return list(dict.fromkeys(named))


def sex_of(text: str) -> str | None:
    """One of "female", "male" and "both", or None if the text does not say."""
    named = sexes_named(text)
    if len(named) == 1:
        return named[0]
    if folded(text) in ("man", "mann"):
        return "male"
    return "both" if named or is_total(text) else None


def sexes_of(labels: Sequence[str]) -> list[str | None]:
    """The sex of each of a set of labels, which may use initials, as in qx_f and qx_m."""
    initials = [_initial(label) for label in labels]
    # M is mujer beside H or V, so an initial counts only beside one that settles the language.
    meaning: dict[str, str] = {}
    for female, male in ("fm", "wm", "fh"):
        if female in initials and male in initials:
            meaning |= {female: "female", male: "male", "t": "both"}
    return [
        sex_of(label) or meaning.get(initial)
        for label, initial in zip(labels, initials, strict=True)
    ]


def _initial(label: str) -> str:
    words = tokens(re.sub(r"(?i)\b[a-z] ?[(_] ?x\b", "", label))
    found = (re.fullmatch(r"(?:[pqlsfn]x?|mx|pop|age)?([fmwht])", word) for word in words)
    return next((initial[1] for initial in found if initial), "")
