/* Application: of any row of the table of primitives, by its signature, and of functions and formats. Arguments are
 * checked as a batch from left to right, but for lambdas, which come last so that their parameters' types are known. */
#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

/* A rule as it is applied to one node, with its meta-variables. */
typedef struct {
    Infer *in;
    const Node *node;
    const Rule *rule;
    UType *expected; /* of the result, or NULL */
    LabelMap metas;
} RuleInstance;

static UType *instance_of(RuleInstance *use, const Written *written) {
    return type_of_written(use->in, written, &use->metas, use->node->span);
}

static const RulePremise *premise_of(const Rule *rule, Name variable) {
    VEC_EACH (i, rule->premises)
        if (rule->premises.items[i].variable == variable)
            return &rule->premises.items[i];
    return NULL;
}

/* Lets a written type that is expected of the result stand for the meta-variable in the same place. */
static void let_flow(RuleInstance *use, const Written *result, UType *expected) {
    if (!expected || !is_written(expected))
        return;
    UType *container = result->kind == WRITTEN_SEQ      ? as_written(expected, UTYPE_SEQ)
                       : result->kind == WRITTEN_OPTION ? as_written(expected, UTYPE_OPTION)
                                                        : NULL;
    if (container)
        let_flow(use, result->parts.items[0].type, utype_at(container, 0));
    const RulePremise *premise = premise_of(use->rule, result->name);
    if (result->kind == WRITTEN_VARIABLE && (!premise || utype_in(expected, premise->set)))
        map_put(use->in->arena, &use->metas.known, result->name, expected);
}

static void assume_premises(RuleInstance *use) {
    VEC_EACH (i, use->rule->premises) {
        const RulePremise *premise = &use->rule->premises.items[i];
        UType *meta = instance_of(use, &(Written){WRITTEN_VARIABLE, .name = premise->variable});
        constrain_elem(use->in, meta, (Elem){premise->set, SET_ANY, premise->preferred, .demand = use->node->span});
    }
}

/* The children share one meta-variable. A string among them is bytes if another child is. */
static void infer_joined(RuleInstance *use, UType *meta) {
    Infer *in = use->in;
    const Node *node = use->node;
    UType *bytes = NULL;
    for (size_t i = 0; i < node->count; i++)
        if (!node_is_string(node->children[i]) && utype_is_bytes(infer(in, node->children[i], SYNTHESISE)))
            bytes = typing_of(in, node->children[i])->type;
    for (size_t i = 0; i < node->count; i++)
        if (!typing_of(in, node->children[i])->is_inferred)
            assign(in, node->children[i], infer_literal(in, node->children[i], bytes));

    /* An operand of the wrong kind is blamed for itself, and not for differing from the other. */
    Expect takes = {meta, REASON_ARGUMENT, .name = use->rule->row->name};
    for (size_t i = 0; utype_set(meta) != SET_ANY && i < node->count; i++) {
        UType *type = typing_of(in, node->children[i])->type;
        if (!(utype_set(type) & utype_set(meta)) && utype_find(type)->kind != UTYPE_EMPTY) {
            require_equal(in, node->children[i], type, takes);
            constrain_equiv(in, meta, in->hole);
            return;
        }
    }
    Expect why = {.reason = node->sort == SORT_FORMAT ? REASON_BRANCH : REASON_OPERAND, .name = takes.name};
    require_equal(in, node->children[0], join(in, (const Node *const *)node->children, node->count, why), takes);
}

/* A string where a sequence belongs waits too, since the other arguments may tell that it is bytes. */
static bool comes_last(const RuleInstance *use, size_t index) {
    const Node *child = use->node->children[index];
    return child->prim == PRIM_LAMBDA ||
           (node_is_string(child) && rule_param(use->rule, index)->type->kind == WRITTEN_SEQ);
}

/* After one argument has failed, whether another would only fail for the same cause: a lambda that changed places with
 * it, or an operand that the same expected type flows to. */
