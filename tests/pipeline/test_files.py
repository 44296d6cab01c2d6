import pytest

from curvegen.errors import InputError
from curvegen.files import read_text, write_files

TEXT = "曲線桁 $\\alpha$\nspan = 30\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"]
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, encoding, line_end):
    (tmp_path / "file").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "file", limit=1000) == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xef\xbb\xbf \n", "is empty"),
        (b"x" * 1001, "over the limit"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0\0", "not text"),
        ("곡선 거더교".encode("cp949"), "not text"),
        ("曲线桥梁".encode("gbk"), "not text"),
        (None, "cannot be read"),
    ],
)
def test_an_unusable_file_is_named_with_the_cause(tmp_path, content, message):
    if content is not None:
        (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=f"file: .*{message}"):
        read_text(tmp_path / "file", limit=1000)


def test_no_file_is_replaced_unless_all_can_be(tmp_path):
    kept = tmp_path / "kept"
    kept.write_text("old")
    with pytest.raises(InputError, match="cannot be written"):
        write_files({kept: "new", kept / "impossible": "new"})
    assert kept.read_text() == "old"
    assert list(tmp_path.iterdir()) == [kept]


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_files({link: "new"})
    assert link.is_symlink() and real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o640
