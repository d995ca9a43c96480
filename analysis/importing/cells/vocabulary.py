"""What a column holds, from the words biologists head it with."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import Any

from analysis.core.units import Unit, exact
from analysis.salmon.kinds import KINDS

YEARS = ("year", "brood_year")
KEYS = (*YEARS, "date", "day_of_year")
MEASURES = ("escapement", "recruits", "return", "run", "harvest", "count")
UNKNOWN, UNUSED, DERIVED, TOTAL = "other", "unused", "derived", "total"
UNUSED_YEAR, NOT_FISH = "other_year", "not_fish"
CLOCK = "clock"

# The whole heading must match one of these. They are tried first.
_EXACT = {
    "brood_year": r"brood( ?(year|yr))?|byr?|b ?(yr|year)|(parent|spawn(ing)?) (year|yr)",
    "year": r"((return|ret|r|run|obs(ervation)?|calendar|catch|survey|sample|analysis|escapement|esc|fishing"
    r"|harvest) ?)?(years?|yr)|year of (return|run)|season|ry|cy|annee|ano|jahr|год",
    UNUSED_YEAR: r"(ocean entry|smolt|outmigration|release|migration|juv(enile)?|start|end|first|last) (year|yr)",
    "date": r"((survey|count|samp(le)?|flight|obs(ervation)?) ?)?date( surveyed| of survey)?|fecha|datum|дата"
    r"|week (ending|beginning|starting|of)",
    "day_of_year": r"doy|day of (the )?year|julian( day| date)?|j ?day|yday|ordinal (day|date)",
    "month": r"month|mo",
    "day": r"day",
    "week": r"(stat(istical)? )?(week|wk)",
    "shift": r"shift",
    "period": r"(counting )?period|hour|time",
    CLOCK: r"time (start(ed)?|end(ed)?|in|out|open(ed)?|closed?)|(start|end|begin|stop) time",
    "minutes": r"(count(ing|ed)? )?(minutes|mins|duration)( counted| sampled| min(ute)?s?)?",
    "site": r"(series|site|stream|river|creek|area|location|project|tributary|district|sys(tem)?|water ?body"
    r"|index area)"
    r"( ?name| nm)?|geographical extent",
    "stock": r"(common |management )?( ?(stock|pop(ulation)?|cu|conservation unit)\b){1,2}( name| id)?"
    r"|(stock|pop(ulation)?)name",
    "fishery": r"fishery( name| type)?|sector|user group|village|community|harvest type",
    "gear": r"gear( type| code)?|net( code| type)?|mesh",
    "group": r"group|drainage|region",
    "species": r"(stock )?species?( name)?|spp|common name",
    "method": r"((survey|count|project|estimate) )?(method|type|kind)|platform",
    "source": r"(sample |data )?source",
    "rating": r"(survey |overall )?(rating|conditions?|quality)",
    "note": r"(survey )?(notes?|comments?|remarks?|basis)",
    "age": r"(total |ttl |tot |european |gr |gilbert rich )?age( class| group| european| total| gr)?",
    "freshwater_age": r"(fw|fresh ?water|fresh)( ?age)?|age (fw|fresh( ?water)?)|fwa",
    "ocean_age": r"age (sw|salt( ?water)?|ocean|marine)|(sw|salt ?water|ocean|o|marine) ?age|sw|ocean|oa",
    "effective_sample_size": r"efn|ess( \w+)?|n ?eff|eff(ective)? (n|sample size)",
    "sample_size": r"n( [he]| aged)?|.*\bsample size|(fish|number|no|scales) (aged|sampled|read)"
    r"|(total )?(samples?|aged)|n aged tot(al)?",
    "stream_life_error": r"(stream|survey) life (se|sd)",
    "efficiency_error": r"(observer )?efficiency (se|sd)",
    "area_km2": r"(watershed|catchment|drainage) area( km ?2)?|area (sq )?km ?2?",
    "length": r"(mef|metf|fork|poh)? ?length( mm| cm)?|mef|metf",
    "tag": r"(tag|fish) (id|no|number|code)",
    "stream_life": r"(stream|survey) life( days)?|residence time( days)?",
    "observer_efficiency": r"(observer )?efficiency|oe",
    "reference_to_date": r".*\b(to date|cumulative (tower|weir|sonar)( count)?)",
    "marked": r"(number |fish |no )?(marked|tagged|marks|tags released|tags applied)( fish| estimate)?|m|n1",
    "released": r"((fry|smolts?|number|hatchery|total) )?release[ds]",
    "deployed": r"tags deployed",
    "examined": r"(number |fish |no )?(examined|inspected|captured|checked)( for marks)?|n2",
    "recaptured": r"recap(ture[sd]?|s)?|(tags|marks) recovered|recoveries|m2",
    "forecast": r"(pre ?season |agency |run |point )?forecast(ed)?( run| return)?",
    "actual": r"actual( run| return)?|observed (run|return)|post ?season( estimate| run)?",
    "ln_alpha": r"ln ?alpha",
    "escapement": r"[se]( tot(al)?)?( obs)?|sp|spn( for abd( wild)?)?|ets|efs|stock size|(nosa|tsa)[ie]j",
    "recruits": r"r|(total )?recs?( total| [a-z])?",
    "harvest": r"h( tot(al)?)?|h( \w+)* obs|b take( obs)?",
    "run": r"n tot(al)?( obs)?",
    "lower": r"lb|(current )?((escapement )?goal |[bsio]eg )?(lower|low|min(imum)?)( bound| end)?( goal| [bsio]eg)?",
    "upper": r"ub|(current )?((escapement )?goal |[bsio]eg )?(upper|high|max(imum)?)( bound| end)?( goal| [bsio]eg)?",
    "proportion": r"proportion|share|run timing|timing",
    TOTAL: r"(grand |sub ?)?totals?|sum|all( ages)?|combined",
    UNUSED: r"forecasting year|stock abundance|rows?|id|observers?|obs",
}
_METHODS = (
    r"weirs?|towers?|sonar|fence|didson|aris|video|counter|ladder|fishway|dam|trap|aerial|air|foot|ground|boat|snorkel"
    r"|helicopter|mark recapture"
)
# One word of the heading is enough for these. The first that fits decides.
_WORDS = {
    "cv": r"cv|coefficient of variation",
    "se": r"se|sd|std? ?(err(or)?|dev)|standard (error|deviation)",
    "effort": r"effort|boat days|permit hours|angler days|boat hours|net hours",
    NOT_FISH: r"lbs?|pounds|kg|kilograms|t$|mt|tonnes|tons|biomass|permits|licen[cs]es|vessels|fishers|price|dollars"
    r"|days( open| operated| counted)?$|downstream"
    r"|(number|no|n)( of)? (surveys|visits|flights|days|weirs|reaches|sites)|survey (week|wk|section|reach)$"
    r"|(permit|vessel|processor|ticket|angler|household) counts?|area (ha|hec\w*)|river (miles?|km)$|rkm"
    r"|width|depth|velocity|elevation|(not|un) ?(aged|readable|read)|pages?$|n ?periods?\d?",
    "covariate": r"^cov |sst|temp(erature)?|pdo|npgo|enso|mei|oni|flow|discharge|precip(itation)?|rain(fall)?"
    r"|smolts?|fry|juveniles?|upwelling|salinity|cpue|covariates?",
    DERIVED: r"rates?|ratio|per|r s|rps|ln|log\d*|resid(uals?)?|diff(erence)?|errors?|pred(icted)?|fitted|percent(age)?"
    r"|pct|prop(ortions?)?|share|cum(ulative)?|average|ave|avg|mean|median|interp(olated)?|variance|var|ci|limits?|bounds?"
    r"|[lu]cl|lwr|upr|(lower|upper|lwr|upr) ?\d\d(ci)?"
    r"|goals?|[bsio]eg|yield|rank|length|weight|expansion|factor|conversion|^p |older"
    r"|efficiency|adjustment",
    "dead": r"dead|carcass(es)?",
    "recruits": r"recruits?|recruitment|brood (year )?returns?|production",
    "harvest": r"[a-z]*harv(ests?|ested)?|hvst|catch(es)?|caught|killed$|h ?(below|above)|landings|commercial"
    r"|comm|subsistence|sport|recreational|personal use"
    r"|gillnet|set ?net|drift ?net|seine|troll|test fish(ery)?|fsc|bycatch|tribal|treaty|first nations?|aboriginal"
    r"|ceremonial|educational|cost recovery|(weir|brood ?stock) (removed|removals?|taken?|collect\w+)"
    r"|removed at weir",
    "count": _METHODS + r"|peak|live|redds?|auc( est(imate)?)?$",
    "escapement": r"escap[a-z]*|escp?|spawners?|spawning|spawn|spwn",
    "run": r"runs?|runsize|abundance|run[a-z]$",
    "return": r"returns?|returned|rtrn|ret",
    "generic": r"counts?|counted|passage|index|indices|surveys?|number|numbers|fish|estimates?|est|abund"
    r"|observed|daily|value|fishcount|^estimated$",
}
_EXACT_PATTERNS = {role: re.compile(pattern) for role, pattern in _EXACT.items()}
_WORD_PATTERNS = {role: re.compile(rf"\b(?:{pattern})(?:\b|(?<= ))") for role, pattern in _WORDS.items()}
_UNITS = re.compile(
    r"\b(in )?(numbers? of fish|thousands?|millions?|x ?1 ?000|1? ?000 ?s)( of fish)?\b|(?<= )(?<!test )(in )?fish$"
)
_RUN_TOGETHER = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z])|(?<=\d)(?=[A-Z]{2})|(?<=[A-Z]{4})(?=[a-z]{3})"
)  # TempC, 1.2CV, CPUEcal
_FOOTNOTED = re.compile(r"\b(year|escapement|harvest|catch|recruits|spawners|total|return|count|date|index)[a-h]\b")
_PLACE = re.compile(r"\b(river|creek|cr|ck|lake|lk|slough|fork|bay|inlet|district|stream|brook)\b|\w r$")
_NAMED_WATER = re.compile(r"\w+ (?=(river|creek|cr|lake|slough|brook)\b)")
SPECIES_WORDS = {
    "Chinook": r"chinook|kings?|chin|chnk?",
    "sockeye": r"sockeye|reds?|sock",
    "coho": r"coho|silvers?",
    "chum": r"chums?|keta",
    "pink": r"pinks?|humpy|humpies",
    "steelhead": r"steelhead|sthd|stlhd",
    "Atlantic": r"atlantic|salar",
}
_SPECIES = re.compile(rf"\b({'|'.join(SPECIES_WORDS.values())}|kokanee)\b")
_GENERIC_NAME = re.compile(
    r"(sheet|table|tab|book|appendix|feuil|tabelle)\d*|\d+[a-z]?|v\d+|data|input|raw|final|copy|new|main|summary|all"
    r"|broods?|tables?|ages?|asl|scales?|samples?|composition|comp|spawners?|recruits?|recruitment|sr|runs?|returns?"
    r"|escapements?|esc|harvests?|catch|annual|total|counts?|surveys?|daily|forecastr?s?|goals?|history|analysis|year"
    rf"|and|by|of|for|the|with|pasted|cells|salmon|peak|live|index|fish|estimated?s?|passage|number|value|mean|{_METHODS}"
)


@lru_cache(maxsize=16_384)
def words_of(text: str) -> str:
    """A heading as lower-case words, without punctuation, units or footnote letters."""
    text = re.sub(r"[ᵃ-ᶿ¹²³⁴-⁹ʰ-ʸˡ-ˣⁿⁱ]+$|\s[a-h](,[a-h])*$|\s[a-h]/$", "", text) if len(text) > 6 else text
    text = (
        re.sub(
            r"(?<=[a-z]{2})(?=[A-Z][a-z\d]|ID$)|(?<=[A-Z]{4})(?=[A-Z][a-z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{4})",
            " ",
            text,
        )
        .replace("%", " percent ")
        .replace("#", " number ")
    )
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _FOOTNOTED.sub(r"\1", " ".join(re.sub(r"[\W_]+", " ", text.lower()).split()))


# The headings that Fishwheel's own templates and exports use, less those that the words above cover.
_DECLARED = {
    words_of(text): column.name
    for kind in KINDS.values()
    for column in kind.columns
    for text in (column.label, column.name)
    if not re.fullmatch(r"count|index|factor|share|spawners|value|fish|catch|sd|abundance|.*_cv", column.name)
}


@lru_cache(maxsize=16_384)
def role_of(text: str) -> str:
    words = words_of(text)
    words = " ".join(_UNITS.sub("", words).split()) or words
    for role, pattern in _EXACT_PATTERNS.items():
        if pattern.fullmatch(words):
            return role
    if text.startswith("Pred_"):  # ForecastR's name for a predictor
        return "covariate"
    if words in _DECLARED:
        return _DECLARED[words]
    if re.search(r"\w ?/ ?(s|spawner|\w*_\w+)$|\w \+ \w", text, re.IGNORECASE):  # R/S, Tower + Weir
        return DERIVED
    words = without_waters(words)
    for role, pattern in _WORD_PATTERNS.items():
        if pattern.search(words):
            return role
    # A piece of a word is too little to call a column fish.
    pieces = without_waters(words_of(_RUN_TOGETHER.sub(" ", text)))
    return next((role for role in ("cv", "se", "covariate") if _WORD_PATTERNS[role].search(pieces)), UNKNOWN)


def without_waters(words: str) -> str:
    """Fry Creek holds no fry, and Catch Creek is no fishery."""
    return _NAMED_WATER.sub("", words)


def roles_in(text: str) -> set[str]:
    """Every role that some word of a heading suggests."""
    return {role for role, pattern in _WORD_PATTERNS.items() if pattern.search(words_of(text))}


def is_whole_heading(text: str) -> bool:
    """Whether the heading is all about its role, with no other name in it."""
    words = " ".join(_UNITS.sub("", words_of(text)).split())
    exact = words in _DECLARED or any(pattern.fullmatch(words) for pattern in _EXACT_PATTERNS.values())
    return exact or len(words.split()) <= 1 or bool(re.fullmatch(r"(total|number|no)( of)? \w+", words))


def identifies(text: str) -> bool:
    """Whether a heading is of a code or a position, which are numbers of nothing."""
    return bool(re.search(r"\b(ids?|codes?|lat|lon|long|latitude|longitude|alpha|order|flag)\b", words_of(text)))


def direction_of(value: Any) -> int | None:
    """1 for a fish going up, and −1 for one going down."""
    return {"up": 1, "upstream": 1, "down": -1, "downstream": -1}.get(words_of(text_of(value)))


def counts_fish(role: str) -> bool:
    return role in _FISH_ROLES


def name_likeness(heading: str, values: Collection[Any]) -> float:
    """How well a column would name a stream or stock: in words and not a code, and briefly."""
    texts = [text_of(value) for value in list(values)[:50]] or [""]
    headed = role_of(heading) in ("site", "stock") or re.search(r"\b(name|nm|stream|pop\w*|stock)\b", words_of(heading))
    worded = sum(bool(re.search(r"[a-z]{3}|[A-Z]{3,} [A-Z]{3}", text)) for text in texts) / len(texts)
    waters = sum(map(names_a_water, texts)) / len(texts)
    return bool(headed) + 2 * worded + waters - sum(map(len, texts)) / len(texts) / 50


def names_a_water(text: str) -> bool:
    return bool(_PLACE.search(words_of(text)))


def names_a_reach(text: str) -> bool:
    """Whether the words are of part of a river, and do not say of which."""
    reach = r"main ?stem|main (river|channel)|(north|south|east|west|middle|[nsew]|[ns][ew]) (fork|branch)|tributaries"
    return bool(
        re.fullmatch(
            rf"({reach}|(upper|middle|lower) (river|reach)|reach \w)( spawners| weir| tower| sonar| count)*",
            words_of(text),
        )
    )


def ends_with_a_water(text: str) -> bool:
    words = words_of(text).split()
    return len(words) > 1 and bool(_PLACE.fullmatch(words[-1]))


def names_a_species(text: str) -> bool:
    return bool(_SPECIES.search(words_of(text)))


def cell_role(value: Any) -> str:
    return role_of(value) if isinstance(value, str) and len(value) < 60 else UNKNOWN


def method_in(text: str) -> str:
    """The way of counting that a heading names, if any."""
    found = re.search(rf"\b({_METHODS})\b", words_of(text))
    return (
        {"air": "aerial", "fence": "weir", "weirs": "weir", "towers": "tower"}.get(found[1], found[1]) if found else ""
    )


def part_of_run_in(title: str) -> str:
    """`escapement` or `harvest`, if a title speaks of that alone and not of the whole run."""
    roles = {role_of(word) for word in without_waters(words_of(title)).split() if len(word) > 2} & set(MEASURES)
    named = roles - {"count"}
    return named.pop() if named in ({"escapement"}, {"harvest"}) and "brood" not in words_of(title) else ""


def heads_other_numbers(title: str) -> bool:
    """Whether a table's title opens by saying that its numbers are errors, effort or answers, and not fish."""
    subjects = (
        r"(standard|std) (errors?|deviations?)|ses?|cvs?|variances?|coefficients? of variation"
        r"|households?|respon(ses|dents)|anglers?|permits?|effort"
    )
    opening = rf"(table \w+( \d+)? )?((estimated|annual|the|numbers? of) )*({subjects})"
    return bool(re.match(rf"{opening}( (of|for|by|in|per|[a-z]+(ing|ed))\b|$)", words_of(title)))


