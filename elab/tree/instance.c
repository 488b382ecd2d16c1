/* Instances. A call finds its instance by a key: the definition, its types, the orders that it depends on, and the
 * shape of each closure that it is given. The values that those closures capture become further parameters, so the
 * closures are rebuilt over them, and the instance knows nothing of its caller. Bodies wait in a queue. */
#include <inttypes.h>
#include <string.h>

#include "elab/tree/elaborator.h"

enum { MOST_INSTANCES = 10000 };

typedef struct {
    Instance *instance;
    size_t count;
    uintptr_t words[];
} InstanceKey;

/* A call that is being made. */
typedef struct {
    Elaborator *el;
    Span span;
    VEC(uintptr_t) words; /* of its key */
    Locals params;
    VEC(Typed *) args;
    Map rebuilt; /* from a caller's Local or Denotation to the instance's Denotation */
    Effects ambient;
    const Group *group; /* of the callee, if it is recursive */
    bool takes_closure, wraps_param;
    Text variant;
} Instantiation;

static void add_word(Instantiation *call, const void *word) {
    VEC_PUSH(&call->el->scratch, &call->words, (uintptr_t)word);
}

static Denotation add_param(Instantiation *call, Name name, Typed *argument) {
    Local *param = NEW(call->el->arena, Local);
    *param = (Local){name, argument->type, call->params.len};
    VEC_PUSH(call->el->arena, &call->params, param);
    VEC_PUSH(call->el->arena, &call->args, argument);
    add_word(call, argument->type);
    return (Denotation){.local = param};
}

static void capture(Instantiation *call, Bindings free, const Scope *from, Scope *into, bool is_wrapped);

static Denotation rebuild_closure(Instantiation *call, Denotation closure) {
    add_word(call, closure.node);
    if (!closure.node)
        return closure;
    Scope *scope = NEW(call->el->tables, Scope);
    *scope = (Scope){NULL, call->el->tables, .frame = closure.scope->frame, closure.scope->call_site};
    add_word(call, scope->frame);
    call->ambient |= ambient_effects(closure.node);
    capture(call, free_in_node(call->el, closure.node), closure.scope, scope, true);
    closure.scope = scope;
    return closure;
}

/* What is captured twice is passed once. The key then says where it came first. */
static void capture(Instantiation *call, Bindings free, const Scope *from, Scope *into, bool is_wrapped) {
    typedef struct {
        Denotation denotation;
        size_t word;
    } First;
    VEC_EACH (i, free) {
        const Denotation *denotation = scope_lookup(from, free.items[i]);
        const void *identity = denotation->local ? (const void *)denotation->local : denotation;
        First *first = map_get(&call->rebuilt, identity);
        call->wraps_param |= is_wrapped && call->group && denotation->param_of == call->group;
        if (first) {
            VEC_PUSH(&call->el->scratch, &call->words, first->word);
        } else {
            first = NEW(&call->el->scratch, First);
            first->word = call->words.len + 1;
            first->denotation = denotation->local ? add_param(call, denotation->local->name,
                                                              typed_local(call->el, denotation->local, call->span))
                                                  : rebuild_closure(call, *denotation);
            map_put(&call->el->scratch, &call->rebuilt, identity, first);
        }
        scope_put(into, free.items[i], first->denotation);
    }
}

static void add_variant(Instantiation *call, const char *word) {
    enum { LONGEST_VARIANT = 48 };
    if (call->variant.len < LONGEST_VARIANT)
        text_printf(&call->variant, "%s%s", call->variant.len ? "_" : "", word);
}

/* Words for a format or function argument: what it calls, and with which numbers. */
static void describe_closure(Instantiation *call, const Node *node) {
    const Node *head = node->prim == PRIM_CALL ? node->children[0] : node;
    if (head->prim != PRIM_DEF && prim_row(head->prim)->flags & RULE_SYNTAX) {
        add_variant(call, head->prim == PRIM_LAMBDA ? "lambda" : head->prim == PRIM_TUPLE ? "tuple" : "inline");
        return;
    }
    add_variant(call, head->prim == PRIM_DEF ? head->as.def->name : prim_row(head->prim)->name);
    for (size_t i = 0; i < node->count; i++) {
        const Literal *literal = node->children[i]->prim == PRIM_LITERAL ? node->children[i]->as.literal : NULL;
        if (literal && literal->kind == LITERAL_INTEGER)
            add_variant(call, arena_printf(call->el->arena, "%" PRIu64, literal->magnitude));
    }
}

