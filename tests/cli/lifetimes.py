#!/usr/bin/env python3
"""Memory follows what is live, and `++` and `set` on a loop's state take constant time, in both back ends. Each loop
here gives the right value within limits that it would pass if it kept its garbage, or copied its state every turn."""
import json
import struct
from pathlib import Path
from tempfile import TemporaryDirectory

from lib import BACK_ENDS, Checks, decode_each, formic, is_error

N = 20000
LIMITS = ["--max-memory=400K", f"--max-work={70 * N}"]
HELPERS = """
fn low(i: u32) = (i & 255) as u8
fn slid(window: [u8], i: u32) = drop(window, 1) ++ [low(i)]
fn pushed(xs: [u8], i: u32) = xs ++ [low(i)]
fn bumped(counts: [u32], i: u32) = set(counts, i % len(counts), counts[i % len(counts)] + i)
fn filled(from: u32, to: u32, xs: [u8]) -> [u8] =
  if from + 1 == to then pushed(xs, from) else filled((from + to) / 2, to, filled(from, (from + to) / 2, xs))
fn put(xs: [u32], i: u32, x: u32) = if i < len(xs) then set(xs, i, x) else xs
fn scratch(i: u32) = sum([i; 25]) / 25
"""
BYTES = [i & 255 for i in range(N)]
WINDOW, ALL, TOTAL = sum(BYTES[-32:]), sum(BYTES), sum(range(N))
SLIDING = "loop(([0u8; 32], 0u32), |s| s.1 < n, |(w, i)| { @@, yield (slid(w, i), i + 1) })"
OPTION = "sum(unwrap_or(fold(0..n, Some({}), |o, i| match o {{ Some(x) => Some({}(x, i)), None => None }}), []))"
UNION = ("match fold(0..n, Full({}), |u, i| match u {{ Full(x) if i < n => Full({}(x, i)), _ => Empty }}) "
         "{{ Full(x) => sum(x), Empty => 0 }}")

