import pytest
from playwright.sync_api import expect

from tests.readings import DESIGN, HOLE, PULL


@pytest.fixture
def anchor(site):
    return site.add_anchor("MS-1", DESIGN)


def test_values_are_judged_as_they_are_typed_and_bad_ones_are_kept(site, anchor, tablets):
    tablet = tablets(site, "recorder", locale="zh-CN")
    tablet.open_form(anchor, "sl212-f2")
    expect(tablet.item("depth_m")).to_contain_text("设计 40 m")
    tablet.fill_in({"depth_m": "３９。９", "diameter_mm": "见图", "x_offset_mm": 35})
    tablet.item("x_offset_mm").get_by_role("button", name="改变正负号").click()
    expect(tablet.item("depth_m")).to_contain_text("孔深：39.9 m，应为 ≥ 40 m（8.1.2）")
    tablet.press("保存")
    expect(tablet.page.locator("#refusal")).to_be_visible()
    expect(tablet.item("diameter_mm")).to_contain_text("“见图”不是数值")
    tablet.fill_in({"diameter_mm": [131, 132]})
    tablet.follow("保存")
    stored = {"depth_m": "39.9", "diameter_mm": ["131", "132"], "x_offset_mm": "-35"}
    assert site.record(anchor, "sl212-f2").head.values == stored


def test_typing_outlives_an_expired_login_and_leads_on_to_the_next_anchor(site, anchor, tablets):
    site.add_anchor("MS-2", DESIGN)
    tablet = tablets(site, "recorder")
    tablet.open_form(anchor, "sl212-f2")
    tablet.fill_in(HOLE)
    tablet.context.clear_cookies()
    tablet.follow("Save and next anchor")
    tablet.log_in("recorder")
    expect(tablet.page.locator("h1")).to_contain_text("MS-2")
    tablet.follow("This tablet")
    expect(tablet.page.locator("#all-sent")).to_be_visible()
    assert site.record(anchor, "sl212-f2").result == "pass"


def test_tensioning_shows_its_plan_before_the_pull_and_its_arithmetic_after(site, anchor, tablets):
    tablet = tablets(site, "recorder")
    tablet.open_form(anchor, "sl212-f5")
    last = tablet.item("stages").locator("tbody tr").last
    expect(last.locator("[name=force_kn]")).to_have_value("1100")
    expect(last.locator("[data-beside=theoretical_mm]")).to_have_text("184.2")  # 1100 × 32 / 191.1
    tablet.fill_in(PULL)
    expect(last.locator("[data-beside=measured_mm]")).to_have_text("184.6")  # 33.49 + 154 − 2.88
    expect(tablet.item("draw_in_mm")).to_contain_text("4.12")  # 174 − 167 − 2.88
    expect(tablet.page.locator("#plot svg")).to_contain_text("Band 95–110%")