static bool same_key(const void *item, const void *key) {
    const InstanceKey *known = item;
    const Instantiation *call = key;
    return known->count == call->words.len &&
           memcmp(known->words, call->words.items, known->count * sizeof(uintptr_t)) == 0;
}

/* The scope of a call as that of the body, which waits. Most have nothing in them, and share one. */
static const Scope *lasting_scope(Elaborator *el, const Scope *scope) {
    if (scope->frame == el->root_frame && scope->denotations.table.len == 0 && !scope->call_site.source)
        return &el->root_scope;
    Scope *copy = NEW(el->tables, Scope);
    *copy = *scope;
    return copy;
}

static Instance *add_instance(Instantiation *call, Instance proposed, const Node *body, const Scope *scope) {
    Elaborator *el = call->el;
    if (el->program->instances.len >= MOST_INSTANCES + el->use_count)
        give_up(el, call->span, "more than 10,000 instances of its generic definitions");
    if (proposed.byte_order)
        add_variant(call, proposed.byte_order == ORDER_BIG ? "be" : "le");
    if (proposed.bit_order)
        add_variant(call, proposed.bit_order == ORDER_BIG ? "msb" : "lsb");
    Instance *instance = NEW(el->arena, Instance);
    *instance = proposed;
    instance->id = (uint32_t)el->program->instances.len;
    instance->variant = text_string(&call->variant);
    instance->user = el->field ? el->field : el->at.instance ? el->at.instance->name : NULL;
    instance->locals = call->params;
    instance->param_count = call->params.len;
    instance->speculative = el->speculating && (el->program->is_draft || map_get(&el->first_use, proposed.def));
    VEC_PUSH(el->arena, &el->program->instances, instance);
    if (!body)
        return instance;
    VEC_RESERVE(el->tables, &el->pending, 1);
    VEC_PUSH(el->tables, &el->pending, (Pending){instance, body, lasting_scope(el, scope), call->span});
    return instance;
}

static Instance *find_instance(Instantiation *call, Instance proposed, const Node *body, const Scope *scope) {
    Elaborator *el = call->el;
    if (call->ambient & EFFECT_ENDIAN)
        proposed.byte_order = el->byte_order;
    if (call->ambient & EFFECT_BITS)
        proposed.bit_order = el->bit_order;
    VEC_PUSH(&el->scratch, &call->words, (uintptr_t)proposed.byte_order << 8 | proposed.bit_order);
    add_word(call, body ? (const void *)body : proposed.def);
    add_word(call, scope->frame);
    add_word(call, proposed.type);
    uint64_t hash = hash_bytes(call->words.items, call->words.len * sizeof(uintptr_t));
    InstanceKey *known = table_find(&el->instances, hash, same_key, call);
    if (!known) {
        known = arena_alloc(el->tables, sizeof *known + call->words.len * sizeof(uintptr_t));
        known->count = call->words.len;
        memcpy(known->words, call->words.items, known->count * sizeof(uintptr_t));
        known->instance = add_instance(call, proposed, body, scope);
        table_add(el->tables, &el->instances, hash, known);
    }
    return known->instance;
}

/* A HOLE if there is no instance. */
static Typed *typed_call(Instantiation *call, Instance *instance, Sort sort, const Type *type) {
    Typed *typed = typed_new(call->el, instance ? PRIM_CALL : PRIM_HOLE, sort, type, call->span, 0);
    if (!instance)
        return typed;
    typed->count = call->args.len;
    typed->children = call->args.items;
    typed->as.instance = instance;
    return typed;
}

static void pass_arguments(Instantiation *call, const Def *def, const Type *type, const Denotation *args, Scope *into) {
    Elaborator *el = call->el;
    VEC_EACH (i, def->params)
        if (args[i].value)
            scope_put(into, def->params.items[i],
                      add_param(call, def->params.items[i]->name, convert(el, args[i].value, type->parts[i].type)));
    VEC_EACH (i, def->params) {
        if (args[i].value)
            continue;
        add_word(call, def->params.items[i]);
        Denotation closure = rebuild_closure(call, args[i]);
        closure.param_of = def->group;
        call->takes_closure = true;
        scope_put(into, def->params.items[i], closure);
        if (closure.node)
            describe_closure(call, closure.node);
    }
}

