"""Reading a PDF as a person or a scanner would."""

import subprocess
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image

from qa.dossiers.assembly import write_pdf


def pages_of(pdf):
    """Each page's text, without white space."""
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    return ["".join(page.split()) for page in text.decode().split("\f")[:-1]]


def text_of(pdf):
    return "".join(pages_of(pdf))


def pictures_of(pdf, dpi=150):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["pdftoppm", "-gray", "-r", str(dpi), "-", f"{folder}/page"], input=pdf, check=True)
        return [Image.open(path).copy() for path in sorted(Path(folder).iterdir())]


def build_dossier(scope):
    write_pdf(scope, file := BytesIO(), hands=1)
    return file.getvalue()