static bool is_echo(const Node *argument, UType *param, const UType *flowing) {
    UTypeKind kind = utype_find(param)->kind;
    return param == flowing ||
           (argument->prim == PRIM_LAMBDA && kind != UTYPE_FUNCTION && kind != UTYPE_FORALL && kind != UTYPE_VAR);
}

static void infer_arguments(RuleInstance *use, Expect outer) {
    const Node *node = use->node;
    size_t reports = use->in->diags->reports;
    bool is_arithmetic = use->rule->row->flags & RULE_ARITHMETIC;
    for (int last = 0; last < 2; last++)
        for (size_t i = 0; i < node->count; i++) {
            const Node *child = node->children[i];
            if (comes_last(use, i) != last)
                continue;
            UType *type = instance_of(use, rule_param(use->rule, i)->type);
            Expect takes = {type, REASON_ARGUMENT, .name = use->rule->row->name, .doc = use->rule->row->doc};
            if (use->in->diags->reports > reports && is_echo(child, type, is_arithmetic ? outer.type : NULL))
                takes.type = type = use->in->hole;
            if (child->sort == SORT_PATTERN)
                infer_pattern(use->in, child, type);
            else
                infer(use->in, child, type == outer.type ? outer : takes);
        }
}

/* The narrowest integer type of so many bits, if the argument that gives their number is a literal. */
static UType *fitting(RuleInstance *use, const Written *result) {
    const Node *node = use->node, *bits = NULL;
    for (size_t i = 0; i < node->count; i++)
        if (rule_param(use->rule, i)->name == result->name)
            bits = node->children[i];
    BaseType base = result->base;
    if (bits && bits->prim == PRIM_HOLE && bits->as.is_error && !bits->as.gap)
        return use->in->hole;
    if (bits && bits->prim == PRIM_LITERAL && bits->as.literal->kind == LITERAL_INTEGER) {
        uint64_t count = literal_bits(bits->as.literal);
        while (base_bits(base) > 8 && count <= base_bits(base) / 2)
            base--;
        if (count > 64)
            diag_error(use->in->diags, DIAG_LITERAL_RANGE, bits->span, "`%s` reads from 0 to 64 bits",
                       use->rule->row->name);
    }
    return new_base(use->in, base, node->span);
}

static UType *conclusion(RuleInstance *use) {
    const Written *result = use->rule->result;
    if (result->kind == WRITTEN_FITTING)
        return fitting(use, result);
    if (result->kind == WRITTEN_BASE)
        return new_base(use->in, result->base, use->node->span);
    if (result->kind != WRITTEN_NEVER)
        return instance_of(use, result);
    if (use->expected && utype_find(use->expected)->kind != UTYPE_VAR)
        return use->expected;
    UType *any = new_var(use->in, use->node->span);
    any->may_be_never = true;
    return any;
}

UType *infer_by_rule(Infer *in, const Node *node, Expect expect) {
    RuleInstance use = {in, node, rule_of(in->rules, node->prim), expect.type, {.level = in->level}};
    unsigned flags = use.rule->row->flags;
    if ((flags & RULE_COMPARES) && infer_wide_comparison(in, node))
        return conclusion(&use);
    if (flags & RULE_FLOWS)
        let_flow(&use, use.rule->result, expect.type);
    bool has_flowed = use.metas.known.table.len > 0;
    assume_premises(&use);
    if (node->sort == SORT_PATTERN) {
        UType *subject = conclusion(&use);
        require_equal(in, node, subject, expect);
        infer_arguments(&use, SYNTHESISE);
        return subject;
    }
    if ((flags & RULE_JOINS) && !has_flowed)
        infer_joined(&use, instance_of(&use, rule_param(use.rule, 0)->type));
    else
        infer_arguments(&use, expect);
    return conclusion(&use);
}

static const char *callee_name(Infer *in, const Node *callee) {
    return callee->prim == PRIM_DEF     ? callee->as.def->name
           : callee->prim == PRIM_LOCAL ? callee->as.binding->name
                                        : span_excerpt(in->arena, callee->span);
}

