"""Writes spellings.tsv from ICU's rules and from num2words. It needs PyICU and num2words."""

import random
from pathlib import Path

import icu
from num2words import num2words

# Each locale, with the name that num2words has for it.
LOCALES = {
    "en_US": "en",
    "de_DE": "de",
    "de_CH": "de",
    "fr_FR": "fr",
    "fr_BE": "fr_BE",
    "fr_CH": "fr_CH",
    "es_ES": "es",
    "pt_BR": "pt_BR",
    "pt_PT": "pt",
    "it_IT": "it",
    "nl_NL": "nl",
}
DRAW = random.Random(1)
NUMBERS = [
    *range(34),
    *range(40, 100, 10),
    *[
        41,
        68,
        71,
        77,
        81,
        88,
        91,
        99,
        100,
        101,
        103,
        108,
        116,
        180,
        200,
        201,
        555,
        700,
        999,
    ],
    *[
        1000,
        1001,
        1100,
        1101,
        2000,
        2003,
        21000,
        23000,
        31000,
        80000,
        100000,
        101000,
        130000,
    ],
    *[
        200000,
        10**6,
        10**6 + 1,
        10**6 + 1000,
        2 * 10**6,
        21 * 10**6,
        80 * 10**6,
        200 * 10**6,
    ],
    *[10**9, 2 * 10**9, 10**12, 3 * 10**12],
    *[DRAW.randrange(10**digits) for digits in range(3, 13)],
]

lines = [f"# Locale, number, ICU {icu.ICU_VERSION}, and num2words where it differs."]
for locale, name in LOCALES.items():
    rules = icu.RuleBasedNumberFormat(icu.URBNFRuleSetTag.SPELLOUT, icu.Locale(locale))
    for number in NUMBERS:
        by_icu = rules.format(float(number)).replace("\xad", "")
        words = dict.fromkeys([by_icu, num2words(number, lang=name)])
        lines.append("\t".join([locale, str(number), *words]))
Path(__file__).with_suffix(".tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
