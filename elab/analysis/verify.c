/* A row with a signature is held to it, and each form of the grammar to a rule that is written out here. */
#include "elab/analysis/verify.h"

#include <stdlib.h>

#include "elab/tree/builder.h"

enum { MOST_METAS = 8 };

typedef struct {
    Rules *rules;
    const Instance *instance;
    bool *is_bound; /* by Local.slot */
    bool *is_seen;  /* by Typed.id */
    const Typed *fault;

    /* The instances that a caller can run, which must be complete, come first. */
    Arena *arena;
    VEC(const Instance *) queue;
    bool *is_queued; /* by Instance.id */
    bool can_run;
} Verifier;

/* The meta-variables of one use of a signature. */
typedef struct {
    TypePart known[MOST_METAS];
    size_t count;
} Metas;

static const Type *meta(const Metas *metas, Name name) {
    for (size_t i = 0; i < metas->count; i++)
        if (metas->known[i].name == name)
            return metas->known[i].type;
    return NULL;
}

static bool fits(Metas *metas, const Written *written, const Type *type);

static bool parts_fit(Metas *metas, const Written *written, const Type *type, TypeKind kind) {
    bool all = type->kind == kind && type->count == written->parts.len;
    for (size_t i = 0; all && i < type->count; i++) {
        const WrittenPart *part = &written->parts.items[i];
        size_t index = kind == TYPE_UNION ? type_find(type, part->name) : i;
        all = index < type->count && type->parts[index].name == part->name &&
              (part->type && type->parts[index].type ? fits(metas, part->type, type->parts[index].type)
                                                     : !part->type && !type->parts[index].type);
    }
    return all;
}

static bool fits(Metas *metas, const Written *written, const Type *type) {
    const Type *known = meta(metas, (written->kind == WRITTEN_WIDE ? written->parts.items[0].type : written)->name);
    switch (written->kind) {
    case WRITTEN_NEVER: return true;
    case WRITTEN_BASE: return type_in(type, BASE_BIT(written->base));
    case WRITTEN_COUNT: return type_in(type, BASE_BIT(BASE_U64));
    case WRITTEN_FITTING: return type_in(type, written->base == BASE_I64 ? SET_SIGNED : SET_UNSIGNED);
    case WRITTEN_WIDE: return known && type_in(type, BASE_BIT(base_widest(known->base)));
    case WRITTEN_SEQ: return parts_fit(metas, written, type, TYPE_SEQ);
    case WRITTEN_OPTION: return parts_fit(metas, written, type, TYPE_OPTION);
    case WRITTEN_LAZY: return parts_fit(metas, written, type, TYPE_LAZY);
    case WRITTEN_TUPLE: return parts_fit(metas, written, type, TYPE_TUPLE);
    case WRITTEN_RECORD: return parts_fit(metas, written, type, TYPE_RECORD);
    case WRITTEN_UNION: return parts_fit(metas, written, type, TYPE_UNION);
    case WRITTEN_FUNCTION: return parts_fit(metas, written, type, TYPE_FUNCTION);
    case WRITTEN_VARIABLE:
        if (!known && metas->count < MOST_METAS)
            metas->known[metas->count++] = (TypePart){written->name, type};
        return !known || known == type;
    case WRITTEN_ERROR:
    case WRITTEN_BLANK:
    case WRITTEN_NAMED:
    case WRITTEN_FORALL: break;
    }
    return false;
}

static bool follows_rule(const Rule *rule, const Typed *typed) {
    Metas metas = {0};
    bool holds = rule_takes(rule, typed->count);
    for (size_t i = 0; holds && i < typed->count; i++)
        holds = fits(&metas, rule_param(rule, i)->type, typed->children[i]->type);
    holds = holds && fits(&metas, rule->result, typed->type);
    for (size_t i = 0; holds && i < rule->premises.len; i++) {
        const Type *type = meta(&metas, rule->premises.items[i].variable);
        BaseSet set = rule->premises.items[i].set;
        holds = type && (type_in(type, set) || (type->kind == TYPE_SEQ && (set & SET_SEQUENCE)));
    }
    return holds;
}

