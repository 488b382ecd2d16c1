/* Patterns. Each is checked against the type of its subject, and gives its parts theirs. */
#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

static Expect subject_is(UType *subject) {
    return (Expect){subject, .reason = REASON_PATTERN};
}

/* Unifies a pattern's shape with its subject. Returns whether they agree. */
static bool has_shape(Infer *in, const Pattern *pattern, UType *shape, UType *subject) {
    size_t reports = in->diags->reports;
    require_equal(in, pattern, shape, subject_is(subject));
    return in->diags->reports == reports && utype_find(subject)->kind != UTYPE_HOLE;
}

static void infer_parts(Infer *in, const Pattern *pattern, UType *subject) {
    bool is_tuple = pattern->prim == PRIM_IS_TUPLE;
    UType *shape = new_type(in, is_tuple ? UTYPE_TUPLE : UTYPE_SEQ, pattern->span);
    for (size_t i = 0; i < (is_tuple ? pattern->count : 1); i++)
        add_position(in, shape, new_var(in, (is_tuple ? pattern->children[i] : pattern)->span));
    bool agrees = has_shape(in, pattern, shape, subject);
    for (size_t i = 0; i < pattern->count; i++)
        infer_pattern(in, pattern->children[i], agrees ? utype_at(shape, is_tuple ? i : 0) : in->hole);
}

static void infer_variant(Infer *in, const Pattern *pattern, UType *subject) {
    size_t pool = in->pool.len;
    UType *payload = pattern->count ? new_var(in, pattern->children[0]->span) : NULL;
    bool agrees =
        has_shape(in, pattern, union_of(in, pattern->as.key.label, payload, pattern->as.key.span, false), subject);
    if (payload)
        infer_pattern(in, pattern->children[0], agrees ? payload : in->hole);
    /* A caller of a generic function need not build this variant, and then nothing decides its payload. */
    for (size_t i = pool; i < in->pool.len; i++)
        utype_find(in->pool.items[i])->may_be_never = true;
}

static void infer_constants(Infer *in, const Pattern *pattern, UType *subject) {
    for (size_t i = 0; i < pattern->count; i++)
        infer(in, pattern->children[i], subject_is(subject));
    if (pattern->prim == PRIM_IS_BETWEEN)
        require_in(in, pattern, typing_of(in, pattern->children[0])->type,
                   (Elem){SET_NUMBER | SET_ENUM | BASE_BIT(BASE_CHAR), SET_ANY, .demand = pattern->span},
                   (Expect){.reason = REASON_ARGUMENT, .name = "..="});
}

static void infer_binding(Infer *in, const Pattern *pattern, UType *subject) {
    Binding *binding = pattern->as.binding;
    if (binding->type)
        require_equal(in, pattern, subject, (Expect){.type = binding->type});
    else
        binding->type = subject;
}

void infer_pattern(Infer *in, const Pattern *pattern, UType *subject) {
    subject = assign(in, pattern, subject);
    Prim prim = pattern->prim;
    if (prim_row(prim)->signature)
        infer_by_rule(in, pattern, subject_is(subject));
    else if (prim == PRIM_HOLE && pattern->as.gap)
        infer_gap_pattern(in, pattern, subject);
    else if (prim == PRIM_IS_BOUND)
        infer_binding(in, pattern, subject);
    else if (prim == PRIM_IS_EQUAL || prim == PRIM_IS_BETWEEN)
        infer_constants(in, pattern, subject);
    else if (prim == PRIM_IS_TUPLE || prim == PRIM_IS_LIST)
        infer_parts(in, pattern, subject);
    else if (prim == PRIM_IS_VARIANT)
        infer_variant(in, pattern, subject);
    else
        for (size_t i = 0; i < pattern->count; i++)
            infer_pattern(in, pattern->children[i], prim == PRIM_HOLE ? in->hole : subject);
}
