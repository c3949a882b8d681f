import pytest

from mbptm import read_products
from tests.files.lists import HEADER, names, notices, places, refused

PORTUGUESE = ["Saco reforçado", "Sacola pão", "Bobina média 40 µm"]


def saved(products, encoding):
    return "\r\n".join([HEADER, *(f"{name},1,2,3,4" for name in products)]).encode(encoding)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_notice(encoding):
    listed = read_products(saved(PORTUGUESE, encoding))
    assert names(listed) == PORTUGUESE
    assert notices(listed) == []


@pytest.mark.parametrize(
    ("encoding", "products"),
    [
        ("windows-1252", PORTUGUESE),
        ("windows-1252", ["Bolsa pequeña nº 2"]),
        ("cp850", PORTUGUESE),
        ("mac-roman", PORTUGUESE),
        ("windows-1250", ["Torba biała", "Worek na śmieci żółty"]),
        ("windows-1251", ["Пакет майка белый", "Мешок для мусора чёрный"]),
    ],
)
def test_a_legacy_code_page_is_found_and_named(encoding, products):
    listed = read_products(saved(products, encoding))
    assert names(listed) == products
    assert [notice.kind for notice in listed.notices] == ["encoding"]


def test_a_legacy_line_pasted_into_utf_8_is_mended():
    data = saved(PORTUGUESE, "utf-8") + "\nAçaí,1,2,3,4".encode("cp1252")
    assert names(read_products(data)) == [*PORTUGUESE, "Açaí"]


def test_the_user_may_name_the_encoding():
    assert names(read_products(saved(["袋"], "gbk"), encoding="gbk")) == ["袋"]


@pytest.mark.parametrize("wrong", ["utf-8", "klingon"])
def test_a_wrong_or_unknown_encoding_is_refused(wrong):
    error = refused(saved(PORTUGUESE, "cp1252"), encoding=wrong)
    assert places(error) == [("wrong_encoding", None, None, wrong)]


@pytest.mark.parametrize(
    ("encoding", "products"),
    [
        ("gbk", ["背心袋", "垃圾袋"]),
        ("gbk", ["白色背心袋", "黑色垃圾袋", "平口袋"]),
        ("gbk", ["购物袋"]),
        ("gbk", ["塑料袋", "手提袋"]),
        ("cp949", ["비닐봉투", "쓰레기 봉투", "흰색 손잡이 봉투"]),
    ],
)
def test_short_chinese_and_korean_lists_are_told_apart(encoding, products):
    lines = [HEADER, *(f"{name},1,2,3,4" for name in products)]
    assert names(read_products("\n".join(lines).encode(encoding))) == products
