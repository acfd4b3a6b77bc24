"""What a server sends: messages, ends of statements, columns and rows."""

import datetime
import decimal
import re
import uuid
from struct import pack

DONE, DONE_CALL, DONE_IN_CALL = 0xFD, 0xFE, 0xFF
MORE, FAILED, COUNTED, ATTENDED = 1, 2, 0x10, 0x20
SELECT, INSERT = 0xC1, 0xC3
# SQL_Latin1_General_CP1_CI_AS
COLLATION = b"\x09\x04\xd0\x00\x34"
DAY_ONE = datetime.date(1, 1, 1)
EXACT = decimal.Context(prec=60)


def short_text(text):
    return pack("B", len(text)) + text.encode("utf-16le")


def sized(token, body):
    return pack("<BH", token, len(body)) + body


def change(body):
    return sized(0xE3, body)


def done(token, status=0, command=0, count=0):
    return pack("<BHHQ", token, status, command, count)


def message(number, severity, text):
    words = text[:1000].encode("utf-16le")
    body = pack("<IBBH", number, 1, severity, len(words) // 2) + words
    return sized(
        0xAA if severity > 10 else 0xAB,
        body + short_text("STANDIN") + pack("<BI", 0, 1),
    )


def small(header, write):
    """A type whose values have one byte for their length. It is a header and an encoder."""

    def encode(value):
        body = b"" if value is None else write(value)
        return pack("B", len(body)) + body

    return header, encode


def long(token, collation, write):
    def encode(value):
        if value is None:
            return b"\xff" * 8
        body = write(value)
        chunk = pack("<I", len(body)) + body if body else b""
        return pack("<Q", len(body)) + chunk + pack("<I", 0)

    return bytes([token, 0xFF, 0xFF]) + collation, encode


def medium(token, size, write):
    def encode(value):
        return (
            b"\xff\xff"
            if value is None
            else pack("<H", len(write(value))) + write(value)
        )

    return pack("<BH", token, size) + COLLATION, encode


def day(value):
    return pack("<I", value.toordinal() - DAY_ONE.toordinal())[:3]


def microseconds(value):
    return (
        (value.hour * 60 + value.minute) * 60 + value.second
    ) * 10**6 + value.microsecond


def clock(value):
    return pack("<Q", microseconds(value) * 10)[:5]


def old_moment(value):
    days = (value.date() - datetime.date(1900, 1, 1)).days
    return pack("<iI", days, round(microseconds(value) * 300 / 10**6))


def zoned_moment(text):
    value = datetime.datetime.fromisoformat(re.sub(r" (?=[+-])", "", text))
    utc = value.astimezone(datetime.UTC)
    return (
        clock(utc) + day(utc) + pack("<h", int(value.utcoffset().total_seconds()) // 60)
    )


def money(value):
    units = int(value.scaleb(4, EXACT))
    return pack("<iI", units >> 32, units & 0xFFFFFFFF)


def numeric(values):
    scale = max(
        (-value.as_tuple().exponent for value in values if value is not None), default=0
    )

    def write(value):
        units = int(value.scaleb(scale, EXACT))
        return pack("B", units >= 0) + abs(units).to_bytes(16, "little")

    return small(bytes([0x6A, 17, 38, scale]), write)


def text(name, size):
    is_wide = name.startswith("n")
    encoding = "utf-16le" if is_wide else "cp1252"
    if not size.isdigit():
        return long(
            0xE7 if is_wide else 0xA7, COLLATION, lambda value: value.encode(encoding)
        )
    token = {"nvarchar": 0xE7, "varchar": 0xA7, "nchar": 0xEF, "char": 0xAF}[name]
    width = 0 if "var" in name else int(size)
    return medium(
        token, int(size) * (1 + is_wide), lambda it: it.ljust(width).encode(encoding)
    )


def fixed(token, form):
    return small(bytes([token, len(pack(form, 0))]), lambda value: pack(form, value))


TYPES = {
    "tinyint": fixed(0x26, "<B"),
    "smallint": fixed(0x26, "<h"),
    "int": fixed(0x26, "<i"),
    "bigint": fixed(0x26, "<q"),
    "bit": fixed(0x68, "<B"),
    "real": fixed(0x6D, "<f"),
    "float": fixed(0x6D, "<d"),
    "money": small(b"\x6e\x08", money),
    "date": small(b"\x28", day),
    "time": small(b"\x29\x07", clock),
    "datetime": small(b"\x6f\x08", old_moment),
    "datetime2": small(b"\x2a\x07", lambda value: clock(value) + day(value)),
    "datetimeoffset": small(b"\x2b\x07", zoned_moment),
    "uniqueidentifier": small(b"\x24\x10", lambda value: uuid.UUID(value).bytes_le),
    "varbinary": long(0xA5, b"", bytes),
}


def rows(columns, records):
    """Each column is its name and its declared type, such as `nvarchar(9)`."""
    parts = [pack("<BH", 0x81, len(columns))]
    encoders = []
    for index, (column, declared) in enumerate(columns):
        name, _, size = declared.rstrip(")").partition("(")
        if name == "decimal":
            header, encode = numeric(record[index] for record in records)
        else:
            header, encode = TYPES.get(name) or text(name, size)
        parts.append(pack("<IH", 0, 1) + header + short_text(column))
        encoders.append(encode)
    for record in records:
        parts.append(b"\xd1")
        parts.extend(
            encode(value) for encode, value in zip(encoders, record, strict=True)
        )
    return b"".join(parts)
