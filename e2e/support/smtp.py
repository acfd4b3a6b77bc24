"""Runs aiosmtpd on a free loopback port until standard input closes.

It prints the port, and then each message as a line of JSON. It answers each line of input with null,
so that a test can tell when it has read them all.

It refuses nobody@example.com, puts later@example.com off once, and never answers for hung@example.com.
"""

import asyncio
import base64
import email
import email.policy
import importlib
import json
import sys
from typing import Any


class Handler:
    has_put_off = False

    async def handle_RCPT(
        self, _server: Any, _session: Any, envelope: Any, address: str, _options: Any
    ) -> str:
        if address == "nobody@example.com":
            return f"550 No such user as {address}"
        if address == "later@example.com" and not self.has_put_off:
            self.has_put_off = True
            return "451 Try again later"
        if address == "hung@example.com":
            await asyncio.Event().wait()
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
            "text": message.get_body().get_content().strip(),
            "files": files,
        }
        print(json.dumps(told), flush=True)
        return "250 OK"


async def main() -> None:
    smtp = importlib.import_module("aiosmtpd.smtp")
    handler = Handler()
    server = await asyncio.get_running_loop().create_server(
        lambda: smtp.SMTP(handler, hostname="localhost"), "127.0.0.1", 0
    )
    print(server.sockets[0].getsockname()[1], flush=True)
    while await asyncio.to_thread(sys.stdin.readline):
        print("null", flush=True)


asyncio.run(main())
