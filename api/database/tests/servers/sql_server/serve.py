"""A stand-in for SQL Server, which cannot be installed where these tests run.

It speaks TDS 7.4, well enough for Microsoft's own ODBC driver. sqlglot parses each statement as
Transact-SQL and translates it, and PostgreSQL runs it. It is not SQL Server: see docs/databases.md.

Usage: serve.py POSTGRES_URL CERTIFICATE KEY
Once it is ready it prints its URL. It has three logins with that URL's password: beryl, reader, who
can only read, and the Windows login CORP\\ann. It is also the named instance SALES, without
encryption, at the loopback address 127.1.X.Y, where X and Y are the two bytes of its port.
"""

import os
import pathlib
import socket
import ssl
import struct
import sys
import tempfile
import threading
import urllib.parse

import calls
import psycopg
import signing_in
import tokens
from session import Session
from wire import Wire

BATCH, CALL, ATTENTION, TRANSACTION = 1, 3, 6, 14
BROWSER_PORT = 1434


def answer(session, kind, body):
    if kind == ATTENTION:
        return tokens.done(tokens.DONE, tokens.ATTENDED)
    request = body[struct.unpack_from("<I", body)[0] :]
    if kind == BATCH:
        return session.batch(request.decode("utf-16le"))
    if kind == CALL:
        return session.call(*calls.read(request))
    assert kind == TRANSACTION, kind
    return session.manage_transaction(request)


def serve(connection, postgres, tls):
    wire = Wire(connection)
    try:
        login = signing_in.sign_in(wire, tls, urllib.parse.urlsplit(postgres).password)
        if login:
            with psycopg.connect(postgres, autocommit=True) as database:
                session = Session(database, wire, login, postgres)
                while True:
                    wire.send(answer(session, *wire.receive()))
    except (EOFError, OSError):
        pass
    finally:
        connection.close()


def listen(server, postgres, tls):
    while True:
        threading.Thread(
            target=serve, args=(server.accept()[0], postgres, tls), daemon=True
        ).start()


def browse(browser, port):
    """As the SQL Server Browser does, it answers only for an instance that it has."""
    listing = f"ServerName;STANDIN;InstanceName;SALES;IsClustered;No;Version;16.0.1000.6;tcp;{port};;"
    while True:
        question, asker = browser.recvfrom(100)
        if question.rstrip(b"\0").upper() == b"\x04SALES":
            browser.sendto(
                struct.pack("<BH", 5, len(listing)) + listing.encode(), asker
            )


def main():
    postgres, certificate, key = sys.argv[1:]
    password = urllib.parse.urlsplit(postgres).password
    with psycopg.connect(postgres, autocommit=True) as database:
        database.execute(pathlib.Path(__file__).with_name("setup.sql").read_text())
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.maximum_version = ssl.TLSVersion.TLSv1_2
    tls.load_cert_chain(certificate, key)

    usual = socket.create_server(("127.0.0.1", 0))
    port = usual.getsockname()[1]
    instance_host = f"127.1.{port >> 8}.{port & 255}"
    instance = socket.create_server((instance_host, 0))
    browser = socket.socket(type=socket.SOCK_DGRAM)
    browser.bind((instance_host, BROWSER_PORT))
    threading.Thread(target=listen, args=(usual, postgres, tls), daemon=True).start()
    threading.Thread(
        target=listen, args=(instance, postgres, None), daemon=True
    ).start()
    threading.Thread(
        target=browse, args=(browser, instance.getsockname()[1]), daemon=True
    ).start()
    with tempfile.NamedTemporaryFile("w") as domain:
        print(f"CORP:ann:{password}", file=domain, flush=True)
        os.environ["NTLM_USER_FILE"] = domain.name
        print(f"sqlserver://beryl:{password}@127.0.0.1:{port}/beryl", flush=True)
        sys.stdin.read()


main()
