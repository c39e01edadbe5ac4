"""Reads `cargo metadata` and prints the licences of the crates in the program, which must travel with it."""

import json
import sys
from pathlib import Path


def linked(metadata: dict) -> list[dict]:
    """The crates of others that `derivex` depends on, but for those of its tests and build scripts."""
    packages = {package["id"]: package for package in metadata["packages"]}
    edges = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    pending = [key for key, package in packages.items() if package["name"] == "derivex"]
    seen = set(pending)
    while pending:
        for edge in edges[pending.pop()]:
            if edge["pkg"] not in seen and any(kind["kind"] is None for kind in edge["dep_kinds"]):
                seen.add(edge["pkg"])
                pending.append(edge["pkg"])
    return [packages[key] for key in sorted(seen) if packages[key]["source"]]


def main() -> None:
    users: dict[str, list[str]] = {}
    for package in linked(json.load(sys.stdin)):
        files = sorted(Path(package["manifest_path"]).parent.iterdir())
        names = ("LICENSE", "LICENCE", "COPYING", "NOTICE")
        texts = [f.read_text("utf-8", "replace").strip() for f in files if f.is_file() and f.name.upper().startswith(names)]
        for text in texts or [f"Licence: {package['license']}. Source: {package['repository']}"]:
            users.setdefault(text, []).append(f"{package['name']} {package['version']}")
    for text, crates in users.items():
        sys.stdout.buffer.write(f"{'=' * 80}\n{', '.join(crates)}\n\n{text}\n\n".encode())


if __name__ == "__main__":
    main()
