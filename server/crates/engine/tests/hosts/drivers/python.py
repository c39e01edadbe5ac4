"""Answers the cases on standard input with Python's re. The format is in ../driver.rs."""

import re
import sys
import warnings

FLAGS = {"a": re.A, "i": re.I, "m": re.M, "s": re.S, "u": re.U, "x": re.X}


def spans(regex, text):
    try:
        match = regex.search(text)
    except SystemError:
        return "unknown"
    if not match:
        return "none"
    offsets = lambda span: ",".join(str(len(text[:at].encode())) for at in span)
    return " ".join("-" if span[0] < 0 else offsets(span) for span in match.regs)


def answer(line):
    flags, pattern, *texts = (bytes.fromhex(field).decode() for field in line.split("\t"))
    try:
        regex = re.compile(pattern, sum(FLAGS[letter] for letter in set(flags)))
    except (re.error, ValueError, OverflowError):
        return "invalid"
    return "\t".join(spans(regex, text) for text in texts)


warnings.simplefilter("ignore")
for line in sys.stdin:
    print(answer(line.rstrip("\n")))
