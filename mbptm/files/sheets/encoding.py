"""Bytes to text."""

import codecs
import re
import unicodedata

import charset_normalizer

from mbptm.base.problems import InputError, Notice, Problem, refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
LATIN = ("windows-1252", "cp850", "mac-roman", "windows-1250", "iso-8859-2", "windows-1254")
OTHER_SCRIPTS = (
    *("windows-1251", "windows-1253", "windows-1255", "windows-1256", "cp866", "koi8-r"),
    *("cp932", "gb18030", "big5", "cp949"),
)
_WESTERN = "áàâãäåæçéèêëíìîïñóòôõöøœúùûüß"
_EASTERN = "ąćčďęěğıİłńňőřśšşťůűýźżž"
_EASTERN_ODDNESS = 0.1
_BESIDE_WORDS = "ºª°²³µ®©™×–—‘’“”«»´·•…½¼¾€£¿¡\xa0"
_BEYOND_ASCII = re.compile(r"(?<=(.))[^\x00-\x7f](?=(.))", re.DOTALL)
# A plain first consonant, a common vowel, and at most a simple last consonant.
_USUAL_KOREAN = re.compile(
    "[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112]"
    "[\u1161-\u1163\u1165-\u1167\u1169\u116a\u116c-\u116f\u1171-\u1175]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
_USUAL_SHARE = 0.85
_COMMON_GBK = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])++")
_NO_CYRILLIC_CAPITAL = rb"[\xa1-\xbf\xe0-\xfe]"
_START, _SAMPLE = 1000, 100_000


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Notice]]:
    """The file's text, with a notice if its code page had to be inferred."""
    encoding = encoding or _marked(data)
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), []
        except (LookupError, UnicodeError):
            raise InputError([Problem("wrong_encoding", value=encoding)]) from None
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:_START])) > len(data[:_START]) // 50:
        raise refusal("not_a_list")
    try:
        return data.decode("utf-8-sig"), []
    except UnicodeDecodeError:
        pass

    text = data.decode("utf-8-sig", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    strays = len(stray.findall(text))
    if len(re.findall("[\xa0-\xff]", text)) * 4 >= strays:
        # UTF-8 with some lines pasted in from an older program.
        mended = stray.sub(lambda byte: _as_western(byte[0]), text)
        return mended, [Notice("mixed_encoding", {"encoding": LATIN[0]})]
    encoding = _code_page(b"\n".join(re.findall(rb"(?m)^.*[\x80-\xff].*$", data))[:_SAMPLE])
    return data.decode(encoding, "replace"), [Notice("encoding", {"encoding": encoding})]


def _as_western(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode(LATIN[0], "replace")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Digits and separators make every other byte of UTF-16 a zero.
    even, odd = data[0:_START:2], data[1:_START:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _code_page(sample: bytes) -> str:
    """Windows-1252, unless it plainly garbles the text.

    A statistical detector mistakes short Western lists for Eastern ones, so it is asked only
    when whole words are outside ASCII.
    """
    words = sum(map(len, re.findall(rb"(?<![a-z\x80-\xff])[\x80-\xff]{3,}+(?![a-z]{2})", sample)))
    if words * 2 > len(re.findall(rb"[\x80-\xff]", sample)):
        korean = _reads_as_korean(sample)
        if not korean and _COMMON_GBK.fullmatch(sample) and re.search(_NO_CYRILLIC_CAPITAL, sample):
            return "gb18030"
        pages = [page for page in OTHER_SCRIPTS if korean or page != "cp949"]
        if best := charset_normalizer.from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return min(LATIN, key=lambda name: _oddness(sample.decode(name, "replace")))


def _reads_as_korean(sample: bytes) -> bool:
    """Chinese in GBK decodes too, but into Chinese signs and syllables that Korean hardly uses."""
    text = sample.decode("cp949", "replace")
    signs = [sign for sign in text if sign.isalpha() and sign > "ÿ"]
    usual = [sign for sign in signs if _USUAL_KOREAN.fullmatch(unicodedata.normalize("NFD", sign))]
    spaced = re.search("[가-힣] [가-힣]", text) and not re.search(
        "[\u4e00-\u9fff\uf900-\ufffd]", text
    )
    return bool(spaced) or len(usual) >= _USUAL_SHARE * len(signs)


def _oddness(text: str) -> float:
    """How unlikely the characters beyond ASCII are, where they stand."""
    score = 0.0
    for match in _BEYOND_ASCII.finditer(f" {text} "):
        character, before, after = match[0], match[1], match[2]
        if character.lower() in _WESTERN + _EASTERN or character in _EASTERN:
            score += character.isupper() and before.islower()
            score += _EASTERN_ODDNESS * (character.lower() not in _WESTERN)
        else:
            within_word = before.isalpha() and after.isalpha() and character not in "’´\xa0"
            score += within_word or character not in _BESIDE_WORDS
    return score
