from flask import Blueprint

pages = Blueprint("tags", __name__)
