from flask import Blueprint

pages = Blueprint("dossiers", __name__)


@pages.get("/p/<code>/acceptance")
def index(code: str) -> str:
    return code
