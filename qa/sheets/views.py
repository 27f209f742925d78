from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from qa.core.pages import download
from qa.projects.actors import Actor, for_members
from qa.records.queries import get_record
from qa.sheets.sheet import Sheet

pages = Blueprint("sheets", __name__)


@pages.get("/p/<code>/records/<id:record_id>/sheet")
@for_members
def page(actor: Actor, record_id: int) -> ResponseReturnValue:
    return Sheet.showing(get_record(actor.project, record_id)).html(on_screen=True)


@pages.get("/p/<code>/records/<id:record_id>/sheet.pdf")
@for_members
def pdf(actor: Actor, record_id: int) -> ResponseReturnValue:
    sheet = Sheet.showing(get_record(actor.project, record_id))
    sheet = next((it for it in sheet.companions if it.companion == request.args.get("companion")), sheet)
    return download(sheet.pdf(), f"{sheet.name}.pdf", inline=True)
