"""The prelogin and the login. pyspnego checks a Windows login's NTLM."""

import struct

import spnego
import tokens

ENCRYPTION = 1
ON, NOT_SUPPORTED, REQUIRED = 1, 2, 3
VERSION = b"\x10\x00\x03\xe8"
# Where a login has the offset and the length of each.
USER, PASSWORD, DATABASE, SSPI = 40, 44, 68, 78


def agree_on_encryption(wire, tls):
    prelogin = wire.receive()[1]
    options = (
        struct.unpack_from(">BH", prelogin, at) for at in range(0, len(prelogin), 5)
    )
    asked = next(prelogin[offset] for option, offset in options if option == ENCRYPTION)
    level = (
        NOT_SUPPORTED
        if asked == NOT_SUPPORTED or not tls
        else ON
        if asked
        else REQUIRED
    )
    offsets = struct.pack(">BHHBHHB", 0, 11, 6, ENCRYPTION, 17, 1, 0xFF)
    wire.send(offsets + VERSION + bytes([0, 0, level]))
    if level != NOT_SUPPORTED:
        wire.encrypt(tls)


def windows_login(wire, negotiation):
    context = spnego.server(protocol="ntlm", options=spnego.NegotiateOptions.use_ntlm)
    wire.send(tokens.sized(0xED, context.step(negotiation)))
    try:
        context.step(wire.receive()[1])
    except spnego.exceptions.SpnegoError:
        return None
    return context.client_principal


def sign_in(wire, tls, password):
    """The login's name, unless it is refused."""
    agree_on_encryption(wire, tls)
    login = wire.receive()[1]

    def part(at, width=2):
        offset, length = struct.unpack_from("<HH", login, at)
        return login[offset : offset + length * width]

    name = part(USER).decode("utf-16le")
    database = part(DATABASE).decode("utf-16le")
    unmasked = bytes(
        (byte ^ 0xA5) >> 4 | (byte ^ 0xA5) << 4 & 0xFF for byte in part(PASSWORD)
    )
    refusal = None
    if part(SSPI, 1):
        name = windows_login(wire, part(SSPI, 1))
        if not name:
            refusal = "Login failed. The login is from an untrusted domain."
    elif name not in ("beryl", "reader") or unmasked.decode("utf-16le") != password:
        refusal = f"Login failed for user '{name}'."
    if not refusal and database not in ("", "beryl"):
        refusal = f'Cannot open database "{database}" requested by the login. The login failed.'
    if refusal:
        wire.send(
            tokens.message(18456, 14, refusal) + tokens.done(tokens.DONE, tokens.FAILED)
        )
        return None
    product = (
        b"\x01\x74\x00\x00\x04" + tokens.short_text("Microsoft SQL Server") + VERSION
    )
    wire.send(
        tokens.change(b"\x01" + tokens.short_text("beryl") + b"\0")
        + tokens.change(b"\x07\x05" + tokens.COLLATION + b"\0")
        + tokens.sized(0xAD, product)
        + tokens.change(b"\x04" + tokens.short_text("4096") * 2)
        + tokens.done(tokens.DONE)
    )
    return name
