"""TDS packets, over TLS once that has been agreed."""

import select
import ssl
import struct

PRELOGIN, REPLY = 0x12, 4
PACKET = 4096
HEADER = 8


class Wire:
    def __init__(self, connection):
        self.connection = connection
        self.tls = None
        self.incoming = ssl.MemoryBIO()
        self.outgoing = ssl.MemoryBIO()

    def read(self, count):
        found = b""
        while len(found) < count:
            try:
                part = (self.tls.read if self.tls else self.connection.recv)(
                    count - len(found)
                )
            except ssl.SSLWantReadError:
                encrypted = self.connection.recv(1 << 16)
                if not encrypted:
                    raise EOFError from None
                self.incoming.write(encrypted)
                continue
            if not part:
                raise EOFError
            found += part
        return found

    def receive(self):
        """The type and the body of the next message."""
        parts = []
        while True:
            kind, status, length = struct.unpack_from(">BBH", self.read(HEADER))
            parts.append(self.read(length - HEADER))
            if status & 1:
                return kind, b"".join(parts)

    def send(self, body, kind=REPLY):
        room = PACKET - HEADER
        for start in range(0, len(body), room):
            part = body[start : start + room]
            is_last = start + room >= len(body)
            packet = (
                struct.pack(">BBHHBB", kind, is_last, len(part) + HEADER, 51, 1, 0)
                + part
            )
            if self.tls:
                self.tls.write(packet)
                packet = self.outgoing.read()
            self.connection.sendall(packet)

    def encrypt(self, context):
        """The handshake travels inside packets, and then packets travel inside TLS."""
        tls = context.wrap_bio(self.incoming, self.outgoing, server_side=True)
        while not self.tls:
            self.incoming.write(self.receive()[1])
            try:
                tls.do_handshake()
            except ssl.SSLWantReadError:
                self.send(self.outgoing.read(), PRELOGIN)
            else:
                self.send(self.outgoing.read(), PRELOGIN)
                self.tls = tls

    def wait(self, seconds):
        """Whether the client has something to say within that time."""
        return bool(select.select([self.connection], [], [], seconds)[0])
