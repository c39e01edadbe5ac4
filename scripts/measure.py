#!/usr/bin/env python3
"""Measures a release build from outside, on Linux: the server's memory and latency.

Usage: measure.py [BINARY]. The documents are generated.
"""

import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

BINARY = sys.argv[1] if len(sys.argv) > 1 else "target/release/derivex"
DOCUMENT = {"uri": "untitled:measure"}
MEGABYTE = 1_000_000
Json = dict[str, Any]


class Server:
    """`derivex lsp` with one document."""

    def __init__(self, text: str) -> None:
        self.process = subprocess.Popen([BINARY, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.ask("initialize", {"capabilities": {}})
        self.send("textDocument/didOpen", {"textDocument": {**DOCUMENT, "text": text}})
        self.ask("derivex/ping", {})

    def send(self, method: str, params: Json, **fields: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self.process.stdin.write(f"Content-Length: {len(body)}\r\n\r\n".encode() + body)
        self.process.stdin.flush()

    def ask(self, method: str, params: Json) -> Any:
        assert self.process.stdout
        self.send(method, params, id=1)
        length = int(self.process.stdout.readline().split()[1])
        return json.loads(self.process.stdout.read(2 + length))["result"]

    def search(self, pattern: str, **options: Any) -> Any:
        return self.ask("derivex/search", {"textDocument": DOCUMENT, "query": {"pattern": pattern}, **options})

    def replace(self, span: Json, text: str) -> None:
        self.send("textDocument/didChange", {"textDocument": DOCUMENT, "contentChanges": [{"range": span, "text": text}]})

    def megabytes(self, field: str = "VmRSS") -> int:
        """Resident memory, once the server has had time to hand back what it freed."""
        self.ask("derivex/ping", {})
        time.sleep(0.6)
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return round(int(status.split(f"{field}:")[1].split()[0]) * 1024 / MEGABYTE)

    def end(self) -> None:
        self.process.communicate()


def prose(megabytes: int, line_end: str) -> str:
    """Lines of 50 characters, of made-up words; one word in 20 ends in "ing"."""
    rng = random.Random(1)
    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(2, 7))) + "ing" * (n % 20 == 0) for n in range(5000)]
    return "".join(" ".join(rng.choices(words, k=18))[:49] + line_end for _ in range(MEGABYTE // 50)) * megabytes


def span(row: int, column: int, rows: int, columns: int, line_end: str) -> Json:
    """A range by rows of `prose`, which may all be on one line."""
    corners = {"start": (row, column), "end": (row + rows, column + columns)}
    if line_end != "\n":
        corners = {name: (0, at[0] * 50 + at[1]) for name, at in corners.items()}
    return {name: {"line": line, "character": character} for name, (line, character) in corners.items()}


def seconds(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def document_row(megabytes: int, line_end: str) -> list[str]:
    server, rng, pattern = Server(prose(megabytes, line_end)), random.Random(2), r"\b\w+ing\b"
    peak, opened = server.megabytes("VmHWM"), server.megabytes()
    cold = seconds(lambda: server.search(pattern, limit=1))

    def edit_and_search() -> None:
        row = rng.randrange(megabytes * MEGABYTE // 50 - 60)
        server.replace(span(row, 0, 0, 6, line_end), "going ")
        server.search(pattern, range=span(row, 0, 60, 0, line_end))

    edit = statistics.median(seconds(edit_and_search) for _ in range(300))
    server.search("(?s).", limit=1)
    searched = server.megabytes()
    server.send("textDocument/didClose", {"textDocument": DOCUMENT})
    memory = [f"{figure} MB" for figure in (peak, opened, searched, server.megabytes())]
    server.end()
    name = f"{megabytes} MB" + ("" if line_end == "\n" else ", one line")
    return [name, *memory, f"{cold * 1000:.0f} ms", f"{edit * 1000:.2f} ms"]


def long_session() -> list[int]:
    server, rng, figures = Server(prose(16, "\n")), random.Random(3), []
    for query in range(1, 1001):
        server.search(rf"\b\w+ing\b|word{query}", limit=1)
        for _ in range(100):
            server.replace(span(rng.randrange(16 * MEGABYTE // 50), 0, 0, 6, "\n"), "going ")
        if query % 200 == 0:
            figures.append(server.megabytes())
    server.end()
    return figures


def main() -> None:
    print("document | peak | open | every character matches | closed | first count | edit and search")
    for megabytes, line_end in [(16, "\n"), (160, "\n"), (20, " ")]:
        print(" | ".join(document_row(megabytes, line_end)), flush=True)
    print("\nMB at each fifth of 100,000 edits and 1,000 queries in 16 MB:", *long_session(), flush=True)


if __name__ == "__main__":
    main()
