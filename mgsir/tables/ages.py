"""Age bands, in the many ways that tables spell them."""

import re
from functools import lru_cache
from typing import NamedTuple

from mgsir.tables.reading import fold
from mgsir.tables.vocabulary import AGE

# Where an open band such as 85+ ends.
TOP_AGE = 131

_BELOW = r"<(?!=)|\b(?:under|unter|less|below|younger than|lt|moins|menos|menor\w*|meno|jonger)\b"
_UP_TO = r"<=|≤|\b(?:up to|to|bis|hasta|ate|fino|tot|le)\b|\b(?:and|or) (?:under|less|younger)\b"
_ABOVE = (
    r"[+>≥]|\b(?:over|older|above|plus|p|more|up|ge|gt|mehr|alter$|uber|mas|mais|piu|oltre|meer|"
    r"ouder|vice|wiecej|старше|более)\b|以上|이상|\d ?-$"
)
_STRICTLY_ABOVE = r"^(?:>(?!=)|(?:over|above|older than|more than|uber|mas de|plus de|y gt)\b)"
_PLAIN_WORDS = AGE | set(
    re.findall(
        r"\w+",
        "y yr yrs year years old of and or than to under jahr jahre jahren jahrige und bis unter "
        "an ans ano anos anni jaar ar de a et y e o ou en of tahun",
    )
)
_MONTH_NAMES = (
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt", "apr|avr|abr", "may|mai|mei|mag", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
)  # fmt: skip
_MONTH = rf"(?:{'|'.join(_MONTH_NAMES)})[a-z]{{0,6}}\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-./])\d\d?\1\d{{1,4}}( [\d:]+)?|\d\d?[-./ ]+{_MONTH}([-/ ]\d+)?|{_MONTH}[-/ ]\d+"
)
_INTERVAL = re.compile(r"([\[(]) ?(\d{1,3}) ?[,;-] ?(\d{1,3}|inf\w*|∞|\+) ?([\])\[])")
_FOOTNOTE = re.compile(r"(?: \d\)| ?\[\w\]| \(\w\)|[*¹²³⁴]+\)?)$")


class Band(NamedTuple):
    """The ages from `low` up to, but not including, `high`."""

    low: int
    high: int

    def __str__(self) -> str:
        if self.high >= TOP_AGE:
            return f"{self.low}+"
        return f"{self.low}-{self.high - 1}" if self.high > self.low + 1 else str(self.low)


class Label(NamedTuple):
    """What one cell says. Its neighbours settle the rest, such as where a lone number ends."""

    low: int
    high: int | None
    # Only the last of 0-5 and the first of "over 84" can be off by one.
    loose: bool = False
    # False if there are other words too, as in a title or a footnote.
    plain: bool = True


def read_label(text: str) -> Label | None:
    return _read_label(text) if 0 < len(text) <= 50 else None


def is_spelt_band(text: str) -> bool:
    """Whether the text can only be an age band, unlike a lone number."""
    label = read_label(text)
    return label is not None and (label.high is not None or (label.plain and _has_words(text)))


def date_numbers(text: str) -> set[int]:
    """The day, month and two-digit year of a date, which may once have been a band like 5-9."""
    text = fold(text)
    if not _DATE.fullmatch(text):
        return set()
    months = {n for n, names in enumerate(_MONTH_NAMES, 1) if re.search(rf"\b(?:{names})", text)}
    return months | {int(number) % 100 for number in re.findall(r"\d+", text.partition(":")[0])}


def _has_words(text: str) -> bool:
    return any(letter.isalpha() and letter not in "eE" for letter in text)


@lru_cache(maxsize=2048)
def _read_label(text: str) -> Label | None:
    if re.fullmatch(r"\d{1,3}([.,]0|([.,]\d+)?[eE]\+?0?[012])?", text, re.ASCII):
        age = float(text.replace(",", "."))
        return None if age % 1 else _checked(Label(int(age), None))
    if interval := _INTERVAL.search(fold(text)):
        opening, low, high, closing = interval.groups()
        if opening == "[" or "-" not in interval[0]:
            end = min(int(high) + (closing == "]"), TOP_AGE) if high.isdigit() else TOP_AGE
            return _checked(Label(int(low) + (opening == "(" and int(low) > 0), end))
    text = re.sub("[‐-―−~〜]", "-", fold(_FOOTNOTE.sub("", text))).replace("_", " ").lstrip(". '")
    if date_numbers(text) or re.search(r"\d[.,:/]\d|\d ?e[-+]?\d|^[-+]\d|%|month|monat|week", text):
        return None
    text = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", text)
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    rest = re.sub(f"{_ABOVE}|{_BELOW}|{_UP_TO}", " ", text)
    others = [word for word in re.findall(r"[^\W\d]+", rest) if word not in _PLAIN_WORDS]
    if len(others) > 2 or not 1 <= len(numbers) <= 2:
        return None
    plain = not others
    if len(numbers) == 2:
        if not re.search(r"\d[^\d]*(?:-|[^\W\d])[^\d]*\d|\d \d\d?$", text):
            return None
        exclusive = bool(re.search(_BELOW, text))
        return _checked(Label(numbers[0], numbers[1] + (not exclusive), not exclusive, plain))
    if re.search(_UP_TO, text) and not re.search(f"{_ABOVE}|{_BELOW}", text.replace("up to", "")):
        return _checked(Label(0, numbers[0] + 1, True, plain))
    if re.search(_BELOW, text):
        return _checked(Label(0, numbers[0], False, plain))
    if re.search(_ABOVE, text):
        return _checked(Label(numbers[0], TOP_AGE, bool(re.search(_STRICTLY_ABOVE, text)), plain))
    return _checked(Label(numbers[0], None, False, plain))


def _checked(label: Label) -> Label | None:
    if label.low >= TOP_AGE or (label.high is not None and label.high <= label.low):
        return None
    if label.high is not None and label.high > TOP_AGE:
        return label._replace(high=TOP_AGE) if label.low >= 50 else None
    return label