def counts_passage(text: str) -> bool:
    """Whether the words are of a weir, tower or sonar, and not of a survey of fish present."""
    passage = ("weir", "tower", "sonar", "didson", "aris", "video", "counter", "ladder", "fishway", "dam", "trap")
    return method_in(text) in passage or bool(re.search(r"\b(daily|passage)\b", words_of(text)))


def names_a_place(text: str) -> bool:
    """Or a species: either heads a column of counts."""
    return names_a_water(text) or names_a_species(text)


def scale_in(text: str) -> int:
    """The multiplier that the words give as the unit, such as 1,000; 1 if they give none."""
    text = re.sub(r"_|(?<=[a-z])-(?=[a-z])", " ", text)
    if letter := re.search(r"\((K|k|M)\)", text):
        return 1_000_000 if letter[1] == "M" else 1000
    # A statement of rounding is no unit, and nor is the Hundred of Hundred Mile Creek.
    text = re.sub(r"(round(ed|ing)?( off)? to|nearest)( the)?( nearest)? [\w,']+", "", text.lower())
    for word, scale in (("million", 1_000_000), ("thousand", 1000), ("hundred", 100)):
        if re.search(
            rf"(\bin|\(|,|^)\s*{word}( fish| of|\)|$)|\b{word}s\b(?! (of )?(river|creek|lake|springs?))", text
        ):
            return scale
    if times := re.search(r"(?:\bx|×)\s*(?:10\^([1-6])|(1[0,]+)\b)|\b(1?,?00[0,]*)'?s\b|\(\s*'?(1?,?000)\s*\)", text):
        return 10 ** (int(times[1]) if times[1] else "".join(filter(None, times.groups())).count("0"))
    return 1


