import secrets

from werkzeug.security import check_password_hash, generate_password_hash

from qa.accounts.models import Token, User
from qa.accounts.queries import login_name, site_is_new, user_named
from qa.core import clock
from qa.core.canonical import digest
from qa.core.database import db, operation
from qa.core.errors import Forbidden, Invalid, NotFound
from qa.core.language import _
from qa.core.names import read_number_name, tidy_text
from qa.core.settings import read_address, store_setting

SHORTEST_PASSWORD = 8


@operation
def add_user(name: str, password: str, *, full_name: str = "", is_admin: bool = False) -> User:
    typed = read_number_name(name, field="name")
    if user_named(typed):
        raise Invalid(_("There is already a user “%(name)s”.", name=typed), field="name")
    user = User(name=login_name(typed), full_name=tidy_text(full_name) or typed, is_admin=is_admin)
    set_password(user, password)
    db.session.add(user)
    return user


@operation
def set_up_site(name: str, password: str, *, full_name: str, address: str) -> User:
    """Make the first account, which administers the site."""
    if not site_is_new():
        raise Forbidden(_("This site has already been set up."))
    store_setting("address", read_address(address))
    return add_user(name, password, full_name=full_name, is_admin=True)


@operation
def set_password(user: User, password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise Invalid(
            _("A password needs at least %(least)s characters.", least=SHORTEST_PASSWORD), field="password"
        )
    user.password_hash = generate_password_hash(password)


@operation
def change_user(admin: User, user: User, *, full_name: str, is_admin: bool, password: str) -> None:
    if user is admin and not is_admin:
        raise Invalid(_("You cannot take away your own right to administer the site."), field="is_admin")
    user.full_name, user.is_admin = tidy_text(full_name) or user.name, is_admin
    if password:
        set_password(user, password)


def log_in(name: str, password: str) -> User:
    user = user_named(name)
    if user is None or not check_password_hash(user.password_hash, password):
        raise Invalid(_("The name or the password is wrong."))
    return user


def confirm_password(user: User, password: str, field: str = "password") -> None:
    if not check_password_hash(user.password_hash, password):
        raise Invalid(_("The password is wrong."), field=field)


@operation
def add_token(user: User, purpose: str = "") -> str:
    """The token itself is returned this once."""
    secret = f"aqa_{secrets.token_urlsafe(32)}"
    db.session.add(Token(user=user, digest=digest(secret), purpose=tidy_text(purpose)))
    return secret


@operation
def revoke_token(user: User, token_id: int) -> None:
    token = db.session.get(Token, token_id)
    if token is None or token.user is not user:
        raise NotFound(_("You have no such token."))
    token.revoked_at = token.revoked_at or clock.now()
