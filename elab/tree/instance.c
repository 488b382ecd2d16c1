/* Instances. A call finds its instance by a key: the definition, its types, the orders that it depends on, and the
 * shape of each closure that it is given. The values that those closures capture become further parameters, so the
 * closures are rebuilt over them, and the instance knows nothing of its caller. Bodies wait in a queue. */
#include <inttypes.h>
#include <string.h>

#include "elab/tree/elaborator.h"

enum { MOST_INSTANCES = 10000 };

typedef struct {
    VEC(uintptr_t) words;
    Instance *instance;
} InstanceKey;

/* A call that is being made. */
typedef struct {
    Elaborator *el;
    Span span;
    InstanceKey key;
    Locals params;
    VEC(Typed *) args;
    Map rebuilt; /* from a caller's Local or Slot to the instance's Slot */
    Effects ambient;
    const Group *group; /* of the callee, if it is recursive */
    bool takes_closure, wraps_param;
    Text variant;
} Call;

static void add_word(Call *call, const void *word) {
    VEC_PUSH(call->el->arena, &call->key.words, (uintptr_t)word);
}

static Slot add_param(Call *call, Name name, Typed *argument) {
    Local *param = NEW(call->el->arena, Local);
    *param = (Local){name, argument->type, call->params.len};
    VEC_PUSH(call->el->arena, &call->params, param);
    VEC_PUSH(call->el->arena, &call->args, argument);
    add_word(call, argument->type);
    return (Slot){.local = param};
}

static void capture(Call *call, Bindings free, const Scope *from, Scope *into, bool is_wrapped);

static Slot rebuild_closure(Call *call, Slot closure) {
    add_word(call, closure.node);
    if (!closure.node)
        return closure;
    Scope *scope = scope_new(call->el, NULL, closure.scope->frame);
    scope->call_site = closure.scope->call_site;
    add_word(call, scope->frame);
    call->ambient |= ambient_effects(closure.node);
    capture(call, free_in_node(call->el, closure.node), closure.scope, scope, true);
    closure.scope = scope;
    return closure;
}

/* What is captured twice is passed once. The key then says where it came first. */
static void capture(Call *call, Bindings free, const Scope *from, Scope *into, bool is_wrapped) {
    typedef struct {
        Slot slot;
        size_t word;
    } First;
    VEC_EACH (i, free) {
        const Slot *slot = scope_slot(from, free.items[i]);
        const void *identity = slot->local ? (const void *)slot->local : slot;
        First *first = map_get(&call->rebuilt, identity);
        call->wraps_param |= is_wrapped && call->group && slot->param_of == call->group;
        if (first) {
            VEC_PUSH(call->el->arena, &call->key.words, first->word);
        } else {
            first = NEW(call->el->arena, First);
            first->word = call->key.words.len + 1;
            first->slot = slot->local
                              ? add_param(call, slot->local->name, typed_local(call->el, slot->local, call->span))
                              : rebuild_closure(call, *slot);
            map_put(call->el->arena, &call->rebuilt, identity, first);
        }
        scope_put(call->el, into, free.items[i], first->slot);
    }
}

static void add_variant(Call *call, const char *word) {
    enum { LONGEST_VARIANT = 48 };
    if (call->variant.len < LONGEST_VARIANT)
        text_printf(&call->variant, "%s%s", call->variant.len ? "_" : "", word);
}

/* Words for a format or function argument: what it calls, and with which numbers. */
static void describe_closure(Call *call, const Node *node) {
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
    const InstanceKey *a = item, *b = key;
    return a->words.len == b->words.len &&
           memcmp(a->words.items, b->words.items, a->words.len * sizeof(uintptr_t)) == 0;
}

static Instance *add_instance(Call *call, Instance proposed, const Node *body, const Scope *scope) {
    Elaborator *el = call->el;
    if (el->program->instances.len >= MOST_INSTANCES + el->use_count)
        give_up(el, call->span, "more than 10,000 instances of its generic definitions");
    if (proposed.byte_order)
        add_variant(call, proposed.byte_order == ORDER_BIG ? "be" : "le");
    if (proposed.bit_order)
        add_variant(call, proposed.bit_order == ORDER_BIG ? "msb" : "lsb");
    Instance *instance = NEW(el->arena, Instance);
    *instance = proposed;
    instance->id = el->program->instances.len;
    instance->variant = text_string(&call->variant);
    instance->user = el->field ? el->field : el->at.instance ? el->at.instance->name : NULL;
    instance->locals = call->params;
    instance->param_count = call->params.len;
    instance->speculative = el->speculating && (el->program->is_draft || map_get(&el->first_use, proposed.def));
    VEC_PUSH(el->arena, &el->program->instances, instance);
    if (body)
        VEC_PUSH(el->arena, &el->pending, (Pending){instance, body, scope, call->span});
    return instance;
}

