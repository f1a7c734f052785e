"""Words that tables use, in the languages of the larger statistics offices."""

import re

from mgsir.tables.reading import fold, words


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


AGE = _set(
    "age ages aged agegroup agegrp ageband alter altersgruppe altersgruppen altersjahre edad "
    "edades idade età leeftijd ålder alder ikä wiek věk umur usia yaş возраст 年齢 年龄 연령"
)
SEX = _set("sex sexe sexo sesso gender geschlecht geslacht kön kjønn køn płeć пол 性別 性别")
MALE = _set(
    "m male males men man boys männlich männer mann mannen homme hommes masculin hombre hombres "
    "varones homens masculino maschi uomini män menn mænd mężczyźni muži laki мужчины 男 男性"
)
FEMALE = _set(
    "f w v female females women woman girls weiblich frauen frau vrouw vrouwen femme femmes "
    "féminin mujer mujeres mulheres feminino femmine donne kvinnor kvinner kvinder kobiety ženy "
    "perempuan женщины 女 女性"
)
TOTAL = _set(
    "total totals subtotal all both sum overall insgesamt gesamt zusammen summe totaal totale "
    "totalt ensemble tous todos todas ambos ogółem razem celkem yhteensä jumlah toplam всего "
    "итого 総数 合計 合计 总计"
)
COUNT = _set(
    "pop population populations people persons count counts number n value values headcount "
    "residents inhabitants estimate bevölkerung einwohner anzahl bevolking población população "
    "popolazione personas habitants effectif penduduk население 人口"
)
RATIO = _set("% percent percentage pct share proportion ratio rate change anteil prozent moe")
YEAR = _set("year yr time period date jahr stichtag année año ano anno jaar perioden år rok год")
BIRTH = _set("birth born cohort naissance nacimiento geburtsjahr")
COUNTRY = _set("country countries nation iso cntry geo land pays país paese страна")
CODE = _set("id code codes fips index no")
RESPONDENT = _set(
    "respondent participant part contactor contacter individual ego from source row i"
)
CONTACTED = _set("contact contacts contactee contacted cnt alter to target column col j")
CONTACTS = _set("contact contacts mean value rate m")
THOUSANDS = re.compile(
    r"thousand|tausend|millier|\bmiles\b|migliaia|milhares|тыс|['’(]000s?\b|\b000s\b"
    r"|(?:\bin|\bx|×|\() ?1[ ,.]?000(?![ ,.]?\d)"
)
MILLIONS = re.compile(r"\b(?:in|en) (?:million|millones|mio)|\((?:million|mio)")


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(text))


def is_total(text: str) -> bool:
    return mentions(text, TOTAL) or (mentions(text, MALE) and mentions(text, FEMALE))


def year_in(text: str) -> str | None:
    years = re.findall(r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)", fold(text))
    return years[-1] if years else None
