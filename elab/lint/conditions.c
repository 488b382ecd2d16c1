/* Conditions that do not test what they seem to: their answer is fixed, or is the wrong way round. */
#include <string.h>

#include "elab/lint/linter.h"

/* The values of a name for which a test holds. */
typedef struct {
    const Node *name; /* NULL if the test is of another kind */
    int64_t low, high;
} Interval;

/* Of `x < 5` and the like, or of its opposite. */
static Interval interval_of(const Linter *l, const Node *test, bool holds) {
    if (!(prim_row(test->prim)->flags & RULE_COMPARES) || test->children[0]->prim != PRIM_LOCAL ||
        !is_integer(test->children[1]) || test->children[1]->as.literal->magnitude >= INT64_MAX ||
        !utype_in(lint_type(l, test->children[0]), SET_INTEGER))
        return (Interval){0};
    int64_t n = (int64_t)test->children[1]->as.literal->magnitude;
    const Node *name = test->children[0];
    Prim prim = test->prim;
    if (prim == PRIM_EQUAL || prim == PRIM_NOT_EQUAL)
        return (Interval){(prim == PRIM_EQUAL) == holds ? name : NULL, n, n};
    int64_t above = n + (prim == PRIM_AT_MOST || prim == PRIM_GREATER);
    return (prim == PRIM_LESS || prim == PRIM_AT_MOST) == holds ? (Interval){name, INT64_MIN, above - 1}
                                                                : (Interval){name, above, INT64_MAX};
}

static bool compares_name_with_literal(const Node *test, Prim prim) {
    return test->prim == prim && test->children[0]->prim == PRIM_LOCAL && test->children[1]->prim == PRIM_LITERAL;
}

/* `x != 1 || x != 2`, `x >= 1 || x <= 9`, and their opposites */
static void lint_junction(const Linter *l, const Node *node) {
    bool is_or = node->prim == PRIM_OR;
    const Node *a = node->children[0], *b = node->children[1];
    Prim test = is_or ? PRIM_NOT_EQUAL : PRIM_EQUAL;
    Interval x = interval_of(l, a, !is_or), y = interval_of(l, b, !is_or);
    bool are_apart = x.name && y.name ? x.high < y.low || y.high < x.low
                                      : compares_name_with_literal(a, test) && compares_name_with_literal(b, test) &&
                                            strcmp(lint_text(l, a->children[1]), lint_text(l, b->children[1])) != 0;
    if (!are_apart || !is_same_name(a->children[0], b->children[0]))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, node->span, "no value of `%s` %s both tests, so this %s holds",
                              lint_text(l, a->children[0]), is_or ? "fails" : "passes", is_or ? "always" : "never");
    diag_help(diag,
              is_or ? "if both must hold, join the tests with `&&`" : "if one is enough, join the tests with `||`");
    diag_fix(diag, span_between(a->span, b->span), is_or ? " && " : " || ");
}

/* `if v >= 1 then a else if v >= 3 then b` */
static void lint_chain(const Linter *l, const Ancestry *at) {
    const Node *test = at->node->children[0];
    Interval later = interval_of(l, test, true);
    for (size_t steps = 0; later.name && steps < NEARBY && parent_prim(at) == PRIM_IF && at->up->node->count == 3 &&
                           at->up->node->children[2] == at->node;
         at = at->up, steps++) {
        const Node *other = at->up->node->children[0];
        Interval earlier = interval_of(l, other, true);
        if (earlier.name && is_same_name(earlier.name, later.name) && earlier.low <= later.low &&
            later.high <= earlier.high) {
            Diag *diag = diag_warning(l->diags, DIAG_ALWAYS_FAILS, test->span, "this branch is never taken");
            diag_note(diag, other->span, "this comes first, and holds whenever it does");
            diag_help(diag, "put the narrower test first");
            return;
        }
    }
}

/* `flags | 4 != 0` */
static void lint_bit_test(const Linter *l, const Node *test) {
    const Node *bits = test->children[0];
    if (bits->prim != PRIM_BIT_OR || !is_integer(bits->children[1]) || decimal_value(test->children[1]) != 0)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, bits->span, "`|` sets these bits, so this is never 0");
    diag_help(diag, "bits are tested with `&`");
    diag_fix(diag, span_between(bits->children[0]->span, bits->children[1]->span), " & ");
}

/* Whether `x != value` singles out a bad value: the message names it, or it is all ones, as erased memory is. */
static bool is_singled_out(const Node *value, const char *why) {
    if (value->prim != PRIM_LITERAL)
        return false;
    const Literal *literal = value->as.literal;
    if (is_integer(value))
        return strpbrk(why, "0123456789") ||
               (literal->magnitude >= UINT8_MAX && (literal->magnitude & (literal->magnitude + 1)) == 0);
    return literal->data && (strstr(why, literal->data) || strspn(literal->data, "\xff") == literal->size);
}