static Typed *finish_call(Call *call, Instance proposed, const Node *body, const Scope *scope) {
    Elaborator *el = call->el;
    proposed.byte_order = call->ambient & EFFECT_ENDIAN ? el->byte_order : ORDER_NONE;
    proposed.bit_order = call->ambient & EFFECT_BITS ? el->bit_order : ORDER_NONE;
    VEC_PUSH(el->arena, &call->key.words, proposed.byte_order);
    VEC_PUSH(el->arena, &call->key.words, proposed.bit_order);
    add_word(call, body ? (const void *)body : proposed.def);
    add_word(call, scope->frame);
    add_word(call, proposed.type);
    uint64_t hash = hash_bytes(call->key.words.items, call->key.words.len * sizeof(uintptr_t));
    InstanceKey *known = table_find(&el->instances, hash, same_key, &call->key);
    if (!known) {
        known = NEW(el->arena, InstanceKey);
        *known = call->key;
        known->instance = add_instance(call, proposed, body, scope);
        table_add(el->arena, &el->instances, hash, known);
    }
    Sort sort = proposed.kind == INSTANCE_FORMAT ? SORT_FORMAT : SORT_EXPR;
    Typed *typed = typed_new(el, PRIM_CALL, sort, proposed.type, call->span, 0);
    typed->count = call->args.len;
    typed->children = call->args.items;
    typed->as.instance = known->instance;
    return typed;
}

static void pass_arguments(Call *call, const Def *def, const Type *type, const Slot *args, Scope *into) {
    Elaborator *el = call->el;
    VEC_EACH (i, def->params)
        if (args[i].value)
            scope_put(el, into, def->params.items[i],
                      add_param(call, def->params.items[i]->name, convert(el, args[i].value, type->parts[i].type)));
    VEC_EACH (i, def->params) {
        if (args[i].value)
            continue;
        add_word(call, def->params.items[i]);
        Slot closure = rebuild_closure(call, args[i]);
        closure.param_of = def->group;
        call->takes_closure = true;
        scope_put(el, into, def->params.items[i], closure);
        if (closure.node)
            describe_closure(call, closure.node);
    }
}

static InstanceKind kind_of(const Def *def, const Call *call) {
    if (def->kind == DEF_FORMAT)
        return INSTANCE_FORMAT;
    if (!def->body)
        return INSTANCE_EXTERN;
    return def->kind == DEF_CONST && call->key.words.len == 0 ? INSTANCE_CONST : INSTANCE_FN;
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

Typed *call_def(Elaborator *el, const Def *def, const Scope *scope, const Type *type, const Slot *args, Span span) {
    Call call = {el, span, .ambient = def->ambient, .group = def->group->is_recursive ? def->group : NULL,
                 .variant = {.arena = el->arena}};
    Scope *inner = scope_new(el, NULL, frame_matching(el, frame_around(el, scope->frame, def), def, def->type, type));
    const Type *result = def_is_called(def) ? type->parts[type->count - 1].type : type;
    if (!def->body && passes_function(type)) {
        Diag *diag = report_function(el, def->span, "a function cannot be passed to the host program, or come from it");
        diag_help(diag, "functions exist only while a spec is compiled, so `%s` must take and give data", def->name);
        return typed_hole(el, SORT_EXPR, result, span);
    }
    pass_arguments(&call, def, type, args, inner);
    if (call.wraps_param) {
        Diag *diag =
            report_function(el, span, "this wraps a function or format parameter anew at each level of recursion");
        diag_help(diag, "inside itself, `%s` may pass such a parameter on as it is, but not inside something else",
                  def->name);
        return typed_hole(el, def->kind == DEF_FORMAT ? SORT_FORMAT : SORT_EXPR, result, span);
    }
    if (call.variant.len == 0 && inner->frame != frame_around(el, scope->frame, def))
        frame_describe(inner->frame, &call.variant);
    capture(&call, free_in_def(el, def), scope, inner, false);
    Instance proposed = {
        .kind = kind_of(def, &call),
        .name = def->name,
        .module = module_of(el, def),
        .owner = def->owner ? def->owner->name : NULL,
        .doc = def->decl->doc,
        .span = def->span,
        .type = result,
        .type_varies = call.takes_closure && scheme_varies(el, def_result_type(def), result),
        .may_recur_in_place = def->decl->may_recur_in_place,
        .def = def,
    };
    if (!el->speculating && !map_get(&el->first_use, def))
        map_put(el->arena, &el->first_use, def, type);
    return finish_call(&call, proposed, def->body, inner);
}

Typed *call_deferred(Elaborator *el, const Node *node, const Scope *scope) {
    const Instance *around = el->at.instance;
    Call call = {el, span_in(scope, node->span), .variant = {.arena = el->arena}};
    Slot body = rebuild_closure(&call, (Slot){.node = node, .scope = scope});
    const Site *site = site_at(el, node);
    Instance proposed = {
        .kind = INSTANCE_FORMAT,
        .name = el->field ? el->field : name_of(el->rules->context->names, "later"),
        .module = around->module,
        .owner = around->name,
        .span = call.span,
        .type = ground(el, scope->frame, site->wanted ? site->wanted : site->type),
        .type_varies = around->type_varies,
        .def = around->def,
    };
    return finish_call(&call, proposed, node, body.scope);
}
