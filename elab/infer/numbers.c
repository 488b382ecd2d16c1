/* The rules that spare casts: integers widen where they meet, and counts and compared arithmetic are worked out in 64
 * bits. Whether such arithmetic is signed may depend on the instance, so the elaborator decides that. */
#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

static UType *type_of(Infer *in, const Node *node) {
    return utype_find(typing_of(in, node)->type);
}

/* The type reaches the same parts as a written one would. Each call moves a term to a wider type, so no term is visited
 * more than a few times. */
void widen_to(Infer *in, const Node *node, UType *wide) {
    Typing *typing = typing_of(in, node);
    typing->wanted = wide;
    if (typing->is_wide || !utype_in(typing->type, SET_INTEGER) || utype_set(typing->type) == utype_set(wide))
        return;
    bool has_parts = false;
    for (size_t i = 0; i < node->count; i++)
        if (flows_to(in, node, i)) {
            has_parts = true;
            widen_to(in, node->children[i], wide);
        }
    if (has_parts)
        assign_var(in, node, wide);
}

/* The term whose type the others take: the integer that holds all known integers, or else the first that is known. */
static const Node *leader(Infer *in, const Node *const *nodes, size_t count) {
    BaseSet integers = 0;
    for (size_t i = 0; i < count; i++)
        if (utype_in(type_of(in, nodes[i]), SET_INTEGER))
            integers |= utype_set(type_of(in, nodes[i]));
    const Node *known = NULL, *unknown = NULL;
    for (size_t i = 0; i < count; i++) {
        UType *type = type_of(in, nodes[i]);
        if (utype_in(type, SET_INTEGER) && !(integers & ~base_narrower(type->base)) &&
            (!known || utype_in(type_of(in, known), SET_INTEGER)))
            return nodes[i];
        if (type->kind == UTYPE_VAR || type->kind == UTYPE_HOLE)
            unknown = unknown ? unknown : nodes[i];
        else if (type->kind != UTYPE_EMPTY)
            known = known ? known : nodes[i];
    }
    return known ? known : unknown ? unknown : nodes[0];
}

UType *join(Infer *in, const Node *const *nodes, size_t count, Expect why) {
    const Node *lead = leader(in, nodes, count);
    why.type = join_undecided(in, nodes, count, lead);
    why.origin = lead->span;
    BaseSet narrower = utype_in(why.type, SET_INTEGER) ? base_narrower(utype_find(why.type)->base) : 0;
    bool *widens = NEW_ARRAY(in->arena, bool, count);
    for (size_t i = 0; i < count; i++)
        widens[i] = utype_in(type_of(in, nodes[i]), narrower) || type_of(in, nodes[i])->kind == UTYPE_EMPTY;
    /* Once one differs, the others that do are no news: all are to be given labels. */
    size_t reports = in->diags->reports;
    for (size_t i = 0; i < count; i++) {
        Typing *typing = typing_of(in, nodes[i]);
        typing->wanted = why.type;
        if (!widens[i])
            require_equal(in, nodes[i], typing->type, in->diags->reports > reports ? (Expect){.type = in->hole} : why);
        else if (nodes[i] != lead)
            trace(in, (SolverEvent){EVENT_SUBTYPE, .a = typing->type, .b = why.type});
        if (widens[i])
            widen_to(in, nodes[i], why.type);
    }
    /* One that an error has spoilt might have been the widest. */
    bool is_spoilt = in->diags->reports > reports;
    for (size_t i = 0; narrower && i < count; i++)
        is_spoilt |= type_of(in, nodes[i])->kind == UTYPE_HOLE && !utype_is_unknown(type_of(in, nodes[i]));
    return is_spoilt ? in->hole : why.type;
}

static bool is_plain_integer(const Node *node) {
    return node->prim == PRIM_LITERAL && node->as.literal->kind == LITERAL_INTEGER && !node->as.literal->suffixed;
}

static bool has_branches(const Node *node) {
    return node->prim == PRIM_IF || node->prim == PRIM_MATCH || node->prim == PRIM_LET;
}

static const Rule *rule_for(Infer *in, const Node *node) {
    return rule_of(in->rules, node->prim);
}

/* Makes a tree of arithmetic wide, and each of its leaves an integer. Returns whether any is known to be signed. */
static bool widen(Infer *in, const Node *node, Span demand) {
    /* The complement of a literal is a mask, which must be as wide as what it is applied to. */
    if (!node_is_arithmetic(node) && !(node->prim == PRIM_COMPLEMENT && is_plain_integer(node->children[0]))) {
        if (is_plain_integer(node) && !typing_of(in, node)->is_inferred)
            assign(in, node, new_base(in, node->as.literal->negative ? BASE_I64 : BASE_U64, node->span));
        UType *type = infer(in, node, SYNTHESISE);
        if (utype_find(type)->kind != UTYPE_EMPTY)
            require_in(in, node, type, (Elem){SET_INTEGER, SET_ANY, BASE_BIT(BASE_U64), .demand = demand},
                       (Expect){.reason = REASON_COUNT});
        if (has_branches(node) && utype_in(type, SET_INTEGER))
            widen_to(in, node, new_base(in, base_widest(utype_find(type)->base), node->span));
        return utype_in(type, SET_SIGNED);
    }
    bool is_signed = node->prim == PRIM_NEGATE;
    for (size_t i = 0; i < node->count; i++) {
        const Node *child = node->children[i];
        if (rule_is_operand(rule_for(in, node), i))
            is_signed |= widen(in, child, demand);
        else
            require_in(in, child, infer(in, child, SYNTHESISE), (Elem){SET_UNSIGNED, SET_ANY, .demand = node->span},
                       (Expect){.reason = REASON_ARGUMENT, .name = prim_row(node->prim)->name});
    }
    typing_of(in, node)->is_wide = true;
    assign(in, node, new_base(in, is_signed ? BASE_I64 : BASE_U64, node->span));
    return is_signed;
}

