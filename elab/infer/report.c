/* Words each kind of conflict. The likely fix for a mismatch comes from advice.c. */
#include <string.h>

#include "elab/infer/advice.h"

/* Types whose texts are longer than this together are not shown whole: only the part that differs is. */
enum { LONGEST_PAIR = 60 };

const char *describe_type(Infer *in, UType *type) {
    type = utype_find(type);
    bool is_wrapper = type->kind == UTYPE_SEQ || type->kind == UTYPE_OPTION;
    if (is_wrapper && strcmp(utype_text(in, utype_at(type, 0)), "_") == 0)
        return type->kind == UTYPE_SEQ ? "a sequence" : "an option";
    if (type->kind != UTYPE_VAR || type->name || (!type->elem && type->parts.len == 0))
        return arena_printf(in->arena, "`%s`", utype_text(in, type));
    if (!type->elem)
        return type->parts.items[0].key.label ? "a record" : "a tuple";
    const Elem *elem = type->elem;
    if (elem->demanded == SET_ANY)
        return elem->holding & SET_INTEGER ? "a number" : "a float";
    for (BaseType base = BASE_U8; base <= BASE_I64; base++)
        if (elem->preferred == BASE_BIT(base) && elem->demanded == base_narrower(base) &&
            elem->demanded != SET_UNSIGNED)
            return arena_printf(in->arena, "`%s`", base_name(base));
    return set_phrase(in, elem->demanded);
}

static Span cause_of(UType *type) {
    type = utype_find(type);
    if (type->kind != UTYPE_VAR || !type->elem)
        return type->cause;
    return type->elem->demanded == SET_ANY ? type->elem->literal : type->elem->demand;
}

/* Whether pointing at a place tells the reader something new. */
static bool is_worth_showing(const Report *r, Span span) {
    if (!span.source || strstr(span.source->path, "<bundled>/prelude") || span_contains(span, r->diag->span) ||
        span_equal(span, r->diag->span))
        return false;
    VEC_EACH (i, r->diag->notes)
        if (span_contains(r->diag->notes.items[i].span, span))
            return false;
    return true;
}

static void note_origin(const Report *r, UType *type) {
    Span cause = cause_of(type);
    if (is_worth_showing(r, cause))
        diag_note(r->diag, cause, "%s comes from here", describe_type(r->in, type));
}

static const char *path_text(const Report *r) {
    Text text = {.arena = r->in->arena};
    UType *at = utype_find(r->found);
    for (size_t i = r->c->path.len; i-- > 0;) {
        UPart part = r->c->path.items[i];
        if (at->kind == UTYPE_SEQ) {
            text_add(&text, "[_]");
        } else if (at->kind == UTYPE_FUNCTION) {
            text_printf(&text, part.key.index + 1 == at->parts.len ? "(result)" : "(parameter %zu)",
                        part.key.index + 1);
        } else if (at->kind != UTYPE_OPTION && at->kind != UTYPE_LAZY) {
            text_add(&text, ".");
            if (at->kind == UTYPE_UNION)
                text_add(&text, part.key.label);
            else
                print_key(&text, part.key);
        }
        const UPart *next = utype_part(r->in->arena, at, part.key);
        at = next && next->type ? utype_find(next->type) : r->in->hole;
    }
    return text_string(&text) + (text.len && text.data[0] == '.');
}

