/* elab/passes: what each pass does to a small spec. The corpus and the random tests show that none changes a result. */
#include <criterion/criterion.h>

#include "elab/passes/lower.h"
#include "elab/tree/facts.h"
#include "src/driver/session.h"

static Session session;

static void release(void) {
    session_close(&session);
}

TestSuite(passes, .fini = release);

static void open_spec(const char *text) {
    cr_assert_eq(session_open(&session, &(Request){.spec = "a.fmc", .text = text, .entry = "main"}), STATUS_OK);
}

static const Program *lowered(GoalKind kind, PassSet skipped) {
    Goal goal = {session.program->start, .kind = kind};
    return lower(&session.arena, session.program, (Goals){&goal, 1, 1}, skipped);
}

static const Program *after(Pass pass) {
    return lowered(GOAL_VALUE, passes_after(pass));
}

typedef VEC(const Typed *) Found;

static void find_in(const Typed *node, Prim prim, Found *found) {
    if (node->prim == prim)
        VEC_PUSH(&session.arena, found, node);
    for (size_t i = 0; i < node->count; i++)
        find_in(node->children[i], prim, found);
}

/* Callees first, and in each in the order of the text. */
static Found all_of(const Program *program, Prim prim) {
    Found found = {0};
    VEC_EACH (i, program->instances)
        if (program->instances.items[i]->body)
            find_in(program->instances.items[i]->body, prim, &found);
    return found;
}

static void expect_checked_origins(const Typed *node, const Typed *const *checked) {
    const Typed *origin = node->origin;
    cr_expect(!origin || (origin->id < session.program->node_count && checked[origin->id] == origin));
    for (size_t i = 0; i < node->count; i++)
        expect_checked_origins(node->children[i], checked);
}

static void list_by_id(const Typed *node, const Typed **nodes) {
    nodes[node->id] = node;
    for (size_t i = 0; i < node->count; i++)
        list_by_id(node->children[i], nodes);
}

/* Coverage keeps a flag for each of those. */
Test(passes, an_origin_is_a_node_of_the_checked_program) {
    open_spec("format main = { xs: rest, yield fold(xs, [(xs, 0u8)], |all, x| all ++ [(set(xs, 0, x), x)]) }");
    const Typed **checked = NEW_ARRAY(&session.arena, const Typed *, session.program->node_count);
    VEC_EACH (i, session.program->instances)
        list_by_id(session.program->instances.items[i]->body, checked);
    const Program *program = after(PASS_LIFETIMES);
    VEC_EACH (i, program->instances)
        expect_checked_origins(program->instances.items[i]->body, checked);
}

Test(passes, prune_drops_what_the_goal_does_not_reach) {
    open_spec("format main = used\nformat used = u8\nformat spare = u16be");
    cr_expect_eq(all_of(after(PASS_PRUNE), PRIM_U8).len, 1);
    cr_expect_eq(all_of(after(PASS_PRUNE), PRIM_U16BE).len, 0);
    cr_expect_eq(all_of(session.program, PRIM_U16BE).len, 1);
}

Test(passes, leftovers_marks_a_copy_of_a_repeat_that_ends_a_slice) {
    open_spec("format main = (slice(4, items), items)\nformat items = repeat({ 0x01, then u8 })");
    Found repeats = all_of(after(PASS_LEFTOVERS), PRIM_REPEAT);
    cr_assert_eq(repeats.len, 2);
    cr_expect_eq(all_of(after(PASS_LEFTOVERS), PRIM_STRICT_ITEM).len, 1);
    cr_expect_eq(all_of(session.program, PRIM_STRICT_ITEM).len, 0, "the checked tree has changed");
}

