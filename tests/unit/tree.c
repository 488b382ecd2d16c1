/* elab/tree: the interning of types, and the checker of the typed tree, which must catch each kind of damage. */
#include <criterion/criterion.h>

#include "elab/analysis/verify.h"
#include "src/driver/session.h"

static Session session;
static Types types = {.arena = &session.arena};

static void release(void) {
    session_close(&session);
}

TestSuite(tree, .fini = release);

/* A cycle of sequences and options, one for each letter, which goes on from `index`. */
static const Type *cycle(const char *letters, size_t index, const Type *first) {
    if (!letters[index])
        return first;
    Type *draft = type_draft(&types, letters[index] == 's' ? TYPE_SEQ : TYPE_OPTION, 1);
    draft->parts[0].type = cycle(letters, index + 1, first ? first : draft);
    return type_finish(&types, draft);
}

Test(tree, an_infinite_type_has_one_graph_however_it_is_rolled) {
    const Type *twice = cycle("ssosso", 0, NULL), *once = cycle("sso", 0, NULL);
    cr_assert(twice == once && once->infinite && types.all.len == 3);
    cr_assert_eq(cycle("sos", 0, NULL), type_item(once));
    cr_assert_eq(type_make(&types, TYPE_SEQ, type_item(once)), once);
    cr_assert_eq(types.all.len, 3);
}

Test(tree, cycles_that_differ_only_far_down_stay_apart) {
    const Type *shorter = cycle("ssssssso", 0, NULL), *longer = cycle("sssssssso", 0, NULL);
    cr_assert(shorter != longer && types.all.len == 17);
    cr_assert_eq(cycle("sssssssossssssso", 0, NULL), shorter);
}

static Typed *first_of(Typed *typed, Prim prim) {
    Typed *found = typed->prim == prim ? typed : NULL;
    for (size_t i = 0; !found && i < typed->count; i++)
        found = first_of(typed->children[i], prim);
    return found;
}

static const char SPEC[] = "fn twice(x) = (x, x)\n"
                           "format main = big_endian({\n"
                           "  a: u8, b: u16, sum = a + b, pair = twice(a), left = pair.0,\n"
                           "  v: if a > 1 then A(bytes(a)) else B,\n"
                           "  n = match v { A(xs) => fold(xs, b, |acc, x| acc + x), B => 0 },\n"
                           "  all: for i in [1, 2] do yield let j = i in Some(j),\n"
                           "})\n";

static Typed *open_spec(void) {
    cr_assert_eq(session_open(&session, &(Request){.spec = "a.fmc", .text = SPEC}), STATUS_OK);
    return session.program->entries.items[0].instance->body;
}

static const Typed *fault(void) {
    Context context = {&session.arena, &session.names, &session.diags, .max_depth = DEFAULT_MAX_DEPTH};
    return verify(session.program, &(Rules){.context = &context});
}

static size_t damage_each_type(Typed *typed) {
    const Type *own = typed->type;
    size_t count = 1;
    /* A field's type is its Local's, and nothing reads that of its node. */
    typed->type = typed->prim == PRIM_FIELD ? own : type_base(session.program->types, BASE_CHAR);
    cr_expect(fault() || typed->type == own, "a %s of the wrong type passes", prim_id(typed->prim));
    typed->type = own;
    for (size_t i = 0; i < typed->count; i++)
        count += damage_each_type(typed->children[i]);
    return count;
}

Test(tree, the_checker_catches_any_node_of_the_wrong_type) {
    Typed *body = open_spec();
    cr_assert_gt(damage_each_type(body), 50);
    cr_assert_null(fault());
}

Test(tree, the_checker_catches_a_missing_conversion) {
    Typed *sum = first_of(open_spec(), PRIM_ADD);
    cr_assert_eq(sum->children[0]->prim, PRIM_CONVERT);
    sum->children[0] = sum->children[0]->children[0];
    cr_assert_eq(fault(), sum);
}

Test(tree, the_checker_catches_what_is_left_open) {
    Typed *word = first_of(open_spec(), PRIM_U16);
    word->byte_order = ORDER_NONE;
    cr_assert_eq(fault(), word);
    word->prim = PRIM_HOLE;
    cr_assert_eq(fault(), word);
}

Test(tree, the_checker_catches_a_name_before_it_is_bound) {
    Typed *block = first_of(open_spec(), PRIM_BLOCK), *first = block->children[0];
    block->children[0] = block->children[2];
    block->children[2] = first;
    cr_assert(fault() && fault()->prim == PRIM_LOCAL);
}
