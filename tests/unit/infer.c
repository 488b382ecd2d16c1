/* elab/infer: the solver by itself, with no spec. */
#include <criterion/criterion.h>

#include "elab/infer/solver.h"

static Arena arena;
static Names names = {.arena = &arena};
static Diags diags = {.arena = &arena};
static Context context = {.arena = &arena, .names = &names, .diags = &diags};
static Rules rules = {.context = &context};
static Infer *in;
static const Span nowhere;

static void start(void) {
    in = infer_new(&arena, &rules, false);
    in->def = NEW(&arena, Def);
}

static void release(void) {
    arena_free(&arena);
}

TestSuite(infer, .init = start, .fini = release);

static UType *var(void) {
    return new_var(in, nowhere);
}

static UType *base(BaseType type) {
    return new_base(in, type, nowhere);
}

static UType *two(UTypeKind kind, UType *a, UType *b) {
    UType *type = new_type(in, kind, nowhere);
    add_position(in, type, a);
    add_position(in, type, b);
    return type;
}

static Key key(const char *label) {
    return (Key){.label = name_of(&names, label)};
}

static UType *record(const char *label, UType *field) {
    UType *type = new_type(in, UTYPE_RECORD, nowhere);
    utype_add_part(&arena, type, (UPart){.key = key(label), .type = field});
    return type;
}

static UType *variant(const char *label, UType *payload) {
    return union_of(in, key(label).label, payload, nowhere, true);
}

static UType *written(UType *type) {
    type->written = true;
    return type;
}

static bool is_in(UType *type, BaseSet set) {
    return constrain_elem(in, type, (Elem){.demanded = set, .holding = SET_ANY});
}

static bool has_field(UType *type, const char *label, UType *field) {
    return constrain_proj(in, type, (Proj){.key = key(label), .type = field});
}

static const char *scheme_text(UType *type) {
    return infer_def_text(in, &(Def){.kind = DEF_FN, .type = type});
}

Test(infer, sets_intersect_until_one_type_is_left) {
    UType *a = var(), *b = var();
    cr_assert(is_in(a, SET_UNSIGNED) && is_in(b, base_narrower(BASE_I16)));
    cr_assert(!is_in(a, SET_FLOAT) && in->conflict.kind == CONFLICT_ELEM);
    cr_assert(constrain_equiv(in, a, b));
    cr_assert_str_eq(scheme_text(b), "u8");
}

Test(infer, projections_with_one_key_unify_and_wait_for_the_shape) {
    UType *r = var(), *first = var(), *second = var();
    cr_assert(has_field(r, "len", first) && has_field(r, "len", second) && utype_find(first) == utype_find(second));
    cr_assert(!constrain_equiv(in, r, record("size", base(BASE_U8))) && in->conflict.kind == CONFLICT_NO_PART);
    cr_assert(constrain_equiv(in, r, record("len", base(BASE_U16))));
    cr_assert_str_eq(scheme_text(first), "u16");
}

Test(infer, merged_unions_have_one_vmid_and_every_variant) {
    UType *payload = var(), *a = variant("A", payload), *b = variant("B", NULL), *c = variant("A", base(BASE_STR));
    cr_assert(constrain_equiv(in, a, b) && constrain_equiv(in, c, b));
    cr_assert_eq(utype_find(a)->id, utype_find(c)->id);
    cr_assert_str_eq(scheme_text(two(UTYPE_TUPLE, b, payload)), "(<A(str) | B>, str)");
    cr_assert(!constrain_equiv(in, a, variant("B", var())) && in->conflict.kind == CONFLICT_PAYLOAD);
    utype_find(a)->is_closed = true;
    cr_assert(!constrain_equiv(in, variant("C", NULL), a) && in->conflict.kind == CONFLICT_NO_PART);
}

Test(infer, a_conflict_leaves_both_sides_and_the_way_to_it) {
    UType *found = record("a", two(UTYPE_TUPLE, base(BASE_U8), base(BASE_BOOL)));
    UType *wanted = record("a", two(UTYPE_TUPLE, base(BASE_U8), base(BASE_STR)));
    cr_assert_not(constrain_equiv(in, found, wanted));
    cr_assert_str_eq(scheme_text(two(UTYPE_TUPLE, found, wanted)), "({a: (u8, bool)}, {a: (u8, str)})");
    const Conflict *c = &in->conflict;
    cr_assert(c->found->base == BASE_BOOL && c->wanted->base == BASE_STR && c->path.len == 2);
    cr_assert(c->path.items[0].key.index == 1 && c->path.items[1].key.label == key("a").label);
}

Test(infer, only_what_is_deeper_than_the_context_is_generalised) {
    UType *outer = var();
    size_t mark = in->pool.len;
    in->level++;
    UType *own = var(), *tied = var(), *type = two(UTYPE_FUNCTION, own, tied);
    cr_assert(is_in(own, SET_NUMBER) && constrain_equiv(in, outer, record("x", tied)));
    in->level--;
    cr_assert(generalise(in, &(Scheme){type, GENERALISE_ALL}, 1, mark));
    cr_assert(constrain_equiv(in, instantiate(in, type), two(UTYPE_FUNCTION, base(BASE_U8), base(BASE_STR))));
    cr_assert_not(constrain_equiv(in, instantiate(in, type), two(UTYPE_FUNCTION, base(BASE_BOOL), var())));
    cr_assert_str_eq(scheme_text(type), "forall A. fn(A) -> str where A: num");
}

