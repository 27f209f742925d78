"""What a committee and an archivist look for: the papers, the signatures, the filing marks and PDF/A."""

import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from io import BytesIO

import docx
import openpyxl
import pikepdf
import pytest
from asn1crypto import pem, x509
from cryptography import x509 as certificates
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from flask_babel import force_locale
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from qa.anchors.divisions import put_division
from qa.common.errors import Invalid
from qa.dossiers.archiving import write_archive
from qa.dossiers.blockers import blockers
from qa.dossiers.filing import set_filing, set_signers
from qa.dossiers.registers import materials
from qa.dossiers.scope import Scope
from qa.dossiers.signed_summaries import put_summaries, summaries_record
from qa.dossiers.table_drafts import listing_drafts
from qa.files.operations import store_file
from qa.printing import rendering
from qa.printing.pdf import render_pdf
from qa.printing.signing import adopt_certificate, sign, signatory
from qa.projects.items import Batch
from qa.projects.models import Party
from qa.projects.operations import add_member
from qa.projects.queries import find_numbered
from qa.projects.subjects import Division
from qa.registers.operations import put_item
from qa.sheets.sheet import Sheet
from tests import readings, stock
from tests.paper import text_of
from tests.readings import DESIGN, HOLE


def archive_of(scope):
    write_archive(scope, file := BytesIO(), hands=1)
    return zipfile.ZipFile(file)


def is_untouched(pdf):
    trusted = ValidationContext(trust_roots=[x509.Certificate.load(pem.unarmor(signatory().pem)[2])])
    (signature,) = PdfFileReader(BytesIO(pdf)).embedded_signatures
    with ThreadPoolExecutor(1) as thread:  # this one may hold the browser's event loop
        return thread.submit(validate_pdf_signature, signature, trusted).result().bottom_line


@pytest.mark.slow
def test_a_volume_is_filed_signed_and_archival_whatever_is_attached(site, tmp_path):
    with pikepdf.open(BytesIO(render_pdf("<p>他人的报告</p>"))) as foreign:
        foreign.pages[0].contents_add(b"0 1 1 0 k 0 0 50 50 re f")  # in CMYK
        foreign.save(report := BytesIO())
    files = [
        store_file(site.actor("recorder"), *it)
        for it in ((report.getvalue(), "a.pdf"), (stock.picture(), "b.png"))
    ]
    site.sign(site.save(anchor := site.add_anchor("A", DESIGN), "sl212-f2", HOLE | {"photos": files}).record)
    set_filing(site.actor("manager"), {"reference": "QL-{分部}-###", "retention": "永久", "secrecy": "内部"})
    archive = archive_of(Scope(site.project, anchor))
    volume = archive.read("volumes/001.pdf")
    assert all(it in text_of(volume) for it in (f"QL-{anchor.division.number}-001", "永久", "内部"))
    assert (
        openpyxl.load_workbook(BytesIO(archive.read("tables/contents.xlsx")))
        .active["B2"]
        .value.endswith("-001")
    )
    assert archive.read(f"attachments/{files[0]['sha256']}.pdf") == report.getvalue()

    at = volume.index(b"stream") + 40
    assert (is_untouched(volume), is_untouched(volume[:at] + bytes([volume[at] ^ 1]) + volume[at + 1 :])) == (
        True,
        False,
    )
    with pikepdf.open(BytesIO(volume)) as document:
        assert (document.open_metadata().pdfa_status, document.Root.OutputIntents[0].DestOutputProfile.N) == (
            "2B",
            3,
        )
        assert not any("/Interpolate" in it for it in document.objects if isinstance(it, pikepdf.Stream))
        assert not any(
            str(it.operator) == "k" for page in document.pages for it in pikepdf.parse_content_stream(page)
        )
    if shutil.which("verapdf"):
        (path := tmp_path / "volume.pdf").write_bytes(volume)
        assert subprocess.run(["verapdf", "-f", "2b", path], capture_output=True, check=False).returncode == 0


def test_the_companys_own_certificate_signs(site, tmp_path):
    key, name = rsa.generate_private_key(65537, 2048), certificates.Name.from_rfc4514_string("CN=Company")
    span = (datetime(year, 1, 1, tzinfo=UTC) for year in (2020, 2099))
    own = certificates.CertificateBuilder(name, name, key.public_key(), 7, *span).sign(key, hashes.SHA256())
    bundle = pkcs12.serialize_key_and_certificates(
        None, key, own, None, serialization.BestAvailableEncryption(b"word")
    )
    with pytest.raises(Invalid, match="password"):
        adopt_certificate(bundle, "other")
    adopt_certificate(bundle, "word")
    (path := tmp_path / "a.pdf").write_bytes(render_pdf("<p>a</p>"))
    sign(path)
    assert PdfFileReader(BytesIO(path.read_bytes())).embedded_signatures[0].signer_cert.subject.native == {
        "common_name": "Company"
    }


