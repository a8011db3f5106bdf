"""What a heading says about the numbers under it."""

import re

from abm.datafiles.words import folded, tokens

SURVIVAL_KINDS = ("qx", "px", "lx", "mx")

# q(x), q_x, nqx, 5qx, 1000qx, qx_f and qxf.
_SYMBOL = re.compile(r"(?<![a-z])n?([pqlsmdetafb])[ _.(\[]{0,2}x(?:[fm]|, ?n)?(?![a-z])")
_LETTER = re.compile(r"([pqls])[ _.]?[fm]?")
# In order: the long heading of qx often mentions survivors too.
_PHRASES = (
    ("other", r"expect|erwartung|esperan|speranza|verwachting|fertil|fecund|fecond|prospettiv"),
    ("other", r"\b(se|sd|sem|ci|lcl|ucl|lower|upper|error|variance|deviation)\b"),
    (
        "qx",
        r"(probab|prob\b|chance|risk|riesgo|risque|quotient).*(dying|death|mort|muerte|morir|deces)"
        r"|(death|mortality) prob|probdeath|sterbewahrsch|sterftekans|sterftequot",
    ),
    ("px", r"probab.*(surviv|survie|superviv|sobreviv|sopravviv)|surviv\w* prob|probsurv"),
    ("px", r"u?berlebenswahrsch|overlevingskans|survival rate|taux de survie|annual survival"),
    ("lx", r"survivor|surviving|survivant|berlebende|supervivientes|sobreviv[ie]+ntes"),
    ("lx", r"sopravviventi|levenden|\balive\b"),
    ("rate", r"(death|mortality) rate|(taux|tasa|taxa|tasso).*mortal|sterberate|sterbeziffer"),
    ("mortality", r"\bmortality\b"),
    ("survival", r"\b(survival|surv|survie|supervivencia|sobrevivencia|sopravvivenza|phi)\b"),
    ("other", r"\b(deaths|births|deces|gestorbene|defunciones|obitos|decessi|population)\b"),
)
_SCALES = {"cent": 100, "ciento": 100, "cento": 100, "thousand": 1000, "tausend": 1000}
_SCALES |= dict.fromkeys(("mil", "mille", "duizend"), 1000)
_POWER_OF_TEN = r"1(?:[ ,.']?0){2,6}(?![0-9])"


def kind_of(heading: str) -> str | None:
    """One of SURVIVAL_KINDS; "other"; None; or a vaguer word, such as "survival".

    "survival" may be px or lx, "rate" may be qx or mx, and "mortality" is qx for want of better.
    """
    text = " ".join(tokens(heading))
    by_phrase = next((kind for kind, phrase in _PHRASES if re.search(phrase, text)), None)
    symbol = _SYMBOL.search(folded(heading)) or _LETTER.fullmatch(folded(heading))
    if symbol is None or by_phrase == "other":
        return by_phrase
    if symbol[1] == "s":
        return by_phrase or "survival"
    return f"{symbol[1]}x" if symbol[1] in "pqlm" else "other"


def names_life_expectancy(heading: str) -> bool:
    return bool(re.search(r"\be[ _(]?x\b|expectan|erwartung|esperan|speranza", folded(heading)))


def may_be_years_lived(heading: str) -> bool:
    """Life tables write Lx for the years lived at an age, and lx for the survivors."""
    return bool(re.search(r"(?<![A-Za-z])n?L[ _.(]?x", heading))


def scale_of(heading: str) -> int:
    """1000 for a column that is per thousand, and so on."""
    text = folded(heading).replace("_", " ")
    found = re.search(
        rf"(?:\b(?:per|pour|por|pro|je|p\.|x)|[×*/]) ?({_POWER_OF_TEN}|(?:{'|'.join(_SCALES)})\b)"
        rf"|(?<![0-9])({_POWER_OF_TEN}) ?[*×.]? ?n?[qpm][ (]?x",
        text,
    )
    if found:
        amount = found[1] or found[2]
        return _SCALES.get(amount) or int(re.sub(r"\D", "", amount))
    if re.search("‰|promille", text):
        return 1000
    return 100 if re.search(r"%|percent|prozent|pourcent|porcent|procent|\bpct\b", text) else 1


def says_thousands(text: str) -> bool:
    return bool(
        re.search(
            r"thousands|milliers|tausend|\bmiles de|en miles|milhares|migliaia|'000|\b000s"
            r"|\b(in|x) ?1[ ,.]?000\b",
            folded(text),
        )
    )
