"""What the words around a table say of its river and species, and whether two names are of one place."""

import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import PurePath

from analysis.importing.cells.vocabulary import SPECIES_WORDS, method_in, names_a_water, proper_name, words_of
from analysis.importing.reading import Reading
from analysis.study.import_record import About

_ANY_SPECIES = "|".join(SPECIES_WORDS.values())
_WATERS = r"river|lake|creek|slough|bay|sound|brook|inlet"
_NAMED_WATER = re.compile(rf"\b({_ANY_SPECIES})( salmon)? (?=({_WATERS}|cr|ck|lk)\b)")
_PLACE_IN_TITLE = re.compile(
    rf"((?:[A-Z][\w'-]+ ){{1,3}}(?i:{_WATERS}))\b"
    rf"|((?:[A-Z][\w'-]+ ){{1,3}})(?:(?:area|drainage|basin|district|(?:early|late)[- ]run) )?(?i:{_ANY_SPECIES})\b"
)
_GEAR = (
    r"comm(ercial)?|subs?(istence)?|sport|rec(reational)?|personal|use|pu|(gill|set|drift|dip)?nets?|gill|set|drift"
    r"|seine|troll|test|fsc|bycatch|tribal|treaty|non|first|nations?|aboriginal|ceremonial|educational|marine|ocean"
    r"|inriver|freshwater|terminal|mixed|cost|recovery|broodstock|removed|removals?|rod|angl(ing|ers?)|above|below|upstream|downstream"
    r"|fisher(y|ies)|fish|food|inside|outside|traditional|har|harv|hvst|catches|landings|other|beach|mortality"
)
# Words for what a table holds or how it was made, which name no place.
_ABOUT_THE_TABLE = re.compile(
    r"reconstructions?|recon|overview|model(l?ed|s)?|calc(ulations?|s)?|working|work|pivot|regressions?|correlations?"
    r"|contrast|comparison|charts?|graphs?|plots?|figures?|fig|tbl|notes?|scratch|draft|version|ver|rev(ised)?|updated?"
    r"|old|own|alt(ernat(e|ive))?|option|scenario|base|case|sensitivity|project(ed|ions?)|rr"
    r"|main ?stem|goals?|[bsio]eg|published|reported|report|review|results?|outputs?|inputs"
    r"|ricker|bugs|jags|fit|curve|series|season|seasons|totals|yearly|single|flights?|day|days|filled|expanded"
    r"|expansions?|adjusted|sum|tot|combined|in|on|to|at|from|only|not|used|stock|natural|nat|nor|hor|hat|hatchery"
    r"|wild|origin|adults?|jacks?|males?|females?|large|small|spawning|spawn|escap|spwn|cov|covariates?|predictors?"
    r"|smolts?|composition|comps|readings?|timing|effort|years|odd|even|early|late|pre|post|past|historical|area"
    rf"|drainage|basin|system|r|cr|ck|lk|{_WATERS}|{_ANY_SPECIES}|{_GEAR}"
)
_NUMBERED = ("area", "district", "stock", "site", "unit", "zone")
_WHOLE = ("total", "tot")
# Little Brack is not Brack, and the early run is not the late one.
_TELLS_APART = re.compile(r"little|big|non|north|south|east|west|upper|lower|middle|fork")
_SUPERSEDED = re.compile(r"\b(not used|unused|do not use|dont use|old\d*|superseded|obsolete|backup|scratch)\b")
# DFO's codes, where they open or close a name such as “CO Evelyn Creek”.
_CODES = {"CK": "chinook", "CN": "chinook", "CM": "chum", "CO": "coho", "PK": "pink", "PKE": "pink", "PKO": "pink"}
_CODES |= dict.fromkeys(("SK", "SX", "SEL", "SER"), "sockeye")
_CODE = re.compile(rf"^({'|'.join(_CODES)})(?= \w)|(?<=, )({'|'.join(_CODES)})$")
_TIMING = re.compile(
    rf"\b(early|late|spring|summer|fall|winter) (runs?|{_ANY_SPECIES})\b|^(early|late|spring|summer|fall|winter)$"
)
_SECTORS = {
    "commercial": "comm(ercial)?",
    "sport": "sport|rec(reational)?",
    "subsistence": "subs(istence)?|fsc",
    "personal use": "personal use",
    "tribal": "tribal|first nations?|aboriginal",
}
_SIDELINE = re.compile(r"\b(hatchery|sensitivity|scenarios?|alt(ernat(e|ive))?|project(ed|ions?)|what if|jacks?)\b")
_SURVEY = re.compile(r"\b(aerial|air|flights?|flown|foot|ground|helicopter|snorkel|boat|peak|ind(ex|ices)|redds?)\b")