def test_a_required_paper_blocks_until_it_is_there_or_exempted(site):
    division = site.add_anchor("A", DESIGN).division

    def is_asked():
        groups = blockers(Scope(site.project, division))
        return any("Safety monitoring" in it.message for group in groups for it in group.lines(0, 50))

    record = site.save(
        division, "sl212-exemptions", {"area_monitoring": "本区未设监测"}, by="supervisor"
    ).record
    assert is_asked()
    site.sign(record, "supervisor")
    assert not is_asked()


def test_a_summary_bears_signatures_only_while_it_is_what_was_signed(site):
    batch = stock.strand(site)
    site.save(anchor := site.add_anchor("A", DESIGN), "sl212-f3", readings.TENDON | {"batches": batch.number})
    assert "reports" in {it.key for it in blockers(Scope(site.project))}
    site.sign(record := put_summaries(site.actor("inspector"), anchor.division))
    assert put_summaries(site.actor("inspector"), anchor.division).head is record.head

    def is_signed():
        scope = Scope(site.project, anchor.division)
        with force_locale("zh"):
            return "校验码" in next(listing_drafts(scope, materials(scope))).make()

    assert is_signed()
    other = stock.enter(site, "cement", "C-9", stock.DELIVERY | {"tonnes": 9})
    site.save(anchor, "sl212-f4", {"batches": other.number})
    assert not is_signed()


def blocking(scope):
    return [it.message for group in blockers(scope) for it in group.lines(0, 50)]


def test_a_summary_that_has_changed_since_it_was_signed_blocks_its_division_and_the_project(demo):
    demo.code = "GFRP-DEMO"
    division = find_numbered(demo.project, Division, "D1")
    scopes = Scope(demo.project, division), Scope(demo.project)
    assert [blocking(it) for it in scopes] == [[], []]
    batch = find_numbered(demo.project, Batch, "SN-01")
    put_item(
        demo.actor("tester"),
        batch.item_kind,
        "SN-01",
        batch.design | {"supplier": "另一水泥厂"},
        item=batch,
        reason="Misread",
    )
    changed = ["Not signed as it now stands: Summary of materials"]
    assert [blocking(it) for it in scopes] == [changed, changed]
    demo.sign(record := put_summaries(demo.actor("inspector"), division), "inspector")
    assert all(map(blocking, scopes))
    demo.sign(record, "supervisor")
    assert [blocking(it) for it in scopes] == [[], []]

    # A batch that no anchor has used is in the project's summary alone.
    put_item(demo.actor("tester"), batch.item_kind, "SN-10", batch.design)
    assert [blocking(it) for it in scopes] == [[], changed]
    address = f"/p/GFRP-DEMO/acceptance/summaries/works/{division.parent_id}"
    assert demo.client("inspector").submit(address).status_code == 302
    demo.sign(summaries_record(division.parent), "inspector", "supervisor")
    assert blocking(scopes[1]) == []


def test_another_divisions_work_leaves_a_signed_summary_as_it_is(site):
    batch, manager = stock.strand(site), site.actor("manager")
    first, second = (site.add_anchor(it, DESIGN, division=put_division(manager, f"D{it}")) for it in "AB")
    fingerprints = []
    for anchor in (first, second):
        site.save(anchor, "sl212-f3", readings.TENDON | {"batches": batch.number})
        fingerprints.append(materials(Scope(site.project, first.division)).fingerprint)
    assert fingerprints[0] == fingerprints[1] != materials(Scope(site.project)).fingerprint


def test_a_project_adds_a_signer(site):
    add_member(site.actor("manager"), "viewer", "", ["cosigner"], party=Party.OPERATOR)
    set_signers(site.actor("manager"), {"sl212-f2": ["operator", "supervisor"]})
    site.sign(
        record := site.save(site.add_anchor("A", DESIGN), "sl212-f2", HOLE).record, "inspector", "supervisor"
    )
    assert record.stage == "rated"
    site.sign(record, "viewer")
    assert (record.stage, "运行管理单位" in Sheet([record]).html()) == ("signed", True)


def test_an_upgrade_renders_no_sheet_again_whose_html_is_the_same(site, tmp_path, monkeypatch):
    site.sign(record := site.save(site.add_anchor("A", DESIGN), "sl212-f2", HOLE).record)
    before = rendering.rendered(Sheet([record]).draft.lay_out(tmp_path))
    monkeypatch.setattr(rendering, "edition", lambda: "next")
    after = Sheet([record]).draft.lay_out(tmp_path)
    assert (after.path != before.path, after.html, after.pages) == (True, None, before.pages)


def test_the_drafts_in_word_hold_the_figures_and_curves(demo):
    client = demo.client("owner")
    works, loads = (
        docx.Document(BytesIO(client.get(f"/p/SL-DEMO/acceptance/{it}.docx").data))
        for it in ("works", "monitoring")
    )
    assert [it.text for it in works.tables[1].rows[1].cells[:2]] == [
        "1000kN 拉力型",
        "31",
    ]  # 4, 24 and 3 trials
    assert len(loads.inline_shapes) == 2  # a curve for each division
