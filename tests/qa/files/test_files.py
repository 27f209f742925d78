import hashlib
from io import BytesIO

import openpyxl
import pikepdf
import pytest
from PIL import Image

from qa.core.errors import Invalid, TooLarge
from qa.core.tables.grid import read_grids
from qa.files.formats import upright
from tests.readings import HOLE
from tests.stock import certificate, picture


def upload(client, content, project="P"):
    address = f"/api/v1/projects/{project}/files?name=a.png"
    return client.post(address, data=content, content_type="application/octet-stream")


def test_a_file_comes_back_as_it_was_sent_and_only_to_its_project(site):
    content = picture()
    sha256 = upload(site.client("recorder"), content).json["sha256"]
    assert sha256 == hashlib.sha256(content).hexdigest()
    fetched = site.client("viewer").get(f"/api/v1/projects/P/files/{sha256}?name=a.html")
    assert (fetched.data, fetched.mimetype) == (content, "image/png")
    statuses = [
        site.client("outsider").get(f"/api/v1/projects/{it}/files/{sha256}").status_code for it in "PQ"
    ]
    assert statuses == [403, 404]
    assert upload(site.client("viewer"), content).status_code == 403


def locked():
    with pikepdf.open(BytesIO(certificate("x"))) as document:
        document.save(file := BytesIO(), encryption=pikepdf.Encryption(user="secret", owner="secret"))
    return file.getvalue()


def test_what_could_not_be_printed_is_refused_with_its_cause(site):
    client = site.client("recorder")
    for content in (b"", b"<svg onload=alert(1)>", b"%PDF-1.7 broken", picture((900, 900), "JPEG")[:200]):
        assert "not a readable PDF or picture" in upload(client, content).json["message"]
    assert "has a password" in upload(client, locked()).json["message"]


def test_a_record_cannot_attach_another_projects_file(site):
    theirs = upload(site.client("outsider"), picture(), "Q").json
    with pytest.raises(Invalid, match="not been uploaded"):
        site.save(site.add_anchor("MS-1"), "sl212-f2", HOLE | {"photos": [theirs]})


def test_a_photo_that_is_rotated_only_by_its_exif_is_printed_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert Image.open(BytesIO(upright(picture((60, 40), "JPEG", exif=exif)))).size == (40, 60)


def test_files_past_the_limits_are_refused_by_name(site):
    Image.new("1", (11_000, 11_000)).save(huge := BytesIO(), "PNG")
    with pikepdf.new() as document:
        for _ in range(1001):
            document.add_blank_page()
        document.save(long := BytesIO())
    answers = [upload(site.client("recorder"), it.getvalue()) for it in (huge, long)]
    assert [(it.status_code, it.json["message"][-22:]) for it in answers] == [
        (413, "20 megapixels at most."),
        (413, "ve 1000 pages at most."),
    ]

    book = openpyxl.Workbook()
    book.active["XFD1048576"] = 1
    book.save(sparse := BytesIO())
    with pytest.raises(TooLarge):
        read_grids(sparse.getvalue())