Test(passes, loops_leaves_one_form_of_loop_and_builds_no_range) {
    open_spec(
        "format main = { xs: until(0x00, u8), ys = filter(xs, |x| x > 1), z = fold(0..xs[0], 0u8, |a, b| a ^ b) }");
    const Program *program = after(PASS_LOOPS);
    cr_expect_eq(all_of(program, PRIM_ITERATE).len, 3);
    const Prim gone[] = {PRIM_UNTIL, PRIM_FILTER, PRIM_FOLD, PRIM_RANGE, PRIM_LAMBDA};
    for (size_t i = 0; i < sizeof gone / sizeof *gone; i++)
        cr_expect_eq(all_of(program, gone[i]).len, 0, "%s is left", prim_id(gone[i]));
}

Test(passes, checks_drops_just_those_that_cannot_fail) {
    open_spec("format main = { n: u8, safe = (n & 15) + 240, unsafe = ((n & 15) + 241 : u8) }");
    Found sums = all_of(after(PASS_CHECKS), PRIM_ADD);
    cr_assert_eq(sums.len, 2);
    cr_expect(sums.items[0]->facts->is_unchecked && !sums.items[1]->facts->is_unchecked);
    cr_expect_not(all_of(after(PASS_LOOPS), PRIM_ADD).items[0]->facts->is_unchecked);
}

Test(passes, unused_builds_only_what_a_verdict_needs) {
    open_spec(
        "format main = { xs: [(u8, u8); 2], ys: repeat((u8, u8)), check(xs[1].0 == len(ys)), z = concat([ys, ys]) }");
    const Program *verdict = lowered(GOAL_VERDICT, passes_after(PASS_UNUSED));
    Found loops = all_of(verdict, PRIM_ITERATE);
    cr_assert_eq(loops.len, 2);
    cr_expect_eq(loops.items[0]->as.loop.result, YIELDS_SIZED);
    cr_expect_eq(loops.items[1]->as.loop.result, YIELDS_LENGTH);
    cr_expect_eq(all_of(verdict, PRIM_CONCAT).len, 0);
    cr_expect_eq(all_of(after(PASS_UNUSED), PRIM_CONCAT).len, 1);
}

Test(passes, merge_joins_instances_that_came_out_the_same) {
    open_spec("format main = (big_endian(items), little_endian(items))\n"
              "format items = { u16, n: u8, some: [(u8, u8); n], more: repeat((u8, u8)) }");
    cr_expect_eq(all_of(lowered(GOAL_VALUE, 1u << PASS_MERGE), PRIM_ITERATE).len, 4);
    cr_expect_eq(all_of(after(PASS_MERGE), PRIM_ITERATE).len, 2);
}

Test(passes, lifetimes_says_how_long_the_memory_of_a_turn_lasts) {
    open_spec("format main = { xs: rest, plain = for x in xs do [x, x], scratch = for x in xs do crc32([x, x]),\n"
              "  held = fold(xs, [], |ys, x| [x] ++ take(ys, 3)) }");
    Found loops = all_of(after(PASS_LIFETIMES), PRIM_ITERATE);
    cr_assert_eq(loops.len, 3);
    cr_expect_eq(loops.items[0]->as.loop.lifetime, LASTS_FOR_GOOD);
    cr_expect_eq(loops.items[1]->as.loop.lifetime, LASTS_FOR_A_TURN);
    cr_expect_eq(loops.items[2]->as.loop.lifetime, LASTS_WHILE_HELD);
}

Test(passes, lifetimes_works_in_place_only_on_state) {
    open_spec("format main = { xs: rest, once = set(xs, 0, 1), often = fold(xs, [0u8], |ys, x| set(ys, 0, x)) }");
    Found sets = all_of(after(PASS_LIFETIMES), PRIM_SET);
    cr_assert_eq(sets.len, 2);
    cr_expect(!sets.items[0]->facts->is_in_place && sets.items[1]->facts->is_in_place);
}

Test(passes, lifetimes_says_where_state_is_held_twice) {
    open_spec("format main = { xs: rest, yield fold(xs, ([0u8], [0u8]), |(ys, _), x| (set(ys, 0, x), ys)).1[0] }");
    cr_expect_eq(all_of(after(PASS_LIFETIMES), PRIM_SHARE).len, 1);
}