# Expressions over `n`, and their values.
EXPRESSIONS = {
    "sliding": ("sum(fold(0..n, [0u8; 32], slid))", WINDOW),
    "sliding_in_an_option": (OPTION.format("[0u8; 32]", "slid"), WINDOW),
    "sliding_in_a_union": (UNION.format("[0u8; 32]", "slid"), WINDOW),
    "sliding_in_nested_loops": ("sum(fold(0..n / 50, [0u8; 32], |w, j| fold(50 * j..50 * j + 50, w, slid)))", WINDOW),
    "sliding_rows": ("sum(concat(fold(0..n, [[0u8]; 4], |rows, i| drop(rows, 1) ++ [[low(i); 8]])))",
                     8 * sum(BYTES[-4:])),
    "wide_windows": ("let (a, b) = fold(0..n, ([0u8; 4096], [0u8; 8192]), |(a, b), i| (slid(a, i), slid(b, i))) in "
                     "sum(a) + sum(b)", sum(BYTES[-4096:] + BYTES[-8192:])),
    "growing_beside_its_end": ("fold(0..n, ([0u8; 100], 0u64), |(xs, total), i| let end = xs[len(xs) - 100..len(xs)] "
                               "++ [1] in (pushed(xs, i), total + end[100])).1", N),
    "growing_in_an_option": (OPTION.format("[]", "pushed"), ALL),
    "growing_in_a_union": (UNION.format("[]", "pushed"), ALL),
    "growing_by_recursion": ("sum(filled(0, n, []))", ALL),
    "a_stack": ("sum(fold(0..n, [0u8], |xs, i| if i % 4 == 3 then take(xs, len(xs) - 1) else pushed(xs, i)))",
                sum(byte for i, byte in enumerate(BYTES) if i % 4 < 2)),
    "buckets": ("sum(concat(fold(0..n, [[]; 1000], |bs, i| set(bs, i % 1000, bs[i % 1000] ++ [low(i)]))))", ALL),
    "counts": ("sum(fold(0..n, [0u32; 4096], bumped))", TOTAL),
    "counts_in_an_option": (OPTION.format("[0u32; 4096]", "bumped"), TOTAL),
    "counts_in_a_union": (UNION.format("[0u32; 4096]", "bumped"), TOTAL),
    "counts_before_a_number": ("sum(fold(0..n, { t = [0u32; 4096], k = 0u32 }, |s, _| { t = bumped(s.t, s.k), "
                               "k = s.k + (len(s.t) / 4096) as u32 }).t)", TOTAL),
    "counts_before_the_old_one": ("let s = fold(0..n, { t = [0u32; 4096], old = 0u32 }, |s, i| { t = set(s.t, 7, i), "
                                  "old = s.old + s.t[7] }) in s.old + s.t[7]", TOTAL),
    "counts_in_arguments": ("sum(fold(0..n, [0u32; 4096], |t, i| put(t, i % 4096, t[i % 4096] + i)))", TOTAL),
    "counts_looked_over": ("sum(fold(0..n, [0u32; 4096], |t, i| if sum(take(t, 2)) > 1000000 then t "
                           "else bumped(t, i)))", TOTAL),
    "swaps": ("fold(0..n, set([0u32; 4096], 0, 9), |t, i| let a = i % 4096 in let b = (i + 1) % 4096 in "
              "set(set(t, a, t[b]), b, t[a]))[n % 4096]", 9),
    "a_stack_that_adds": ("sum(fold(0..n, [0u32; 4096], |xs, i| take(xs, len(xs) - 1) ++ [xs[len(xs) - 1] + i]))",
                          TOTAL),
    "a_stack_with_a_depth": ("sum(fold(0..n, [0u32; 4096], |xs, i| take(xs, 4095) ++ [xs[4095] + i]))", TOTAL),
    "items_with_scratch": ("sum(for i in 0..n do scratch(i) as u32)", TOTAL),
    "items_that_point": ("sum(concat(for i in 0..n / 4 do [i; 50][0..1]))", sum(range(N // 4))),
}
# Formats likewise.
FORMATS = {
    "warning": ("{ s: " + SLIDING.replace("@@", 'warn(i % 500 != 0, "now and then")') + ", yield sum(s.0) }", WINDOW),
    "emitting": ("{ o: output(" + SLIDING.replace("@@", "emit(low(i))") + "), yield sum(o) }", ALL),
    "forcing": ("{ k: lazy(yield [n; 9]), s: " + SLIDING.replace("@@", "check(force(k)[8] == n)")
                + ", yield sum(s.0) }", WINDOW),
    "a_ring": ("{ o: output(loop(([1u8; 8192], 0u32), |s| s.1 < n, |s| { emit_bytes(take(s.0, 1)), "
               "yield (set(s.0, 0, low(s.1 + 1)), s.1 + 1) })), yield sum(o) }", ALL + 1),
    "counts_in_decoded_data": ("{ s: loop(([0u32; 4096], 0u32), |s| s.1 < n, |(t, i)| decode([1], "
                               "stream(1, { k: u8, yield (bumped(t, i), i + k) }))), yield sum(s.0) }", TOTAL),
    "backtracking": ("{ xs: for i in 0..n do first({ check(scratch(i) == n), yield 0u8 }, yield low(i)), "
                     "yield sum(xs) }", ALL),
}


def stream(folder, start, following):
    spec = folder / "stream.fmc"
    spec.write_text(f"format main = {{ sums: unfold({start}, |_| remaining > 0, |xs| "
                    f"{{ _k: u8, _xs = {following}, skip(998), _sum = sum(_xs), yield (_xs, _sum) }}) }}")
    return spec


def check_streams(checks, folder):
    """A step that runs out of input is tried again, and must find its state as it was."""
    data = ("\7" + "\0" * 998) * 1000
    for start, following in ("[0u32; 256]", "fold([_k], xs, |c, k| set(c, k, c[k] + 7))"), ("[]", "xs ++ [_k]"):
        spec = stream(folder, start, following)
        for way, options in BACK_ENDS.items():
            done = formic("decode", spec, "-", "--each", "sums", *options, input=data)
            checks.expect(done.stdout.split() == [str(7 * i) for i in range(1, 1001)],
                          f"a stream of {following}, in {way}, ends {done.stdout[-20:]}{done.stderr}")
    formic("compile", spec, "--each", "sums", "-o", folder, check=True)
    checks.expect("formic_join" not in (folder / "stream.c").read_text(), "a stream copies its state to append to it")


def check_many_warnings(checks, folder):
    """Their list is moved as it grows, also in a loop that began after it. A turn that warns keeps nothing else."""
    spec, path = folder / "warns.fmc", folder / "warns.bin"
    spec.write_text("""format main = {
      a: repeat({ "a", _xs: [u16be as u64; 100], warn(len(reverse(_xs)) == 0, "early") }),
      b: loop(b"abcd", |_| remaining > 0, |window| { _c: u8, warn(false, "late"), yield drop(window, 1) ++ [_c] }),
    }""")
    path.write_bytes((b"a" + bytes(200)) * 3000 + b"b" * 14000)
    for way, options in BACK_ENDS.items():
        done = formic("decode", spec, path, "--select", "b", "--max-memory=4M", *options)
        counts = done.stderr.count(": early"), done.stderr.count("in b: late")
        checks.expect(done.stdout == '"62626262"\n' and counts == (3000, 14000), f"{way}: {done.stderr[-200:]}")


def main(folder):
    checks = Checks()
    check_many_warnings(checks, folder)
    check_streams(checks, folder)
    cases = {**{name: (f"yield {text}", value) for name, (text, value) in EXPRESSIONS.items()}, **FORMATS}
    spec = folder / "loops.fmc"
    arms = "".join(f"  {i} => {name}(n),\n" for i, name in enumerate(cases))
    spec.write_text(f'format main = {{ case: u8, n: u32be, then match case {{\n{arms}  _ => fail("") }} }}\n' + HELPERS
                    + "".join(f"format {name}(n: u32) = {text}\n" for name, (text, _) in cases.items()))
    paths = [folder / name for name in cases]
    for i, path in enumerate(paths):
        path.write_bytes(struct.pack(">BI", i, N))
    for way, options in BACK_ENDS.items():
        for path, outcome in decode_each(spec, paths, *LIMITS, *options).items():
            holds = not is_error(outcome) and json.loads(outcome) == cases[path.name][1]
            checks.expect(holds, f"{path.name}, in {way}, should give {cases[path.name][1]}: {outcome}")
    for path, outcome in decode_each(spec, paths, *LIMITS, "--without=lifetimes").items():
        checks.expect(" limit of " in outcome, f"{path.name} should reach a limit without the pass: {outcome}")
    checks.finish()


with TemporaryDirectory() as name:
    main(Path(name))
