"""The package as a site gets it: built, installed away from the checkout, and run."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests.paper import text_of

ROOT = Path(__file__).parents[1]


def test_an_installed_wheel_runs_the_demo_and_builds_its_dossier(tmp_path):
    def run(*command, **environment):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    venv.create(tmp_path / "venv")
    python, anchorqa = tmp_path / "venv/bin/python", tmp_path / "venv/bin/anchorqa"
    pip = (sys.executable, "-m", "pip", "-q")
    run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--no-index", ROOT)
    run(*pip, "--python", python, "install", "--no-deps", "--no-index", next(tmp_path.glob("*.whl")))
    # The dependencies are borrowed. A path named in a .pth file does not bring the editable install along.
    next(tmp_path.glob("venv/lib/*/site-packages")).joinpath("borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )

    assert run(python, "-c", "import qa; print(qa.__file__)").startswith(str(tmp_path))
    assert "密码" in run(
        anchorqa, "--data", "data", "demo", "--no-serve", "--anchors", "1", ANCHORQA_LANG="zh"
    )
    run(anchorqa, "--data", "data", "dossier", "--project", "SL-DEMO", "--division", "D1", "-o", "D1.pdf")
    assert "锚索张拉工序质量评定表" in text_of((tmp_path / "D1.pdf").read_bytes())