static const Type *child_type(const Typed *typed, size_t index) {
    return typed->children[index]->type;
}

static bool is_bool(const Type *type) {
    return type_in(type, BASE_BIT(BASE_BOOL));
}

/* Whether the children from `first` on all have this type. */
static bool all_are(const Typed *typed, size_t first, const Type *type) {
    for (size_t i = first; i < typed->count; i++)
        if (child_type(typed, i) != type)
            return false;
    return true;
}

static bool is_tuple_of_children(const Typed *typed) {
    bool holds = typed->type->kind == TYPE_TUPLE && typed->type->count == typed->count;
    for (size_t i = 0; holds && i < typed->count; i++)
        holds = typed->type->parts[i].type == child_type(typed, i);
    return holds;
}

static bool is_variant(const Typed *typed) {
    return typed->type->kind == TYPE_UNION && typed->as.index < typed->type->count &&
           typed->type->parts[typed->as.index].type == (typed->count ? child_type(typed, 0) : NULL);
}

static bool is_next_field(const Type *record, size_t *index, const Local *local) {
    size_t i = (*index)++;
    return i < record->count && record->parts[i].name == local->name && record->parts[i].type == local->type;
}

static bool is_record_of_fields(const Typed *block) {
    size_t index = 0;
    bool holds = block->type->kind == TYPE_RECORD || type_is_unit(block->type);
    for (size_t i = 0; holds && i < block->count; i++) {
        const Typed *item = block->children[i];
        if (item->prim == PRIM_FIELD && item->as.field.kept)
            holds = is_next_field(block->type, &index, item->as.field.local);
        for (size_t j = 0; holds && item->prim == PRIM_SPREAD && j < item->as.locals.len; j++)
            holds = is_next_field(block->type, &index, item->as.locals.items[j]);
    }
    return holds && index == block->type->count;
}

static bool is_spread(const Typed *typed) {
    size_t index = 0;
    bool holds = typed->as.locals.len == child_type(typed, 0)->count;
    for (size_t i = 0; holds && i < typed->as.locals.len; i++)
        holds = is_next_field(child_type(typed, 0), &index, typed->as.locals.items[i]);
    return holds;
}

static bool converts(const Type *from, const Type *to) {
    BaseSet discrete = BASE_BIT(BASE_CHAR) | BASE_BIT(BASE_BOOL);
    if (from->kind == TYPE_UNION && to->kind == TYPE_UNION) {
        for (size_t i = 0; i < from->count; i++) {
            size_t index = type_find(to, from->parts[i].name);
            if (index == to->count || to->parts[index].type != from->parts[i].type)
                return false;
        }
        return true;
    }
    return from->kind == TYPE_NEVER || (type_in(from, SET_NUMBER) && type_in(to, SET_NUMBER)) ||
           (type_in(from, SET_INTEGER) && (to->kind == TYPE_ENUM || type_in(to, discrete))) ||
           (type_in(to, SET_INTEGER) && (from->kind == TYPE_ENUM || type_in(from, discrete)));
}

static bool has_params(const Typed *typed, Locals params, size_t count) {
    bool holds = typed->count == count;
    for (size_t i = 0; holds && i < count; i++)
        holds = params.items[i]->type == child_type(typed, i);
    return holds;
}

static bool is_lambda(const Typed *typed) {
    const Type *type = typed->type;
    bool holds = type->kind == TYPE_FUNCTION && type->count == typed->as.locals.len + 1;
    for (size_t i = 0; holds && i < type->count; i++)
        holds =
            type->parts[i].type == (i < typed->as.locals.len ? typed->as.locals.items[i]->type : child_type(typed, 0));
    return holds;
}

static bool is_match(const Typed *typed) {
    bool holds = all_are(typed, 1, typed->type);
    for (size_t i = 1; holds && i < typed->count; i++)
        holds = typed->children[i]->prim == PRIM_ARM && child_type(typed->children[i], 0) == child_type(typed, 0);
    return holds;
}

