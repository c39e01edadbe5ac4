#!/usr/bin/env python3
"""Measures `derivex check` on real code, against the hosts' own engines and parsers.

Each FOLDER is one package. No file in it is changed.

  findings   counts the findings, and prints each warning for a reader to label true or false
  fixes      applies every safe fix to a copy, and compares matches and groups in the real host
  witnesses  times the slow texts in the real host
  recall     counts how many of a Python package's regexes are found
"""

import argparse
import ast
import collections
import importlib
import json
import os
import pkgutil
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# The drivers of the engine's tests. Their format is described in driver.rs beside them.
DRIVERS = Path(__file__).resolve().parent.parent / "server/crates/engine/tests/hosts/drivers"
COMMANDS = {
    "javascript": ["node", DRIVERS / "javascript.js"],
    "python": [sys.executable, DRIVERS / "python.py"],
    "ruby": ["ruby", DRIVERS / "ruby.rb"],
    "php": ["php", DRIVERS / "php.php"],
    "go": ["go", "run", DRIVERS / "go.go"],
    "java": ["java", DRIVERS / "Java.java"],
    "emacs": ["emacs", "--quick", "--script", DRIVERS / "emacs.el"],
}
TEXTS_PER_FIX = 400
# A text that is matched in linear time takes milliseconds at either size.
EXPONENTIAL_PUMPS = 48
POLYNOMIAL_LENGTH = 100_000
SLOW_SECONDS = 0.4
FUNCTIONS_OF_RE = {"compile", "match", "fullmatch", "search", "findall", "finditer", "split", "sub", "subn"}
WRAPPERS = {"_lazy_re_compile", "re_path", "RegexValidator", "RegexField"}


def derivex(*arguments: str | Path) -> list[Json]:
    done = subprocess.run([options.binary, *arguments], capture_output=True, text=True, check=False)
    return [json.loads(line) for line in done.stdout.split("\n") if line]


def check(folder: Path, *flags: str) -> list[Json]:
    return derivex("check", "--json", "--no-ignore", "--no-config", *flags, folder)


