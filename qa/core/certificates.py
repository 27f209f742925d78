"""The site's own certificate authority, so that tablets get HTTPS on a network with no internet."""

import socket
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta
from ipaddress import ip_address, ip_network
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID

from qa.core import clock
from qa.core.site import data_folder, write_whole

_AUTHORITY_LIFE = timedelta(days=3650)
_SERVER_LIFE = timedelta(days=397)  # browsers refuse more
_PEM = serialization.Encoding.PEM
_USAGES = (
    "digital_signature",
    "content_commitment",
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
)


def own_names() -> set[str]:
    names = {"localhost", "127.0.0.1", socket.gethostname().lower()}
    with suppress(OSError):
        names.update(socket.gethostbyname_ex(socket.gethostname())[2])
    return {name for name in names if name.isascii()}


def server_certificate(names: Collection[str]) -> Path:
    """A fresh certificate with its key. The authority is replaced only if it cannot vouch for a name."""
    wanted = sorted({name.lower().encode("idna").decode() for name in names})
    authority, authority_key = _authority(wanted)
    key = ec.generate_private_key(ec.SECP256R1())
    certificate = (
        _builder("AnchorQA server", key, _SERVER_LIFE)
        .issuer_name(authority.subject)
        .add_extension(x509.SubjectAlternativeName([_name(it) for it in wanted]), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(authority_key.public_key()), critical=False
        )
        .sign(authority_key, hashes.SHA256())
    )
    path = data_folder() / "https" / "server.pem"
    write_whole(path, certificate.public_bytes(_PEM) + authority.public_bytes(_PEM) + _pem(key))
    return path


def authority_certificate() -> bytes | None:
    held = _held()
    return held[0].public_bytes(_PEM) if held else None


def fingerprint() -> str:
    held = _held()
    return held[0].fingerprint(hashes.SHA256()).hex(" ").upper() if held else ""


def _path() -> Path:
    return data_folder() / "https" / "authority.pem"


def _held() -> tuple[x509.Certificate, ec.EllipticCurvePrivateKey] | None:
    if not _path().exists():
        return None
    content = _path().read_bytes()
    key = serialization.load_pem_private_key(content, None)
    assert isinstance(key, ec.EllipticCurvePrivateKey)
    return x509.load_pem_x509_certificate(content), key


def _authority(names: list[str]) -> tuple[x509.Certificate, ec.EllipticCurvePrivateKey]:
    # A kind of name that the constraint does not mention would be left unconstrained.
    permitted = [_name(it, as_network=True) for it in dict.fromkeys([*names, "localhost", "127.0.0.1"])]
    if held := _held():
        constraint = held[0].extensions.get_extension_for_class(x509.NameConstraints).value
        lasts = held[0].not_valid_after_utc > clock.now() + _SERVER_LIFE
        if lasts and all(name in (constraint.permitted_subtrees or ()) for name in permitted):
            return held
    key = ec.generate_private_key(ec.SECP256R1())
    title = f"AnchorQA site {clock.now():%Y-%m-%d %H%M}"
    usage = x509.KeyUsage(
        **dict.fromkeys(_USAGES, False),
        key_cert_sign=True,
        crl_sign=True,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        _builder(title, key, _AUTHORITY_LIFE)
        .issuer_name(_titled(title))
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .add_extension(usage, critical=True)
        .sign(key, hashes.SHA256())
    )
    write_whole(_path(), certificate.public_bytes(_PEM) + _pem(key))
    return certificate, key


def _builder(title: str, key: ec.EllipticCurvePrivateKey, life: timedelta) -> x509.CertificateBuilder:
    start = clock.now() - timedelta(days=1)  # a tablet's clock may be behind
    builder = x509.CertificateBuilder(None, _titled(title), key.public_key(), x509.random_serial_number())
    builder = builder.not_valid_before(start).not_valid_after(start + life)
    return builder.add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)


def _titled(title: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, title)])


def _name(name: str, *, as_network: bool = False) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_network(name) if as_network else ip_address(name))
    except ValueError:
        return x509.DNSName(name)


def _pem(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(_PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