def scale_for(role: str, line: str) -> int:
    """The unit that a title gives one quantity. In “harvest (thousands) and escapement”, only harvest has one."""
    clauses = [clause for clause in re.findall(r"[^()]*\([^)]*\)|[^()]+", line) if clause.strip()]
    named = [
        {"escapement" if r == "count" else r for r in map(role_of, words_of(c).split())} & set(MEASURES)
        for c in clauses
    ]
    own = "escapement" if role == "count" else role
    if sum(map(bool, named)) > 1 and any(own in roles for roles in named):
        return max(scale_in(clause) for clause, roles in zip(clauses, named, strict=True) if own in roles)
    return scale_in(line)


def proper_name(text: str) -> str:
    """What is left of a sheet or file name without the words that any such table has: `Kwiniuk` of `Kwiniuk tower`."""
    kept = [word for word in re.split(r"[\s_,.()-]+", text) if word and not _GENERIC_NAME.fullmatch(word.lower())]
    name = " ".join(kept)
    return name.title() if name.islower() or (name.isupper() and len(name) > 3) else name


def text_of(value: Any) -> str:
    """A cell as a heading or a name."""
    return " ".join((exact(value) if isinstance(value, float) else str(value)).split()) if value is not None else ""


def is_text_role(role: str) -> bool:
    return role in _TEXT_ROLES


_FISH_ROLES = {*MEASURES} | {own.name for kind in KINDS.values() for own in kind.columns if own.unit is Unit.FISH}
_TEXT_ROLES = {"species", "age", "shift", "period"} | {
    column.name for kind in KINDS.values() for column in kind.columns if column.unit is Unit.TEXT
}