def ask_host(syntax: str, cases: list[list[str]], cpu_seconds: int = 600) -> tuple[list[list[str]], float]:
    """The host's answers to cases of flags, a pattern and texts, and the processor time that it took."""
    command = COMMANDS.get(syntax)
    with tempfile.TemporaryDirectory() as scratch:
        if syntax == "dotnet":
            subprocess.run(["mcs", f"-out:{scratch}/driver.exe", DRIVERS / "DotNet.cs"], check=True)
            command = ["mono", f"{scratch}/driver.exe"]
        lines = "".join("\t".join(field.encode().hex() for field in case) + "\n" for case in cases)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(
            ["prlimit", f"--cpu={cpu_seconds}", *command], input=lines, capture_output=True, text=True, check=False
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return [line.split("\t") for line in done.stdout.splitlines()], seconds


def anchored(regex: Json, anchoring: str) -> list[str]:
    """The flags and a pattern whose search does what a call with that anchoring does."""
    syntax, pattern = regex["syntax"], regex["pattern"]
    flags = "i" if syntax == "emacs" else re.sub("[gdy]" if syntax == "javascript" else "[o]", "", regex["flags"])
    if anchoring not in ("start", "whole"):
        return [flags, pattern]
    inline = re.match(r"(\(\?[a-zA-Z]+\))*", pattern)[0]
    start, end = {
        "javascript": (r"(?<![^])(?:", r")(?![^])"),
        "python": (r"\A(?:", r")\Z"),
        "emacs": (r"\`\(?:", r"\)\'"),
    }.get(syntax, (r"\A(?:", r")\z"))
    if anchoring == "start":
        end = r"\)" if syntax == "emacs" else ")"
    comment_end = "\n" if "x" in flags + inline else ""
    return [flags, inline + start + pattern[len(inline) :] + comment_end + end]


def findings() -> None:
    for folder in options.folders:
        found = check(folder)
        counts = collections.Counter(finding["severity"] for finding in found)
        print(f"# {folder.name}: {len(check(folder, '--list'))} regexes, {dict(counts)}")
        for finding in found:
            if finding["severity"] in ("error", "warning"):
                place = f"{os.path.relpath(finding['path'], folder)}:{finding['line']}"
                pattern = finding.get("regex", {}).get("pattern", "")
                print(f"{place} [{finding['code']}] {finding['message']}\n    {pattern[:160]!r}")


def texts_for(regexes: list[Json], chooser: random.Random) -> list[str]:
    """Examples of some regexes, cut, joined and mixed with the words and characters of their patterns."""
    examples, pieces = [""], [" ", "\n", "\\", '"', "a", "0"]
    for regex in regexes:
        arguments = ["--json", "--syntax", regex["syntax"], "--flags", regex["flags"], "--", regex["pattern"]]
        for explanation in derivex("explain", *arguments):
            for kind in ("matching", "failing"):
                examples += explanation["examples"][kind]
        pieces += re.findall(r"\w+|.", regex["pattern"].replace("\\", ""))
    # The branch that a fix removes is the likeliest to show a difference.
    common = os.path.commonprefix([regex["pattern"] for regex in regexes])
    pieces += re.findall(r"\w+|.", regexes[0]["pattern"][len(common) :][:30].replace("\\", "")) * (len(pieces) // 8)
    texts = list(examples)
    while len(texts) < TEXTS_PER_FIX:
        text = chooser.choice(examples)
        for _ in range(chooser.randint(1, 3)):
            start, end = sorted(chooser.randint(0, len(text)) for _ in range(2))
            text = text[:start] + chooser.choice([*chooser.choices(pieces, k=3), text[start:end] * 2]) + text[end:]
        # A long text would make the pattern before its fix take for ever.
        texts.append(text[:20] if "backtracking" in regexes[0]["codes"] else text)
    return texts


def fixes() -> None:
    chooser, cases = random.Random(1), collections.defaultdict(list)
    for folder in options.folders:
        safe = [finding for finding in check(folder) if finding.get("fixIsSafe")]
        for path in sorted({finding["path"] for finding in safe}):
            with tempfile.TemporaryDirectory() as scratch:
                copy = Path(shutil.copy(path, scratch))
                before = check(copy, "--list")
                check(copy, "--fix")
                for old, new in zip(before, check(copy, "--list"), strict=True):
                    if old["pattern"] != new["pattern"]:
                        old["codes"] = " ".join(it["code"] for it in safe if it["regex"]["pattern"] == old["pattern"])
                        cases[old["syntax"]].append((path, old, new, texts_for([old, new], chooser)))
    for syntax, changed in cases.items():
        if syntax == "rust":
            print(f"rust: {len(changed)} fixed regexes, not run")
            continue
        runs = [(case, anchoring) for case in changed for anchoring in ("anywhere", "whole")]
        old, new = (ask_host(syntax, [anchored(case[side], how) + case[3] for case, how in runs])[0] for side in (1, 2))
        answers = [pair for left, right in zip(old, new, strict=True) for pair in zip(left, right, strict=True)]
        for ((path, regex, *_), _), left, right in zip(runs, old, new, strict=True):
            if left != right or left == ["invalid"]:
                print(f"{'DIFFERENT' if left != right else 'NOT RUN'}: {path}:{regex['line']}")
        matches, differences = sum("," in left for left, _ in answers), sum(left != right for left, right in answers)
        print(f"{syntax}: {len(changed)} fixed regexes, {len(answers)} runs, {matches} matches, {differences} differences")


def witnesses() -> None:
    groups = collections.defaultdict(dict)
    for finding in (finding for folder in options.folders for finding in check(folder) if "witness" in finding):
        groups[finding["regex"]["syntax"], finding["code"]][finding["regex"]["pattern"]] = finding
    for (syntax, code), by_pattern in sorted(groups.items()):
        sample = random.Random(1).sample(list(by_pattern.values()), min(options.sample, len(by_pattern)))
        start_up, slow = ask_host(syntax, [["", "a", "a"]])[1], 0
        for finding in sample:
            regex, (prefix, pump, suffix) = finding["regex"], map(finding["witness"].get, ("prefix", "pump", "suffix"))
            pumps = EXPONENTIAL_PUMPS if code.startswith("exponential") else POLYNOMIAL_LENGTH // len(pump)
            case = [*anchored(regex, regex["anchoring"]), prefix + pump * pumps + suffix]
            answers, seconds = ask_host(syntax, [case], cpu_seconds=int(start_up + SLOW_SECONDS) + 1)
            if seconds - start_up > SLOW_SECONDS or answers == [["unknown"]]:
                slow += 1
            else:
                print(f"FAST: {finding['path']}:{finding['line']}: {seconds - start_up:.2f} s, {answers}")
        print(f"{syntax}, {code}: {slow} of {len(sample)} timed were slow or made the host give up ({len(by_pattern)} in all)")


def constant_patterns(folder: Path) -> Iterator[str]:
    """The constant strings that Python's own parser finds as the first argument of `re` or of Django's wrappers."""
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            name = ast.unparse(node.func) if isinstance(node, ast.Call) and node.args else ""
            if name.removeprefix("re.") in FUNCTIONS_OF_RE and name.startswith("re.") or name.split(".")[-1] in WRAPPERS:
                value = getattr(node.args[0], "value", None)
                if isinstance(node.args[0], ast.Constant) and value:
                    yield value.decode("latin-1") if isinstance(value, bytes) else value


def lexer_patterns(folder: Path) -> Iterator[str]:
    """The patterns in the rules of Pygments's lexers, as the running program has them."""
    sys.path.insert(0, str(folder))
    for module in pkgutil.iter_modules([str(folder / "pygments/lexers")]):
        for lexer in vars(importlib.import_module(f"pygments.lexers.{module.name}")).values():
            for rules in vars(lexer).get("tokens", {}).values() if isinstance(lexer, type) else ():
                yield from (rule[0] for rule in rules if isinstance(rule, tuple) and isinstance(rule[0], str))


def recall() -> None:
    warnings.simplefilter("ignore")
    for folder in options.folders:
        listed = check(folder, "--list")
        found = {regex["pattern"] for regex in listed}
        wanted = set(constant_patterns(folder))
        if (folder / "pygments/lexers").is_dir():
            wanted |= set(lexer_patterns(folder))
        checked = sum(regex["checked"] for regex in listed)
        print(f"{folder.name}: {len(wanted & found)} of {len(wanted)} distinct patterns; {len(listed)} listed, {checked} checked in full")
        for pattern in sorted(wanted - found)[: options.sample]:
            print(f"    missed: {pattern[:120]!r}")


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("measure", choices=["findings", "fixes", "witnesses", "recall"])
parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
parser.add_argument("--binary", default="target/release/derivex")
parser.add_argument("--sample", type=int, default=20, help="the most witnesses of a kind to time, or misses to show")
options = parser.parse_args()
globals()[options.measure]()