static bool is_literal(const Typed *typed) {
    const Type *type = typed->type;
    if (typed->as.literal.data)
        return type_is_string(type);
    uint64_t bits = typed->as.literal.integer;
    if (type_is_integer(type))
        return bits <= base_max(type->base) || ((int64_t)bits < 0 && (int64_t)bits >= base_min(type->base));
    return type_in(type, SET_FLOAT | BASE_BIT(BASE_CHAR) | BASE_BIT(BASE_BOOL));
}

static bool is_loop(const Typed *typed) {
    const Loop *loop = &typed->as.loop;
    const Type *count = child_type(typed, LOOP_COUNT), *state = loop->locals[LOOP_STATE]->type;
    bool needs_count = loop->result == YIELDS_SIZED || loop->payment == PAYS_FIRST;
    return (type_in(count, BASE_BIT(BASE_U64)) || (type_is_unit(count) && !needs_count)) &&
           child_type(typed, LOOP_START) == state && is_bool(child_type(typed, LOOP_CONDITION)) &&
           child_type(typed, LOOP_STEP) == state &&
           (loop->result == YIELDS_STATE ? typed->type == state : typed->type->kind == TYPE_SEQ);
}

static bool follows_form(const Typed *typed) {
    const Type *type = typed->type;
    switch (typed->prim) {
    case PRIM_HOLE:
    case PRIM_IS_ANY: return true;
    case PRIM_LITERAL:
    case PRIM_MAGIC: return is_literal(typed);
    case PRIM_BYTE_SET: return type_in(type, BASE_BIT(BASE_U8));
    case PRIM_LOCAL:
    case PRIM_IS_BOUND: return typed->as.local->type == type;
    case PRIM_CALL:
        return typed->as.instance->type == type &&
               has_params(typed, typed->as.instance->locals, typed->as.instance->param_count);
    case PRIM_BLOCK: return block_result(typed) ? block_result(typed)->type == type : is_record_of_fields(typed);
    case PRIM_FIELD:
        return typed->as.field.local->type == child_type(typed, 0) &&
               (typed->count == 1 || is_bool(child_type(typed, 1)));
    case PRIM_SPREAD: return is_spread(typed);
    case PRIM_TUPLE:
    case PRIM_IS_TUPLE: return is_tuple_of_children(typed);
    case PRIM_LIST:
    case PRIM_IS_LIST: return type->kind == TYPE_SEQ && all_are(typed, 0, type_item(type));
    case PRIM_VARIANT:
    case PRIM_IS_VARIANT: return is_variant(typed);
    case PRIM_IF: return typed->count == 3 && is_bool(child_type(typed, 0)) && all_are(typed, 1, type);
    case PRIM_MATCH: return is_match(typed);
    case PRIM_ARM: return typed_last(typed)->type == type && (typed->count == 2 || is_bool(child_type(typed, 1)));
    case PRIM_LET: return child_type(typed, 0) == child_type(typed, 1) && child_type(typed, 2) == type;
    case PRIM_FOR:
        return child_type(typed, 1)->kind == TYPE_SEQ && type_item(child_type(typed, 1)) == child_type(typed, 0) &&
               type->kind == TYPE_SEQ && type_item(type) == child_type(typed, 2);
    case PRIM_ITERATE: return is_loop(typed);
    case PRIM_LAMBDA: return is_lambda(typed);
    case PRIM_CONVERT: return converts(child_type(typed, 0), type);
    case PRIM_PROJECT:
        return typed->as.index < child_type(typed, 0)->count &&
               child_type(typed, 0)->parts[typed->as.index].type == type;
    case PRIM_RESULT:
    case PRIM_IS_EQUAL:
    case PRIM_IS_BETWEEN:
    case PRIM_IS_EITHER: return all_are(typed, 0, type);
    default: return false;
    }
}

