#!/usr/bin/env python3
"""A spec that would hang the compiler, or exhaust its stack or memory, is refused with `error[limit]`, and one that is
only large is not. Each check has five seconds of processor time and 1 GB of address space."""
import re
import resource
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from lib import Checks, formic  # noqa: E402

MANY = 200_000


def steps(first, step, last="", count=40):
    return "\n".join([first, *(step.format(i=i, next=i + 1) for i in range(count)), last])


REFUSED = {
    "brackets": "format main = " + "[" * MANY + "u8" + "]" * MANY,
    "brackets that stay open": "format main = " + "(" * MANY,
    "prefix operators": "const c = " + "!" * MANY + "true",
    "lambdas": "const c = " + "|x| " * MANY + "1",
    "too many `else if`": "const c = " + "if true then 1 else " * 130_000 + "1",
    "a type": "type t = " + "fn(u8) -> " * MANY + "u8",
    "instances by type": steps("fn f0(x) = 1u8", "fn f{next}(x) = f{i}([x]) + f{i}(Some(x))", "const c = f40(1)"),
    "instances by format": steps("format f0(format x) = x",
                                 "format f{next}(format x) = {{ f{i}(peek(x)), f{i}(slice(1, x)) }}",
                                 "format main = f40(u8)"),
    "inlined functions": steps("fn f0(g, x) = g(x)", "fn f{next}(g, x) = f{i}(|y| g(g(y)), x)",
                               "const c = f40(|x| x, 1)"),
    "a tower of functions": "fn t(f) = |x| f(f(x))\nconst c = t(t)(t)(t)(t)(t)(|x| x + 1)(1)",
    "schemes that square": steps("fn d0(x) = (x, x)", "fn d{next}(x) = d{i}(d{i}(x))"),
    "aliases that square": steps("type t0(A) = (A, A)", "type t{next}(A) = t{i}(t{i}(A))"),
    "a constant that recurs": "fn f(n) = f(n)\nconst c: u8 = f(1)",
    "a constant that branches": "fn f(n: u64) -> u64 = if n == 0 then 0 else f(n - 1) + f(n - 1)\nconst c = f(100)",
    "a constant that grows": "const c = fold(0..100, [1u8], |xs, _| xs ++ xs)",
    "a constant of itself": "const a = b + 1\nconst b = a",
}
ACCEPTED = {
    "a thousand levels": "format main = " + "{ a: " * 1000 + "u8" + " }" * 1000,
    "a long list": "const c = [" + "1, " * MANY + "]",
    "a long sum": "const c = " + "1 + " * MANY + "1",
    "a long run of casts": "const c = 1" + " as u8" * 5000,
    "many `else if`": steps("fn f(x: u32) =", "if x == {i} then {next} else", "0", 100_000),
    "many `let`": steps("fn f(x0: u32) =", "let x{next} = x{i} + 1 in", "x20000", 20_000),
    "many local definitions": steps("format main = f5000 where { format f0 = u8", "format f{next} = (u8, f{i})", "}",
                                    5000),
    "a long cycle": steps("format f5000 = f0", "format f{i} = {{ a: u8, b: if a > 0 then f{next} }}", "", 5000),
    "a long run of spreads": steps("format s0 = {}", "format s{next} = {{ ..s{i}, a{i}: u8 }}", "", 300),
    "doubled constants": steps("const x0 = 1", "const x{next} = (x{i}, x{i})", "", 900),
    "doubled aliases": steps("type x0(A) = A", "type x{next}(A) = (x{i}(A), x{i}(A))", "fn f(a: x90(u8)) = a", 90),
}


def confine():
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def main():
    checks = Checks()
    for name, text in {**REFUSED, **ACCEPTED}.items():
        result = formic("check", "-", input=text, preexec_fn=confine)
        wanted = (3, ["limit"]) if name in REFUSED else (0, [])
        checks.expect((result.returncode, re.findall(r": error\[([a-z-]+)\]", result.stderr)) == wanted,
                      f"{name}: exited with {result.returncode}:\n{result.stderr[:500]}")
    result = formic("types", "-", input=ACCEPTED["doubled constants"], preexec_fn=confine)
    last = result.stdout.rstrip().rpartition("\n")[2]
    checks.expect(last.startswith("x900 : ((") and "..." in last and len(last) < 100_000, "a huge type is printed")
    checks.finish()


main()