void check_count(Infer *in, const Node *node) {
    widen(in, node, node->span);
    typing_of(in, node)->wanted = new_base(in, BASE_U64, node->span);
    typing_of(in, node)->wanted->is_count = true;
}

/* What the leaves of a tree of arithmetic are. */
typedef struct {
    bool some_known, some_unknown, some_not_integer, some_undecided;
} Leaves;

static void infer_leaves(Infer *in, const Node *node, Leaves *leaves) {
    if (is_plain_integer(node))
        return;
    if (node_is_arithmetic(node)) {
        for (size_t i = 0; i < node->count; i++)
            if (rule_is_operand(rule_for(in, node), i))
                infer_leaves(in, node->children[i], leaves);
        return;
    }
    UType *type = utype_find(infer(in, node, SYNTHESISE));
    bool is_constant = node->prim == PRIM_DEF && type->elem && type->elem->holding != SET_ANY;
    leaves->some_undecided |= utype_is_unknown(type);
    leaves->some_known |= utype_in(type, SET_INTEGER);
    leaves->some_unknown |= type->kind == UTYPE_VAR && !is_constant;
    leaves->some_not_integer |= !(utype_set(type) & SET_INTEGER);
}

/* In a draft it may not be known yet whether the arithmetic is wide, so its leaves count only as integers. */
static void loosen_arithmetic(Infer *in, const Node *node) {
    Typing *typing = typing_of(in, node);
    if (typing->is_inferred)
        typing->type->link = loose_type(in, node, typing->type->link);
    else
        typing->is_loose = true;
    for (size_t i = 0; node_is_arithmetic(node) && i < node->count; i++)
        if (rule_is_operand(rule_for(in, node), i))
            loosen_arithmetic(in, node->children[i]);
}

bool infer_wide_comparison(Infer *in, const Node *node) {
    const Node *a = node->children[0], *b = node->children[1];
    if (!node_is_arithmetic(a) && !node_is_arithmetic(b))
        return false;
    Leaves left = {0}, right = {0};
    infer_leaves(in, a, &left);
    infer_leaves(in, b, &right);
    if (left.some_undecided || right.some_undecided) {
        loosen_arithmetic(in, a);
        loosen_arithmetic(in, b);
        return false;
    }
    bool has_known_side =
        (node_is_arithmetic(a) && !left.some_unknown) || (node_is_arithmetic(b) && !right.some_unknown);
    if (!has_known_side || !(left.some_known || right.some_known) || left.some_not_integer || right.some_not_integer)
        return false;
    widen(in, a, node->span);
    widen(in, b, node->span);
    typing_of(in, node)->is_wide = true;
    return true;
}

/* The types that `as` converts to `target`: none if it cannot be one. */
static BaseSet convertible_to(UType *target) {
    BaseSet set = utype_set(target), discrete = SET_ENUM | BASE_BIT(BASE_CHAR) | BASE_BIT(BASE_BOOL);
    return set & SET_INTEGER ? SET_NUMBER | discrete : set & SET_FLOAT ? SET_NUMBER : set & discrete ? SET_INTEGER : 0;
}

UType *infer_conversion(Infer *in, const Node *node) {
    const Node *value = node->children[0];
    UType *target = type_of_written(in, node->as.type, in->labels, (Span){0});
    UType *type = infer(in, value, SYNTHESISE), *known = utype_find(type);
    BaseSet sources = convertible_to(target);
    if (utype_find(target)->kind == UTYPE_HOLE || known->kind == UTYPE_EMPTY)
        return target;
    if (!sources || utype_find(target)->kind == UTYPE_VAR) {
        Diag *diag = diag_error(in->diags, DIAG_MISMATCH, node->as.type->span,
                                "`as` converts to a number, a char, a bool or an enum, and `%s` is none of those",
                                span_excerpt(in->arena, node->as.type->span));
        if (utype_in(target, BASE_BIT(BASE_STR))) {
            diag_help(diag, "`utf8(bytes)` or `ascii(bytes)` makes text of bytes, and `digits(n, 10)` of a number");
            diag_fix(diag, node->span, utype_in(type, SET_INTEGER) ? "digits(%s, 10)" : "utf8(%s)",
                     span_text(in->arena, value->span));
        }
        return in->hole;
    }
    bool is_same =
        utype_set(known) == utype_set(target) && known->kind != UTYPE_VAR && known->def == utype_find(target)->def;
    BaseSet preferred = utype_set(target) & SET_NUMBER ? utype_set(target) : BASE_BIT(BASE_U64);
    if (!is_same)
        require_in(in, value, type, (Elem){sources, SET_ANY, preferred, .demand = node->span},
                   (Expect){.reason = REASON_CONVERSION, .name = span_excerpt(in->arena, node->as.type->span)});
    return target;
}
