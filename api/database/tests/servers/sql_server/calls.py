"""Reads a remote procedure call: the procedure, and its arguments as Python's values."""

import datetime
import decimal
import io
import struct

from tokens import DAY_ONE, EXACT

BY_NUMBER = {10: "sp_executesql"}
LONGEST_SHORT_VALUE = 8000


class Stream(io.BytesIO):
    def number(self, form):
        return struct.unpack(form, self.read(struct.calcsize(form)))[0]

    def text(self, letters):
        return self.read(letters * 2).decode("utf-16le")


def variable_bytes(stream, size):
    if size != 0xFFFF:
        assert size <= LONGEST_SHORT_VALUE, (
            "The size given to the parameter exceeds the maximum."
        )
        length = stream.number("<H")
        return None if length == 0xFFFF else stream.read(length)
    if stream.number("<q") == -1:
        return None
    return b"".join(iter(lambda: stream.read(stream.number("<I")), b""))


def since_midnight(body, scale):
    return datetime.timedelta(seconds=int.from_bytes(body, "little") / 10**scale)


def on_day(body):
    return datetime.datetime.fromordinal(
        DAY_ONE.toordinal() + int.from_bytes(body, "little")
    )


def value(stream):
    kind = stream.number("B")
    if kind in (0xE7, 0xEF, 0xA7, 0xAF):
        size = stream.number("<H")
        stream.read(5)
        body = variable_bytes(stream, size)
        return (
            body
            if body is None
            else body.decode("utf-16le" if kind > 0xE0 else "cp1252")
        )
    if kind == 0x63:
        stream.read(9)
        length = stream.number("<i")
        return None if length < 0 else stream.text(length // 2)
    header = stream.read({0x6A: 3, 0x6C: 3, 0x28: 0}.get(kind, 1))
    body = stream.read(stream.number("B"))
    if not body:
        return None
    match kind:
        case 0x26 | 0x68:
            return int.from_bytes(body, "little", signed=len(body) > 1)
        case 0x6D:
            return struct.unpack("<d", body)[0]
        case 0x6A | 0x6C:
            units = int.from_bytes(body[1:], "little") * (1 if body[0] else -1)
            return decimal.Decimal(units).scaleb(-header[2], EXACT)
        case 0x28:
            return on_day(body).date()
        case 0x29:
            return (datetime.datetime.min + since_midnight(body, header[0])).time()
        case 0x2A:
            return on_day(body[-3:]) + since_midnight(body[:-3], header[0])
        case 0x6F:
            days, ticks = struct.unpack("<iI", body)
            return datetime.datetime(1900, 1, 1) + datetime.timedelta(days, ticks / 300)
    raise AssertionError(f"The stand-in knows no type {kind:#x}.")


def read(request):
    stream = Stream(request)
    length = stream.number("<H")
    procedure = (
        BY_NUMBER[stream.number("<H")] if length == 0xFFFF else stream.text(length)
    )
    stream.read(2)
    arguments = []
    while stream.tell() < len(request):
        stream.text(stream.number("B"))
        stream.read(1)
        arguments.append(value(stream))
    return procedure, arguments
