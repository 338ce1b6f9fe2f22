"""How likely it is that some bytes are text in a given code page, even when they are only a label or two.

Each letter has a rough log-probability within its language, and a word must be of one script. The figures are round
ones, set by judgement: they need only tell sense from nonsense.
"""

import math
import re
import unicodedata
from functools import lru_cache

_NONSENSE = -14.0

# What a file is taken to be before its bytes are seen. Western Europe's page wins whatever the letters cannot settle.
PRIORS = {
    "cp1252": 0.0,
    "gb18030": -2.5,
    "cp932": -3.0,
    "cp950": -4.5,
    "cp949": -4.0,
    "cp1251": -2.5,
    "cp1250": -2.0,
    "euc_jp": -7.0,
    "mac_roman": -6.5,
    "cp850": -6.5,
}
"""The code pages that are told apart, each with its log-probability."""

# For each language: its accented letters, the commonest first, and a pattern for where they never stand.
_WESTERN = (
    ("éèàçêôîâûùëïœ", r"ç[^aou]|ç$|[éèê]è|è[aeiouyíáý]|ê[aiouyc]|^è.|[aeo]è|ù.|[aeio]ê"),
    ("üäöß", r"^ß"),
    ("óíáñéúü", r"^ñ|ñ[^aeiouáéíóú]|ñ$"),
    ("ãçáéíóêõúâôà", r"õ(?!e)|ã[^oes]|ç[^aouãõáú]|ç$|[aeo]ê"),
    ("àèùòìé", r"[àèùòì].|[aeou][òè]$"),
    ("óàèíéòçúï", r"è[aeiouyíá]|^è.|[aeou]è|ò$|ò[aeiouyá]|(?<![aeou])ï"),
    ("åøæé", r"ø[íáéiu]|[aeiouyíá]ø|[aeiouy]æ|[óáí]"),
    ("äåöé", r"$^"),
    ("ðáíóþæúöéý", r"$^"),
)
_CENTRAL = (
    ("łęąóżśćńź", r"^[ąęń]|[aeiouy][ć][aeouy]"),
    ("íáěéřýčžšůúňťďó", r"^[ěůý]|[aeiouy][ěů]"),
    ("áíéýčžšúľôäťňóďĺŕ", r"^[ýĺŕ]|[aeiouy][ĺŕ]|[ĺŕ]$"),
    ("éáöőóüíúű", r"$^"),
    ("ăşţîâ", r"^ă|ăo"),
    ("čšžćđ", r"$^"),
    ("üäöß", r"^ß"),
)
_CYRILLIC = "оеаинтсрвлкмдпуяызбгьчйхжшюцщэфіёїєъґўјљњђћџ"
_SIGNS = "°µ²³±×€£§·–—‘’“”„«»№®©™…•½¼¾ºª¿¡℃\xa0"
_COMMON_HANGUL = set(
    "가각간감강개거건검게격결경계고공과관광교구국군규그극근금급기길김나난남내너년노농누는능다단달담당대더덕데도독동된됨"
    "두드등디라락란람랑래량러레력련령로록롯료루류률르름리린림링마막만망매머메면명모목무문물미민밀바박반발방배백버번법"
    "베벨변별병보복본봉부북분불브블비사산삼상새생서석선설성세센소손송수순술스승시식신실심아안압애액야약양어업없에엔여"
    "역연열영예오온와완외요용우운울원월위유율은을음응의이익인일임입자작장재저적전절점접정제조종주준중즈증지직진질집차"
    "창처천철청체초최추축출충측치카커컨코크타탁탄태터테토통트특티파판펌페평포표품풍프플피필하학한할함합항해행험현형호"
    "화확환활회효후흥"
)
_COMMON_HAN = set(
    "一二三四五六七八九十上下中大小东東西南北京海广廣州深圳天津重庆慶成都武汉漢苏蘇杭山江河湖台臺高雄新竹阪名古屋横浜福"
    "岡神戸川田本日华華工厂廠场場车車间間线線部门門公司供应應商产產品型号號批次组組甲乙丙丁样樣件设設备備机機器电電气氣"
    "動动泵阀閥轴軸承齿齒轮輪密封磨损損摩耗断斷裂疲劳勞労腐蚀蝕泄漏短路过過热熱故障失效正常运運行转轉転停止时時数數量寿"
    "壽命状狀态態试試验驗験测測温溫度压壓圧力前后後旧舊改进進良第类類别別原因模式年月期总總计計用使在是否有无無不未已社製"
)
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")


def log_likelihood(sample: bytes, page: str) -> float:
    """Give the log-likelihood of the sample's different words, if it is in this code page."""
    words = {word for word in _WORD.findall(sample.decode(page, "replace")) if not word.isascii()}
    return PRIORS[page] + sum(_word_score(word[:60], page) for word in words)