Test(infer, a_rigid_variable_stays_inside_its_level) {
    UType *outer = var();
    in->level++;
    UType *rigid = new_type(in, UTYPE_RIGID, nowhere), *inner = var();
    cr_assert(constrain_equiv(in, inner, record("x", rigid)) && !is_in(rigid, SET_NUMBER));
    cr_assert(!constrain_equiv(in, outer, inner) && in->conflict.kind == CONFLICT_ESCAPE);
}

Test(infer, subtyping_applies_only_against_what_is_written) {
    cr_assert(constrain_subtype(in, base(BASE_U8), written(base(BASE_I16))));
    cr_assert_not(constrain_subtype(in, base(BASE_U8), base(BASE_I16)));
    cr_assert_not(constrain_subtype(in, base(BASE_U16), written(base(BASE_I16))));
    UType *narrows = written(two(UTYPE_FUNCTION, written(base(BASE_U16)), written(base(BASE_U8))));
    UType *widens = written(two(UTYPE_FUNCTION, written(base(BASE_U8)), written(base(BASE_U16))));
    cr_assert(constrain_subtype(in, narrows, widens) && !constrain_subtype(in, widens, narrows));
}

Test(infer, a_cycle_must_pass_through_a_union) {
    UType *list = var(), *knot = var();
    cr_assert(constrain_equiv(in, list, variant("Cons", record("rest", list))));
    check_cycles(in, 0, LEVEL_FILE);
    cr_assert_eq(diags.list.len, 0);
    cr_assert(constrain_equiv(in, knot, record("rest", knot)));
    check_cycles(in, 0, LEVEL_FILE);
    cr_assert(diags.list.len == 1 && diags.list.items[0]->code == DIAG_INFINITE_TYPE);
}

Test(infer, shared_parts_are_visited_once) {
    UType *leaf = var(), *a = leaf, *b = base(BASE_U8);
    for (int i = 0; i < 200; i++) {
        a = two(UTYPE_TUPLE, a, a);
        b = two(UTYPE_TUPLE, b, b);
    }
    cr_assert(constrain_equiv(in, var(), a) && constrain_equiv(in, a, b));
    check_cycles(in, 0, LEVEL_FILE);
    cr_assert(utype_in(leaf, BASE_BIT(BASE_U8)) && diags.list.len == 0);
}

/* Random types over a few variables, some of which have sets or projections. */
typedef struct {
    uint64_t state;
    UType *vars[4];
} Dice;

static size_t roll(Dice *dice, size_t sides) {
    dice->state = hash_mix(dice->state, 1);
    return (size_t)(dice->state % sides);
}

static UType *random_type(Dice *dice, int depth) {
    static const BaseSet sets[] = {SET_NUMBER, SET_UNSIGNED, SET_SIGNED};
    size_t choice = roll(dice, depth > 0 ? 10 : 5);
    UType *type = choice < 2 ? dice->vars[roll(dice, COUNT_OF(dice->vars))] : var();
    if (choice == 2)
        cr_assert(is_in(type, sets[roll(dice, COUNT_OF(sets))]));
    if (choice <= 3)
        return type;
    if (choice == 4)
        return base(roll(dice, 2) ? BASE_U8 : BASE_I8);
    UType *part = random_type(dice, depth - 1);
    if (choice == 5)
        cr_assert(has_field(type, "a", part));
    return choice == 5   ? type
           : choice == 6 ? record(roll(dice, 4) ? "a" : "b", part)
           : choice == 7 ? variant(roll(dice, 2) ? "A" : "B", part)
                         : two(UTYPE_TUPLE, part, random_type(dice, depth - 1));
}

/* What unifying two random types makes of them and of their variables, or NULL if they differ. */
static const char *unified(uint64_t seed, bool is_swapped) {
    Dice dice = {seed, {var(), var(), var(), var()}};
    UType *a = random_type(&dice, 3), *b = random_type(&dice, 3);
    UType *all = two(UTYPE_TUPLE, a, b);
    for (size_t i = 0; i < COUNT_OF(dice.vars); i++)
        add_position(in, all, dice.vars[i]);
    if (!constrain_equiv(in, is_swapped ? b : a, is_swapped ? a : b))
        return NULL;
    cr_assert_str_eq(scheme_text(a), scheme_text(b), "seed %llu", (unsigned long long)seed);
    return scheme_text(all);
}

Test(infer, unification_is_symmetric) {
    enum { SEEDS = 5000 };
    size_t unifiable = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const char *one_way = unified(seed, false), *other_way = unified(seed, true);
        cr_assert_str_eq(one_way ? one_way : "no", other_way ? other_way : "no", "seed %llu: %s, but %s",
                         (unsigned long long)seed, one_way ? one_way : "no", other_way ? other_way : "no");
        unifiable += one_way != NULL;
    }
    cr_assert(unifiable > SEEDS / 4 && unifiable < SEEDS * 3 / 4, "%zu pairs unify", unifiable);
}