static const char *headline(const Report *r, const char *found, const char *wanted, const char *where) {
    Arena *arena = r->in->arena;
    const char *name = r->expect.name;
    switch (r->expect.reason) {
    case REASON_ANNOTATION: return arena_printf(arena, "this is %s%s, but its stated type is %s", found, where, wanted);
    case REASON_ARGUMENT:
        if (string_starts_with(name, "xs["))
            return arena_printf(arena, "this is %s, but only a sequence can be indexed", found);
        return arena_printf(arena, "this is %s%s, but `%s` takes %s", found, where, name, wanted);
    case REASON_OPERAND:
        return arena_printf(arena, "this is %s%s, but the other side of `%s` is %s", found, where, name, wanted);
    case REASON_BRANCH:
        return arena_printf(arena, "this branch yields %s%s, but another yields %s", found, where, wanted);
    case REASON_ELEMENT: return arena_printf(arena, "this element is %s%s, but the first is %s", found, where, wanted);
    case REASON_LAMBDA:
        return arena_printf(arena, "this is %s%s, but the lambda for `%s` must give %s", found, where, name, wanted);
    case REASON_CONDITION: return arena_printf(arena, "this is %s, but a condition is a `bool`", found);
    case REASON_COUNT: return arena_printf(arena, "this is %s, but a count, size or index is an integer", found);
    case REASON_SEQUENCE: return arena_printf(arena, "this is %s, but `for` goes through a sequence", found);
    case REASON_PATTERN:
        return arena_printf(arena, "this pattern is for %s%s, but the value that is matched is %s", found, where,
                            wanted);
    case REASON_CALLEE: return arena_printf(arena, "this is %s, which cannot be called", found);
    case REASON_RESULT:
        return arena_printf(arena, "this is %s%s, but where `%s` is used inside itself it is %s", found, where, name,
                            wanted);
    case REASON_CONVERSION: return arena_printf(arena, "this is %s, but `as %s` converts %s", found, name, wanted);
    case REASON_PLAIN: break;
    }
    return arena_printf(arena, "this is %s%s, but %s is expected", found, where, wanted);
}

static void begin_mismatch(Report *r) {
    Infer *in = r->in;
    const char *found = describe_type(in, r->found), *wanted = describe_type(in, r->expect.type), *where = "";
    const char *path = path_text(r);
    /* Two unions have merged by now, so only the payloads can be told apart. */
    if (*path && (strlen(found) + strlen(wanted) > LONGEST_PAIR || strcmp(found, wanted) == 0 || found[0] == 'a' ||
                  wanted[0] == 'a' || utype_find(r->found)->kind == UTYPE_UNION)) {
        found = describe_type(in, r->c->found);
        wanted = describe_type(in, r->c->wanted);
        where = arena_printf(in->arena, " in `%s`", path);
    }
    r->diag = diag_error(in->diags, DIAG_MISMATCH, in->at, "%s", headline(r, found, wanted, where));
    Reason reason = r->expect.reason;
    if ((reason == REASON_BRANCH || reason == REASON_ELEMENT) && is_worth_showing(r, r->expect.origin))
        diag_note(r->diag, r->expect.origin, "this one is %s%s", wanted, where);
    note_origin(r, r->c->wanted);
    if (!span_contains(in->at, cause_of(r->c->found)) || *where)
        note_origin(r, r->c->found);
}

static void report_mismatch(Report *r) {
    begin_mismatch(r);
    advise_mismatch(r);
}

/* The sum, difference or product of which a literal is an operand, or NULL. */
static const Node *arithmetic_around(const Infer *in, Span literal) {
    static const Prim operators[] = {PRIM_ADD, PRIM_SUBTRACT, PRIM_MULTIPLY};
    for (size_t i = 0; i < COUNT_OF(operators) && in->def && diags_want_advice(in->diags); i++) {
        const Node *node = node_around(in->def->body, operators[i], literal);
        if (node && (span_equal(node->children[0]->span, literal) || span_equal(node->children[1]->span, literal)))
            return node;
    }
    return NULL;
}