@lru_cache(maxsize=4096)
def _word_score(word: str, page: str) -> float:
    """Compute the log-likelihood of one word in a code page."""
    if page in ("gb18030", "cp932", "cp950", "cp949", "euc_jp"):
        return sum(_east_asian_letter(letter, page) for letter in word) - 4 * len(re.findall("[a-z][^ -~]", word))
    score = sum(_sign_score(word, at) for at, letter in enumerate(word) if not _is_letter(letter))
    for part in "".join(letter if _is_letter(letter) else " " for letter in word).split():
        score += _cyrillic_word(part) if page == "cp1251" else _latin_word(part, page)
        if not (part.islower() or part.isupper() or part.istitle() or part.isascii()):
            score -= 6
    return score


def _is_letter(letter: str) -> bool:
    return letter.isalpha() and letter not in _SIGNS


def _sign_score(word: str, at: int) -> float:
    """Score a sign by its place: it stands beside a word, and seldom within one."""
    sign, is_after, is_before = word[at], at > 0, at + 1 < len(word)
    if sign not in _SIGNS:
        return _NONSENSE
    if word[at - 1 :] in ("m²", "m³"):
        return -2.0
    if sign in "’·–—×\xa0":
        return -4.0
    if is_before and (is_after or sign in "£³²½¼¾§©®™"):
        return -11.0
    return -7.0 if len(word) > 3 and sign in "³²£½¼¾" else -4.0


def _by_rank(letter: str, alphabet: str) -> float:
    """Weigh letters by their rank in frequency, following Zipf's law."""
    return -1.2 - math.log(alphabet.index(letter) + 1.5) if letter in alphabet else _NONSENSE


def _latin_word(word: str, page: str) -> float:
    """Score a word in the language that suits it best. Accented letters seldom follow one another."""
    western, central = (_in_best_language(word.lower(), languages) for languages in (_WESTERN, _CENTRAL))
    if page not in ("cp1250", "cp1252"):
        return western
    if word.encode("cp1250", "replace") != word.encode("cp1252", "replace"):
        return central if page == "cp1250" else western
    # Both pages give this word. It hints at Central Europe only if no Western language could have it.
    return max(western, central) + (1.0 if page == "cp1250" and central > western + 3 else 0.0)


def _in_best_language(word: str, languages: tuple[tuple[str, str], ...]) -> float:
    """Compute a word's log-likelihood in whichever of these languages suits it best."""
    accented = [letter for letter in word if not letter.isascii()]
    in_a_row = len(re.findall("(?<=[^a-z])[^a-z]", word))
    scores = [
        sum(_by_rank(letter, alphabet) for letter in accented) - 7 * len(re.findall(misplaced, word))
        for alphabet, misplaced in languages
    ]
    foreign = -7.5 * len(accented)  # as in a name from any other language
    return (
        max(*scores, foreign)
        - 2 * in_a_row
        - (3 * len(word) if len(accented) == len(word) and word not in "àéè" else 0)
    )


def _cyrillic_word(word: str) -> float:
    """Compute the log-likelihood of a word as Cyrillic. Latin letters or a lack of vowels count against it."""
    lower = word.lower()
    score = sum(max(_by_rank(letter, _CYRILLIC) + 0.3, _NONSENSE) for letter in lower if not letter.isascii())
    if not word.isascii() and re.search("[a-z]", lower):
        score -= 9
    if len(word) > 3 and not word.isupper() and not re.search("[аеиоуыэюяёіїє]", lower):
        score -= 6
    return score - 6 * len(re.findall("^[ьъы]|[аеиоуыэюя][ьъы]", lower))


def _east_asian_letter(letter: str, page: str) -> float:
    """Compute the log-likelihood of one character in an East Asian code page."""
    if letter.isascii():
        return 0.0
    name = unicodedata.name(letter, "")
    if name.startswith("HANGUL SYLLABLE"):
        return -5.5 if letter in _COMMON_HANGUL else -11.5
    if name.startswith(("HIRAGANA", "KATAKANA")):
        return -4.5 if page in ("cp932", "euc_jp") else -12.0
    if name.startswith("HALFWIDTH KATAKANA"):
        return -6.5
    if name.startswith("CJK UNIFIED") and page != "cp949":
        return -6.0 if letter in _COMMON_HAN else -9.0 if _is_first_level(letter, page) else _NONSENSE
    if name.startswith(("FULLWIDTH", "IDEOGRAPHIC")) or letter in _SIGNS:
        return -6.5
    if name.startswith("LATIN") and page == "gb18030":  # it has pinyin's accented letters
        return -4.0
    return 1.3 * _NONSENSE


def _is_first_level(letter: str, page: str) -> bool:
    """Test whether a character is in the range of codes that its standard keeps for the commonest."""
    standard, first, last = {
        "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
        "cp950": ("big5", b"\xa4\x40", b"\xc6\x7e"),
    }.get(page, ("euc_jp", b"\xb0\xa1", b"\xcf\xd3"))
    return first <= letter.encode(standard, "replace") <= last