def about(reading: Reading, folder: str = "") -> About:
    sheet, stem = reading.sheet, PurePath(reading.sheet.file).stem
    typed = reading.choices.stock
    own = _proper(sheet.name or stem, _WHOLE)
    in_title = next(filter(None, map(_place_in, reading.titles[:3])), "")
    in_sheet = own if sheet.name and _names_a_stock(sheet.name) else ""
    if typed:
        own = in_sheet = typed
    heading = next((column.heading for column in reading.columns if column.role in ("stock", "site")), "")
    around = [*reading.titles[:2], reading.caption]
    clues = (" ".join(reading.species), typed or "", sheet.name, *around, stem, folder)
    return About(
        sheet.file,
        sheet.name,
        str(reading.area),
        place=(typed or (in_sheet and reading.stock)) or in_title or _place_in_file_name(stem),
        own=own,
        sure=bool(in_sheet or in_title),
        species=next(filter(None, map(species_in, clues)), ""),
        index=any(map(is_survey, (sheet.name or stem, *around[:1]))),
        caption=reading.caption,
        label_heading=heading,
    )


def species_in(text: str) -> str:
    """The one species that the words name. King Salmon River names none."""
    words = _NAMED_WATER.sub("", _spaced(text))
    found = [name for name, pattern in SPECIES_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    return found[0] if len(found) == 1 else ""


def timing_in(text: str) -> str:
    """The one run of a river that the words name, such as `early`."""
    found = {match[1] or match[match.lastindex or 0] for match in _TIMING.finditer(_spaced(text))}
    return found.pop() if len(found) == 1 else ""


def sectors_in(text: str) -> set[str]:
    """Who the words say caught the fish."""
    return {name for name, pattern in _SECTORS.items() if re.search(rf"\b({pattern})\b", _spaced(text))}


def origin_in(text: str) -> str:
    """`wild` or `hatchery`, if the words are of only those fish."""
    words = _spaced(text)
    wild, hatchery = (bool(re.search(rf"\b({own})\b", words)) for own in ("wild|natural|nor", "hatchery|hor"))
    return "" if wild == hatchery else "wild" if wild else "hatchery"


def is_sideline(name: str) -> bool:
    """Whether a sheet's name suggests that it is not the main version."""
    return bool(_SIDELINE.search(_spaced(name)))


def is_survey(text: str) -> bool:
    words = _spaced(text)
    return bool(_SURVEY.search(words)) and not re.search(r"\b(weirs?|towers?|sonar|fence)\b", words)


def is_superseded(sheet_name: str) -> bool:
    return bool(_SUPERSEDED.search(re.sub(rf"\bold (\w+ )?({_WATERS})\b", "", _spaced(sheet_name))))


@lru_cache(maxsize=16_384)
def place_words(name: str) -> tuple[str, ...]:
    """The words of a name that say where: `tarn` of `Tarn_above`, and `area 23` of `Area 23 chum`."""
    words = _spaced(name).replace("mark recapture", "").split()
    kept: list[str] = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        numbered = word.isdigit() and before in _NUMBERED
        names_the_water = re.fullmatch(_ANY_SPECIES, word) and re.fullmatch(f"{_WATERS}|salmon", after) and not kept
        if numbered or (_is_proper(word) or _TELLS_APART.fullmatch(word)) or (names_the_water and after != "salmon"):
            kept.append(word)
    return tuple(kept)


def likeness(one: str, other: str) -> int:
    """3 for the same place, 2 if one name is part of the other, 1 if it abbreviates it, and 0 for another place."""
    ours, theirs = set(place_words(one)), set(place_words(other))
    if not ours or not theirs or any(_TELLS_APART.fullmatch(word) for word in ours ^ theirs):
        return 0
    if ours == theirs:
        return 3
    if ours < theirs or theirs < ours:
        return 2
    return int(len(ours) == len(theirs) == 1 and _abbreviates(*sorted([*ours, *theirs], key=len)))


def other_water(one: str, other: str) -> bool:
    """Whether two names are of different sorts of water, as Bear Lake and Bear Creek are."""
    ours, theirs = ({word for word in _spaced(name).split() if re.fullmatch(_WATERS, word)} for name in (one, other))
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def is_part(label: str) -> bool:
    """Whether a column is of only some of a river's fish."""
    return bool(re.search(r"\b(jacks?|males?|females?|small|hatchery|hat|hor|dead|carcass(es)?)\b", _spaced(label)))


def is_gear(fishery: str) -> bool:
    """Whether a fishery's name says only how the fish were caught, and not where."""
    return not place_words(fishery)


def is_above_count(fishery: str) -> bool:
    """`Above weir` is. `Tarn above` is not enough, since it may as well be above a bridge or a boundary."""
    words = _spaced(fishery)
    return bool(re.search(r"\b(above|upstream)\b", words) and (method_in(words) or is_gear(fishery)))


def is_broodstock(fishery: str) -> bool:
    """It is usually taken at the weir, from fish that have just been counted."""
    return bool(re.search(r"\b(brood ?stock|weir remov\w+)\b", _spaced(fishery)))


def may_be_above_count(fishery: str) -> bool:
    return bool(re.search(r"\b(above|upstream|upriver)\b", _spaced(fishery)))


def fullest(names: Iterable[str]) -> str:
    """Of several spellings of one place, the one that abbreviates least."""
    return max(names, key=lambda name: len("".join(place_words(name))), default="")


def tidied(label: str) -> str:
    """A column's heading as a stock's name: `Salcha` of `SalchaAerial`."""
    words = re.split(r"[\s_,]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _decoded(label)).strip())
    also = "|".join([_WATERS, r"area|\d+", *map(re.escape, place_words(label))])
    kept = [word for word in words if place_words(word) or re.fullmatch(also, word.lower())]
    footnoted = len(kept) > 1 and kept[-1].isdigit() and len(kept[-1]) == 1 and kept[-1] not in place_words(label)
    name = " ".join(kept[:-1] if footnoted else kept)
    if len(name) < 2:  # a letter alone names nothing
        return label
    return name.title() if name.isupper() and " " in name and names_a_water(name) else name


def _abbreviates(short: str, full: str) -> bool:
    letters = iter(full)
    contracted = len(short) == 3 and short[0] == full[0] and not set(short[1:]) & set("aeiou")
    return 3 <= len(short) <= min(5, len(full) - 2) and (
        full.startswith(short) or (contracted and all(letter in letters for letter in short))
    )


def _spaced(text: str) -> str:
    return words_of(re.sub(r"(?<=[A-Z]{3})(?=[a-z]{4})", " ", _decoded(text)))


def _decoded(text: str) -> str:
    return _CODE.sub(lambda code: _CODES[code[0]], text)


def _is_proper(word: str) -> bool:
    return any(map(str.isalpha, word)) and bool(proper_name(word)) and not _ABOUT_THE_TABLE.fullmatch(word.lower())


def _proper(text: str, kept: tuple[str, ...] = ()) -> str:
    words = re.split(r"[\s_,.()-]+", re.sub(r"(?<=[A-Z]{3})(?=[a-z]{4})", " ", text))
    naming = {*kept, *place_words(text)}
    naming |= set(_NUMBERED) if any(map(str.isdigit, naming)) else set()
    if not any(_is_proper(word) or word.lower() in naming for word in words if word):
        return ""
    wanted = "|".join([_WATERS, "early|late", *map(re.escape, naming)])
    name = " ".join(word for word in words if word and (_is_proper(word) or re.fullmatch(wanted, word.lower())))
    return name.title() if name.islower() or (name.isupper() and len(name) > 3) else name


def _names_a_stock(text: str) -> bool:
    return bool(place_words(text) and (species_in(text) or re.search(rf"(?i)[\s_-]({_WATERS})(?![a-z])", text)))


def _place_in(title: str) -> str:
    for found in _PLACE_IN_TITLE.finditer(title):
        words = (found[1] or found[2]).split()
        while words and not place_words(" ".join(words[:2]) if len(words) == 2 else words[0]):
            words.pop(0)
        if name := " ".join(words):
            return name.title() if name.isupper() and len(name) > 4 else name
    return ""


def _place_in_file_name(stem: str) -> str:
    """A name such as `situk-sockeye-goal-review` gives the place before the species."""
    before = re.split(rf"(?i)(?<![a-z])(?:{_ANY_SPECIES})(?![a-z])", stem)[0]
    numbered = re.search(r"(?i)\b(area|district)[ _-](\d+)\b", before)
    return f"{numbered[1].title()} {numbered[2]}" if numbered else _proper(before) or _proper(stem)
