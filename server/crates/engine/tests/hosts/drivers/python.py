"""Answers the cases on standard input with Python's re. The format is in ../driver.rs."""

import re
import signal
import sys
import warnings

FLAGS = {"a": re.A, "i": re.I, "m": re.M, "s": re.S, "u": re.U, "x": re.X}


def spans(regex, text):
    try:
        # Python loops for ever on a few patterns, but can be interrupted.
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
        match = regex.search(text)
    except (SystemError, KeyboardInterrupt):
        return "unknown"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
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


signal.signal(signal.SIGVTALRM, signal.default_int_handler)
warnings.simplefilter("ignore")
for line in sys.stdin:
    print(answer(line.rstrip("\n")))