/* Whether one side is a literal, and the other a number that does not hold it. */
static bool report_literal_range(Report *r, UType *literal, UType *other) {
    literal = utype_find(literal);
    const Elem *elem = literal->kind == UTYPE_VAR ? literal->elem : NULL;
    BaseSet numbers = utype_set(other) & SET_NUMBER;
    if (!elem || elem->holding == SET_ANY || !(numbers & elem->demanded) || (numbers & elem->holding))
        return false;
    Infer *in = r->in;
    bool is_here = span_contains(in->at, elem->literal);
    const char *text = span_excerpt(in->arena, elem->literal);
    const Elem *rival = utype_find(other)->elem;
    Span at = is_here ? elem->literal : in->at;
    if (rival && rival->demanded == SET_ANY)
        r->diag = diag_error(in->diags, DIAG_LITERAL_RANGE, at, "no type holds both `%s` and `%s`", text,
                             span_excerpt(in->arena, rival->literal));
    else
        r->diag =
            diag_error(in->diags, DIAG_LITERAL_RANGE, at, "`%s` does not fit in %s", text, describe_type(in, other));
    if (is_worth_showing(r, elem->literal))
        diag_note(r->diag, elem->literal, "the number is written here");
    note_origin(r, other);
    const Node *arithmetic = arithmetic_around(in, elem->literal);
    if (arithmetic && utype_in(other, SET_INTEGER) && (elem->holding & SET_INTEGER)) {
        bool is_signed =
            !(elem->holding & SET_UNSIGNED) || utype_in(other, SET_SIGNED) ||
            (arithmetic->prim == PRIM_SUBTRACT && span_equal(arithmetic->children[1]->span, elem->literal));
        BaseType wide = base_smallest(UINT32_MAX >> 1, is_signed);
        diag_fix(r->diag, arithmetic->span, "(%s : %s)",
                 span_text(in->arena, span_join(arithmetic->children[0]->span, arithmetic->children[1]->span)),
                 base_name(base_in(wide, elem->holding) && !(utype_set(other) & ~base_narrower(wide))
                               ? wide
                               : base_widest(wide)));
    }
    if (utype_in(other, SET_UNSIGNED) && strcmp(text, "-1") == 0 && !arithmetic)
        diag_suggest(r->diag, elem->literal,
                     arena_printf(in->arena, "0x%llx", (unsigned long long)base_max(utype_find(other)->base)));
    else if (utype_in(other, SET_INTEGER) && (elem->holding & SET_INTEGER))
        diag_help(r->diag, "`%s` holds %lld to %llu; to go beyond that, state a wider type, or convert with `as`",
                  utype_text(in, other), (long long)base_min(utype_find(other)->base),
                  (unsigned long long)base_max(utype_find(other)->base));
    else if (!(elem->holding & SET_INTEGER))
        advise_fractions(r, elem->literal, "f64");
    return true;
}

/* A slip inside a generic definition shows at each use, and is reported at the first. */
static Span first_to_show(const Report *r, Span slip, const char *message) {
    const Diags *diags = r->in->diags;
    for (size_t i = 0; diags_want_advice(diags) && i < diags->list.len; i++) {
        const Diag *diag = diags->list.items[i];
        if (diag->code == DIAG_NO_FIELD && diag->notes.len > 0 && span_equal(diag->notes.items[0].span, slip) &&
            (diag->fix.len || strcmp(diag->message, message) == 0))
            return diag->span;
    }
    return r->in->at;
}

static void report_no_field(Report *r, UType *type, Proj proj) {
    Infer *in = r->in;
    Text key = {.arena = in->arena};
    print_key(&key, proj.key);
    bool is_here = span_contains(in->at, proj.cause);
    const char *message =
        arena_printf(in->arena, "%s has no %s `%s`", describe_type(in, type), proj.key.label ? "field" : "position",
                     proj.key.label ? proj.key.label : text_string(&key));
    r->diag = diag_error(in->diags, DIAG_NO_FIELD, is_here ? proj.cause : first_to_show(r, proj.cause, message), "%s",
                         message);
    if (is_worth_showing(r, proj.cause))
        diag_note(r->diag, proj.cause, "it is needed here");
    if (is_worth_showing(r, cause_of(type)))
        diag_note(r->diag, cause_of(type), "the value comes from here");
    advise_field(r, type, proj);
}

