"""Runs aiosmtpd on a free loopback port until standard input closes.

It prints the port, and then each message as a line of JSON. It answers each line of input with null,
so that a test can tell when it has read them all.

It refuses nobody@example.com, puts later@example.com off once, and takes the first message for
hung@example.com without ever saying so.

Usage: smtp.py [starttls|implicit CERTIFICATE KEY]
With TLS it wants a sign-in, by password or by a token. It then prints the port of its token service
on a second line.
"""

import asyncio
import base64
import email
import email.policy
import http.server
import importlib
import json
import logging
import ssl
import sys
import threading
import urllib.parse
from typing import Any

smtp = importlib.import_module("aiosmtpd.smtp")

# Tests make handshakes and sign-ins fail, which is not worth telling.
logging.disable()

USER = "beryl@example.com"
PASSWORD = "p@ss word"
TOKEN = "a-token"
CLIENT = {"client_id": "reports", "client_secret": "the client's secret"}
GRANTS = [
    {"grant_type": "client_credentials", "scope": "mail", **CLIENT},
    {"grant_type": "refresh_token", "refresh_token": "renew", **CLIENT},
]


class TokenService(http.server.BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        is_granted = dict(urllib.parse.parse_qsl(body)) in GRANTS
        answer = {"access_token": TOKEN} if is_granted else {"error": "invalid_client"}
        self.send_response(200 if is_granted else 401)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, format: str, *args: Any) -> None:
        pass


def check_password(
    _server: Any, _session: Any, _envelope: Any, _mechanism: str, given: Any
) -> Any:
    is_right = (given.login.decode(), given.password.decode()) == (USER, PASSWORD)
    return smtp.AuthResult(success=is_right, handled=False)


class Handler:
    has_put_off = False
    has_hung = False

    async def auth_XOAUTH2(self, _server: Any, arguments: list[str]) -> Any:
        given = base64.b64decode(arguments[1]).decode()
        is_right = given == f"user={USER}\x01auth=Bearer {TOKEN}\x01\x01"
        return smtp.AuthResult(success=is_right, handled=False)

    async def handle_RCPT(
        self, _server: Any, _session: Any, envelope: Any, address: str, _options: Any
    ) -> str:
        if address == "nobody@example.com":
            return f"550 No such user as {address}"
        if address == "later@example.com" and not self.has_put_off:
            self.has_put_off = True
            return "451 Try again later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        message: Any = email.message_from_bytes(
            envelope.content, policy=email.policy.default
        )
        files = {
            part.get_filename(): base64.b64encode(
                part.get_payload(decode=True)
            ).decode()
            for part in message.iter_attachments()
        }
        told = {
            "from": envelope.mail_from,
            "to": envelope.rcpt_tos,
            "subject": message["subject"],
            "headers": {name: str(value) for name, value in message.items()},
            "text": message.get_body().get_content().strip(),
            "files": files,
        }
        print(json.dumps(told), flush=True)
        if "hung@example.com" in envelope.rcpt_tos and not self.has_hung:
            self.has_hung = True
            await asyncio.Event().wait()
        return "250 OK"


async def main() -> None:
    options: dict[str, Any] = {"hostname": "localhost"}
    implicit = None
    if sys.argv[1:]:
        mode, certificate, key = sys.argv[1:]
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain(certificate, key)
        options |= {"authenticator": check_password, "auth_required": True}
        if mode == "starttls":
            options |= {"tls_context": tls, "require_starttls": True}
        else:
            # It does not notice TLS that it did not begin itself.
            options["auth_require_tls"] = False
            implicit = tls
    handler = Handler()
    server = await asyncio.get_running_loop().create_server(
        lambda: smtp.SMTP(handler, **options), "127.0.0.1", 0, ssl=implicit
    )
    print(server.sockets[0].getsockname()[1], flush=True)
    if sys.argv[1:]:
        tokens = http.server.HTTPServer(("127.0.0.1", 0), TokenService)
        threading.Thread(target=tokens.serve_forever, daemon=True).start()
        print(tokens.server_port, flush=True)
    while await asyncio.to_thread(sys.stdin.readline):
        print("null", flush=True)


asyncio.run(main())