static InstanceKind kind_of(const Def *def, const Instantiation *call) {
    if (def->kind == DEF_FORMAT)
        return INSTANCE_FORMAT;
    if (!def->body)
        return INSTANCE_EXTERN;
    return def->kind == DEF_CONST && call->words.len == 0 ? INSTANCE_CONST : INSTANCE_FN;
}

static Name module_of(const Elaborator *el, const Def *def) {
    return def->module->source == el->program->source ? NULL : def->module->stem;
}

static bool passes_function(const Type *signature) {
    for (size_t i = 0; i < signature->count; i++)
        if (signature->parts[i].type->holds & HOLDS_FUNCTION)
            return true;
    return false;
}

static const Type *result_of(const Def *def, const Type *type) {
    return def_is_called(def) ? type->parts[type->count - 1].type : type;
}

static Instantiation call_of(Elaborator *el, const Def *def, Span span) {
    return (Instantiation){el, span, .ambient = def->ambient, .group = def->group->is_recursive ? def->group : NULL,
                           .variant = {.arena = el->arena}};
}

static Instance *instantiate_def(Instantiation *call, const Def *def, const Scope *scope, const Type *type,
                                 const Denotation *args) {
    Elaborator *el = call->el;
    Scope *inner = &(Scope){NULL, el->tables,
                            .frame = frame_matching(el, frame_around(el, scope->frame, def), def, def->type, type)};
    const Type *result = result_of(def, type);
    if (!def->body && passes_function(type)) {
        Diag *diag = report_function(el, def->span, "a function cannot be passed to the host program, or come from it");
        diag_help(diag, "functions exist only while a spec is compiled, so `%s` must take and give data", def->name);
        return NULL;
    }
    pass_arguments(call, def, type, args, inner);
    if (call->wraps_param) {
        Diag *diag = report_function(el, call->span,
                                     "this wraps a function or format parameter anew at each level of recursion");
        diag_help(diag, "inside itself, `%s` may pass such a parameter on as it is, but not inside something else",
                  def->name);
        return NULL;
    }
    if (call->variant.len == 0 && inner->frame != frame_around(el, scope->frame, def))
        frame_describe(inner->frame, &call->variant);
    capture(call, free_in_def(el, def), scope, inner, false);
    Instance proposed = {
        .kind = kind_of(def, call),
        .name = def->name,
        .module = module_of(el, def),
        .owner = def->owner ? def->owner->name : NULL,
        .doc = def->decl->doc,
        .span = def->span,
        .type = result,
        .type_varies = call->takes_closure && scheme_varies(el, def_result_type(def), result),
        .may_recur_in_place = def->decl->may_recur_in_place,
        .def = def,
    };
    bool may_vary = def->params.len || def->owner || def->ambient || utype_find(def->type)->level == LEVEL_GENERIC;
    if (!el->speculating && may_vary && !map_get(&el->first_use, def))
        map_put(el->tables, &el->first_use, def, type);
    return find_instance(call, proposed, def->body, inner);
}

Instance *instance_of(Elaborator *el, const Def *def, const Scope *scope, const Type *type, const Denotation *args,
                      Span span) {
    Instantiation call = call_of(el, def, span);
    return instantiate_def(&call, def, scope, type, args);
}

Typed *call_def(Elaborator *el, const Def *def, const Scope *scope, const Type *type, const Denotation *args,
                Span span) {
    Instantiation call = call_of(el, def, span);
    Instance *instance = instantiate_def(&call, def, scope, type, args);
    return typed_call(&call, instance, def->kind == DEF_FORMAT ? SORT_FORMAT : SORT_EXPR, result_of(def, type));
}

Typed *call_deferred(Elaborator *el, const Node *node, const Scope *scope) {
    const Instance *around = el->at.instance;
    Instantiation call = {el, span_in(scope, node->span), .variant = {.arena = el->arena}};
    Denotation body = rebuild_closure(&call, (Denotation){.node = node, .scope = scope});
    const Typing *typing = typing_at(el, node);
    Instance proposed = {
        .kind = INSTANCE_FORMAT,
        .name = el->field ? el->field : name_of(el->rules->context->names, "later"),
        .module = around->module,
        .owner = around->name,
        .span = call.span,
        .type = ground(el, scope->frame, typing->wanted ? typing->wanted : typing->type),
        .type_varies = around->type_varies,
        .def = around->def,
    };
    return typed_call(&call, find_instance(&call, proposed, node, body.scope), SORT_FORMAT, proposed.type);
}
