from flask import Blueprint

pages = Blueprint("anchors", __name__)