static bool is_own(const Verifier *v, const Local *local) {
    return local->slot < v->instance->locals.len && v->instance->locals.items[local->slot] == local;
}

static bool bind(Verifier *v, const Local *local) {
    if (!is_own(v, local))
        return false;
    v->is_bound[local->slot] = true;
    return true;
}

static bool is_scoped(Verifier *v, const Typed *typed) {
    bool holds = true;
    size_t count;
    Local **binders = typed_binders((Typed *)typed, &count);
    for (size_t i = 0; i < count; i++)
        holds &= bind(v, binders[i]);
    return holds && (typed->prim != PRIM_LOCAL || (is_own(v, typed->as.local) && v->is_bound[typed->as.local->slot]));
}

static void enqueue(Verifier *v, const Instance *instance) {
    if (instance && !v->is_queued[instance->id]) {
        v->is_queued[instance->id] = true;
        VEC_PUSH(v->arena, &v->queue, instance);
    }
}

/* Nothing is left open in code that runs: no part of it, and no order of bytes or bits. */
static bool is_settled(const Typed *typed) {
    Effects needs = prim_row(typed->prim)->effects;
    return typed->prim != PRIM_HOLE && (typed->byte_order || !(needs & EFFECT_ENDIAN)) &&
           (typed->bit_order || !(needs & EFFECT_BITS));
}

static bool verify_node(Verifier *v, const Typed *typed) {
    const Rule *rule = rule_of(v->rules, typed->prim);
    bool holds = typed->type->interned && !v->is_seen[typed->id] && is_scoped(v, typed) &&
                 (typed->prim == PRIM_LAMBDA || !(typed->type->holds & HOLDS_FUNCTION)) &&
                 (!v->can_run || is_settled(typed));
    v->is_seen[typed->id] = true;
    if (typed->prim == PRIM_CALL)
        enqueue(v, typed->as.instance);
    for (size_t i = 0; holds && i < typed->count; i++)
        if (!verify_node(v, typed->children[i]))
            return false;
    holds = holds && (rule ? follows_rule(rule, typed) : follows_form(typed));
    v->fault = holds ? NULL : typed;
    return holds;
}

static void verify_queue(Verifier *v) {
    for (size_t i = 0; !v->fault && i < v->queue.len; i++) {
        v->instance = v->queue.items[i];
        v->is_bound = NEW_ARRAY(v->arena, bool, v->instance->locals.len);
        for (size_t param = 0; param < v->instance->param_count; param++)
            v->is_bound[param] = true;
        const Typed *body = v->instance->body;
        if (body && verify_node(v, body) && body->type != v->instance->type)
            v->fault = body;
    }
    v->queue.len = 0;
}

const Typed *verify(const Program *program, Rules *rules) {
    Arena scratch = {0};
    Verifier v = {.rules = rules,
                  .is_seen = NEW_ARRAY(&scratch, bool, program->node_count),
                  .arena = &scratch,
                  .is_queued = NEW_ARRAY(&scratch, bool, program->instances.len),
                  .can_run = true};
    if (program->start && program->start->kind != INSTANCE_FN) /* An Expr that gives a function is never run. */
        enqueue(&v, program->start);
    VEC_EACH (i, program->entries)
        enqueue(&v, program->entries.items[i].instance);
    verify_queue(&v);
    v.can_run = false;
    VEC_EACH (i, program->instances)
        enqueue(&v, program->instances.items[i]);
    verify_queue(&v);
    arena_free(&scratch);
    return v.fault;
}

void verify_or_abort(const Program *program, Rules *rules, const char *stage) {
    const Typed *fault = verify(program, rules);
    if (!fault)
        return;
    Position at = source_position(fault->span.source, fault->span.start);
    fprintf(stderr,
            "formic: internal error: the %s node for %s:%u:%u, of type %s, is ill-typed after %s; please report this\n",
            prim_id(fault->prim), fault->span.source->path, at.line, at.column, type_text(program->arena, fault->type),
            stage);
    abort();
}
