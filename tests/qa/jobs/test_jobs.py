import time

import pytest

from qa.common import clock
from qa.common.errors import Forbidden
from qa.common.site import data_folder
from qa.db.database import db
from qa.dossiers import archiving
from qa.dossiers.scope import Scope
from qa.jobs import operations
from qa.jobs.models import LEASE
from qa.jobs.queries import changes_since
from qa.jobs.worker import print_signed_sheets, run_next_job
from qa.printing import rendering
from qa.sheets.sheet import Sheet
from tests.paper import text_of
from tests.readings import DESIGN, HOLE

pytestmark = pytest.mark.both_databases


@pytest.fixture
def record(site):
    record = site.save(site.add_anchor("MS-1", DESIGN), "sl212-f2", HOLE).record
    site.sign(record)
    return record


def ask(site, record, suffix=".pdf", by="viewer"):
    return operations.ask_for_dossier(site.actor(by), Scope(site.project, record.subject), suffix)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while db.session.rollback() or not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.slow
def test_a_signed_sheet_is_rendered_once_in_the_background(site, record, monkeypatch):
    assert (print_signed_sheets(), print_signed_sheets()) == (True, False)
    monkeypatch.setattr(rendering, "overprinted", None)
    assert "40.17" in text_of(Sheet([record]).pdf())


@pytest.mark.slow
def test_a_dossier_is_kept_and_says_when_a_change_within_it_has_outdated_it(site, record):
    job = ask(site, record)
    assert ask(site, record, by="manager") is job
    assert (run_next_job(), run_next_job()) == (True, False)
    client = site.client("viewer")
    assert "40.17" in text_of(client.get(f"/p/P/dossiers/{job.id}/file").data)
    assert site.client("outsider").get(f"/p/Q/dossiers/{job.id}/file").status_code == 404
    site.save(site.add_anchor("MS-2", DESIGN), "sl212-f2", HOLE)
    assert changes_since(job) == 0
    site.save(record.subject, "sl212-f2", HOLE | {"depth_m": 40.2}, reason="Measured again")
    assert "Outdated by later changes: 1" in client.get("/p/P/dossiers").text


@pytest.mark.slow
def test_a_running_job_can_be_cancelled_and_leaves_nothing(site, record, monkeypatch):
    job = ask(site, record)
    with pytest.raises(Forbidden):
        operations.cancel(site.actor("recorder"), job)

    def endless(scope, file, progress, hands):
        operations.cancel(site.actor("viewer"), job)
        wait_until(lambda: progress(0.5))

    monkeypatch.setitem(archiving.WRITERS, ".pdf", endless)
    run_next_job()
    assert (job.state, list(data_folder().glob("dossiers/*"))) == ("cancelled", [])


def test_a_failure_is_told_and_a_stopped_worker_hands_its_job_back(site, record, monkeypatch):
    def raising(error):
        def write(*_):
            raise error

        monkeypatch.setitem(archiving.WRITERS, ".pdf", write)

    job = ask(site, record)
    raising(KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        run_next_job()
    assert job.state == "queued"
    raising(OSError("No space left"))
    run_next_job()
    assert "No space left" in site.client("viewer").get(f"/p/P/dossiers/{job.id}").text


def test_a_job_whose_worker_has_died_is_no_longer_that_workers(site, record):
    job = ask(site, record)
    with clock.at(clock.now() - LEASE):
        operations.claim()
    assert (operations.claim(), job.attempt, operations.claim()) == (job, 2, None)
    assert [operations.report(job.id, attempt, percent=5) for attempt in (1, 2)] == [False, True]
