import json

import pytest

PASSING = {
    "form": "sl212-f1",
    "values": dict.fromkeys(("hole", "tendon", "pier", "tensioning", "grouting"), "优良"),
}
FAILING = {"form": "sl212-f2", "design": {"hole_depth_m": 30}, "values": {"depth_m": 29.9}}


@pytest.fixture
def check(command, tmp_path):
    def run(content, *options):
        (tmp_path / "record.json").write_bytes(
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        return command("check", tmp_path / "record.json", *options)

    return run


def test_it_answers_in_the_shape_of_the_file_and_makes_no_data_folder(check, tmp_path):
    one, many = check(PASSING, "--json"), check([PASSING, FAILING], "--json")
    assert (one.returncode, json.loads(one.stdout)["grade"]) == (0, "excellent")
    assert (many.returncode, [it["result"] for it in json.loads(many.stdout)]) == (1, ["pass", "fail"])
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16", "utf-16-le"])
def test_it_takes_any_usual_encoding(check, encoding):
    record = json.dumps(FAILING | {"values": {"depth_m": "２９．９米"}}, ensure_ascii=False)
    assert "29.9 m, must be ≥ 30 m" in check(record.encode(encoding)).stdout


def test_a_finding_gives_the_value_the_limit_and_the_clause(check):
    assert "Depth: 29.9 m, must be ≥ 30 m (8.1.2)" in check(FAILING).stdout


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"{", "not valid JSON"),
        ([], "no record"),
        ([PASSING, FAILING | {"values": {"depth_m": "见图"}}], "#2.depth_m"),
    ],
)
def test_bad_input_is_named(check, content, named):
    refused = check(content)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert named in refused.stderr