/* The callee's type as a function of the call's arguments, or NULL after an error. A variable becomes one. */
static UType *function_called(Infer *in, const Node *call) {
    const Node *callee = call->children[0];
    UType *own = infer(in, callee, SYNTHESISE);
    UType *type = utype_unwrap(own);
    if (utype_find(type)->kind == UTYPE_HOLE)
        return NULL;
    if (type->kind == UTYPE_FUNCTION && type->parts.len == call->count)
        return type;
    if (type->kind == UTYPE_FUNCTION) {
        size_t wanted = type->parts.len - 1;
        Diag *diag = diag_error(in->diags, DIAG_ARITY, call->span, "`%s` takes %zu argument%s, but is given %u",
                                callee_name(in, callee), wanted, wanted == 1 ? "" : "s", call->count - 1);
        diag_note(diag, type->cause, "it is `%s`", utype_text(in, type));
        return NULL;
    }
    UType *function = new_type(in, UTYPE_FUNCTION, call->span);
    for (size_t i = 1; i <= call->count; i++)
        add_position(in, function, new_var(in, (i < call->count ? call->children[i] : call)->span));
    require_equal(in, callee, own, (Expect){function, .reason = REASON_CALLEE});
    return utype_find(own) == utype_find(function) ? function : NULL;
}

UType *infer_call(Infer *in, const Node *node) {
    UType *function = function_called(in, node);
    const Node *callee = node->children[0];
    Expect takes = {.reason = REASON_ARGUMENT,
                    .name = callee_name(in, callee),
                    .callee = callee->prim == PRIM_LOCAL ? callee->as.binding : NULL};
    size_t reports = in->diags->reports;
    for (int lambdas = 0; lambdas < 2; lambdas++)
        for (size_t i = 1; i < node->count; i++) {
            if ((node->children[i]->prim == PRIM_LAMBDA) != lambdas)
                continue;
            takes.type = function ? utype_at(function, i - 1) : in->hole;
            if (in->diags->reports > reports && is_echo(node->children[i], takes.type, NULL))
                takes.type = in->hole;
            infer(in, node->children[i], takes);
        }
    in->at = node->span;
    return function ? instantiate(in, utype_last(function)) : in->hole;
}

/* The function type that is expected of a lambda, if it has as many parameters. */
static UType *function_expected(Infer *in, const Node *lambda, UType *expected) {
    UType *type = expected ? utype_unwrap(expected) : NULL;
    if (!type || type->kind != UTYPE_FUNCTION || type->parts.len == lambda->count)
        return type && type->kind == UTYPE_FUNCTION ? type : NULL;
    size_t wanted = type->parts.len - 1;
    Diag *diag = diag_error(in->diags, DIAG_ARITY, lambda->span, "this lambda has %u parameter%s, but is given %zu",
                            lambda->count - 1, lambda->count == 2 ? "" : "s", wanted);
    diag_help(diag, wanted == 1 ? "to take a tuple apart, write `|(a, b)| ...`" : "it must be `%s`",
              utype_text(in, type));
    return in->hole;
}

UType *infer_lambda(Infer *in, const Node *node, Expect expect) {
    UType *expected = function_expected(in, node, expect.type), *type = new_type(in, UTYPE_FUNCTION, node->span);
    bool is_wrong = expected == in->hole ||
                    (expect.type && (utype_find(expect.type)->kind == UTYPE_HOLE || utype_is_unknown(expect.type)));
    for (size_t i = 0; i + 1 < node->count; i++) {
        const Pattern *param = node->children[i];
        UType *param_type = param->prim == PRIM_ANNOTATE ? type_of_written(in, param->as.type, in->labels, (Span){0})
                            : is_wrong                   ? in->hole
                            : expected                   ? utype_at(expected, i)
                                                         : new_var(in, param->span);
        infer_pattern(in, param, param_type);
        add_position(in, type, param_type);
    }
    expect.type = expected && !is_wrong ? utype_last(expected) : NULL;
    expect.reason = expect.reason == REASON_ARGUMENT ? REASON_LAMBDA : REASON_PLAIN;
    expect.callee = NULL;
    add_position(in, type, infer(in, node_last(node), expect));
    return is_wrong ? in->hole : type;
}
