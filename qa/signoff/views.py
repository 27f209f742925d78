from flask import Blueprint

pages = Blueprint("signoff", __name__)
