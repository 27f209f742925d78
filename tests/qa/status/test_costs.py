"""A write costs what it changes, and a page a few queries. Only statements are counted here."""

import pytest
from sqlalchemy import select

from qa.db.database import first_of
from qa.dossiers.blockers import blockers
from qa.dossiers.scope import Scope
from qa.records.models import Record
from tests.statements import statements
from tests.writes import MOST_STATEMENTS


@pytest.mark.slow
@pytest.mark.parametrize("prepare", MOST_STATEMENTS)
def test_a_write_has_few_statements_on_a_site_with_more_rows_than_that(site, prepare):
    write = prepare(site, 25)
    write()
    with statements() as sent:
        write()
    assert len(sent) <= MOST_STATEMENTS[prepare], "\n".join(sent)


@pytest.mark.parametrize("code", ["SL-DEMO", "HM-DEMO", "SJG-DEMO", "GFRP-DEMO"])
def test_no_everyday_page_makes_more_than_20_queries(demo, code):
    demo.code = code
    made = demo.project.standard.made_on or demo.project.standard.steps[0].form.key
    record = first_of(select(Record).filter_by(project_id=demo.project.id, form_key=made, in_force=True))
    pages = ("", "map", "review", "acceptance", f"anchors/{record.subject_id}", f"forms/{made}")
    addresses = [f"/p/{code}/{it}" for it in pages]
    addresses.append(f"/api/pages/{code}/forms/{made}?subject={record.subject.code}&part={record.part}")
    blockers(Scope(demo.project))  # once nothing else blocks, the summaries are made after each write
    client, counts = demo.client("inspector"), {}
    for address in addresses:
        with statements() as sent:
            assert client.get(address).status_code == 200
        counts[address] = len(sent)
    assert {address: count for address, count in counts.items() if count > 20} == {}
