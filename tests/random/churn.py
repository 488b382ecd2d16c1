"""Productions for loops whose state grows, slides, changes in place and shares its parts, which is the work of the pass
`lifetimes` and of the collector. No step can fail, and all that is left in the state ends up in the value."""
from __future__ import annotations

from typing import NamedTuple

from datatypes import Seq, Type
from exprs import expr
from forms import form
from scope import Format, Scope

# The state `s` has two sequences, one in an option, one in a union, and a sequence of them. `x` is an item, and `i`
# the number of the turn.
HELD = ["s.a", "s.b", "unwrap_or(s.o, s.a)", "(match s.u { Full(h) => h, Empty => [x] })", "s.rows[i % 3]"]
CHANGES = [
    "@@", "@@ ++ [x]", "@@ ++ [x]", "@@ ++ [x; 9]", "drop(@@, 1) ++ [x]", "[x] ++ take(@@, 70)", "take(@@, 5)",
    "reverse(@@)", "##(@@, i, x)", "##(@@, i, x)", "##(@@ ++ [x], i, x)", "##pop(@@)", "##pop(@@) ++ [x, x]",
    "(let top = find(reverse(@@), |_| true) in ##pop(@@) ++ [x, unwrap_or(top, x)])",
    "##swap(@@, i)", "##swap(@@, i)", "##late(@@, i, x)", "take(@@, i) ++ [x]", "@@ ++ take(s.b, 2)",
    "##(@@, len(reverse(take(@@, i))), x)",
    "(if len(@@) < 2 then [x, x] else take(@@, len(@@) - 2) ++ [(@@)[len(@@) - 1], (@@)[len(@@) - 2], x])",
]
HELPER = """fn ##(xs, i: u64, x) = if len(xs) == 0 then [x] else set(xs, i % len(xs), x)
fn ##pop(xs) = if len(xs) == 0 then xs else xs[0..len(xs) - 1]
fn ##swap(xs, i: u64) = if len(xs) == 0 then xs else set(set(xs, 0, xs[i % len(xs)]), i % len(xs), xs[0])
fn ##late(xs, i: u64, x) = if len(xs) == 0 then [x] else \
let r = { new = set(xs, i % len(xs), x), old = xs[i % len(xs)] } in r.new ++ [r.old]"""
EVERYTHING = "s.a ++ s.b ++ unwrap_or(s.o, []) ++ (match s.u { Full(h) => h, Empty => [] }) ++ concat(s.rows)"


class Churn(NamedTuple):
    pool: str  # binds `pool`, the items that the turns take in turn
    start: str
    step: str
    turns: int


def churn(scope: Scope, wanted: Seq) -> Churn:
    rng, helper = scope.rng, scope.fresh_global()
    changes = [change for change in CHANGES if "##" not in change] if scope.chance(0.3) else CHANGES
    if changes is CHANGES:
        scope.define(HELPER.replace("##", helper))

    def changed(own: str) -> str:
        """Mostly a part's own sequence, so that it is not shared, and can change in place."""
        source = own if scope.chance(0.75) else rng.choice(HELD)
        return rng.choice(changes).replace("@@", source).replace("##", helper)

    guarded = f"Full(h) if len({changed('h')}) % 2 == 0 => Full({changed('h')}), " if scope.chance(0.3) else ""
    row = changed("s.rows[i % 3]")
    rows = f"set(s.rows, i % 3, {row})" if changes is CHANGES else f"drop(s.rows, 1) ++ [{row}]"
    step = (f"{{ a = {changed('s.a')}, b = {changed('s.b')}, "
            f"o = match s.o {{ Some(h) => Some({changed('h')}), None => Some({rng.choice(HELD)}) }}, "
            f"u = match s.u {{ {guarded}Full(h) => if i % 7 == 6 then {rng.choice(['Empty', 's.u'])} "
            f"else Full({changed('h')}), Empty => Full({rng.choice(HELD)}) }}, "
            f"rows = {rows} }}")
    items = ", ".join(expr(scope.at_most(1), wanted.item) for _ in range(3))
    start = (f"({{ a = [pool[0]; {rng.choice([0, 3, 80])}], b = pool, o = None, u = Empty, rows = [pool; 3] }} : "
             f"{{a: {wanted}, b: {wanted}, o: {wanted}?, u: <Empty | Full({wanted})>, rows: [{wanted}]}})")
    return Churn(f"pool = ([{items}] : {wanted})", start, step, rng.choice([3, 12, 40]))


@expr.production(8)
def churning_fold(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Seq) or not wanted.is_plain():
        return None
    pool, start, step, turns = churn(scope, wanted)
    return (f"(let {pool} in let s = fold(0u64..{turns}, {start}, |s, i| let x = pool[i % 3] in {step}) "
            f"in {EVERYTHING})")


@form.production(20)
def churning_scan(scope: Scope, wanted: Type) -> Format | None:
    """Its items are parts of its states, and its turns may warn, backtrack, emit or force a value."""
    if not isinstance(wanted, Seq) or not wanted.is_plain() or scope.in_bits:
        return None
    pool, start, step, turns = churn(scope, wanted)
    aside = scope.rng.choice([
        "()", 'warn(i % 3 != 1, "a third")', "first({ _t = s.a ++ [x], check(len(_t) % 2 == 0) }, ())",
        "emit_bytes([7; i])" if scope.has_output else "output(emit_bytes([7; i]))", "_f = force(_late)"])
    late = "_late: lazy(yield pool ++ pool), " if "_late" in aside else ""
    kept = scope.rng.choice([*HELD, "[x]", "[x]"])
    # The item is worked out first, so that the step may be the last to use the state.
    item = f"if i == {turns - 1} then {EVERYTHING} else take({kept}, 20)"
    return Format(f"{{ {pool}, {late}_all: scan(0u64..{turns}, {start}, |s, i| {{ x = pool[i % 3], {aside}, "
                  f"_item = {item}, yield ({step}, _item) }}), "
                  f"yield concat(_all){' ++ force(_late)' * bool(late)} }}")
