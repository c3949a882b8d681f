"""Turns bytes into text, and works out their encoding if nothing states it."""

import codecs
import re
import unicodedata

import charset_normalizer

from mbptm.base.problems import InputError, Notice, Problem, refusal

_USUAL_PAGE = "windows-1252"
LATIN = (_USUAL_PAGE, "cp850", "mac-roman", "windows-1250", "iso-8859-2", "windows-1254")
"""The code pages of Latin letters. Of two that fit equally well, the first is taken."""
OTHER_SCRIPTS = (
    *("windows-1251", "windows-1253", "windows-1255", "windows-1256", "cp866", "koi8-r"),
    *("cp932", "gb18030", "big5", "cp949"),
)
"""The code pages of other alphabets, and then those of Japanese, Chinese and Korean."""

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_START_BYTES = 1000
_SAMPLE_BYTES = 100_000
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19]")
_BYTES_PER_CONTROL = 50
"""A text has at most one control byte among this many."""
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
"""Matches what "surrogateescape" makes of a byte that is not UTF-8."""
_STRAYS_PER_ACCENT = 4
"""A file with more stray bytes than this for each accent in UTF-8 is not UTF-8 at all."""

_WESTERN = "áàâãäåæçéèêëíìîïñóòôõöøœúùûüß"
_EASTERN = "ąćčďęěğıİłńňőřśšşťůűýźżž"
_EASTERN_ODDNESS = 0.1
_BESIDE_WORDS = "ºª°²³µ®©™×–—‘’“”«»´·•…½¼¾€£¿¡\xa0"
_WITHIN_WORDS = "’´\xa0"
_BEYOND_ASCII = re.compile(r"(?<=(?P<before>.))[^\x00-\x7f](?=(?P<after>.))", re.DOTALL)
_WORD_BEYOND_ASCII = re.compile(rb"(?<![a-z\x80-\xff])[\x80-\xff]{3,}+(?![a-z]{2})")

# A plain first consonant, a common vowel, and at most a simple last consonant.
_USUAL_KOREAN = re.compile(
    "[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112]"
    "[\u1161-\u1163\u1165-\u1167\u1169\u116a\u116c-\u116f\u1171-\u1175]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
_USUAL_KOREAN_SHARE = 0.85
_TWO_KOREAN_WORDS = re.compile("[가-힣] [가-힣]")
_CHINESE_OR_GARBLED = re.compile("[\u4e00-\u9fff\uf900-\ufffd]")
_COMMON_GBK = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])++")
_NO_CYRILLIC_CAPITAL = re.compile(rb"[\xa1-\xbf\xe0-\xfe]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Notice]]:
    """Returns a file's text, with a notice if its code page had to be inferred.

    Raises:
        InputError: If the bytes are no text, or not in the `encoding` that the planner chose.
    """
    encoding = encoding or _wide_encoding(data)
    if encoding:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), []
        except (LookupError, UnicodeError):
            raise InputError([Problem("wrong_encoding", value=encoding)]) from None
    if _is_binary(data):
        raise refusal("not_a_list")
    try:
        return data.decode("utf-8-sig"), []
    except UnicodeDecodeError:
        pass

    mended = _mended_utf_8(data)
    if mended is not None:
        return mended, [Notice("mixed_encoding", {"encoding": _USUAL_PAGE})]
    encoding = _code_page(data)
    return data.decode(encoding, "replace"), [Notice("encoding", {"encoding": encoding})]


def _wide_encoding(data: bytes) -> str | None:
    """Returns the kind of UTF-16 or UTF-32 that a file's start shows, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even = data[0:_START_BYTES:2]
    odd = data[1:_START_BYTES:2]
    if _are_utf_16(high_bytes=odd, low_bytes=even):
        return "utf-16-le"
    if _are_utf_16(high_bytes=even, low_bytes=odd):
        return "utf-16-be"
    return None


def _are_utf_16(high_bytes: bytes, low_bytes: bytes) -> bool:
    """Says whether every other byte is a zero, as digits and separators make it in UTF-16."""
    high_are_mostly_zero = high_bytes.count(0) > len(high_bytes) / 2
    low_are_seldom_zero = low_bytes.count(0) < len(low_bytes) / 10
    return high_are_mostly_zero and low_are_seldom_zero


def _is_binary(data: bytes) -> bool:
    start = data[:_START_BYTES]
    return len(_CONTROL_BYTE.findall(start)) > len(start) // _BYTES_PER_CONTROL


def _mended_utf_8(data: bytes) -> str | None:
    """Returns the text if it is UTF-8 with some lines pasted in from an older program."""
    text = data.decode("utf-8-sig", "surrogateescape")
    accent_count = len(re.findall("[\xa0-\xff]", text))
    if len(_STRAY_BYTE.findall(text)) > accent_count * _STRAYS_PER_ACCENT:
        return None
    return _STRAY_BYTE.sub(_in_usual_page, text)


def _in_usual_page(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode(_USUAL_PAGE, "replace")


def _code_page(data: bytes) -> str:
    """Returns Windows-1252, unless that plainly garbles the text.

    A statistical detector mistakes short Western lists for Eastern ones, so it is asked only
    when whole words are outside ASCII.
    """
    lines_beyond_ascii = re.findall(rb"(?m)^.*[\x80-\xff].*$", data)
    sample = b"\n".join(lines_beyond_ascii)[:_SAMPLE_BYTES]
    bytes_beyond_ascii = len(re.findall(rb"[\x80-\xff]", sample))
    bytes_in_whole_words = sum(map(len, _WORD_BEYOND_ASCII.findall(sample)))
    if bytes_in_whole_words > bytes_beyond_ascii / 2 and (page := _page_of_other_script(sample)):
        return page
    return min(LATIN, key=lambda page: _oddness(sample.decode(page, "replace")))


def _page_of_other_script(sample: bytes) -> str | None:
    pages = list(OTHER_SCRIPTS)
    if not _reads_as_korean(sample):
        if _COMMON_GBK.fullmatch(sample) and _NO_CYRILLIC_CAPITAL.search(sample):
            return "gb18030"
        pages.remove("cp949")
    best = charset_normalizer.from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else None


def _reads_as_korean(sample: bytes) -> bool:
    """Says whether the bytes make likely Korean.

    Chinese in GBK decodes too, but into Chinese signs and syllables that Korean hardly uses.
    """
    text = sample.decode("cp949", "replace")
    if _TWO_KOREAN_WORDS.search(text) and not _CHINESE_OR_GARBLED.search(text):
        return True
    signs = [sign for sign in text if sign.isalpha() and sign > "ÿ"]
    usual = [sign for sign in signs if _USUAL_KOREAN.fullmatch(unicodedata.normalize("NFD", sign))]
    return len(usual) >= _USUAL_KOREAN_SHARE * len(signs)


def _oddness(text: str) -> float:
    """Returns how unlikely the characters beyond ASCII are, where they stand."""
    score = 0.0
    for match in _BEYOND_ASCII.finditer(f" {text} "):
        character = match[0]
        before = match["before"]
        is_western = character.lower() in _WESTERN
        if is_western or character.lower() in _EASTERN or character in _EASTERN:
            if character.isupper() and before.islower():
                score += 1
            if not is_western:
                score += _EASTERN_ODDNESS
        else:
            is_within_word = before.isalpha() and match["after"].isalpha()
            if character not in (_WITHIN_WORDS if is_within_word else _BESIDE_WORDS):
                score += 1
    return score
