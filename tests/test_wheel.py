from tests.paper import text_of
from tests.wheel import run_in


def test_an_installed_wheel_runs_the_demo_and_builds_its_dossier(installed, demo, tmp_path):
    anchorqa, path = ("anchorqa", "--data", tmp_path / "data"), tmp_path / "MS1-1.pdf"

    assert run_in(installed, "python", "-c", "import qa; print(qa.__file__)").startswith(str(installed))
    assert "密码" in run_in(installed, *anchorqa, "demo", "--no-serve", ANCHORQA_LANG="zh")
    run_in(installed, *anchorqa, "dossier", "--project", "SL-DEMO", "--anchor", "MS1-1", "-o", path)
    assert "锚索张拉工序质量评定表" in text_of(path.read_bytes())