static void report_no_variant(Report *r, UType *type, UPart variant) {
    Infer *in = r->in;
    bool is_here = span_contains(in->at, variant.cause);
    r->diag =
        diag_error(in->diags, variant.claim ? DIAG_UNKNOWN_LABEL : DIAG_MISMATCH, is_here ? variant.cause : in->at,
                   "%s has no variant `%s`", describe_type(in, type), variant.key.label);
    if (is_worth_showing(r, variant.cause))
        diag_note(r->diag, variant.cause, "`%s` comes from here", variant.key.label);
    if (is_worth_showing(r, type->cause))
        diag_note(r->diag, type->cause, "this union is closed, since it is written in a type or imported");
    if (!diag_suggest(r->diag, variant.cause, closest_label(r, type, variant.key.label)) && !variant.claim)
        diag_help(r->diag, "add `%s` to that union, or wrap both in labels of a new one", variant.key.label);
}

static void report_payload(Report *r, UType *other, UPart variant) {
    const UPart *same = utype_part(r->in->arena, other, variant.key);
    bool here_is_same = span_contains(r->in->at, same->cause) && !span_contains(r->in->at, variant.cause);
    UPart here = here_is_same ? *same : variant, there = here_is_same ? variant : *same;
    r->diag = diag_error(r->in->diags, DIAG_MISMATCH, r->in->at, "`%s` has %s payload here, but %s elsewhere",
                         variant.key.label, here.type ? "a" : "no", here.type ? "none" : "has one");
    diag_note(r->diag, there.cause, "here it has %s", there.type ? "one" : "none");
    if (!here.type && r->expect.reason == REASON_PATTERN) {
        diag_help(r->diag, "`_` matches a payload that is not needed");
        diag_fix(r->diag, (Span){here.cause.source, here.cause.end, here.cause.end}, "(_)");
    }
}

static void report_named(Report *r) {
    UType *found = utype_find(r->c->found), *wanted = utype_find(r->c->wanted);
    UType *var = found->kind == UTYPE_VAR && found->name ? found : wanted;
    begin_mismatch(r);
    diag_help(r->diag,
              "`%s` in a signature stands for any type that a caller chooses; write `_` to have it inferred, "
              "or the type itself, which starts in lower case",
              var->name);
}

void report_conflict(Infer *in, UType *found, Expect expect) {
    const Conflict *c = &in->conflict;
    Report r = {in, c, found, expect, NULL};
    UType *lacking = utype_find(c->part_is_found ? c->wanted : c->found);
    UType *having = c->part_is_found ? c->found : c->wanted;
    mark_broken(in->def);
    switch (c->kind) {
    case CONFLICT_SHAPE: report_mismatch(&r); break;
    case CONFLICT_NAMED: report_named(&r); break;
    case CONFLICT_PAYLOAD: report_payload(&r, lacking, c->part); break;
    case CONFLICT_NO_PART:
        if (having->kind == UTYPE_UNION)
            report_no_variant(&r, lacking, c->part);
        else
            report_no_field(&r, lacking, c->part);
        break;
    case CONFLICT_ELEM:
        if (!report_literal_range(&r, c->found, c->wanted) && !report_literal_range(&r, c->wanted, c->found))
            report_mismatch(&r);
        break;
    case CONFLICT_ESCAPE:
        r.diag = diag_error(in->diags, DIAG_MISMATCH, in->at,
                            "this must work for every type `%s`, but it ties `%s` to a type from outside",
                            c->found->name, c->found->name);
        diag_note(r.diag, c->found->cause, "`%s` may not leave this `forall`", c->found->name);
        diag_help(r.diag, "a parameter is generic only if its own annotation has a `forall`");
        break;
    case CONFLICT_POLYMORPHIC:
        r.diag = diag_error(in->diags, DIAG_MISMATCH, in->at, "an inferred type cannot hold a `forall`, as %s does",
                            describe_type(in, utype_find(c->found)->has_forall ? c->found : c->wanted));
        diag_help(r.diag, "state the type of the parameter that takes this");
        break;
    }
}
