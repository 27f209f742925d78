import zxingcpp

from qa.anchors.operations import Change, put_anchors
from tests.paper import pages_of, pictures_of
from tests.readings import DESIGN, TENDON


def test_every_tag_decodes_to_the_anchor_printed_beside_it(site, command, tmp_path):
    numbers = [f"MS-{n}" for n in range(1, 12)] + ["Z" + "很长的编号" * 11]
    put_anchors(site.actor("manager"), [Change(number=it, location="马道" * 40) for it in numbers])
    address = "https://site.example/" + "a" * 125
    assert command("tags", "--project", "P", "--base-url", address, "-o", tmp_path / "t.pdf").returncode == 0

    pdf, decoded = (tmp_path / "t.pdf").read_bytes(), []
    for picture in pictures_of(pdf, dpi=200):
        codes = zxingcpp.read_barcodes(picture)
        decoded += sorted(codes, key=lambda it: (it.position.top_left.y // 200, it.position.top_left.x))
    anchors = [site.anchor(number) for number in numbers]
    assert [it.text for it in decoded] == [f"{address}/t/{anchor.code}" for anchor in anchors]
    text = "".join(pages_of(pdf))
    assert sorted(anchors, key=lambda anchor: text.index(anchor.code))[:10] == anchors[:10]


def test_a_tag_shows_tonnage_length_and_the_day_that_the_tendon_was_made(site):
    site.save(site.add_anchor("MS-1", DESIGN), "sl212-f3", TENDON)
    (page,) = pages_of(site.client("recorder").get("/p/P/tags.pdf").data)
    assert "MS-1设计张拉力：1000kN锚索长度：40m完成日期：2026-05-04" in page


def test_a_tag_outlives_a_renumbering_and_opens_only_for_members(site):
    anchor = site.add_anchor("MS-1")
    put_anchors(site.actor("manager"), [Change(anchor=anchor, number="MS-100")])
    tag = f"/t/{anchor.code}"
    assert "MS-100" in site.client("viewer").get(tag, follow_redirects=True).text
    assert site.client().get(tag).location == f"/login?next={tag}"
    assert site.client("outsider").get(tag).status_code == 403
    assert site.client("viewer").get("/t/NOSUCHTAG").status_code == 404