/* Whether a message complains of just what its condition says, as in `size > 100, "too large"`. */
static bool restates(const Node *test, const char *why) {
    if (!(prim_row(test->prim)->flags & RULE_COMPARES) ||
        has_word(why, "must should expected unless need needs swapped reversed"))
        return false;
    const Node *left = test->children[0], *right = test->children[1];
    bool is_zero = decimal_value(right) == 0;
    const char *excess = strstr(why, "too ");
    const char *quality = excess ? excess + strlen("too ") : "";
    bool is_excess = excess && !strchr(quality, ' ');
    bool bounds_subject = is_integer(right) && !is_zero && left->prim == PRIM_LOCAL &&
                          has_word(why, left->as.binding->name + (left->as.binding->name[0] == '_'));
    bool is_spare = has_word(why, "reserved padding unused");
    switch (test->prim) {
    case PRIM_EQUAL: return is_zero && !is_spare && has_word(why, "width height") && strstr(why, " is zero");
    case PRIM_NOT_EQUAL:
        if (is_zero)
            return is_spare && (strstr(why, "not zero") || strstr(why, "non-zero") || strstr(why, "nonzero"));
        return !is_singled_out(right, why) &&
               has_word(why, "bad wrong invalid incorrect mismatch unsupported unknown unexpected") &&
               has_word(why, is_integer(right) ? "magic signature version"
                                               : "magic signature version checksum crc mismatch");
    case PRIM_GREATER:
    case PRIM_AT_LEAST:
        return (bounds_subject && is_excess && has_word(quality, "large big long high new")) ||
               (is_integer(right) && !is_zero && test->prim == PRIM_GREATER && has_word(why, "version") &&
                has_word(why, "unknown newer"));
    default: return bounds_subject && is_excess && has_word(quality, "small short low old");
    }
}

/* `warn(crc != computed, "bad checksum")` */
static void lint_inverted(const Linter *l, const Node *node) {
    const Node *test = node->children[0], *why = node->children[1];
    if (!node_is_string(why) || !restates(test, why->as.literal->data))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, test->span,
                              "`%s` gives its message when this does not hold, but the message says that it does",
                              prim_row(node->prim)->name);
    diag_help(diag, "state what good input satisfies; if this does, write it as the `!` of its opposite");
    Prim prim = test->prim;
    diag_fix(diag, span_between(test->children[0]->span, test->children[1]->span), " %s ",
             prim == PRIM_EQUAL       ? "!="
             : prim == PRIM_NOT_EQUAL ? "=="
             : prim == PRIM_GREATER   ? "<="
             : prim == PRIM_AT_LEAST  ? "<"
             : prim == PRIM_LESS      ? ">="
                                      : ">");
}

/* `_ = version <= 2` */
static void lint_unused_test(const Linter *l, const Node *field) {
    const Binding *binding = field->as.binding;
    const Node *test = field->children[0];
    if (field->sort != SORT_FORMAT || !(prim_row(test->prim)->flags & RULE_COMPARES) || binding_is_kept(binding) ||
        map_get(&l->used, binding))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_DROPPED, field->span, "this answer is never used, so any input passes");
    diag_help(diag, "`check(condition)` fails the decode unless the condition holds");
    diag_fix(diag, field->span, "check(%s)", lint_text(l, test));
}

/* `width: u8 where width > 0, height: u8 where width > 0` */
static void lint_copied_test(const Linter *l, const Node *field) {
    const Node *test = field->children[1];
    if (!(prim_row(test->prim)->flags & RULE_COMPARES) || test->children[0]->prim != PRIM_LOCAL)
        return;
    const Node *name = test->children[0], *other = map_get(&l->fields, name->as.binding->name);
    if (!other || other->as.binding != name->as.binding || other->count < 2 ||
        strcmp(lint_text(l, other->children[1]), lint_text(l, test)) != 0)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_LOOKALIKE, test->span, "this tests `%s` again, and not `%s`",
                              name->as.binding->name, field->as.binding->name);
    diag_suggest(diag, name->span, field->as.binding->name);
}

void lint_conditions(Linter *l, const Ancestry *at) {
    const Node *node = at->node;
    if (node->prim == PRIM_OR || node->prim == PRIM_AND)
        lint_junction(l, node);
    else if (node->prim == PRIM_IF)
        lint_chain(l, at);
    else if (node->prim == PRIM_EQUAL || node->prim == PRIM_NOT_EQUAL)
        lint_bit_test(l, node);
    else if (node->prim == PRIM_WARN || node->prim == PRIM_CHECK_WHY)
        lint_inverted(l, node);
    else if (node->prim == PRIM_FIELD && node->count > 1)
        lint_copied_test(l, node);
    else if (node->prim == PRIM_FIELD)
        lint_unused_test(l, node);
}
