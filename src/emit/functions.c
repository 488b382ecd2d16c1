/* One C function for each instance, or two if its value is sometimes not wanted. A callee is written before its caller
 * goes on, and its signature is settled last, from what its body turned out to need. */
#include "src/emit/demand.h"
#include "src/emit/emitter.h"
#include "src/emit/leaves.h"

/* In statements: the largest function that is always inlined, and the largest if the spec calls it in one place. */
enum { SMALL = 16, SMALL_FOR_ONE_CALLER = 160, MOST_PIECES_LENT = 64 };
void emitter_begin(Emitter *e, Unit *unit, Code name, bool has_input) {
    *e = (Emitter){
        .arena = unit->arena,
        .unit = unit,
        .body = {.arena = unit->arena, .prefix = unit->prefix},
        .name = name,
        .failure_opening = "return ",
        .failure_closing = ";",
    };
    body_begin(&e->body);
    body_name(&e->body, "ctx");
    if (has_input) {
        e->cursor.at = body_name(&e->body, "at");
        e->cursor.end = body_name(&e->body, "end");
    }
}

void emitter_finish(Emitter *e, Code head, Text *out) {
    body_prune(&e->body);
    spell_line(out, 0, CODE(e, "%s {", head));
    body_print(&e->body, out);
    text_add(out, "}\n\n");
}

static Code parameter_declaration(Unit *unit, const Type *type, const char *name) {
    return code_declarator(unit->arena, type_is_large(unit, type) ? ctype_pointer(unit, type) : ctype(unit, type),
                           name);
}

static Code parameter_value(Unit *unit, const Type *type, const char *name) {
    return type_is_large(unit, type) ? CODE(unit, "*%s", name) : name;
}

/* ---- Signatures ---- */

static Code signature(Unit *unit, const Function *function, const Code *names) {
    static const char *const RESULTS[] = {
        [RETURNS_CURSOR] = "const uint8_t *", [RETURNS_VERDICT] = "bool", [RETURNS_NOTHING] = "void"};
    const Instance *instance = function->instance;
    Text list = {.arena = unit->arena};
    if (function->takes_ctx)
        spell_item(&list, "formic_ctx *ctx");
    if (function->takes_at)
        spell_item(&list, "const uint8_t *at");
    if (function->takes_end)
        spell_item(&list, "const uint8_t *end");
    if (function->takes_bits)
        spell_item(&list, "formic_bits *in");
    if (function->takes_output)
        spell_item(&list, "formic_output *output");
    for (size_t i = 0; i < instance->param_count; i++)
        if (function->takes[i])
            spell_item(&list, parameter_declaration(unit, instance->locals.items[i]->type, names[i]));
    if (function->takes_out) {
        Code pointer = code_declarator(unit->arena, ctype(unit, instance->type), "*");
        spell_item(&list, CODE(unit, "%s%sout", pointer, instance->body ? "restrict " : ""));
    }
    Code result = function->convention == RETURNS_VALUE ? ctype(unit, instance->type) : RESULTS[function->convention];
    return CODE(unit, "%s(%s)", code_declarator(unit->arena, result, function->name),
                list.len ? text_string(&list) : "void");
}

static Code *name_parameters(Emitter *e, const Instance *instance) {
    Code *names = NEW_ARRAY(e->arena, Code, instance->param_count);
    e->locals = NEW_ARRAY(e->arena, Code, instance->locals.len);
    body_name(&e->body, "in");
    body_name(&e->body, "output");
    body_name(&e->body, "out");
    for (size_t i = 0; i < instance->param_count; i++) {
        const Local *local = instance->locals.items[i];
        names[i] = body_name(&e->body, local->name ? local->name : "value");
        e->locals[i] = parameter_value(e->unit, local->type, names[i]);
    }
    return names;
}

static bool reads_bits(const Instance *instance) {
    return instance->kind == INSTANCE_FORMAT && instance->effects & EFFECT_BITS;
}

static bool reads_bytes(const Instance *instance) {
    return (instance->kind == INSTANCE_FORMAT || instance->uses_input) && !reads_bits(instance);
}

/* Instances that differ only in ways that have no word are told apart by where they are used. */
static Code claim_name(Unit *unit, const Instance *instance, const char *verb) {
    Code stem = instance_name(unit, instance, true), name = CODE(unit, "%s%s", stem, verb);
    if (!*verb && instance->body && namespace_has(&unit->names, name))
        name = CODE(unit, "%s_make", name);
    if (instance->user && instance->body && namespace_has(&unit->names, name))
        name = spell_identifier(unit->arena, CODE(unit, "%s_for_%s", name, instance->user + (*instance->user == '_')));
    return namespace_claim(&unit->names, name);
}

/* The signature that suits any body. */
static Function *function_new(Unit *unit, const Instance *instance, bool builds) {
    Function *function = NEW(unit->arena, Function);
    *function = (Function){
        .instance = instance,
        .builds = builds,
        .allocates = builds,
        .convention = instance->kind == INSTANCE_FORMAT && !reads_bits(instance) ? RETURNS_CURSOR : RETURNS_VERDICT,
        .takes_ctx = true,
        .takes_at = reads_bytes(instance),
        .takes_end = reads_bytes(instance),
        .takes_bits = reads_bits(instance),
        .takes_output = instance->effects & EFFECT_EMIT,
        .takes_out = builds,
        .takes = NEW_ARRAY(unit->arena, bool, instance->param_count),
    };
    for (size_t i = 0; i < instance->param_count; i++)
        function->takes[i] = true;
    bool is_whole = builds || is_void(instance->type);
    const char *verb = instance->kind == INSTANCE_FORMAT ? (is_whole ? "_read" : "_skip") : is_whole ? "" : "_check";
    function->name = claim_name(unit, instance, verb);
    return function;
}

/* A parameter that the body does not read is left out; or, where callers have already been written, marked. */
static void settle_parameter(Emitter *e, const Function *function, bool *is_taken, Code name) {
    if (!*is_taken || body_reads(&e->body, name))
        return;
    if (is_recursive(function->instance))
        body_mark_unused(&e->body, name);
    else
        *is_taken = false;
}

static void settle_parameters(Emitter *e, Function *function, const Code *names) {
    settle_parameter(e, function, &function->takes_ctx, "ctx");
    settle_parameter(e, function, &function->takes_at, "at");
    settle_parameter(e, function, &function->takes_end, "end");
    settle_parameter(e, function, &function->takes_output, "output");
    settle_parameter(e, function, &function->takes_out, "out");
    for (size_t i = 0; i < function->instance->param_count; i++)
        settle_parameter(e, function, &function->takes[i], names[i]);
}

/* ---- Bodies ---- */

/* Writes the body, and its way out. */
static void write_statements(Emitter *e, Function *function) {
    const Instance *instance = function->instance;
    bool is_format = instance->kind == INSTANCE_FORMAT;
    bool may_return_value = !is_format && function->builds && !type_is_large(e->unit, instance->type);
    Code out = function->builds ? "*out" : NULL, value = emit(e, instance->body, may_return_value ? NULL : out);
    if (!e->fails && may_return_value) {
        function->convention = RETURNS_VALUE;
        jump(e, "return %s;", bare(e, value));
        return;
    }
    if (out && value != out)
        store(e, out, value);
    if (!e->fails && !function->takes_bits && !(is_format && (e->moves || e->run.pieces.len > MOST_PIECES_LENT))) {
        function->convention = RETURNS_NOTHING;
        function->run = e->run;
        function->run_size = e->cursor.position;
        return;
    }
    Code at = here(e);
    if (function->takes_bits)
        store(e, "*in", e->cursor.bits);
    jump(e, "return %s;", function->convention == RETURNS_CURSOR ? at : "true");
}

static bool is_worth_inlining(const Emitter *e, const Function *function, size_t size) {
    const Instance *instance = function->instance;
    bool has_one_caller = e->unit->survey.call_sites[instance->id] == 1;
    if (function->whole)
        return true;
    return !is_recursive(instance) && size <= (has_one_caller && !e->loops ? SMALL_FOR_ONE_CALLER : SMALL);
}

static Code start_again(Emitter *e, const Function *whole, const Code *names) {
    Text call = {.arena = e->arena};
    text_printf(&call, "return %s(ctx, %s, end", whole->name, body_declare(&e->body, "const uint8_t *", "start", "at"));
    for (size_t i = 0; i < whole->instance->param_count; i++)
        text_printf(&call, ", %s", names[i]);
    return CODE(e, "%s%s);", text_string(&call), whole->builds ? ", out" : "");
}

static void write_function(Unit *unit, Function *function) {
    const Instance *instance = function->instance;
    demand_find(unit->arena, unit->wanted, instance, function->builds);
    ranges_find(unit->arena, unit->ranges, unit->constants, instance);
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, function->name, reads_bytes(instance));
    Code *names = name_parameters(e, instance);
    e->output = function->takes_output ? "output" : NULL;
    if (function->takes_bits) {
        e->cursor.bits = body_declare(&e->body, "formic_bits", "bits", "*in");
        e->cursor.end = member(e, e->cursor.bits, "end");
    }
    if (is_recursive(instance)) {
        require_at(e, instance->span, here(e), "formic_has_depth(ctx)");
        e->owes_depth = true;
    }
    if (instance->body->facts->toll)
        require_at(e, instance->span, here(e),
                   CODE(e, "formic_spend(ctx, %s)", spell_integer(e->arena, BASE_U64, instance->body->facts->toll)));
    if (function->whole)
        e->fallback = start_again(e, function->whole, names);
    write_statements(e, function);
    size_t size = body_prune(&e->body);
    function->is_empty = size == 0;
    if (function->is_empty)
        return;
    settle_parameters(e, function, names);
    function->allocates = e->allocations > 0;
    size += e->inlined_size;
    function->inlined_size = is_worth_inlining(e, function, size) ? size : 0;
    const char *storage = function->inlined_size                       ? "static FORMIC_INLINE"
                          : !convention_may_fail(function->convention) ? "static FORMIC_UNUSED"
                                                                       : "static";
    Code head = CODE(unit, "%s %s", storage, signature(unit, function, names));
    const char *doc = function->builds || is_void(instance->type) ? instance->doc : NULL;
    spell_comment(&unit->definitions, "", function->whole ? "Spares a call where the value holds no other." : doc);
    emitter_finish(e, head, &unit->definitions);
}

static Code prototype(Unit *unit, const Function *function) {
    Emitter emitter;
    emitter_begin(&emitter, unit, function->name, true);
    return signature(unit, function, name_parameters(&emitter, function->instance));
}

const Function *function_of(Unit *unit, const Instance *instance, bool builds) {
    builds = (builds || !instance->body) && !is_void(instance->type);
    Function **known = &unit->functions[VARIANTS_OF_A_FUNCTION * instance->id + builds];
    if (*known)
        return *known;
    Function *function = *known = function_new(unit, instance, builds);
    if (!instance->body) {
        spell_comment(&unit->prototypes, "", instance->doc);
        spell_line(&unit->prototypes, 0, CODE(unit, "%s;", prototype(unit, function)));
        text_add(&unit->prototypes, "\n");
    } else if (is_recursive(instance)) {
        spell_line(&unit->forwards, 0, CODE(unit, "static %s;", prototype(unit, function)));
        VEC_PUSH(unit->arena, &unit->pending, function);
    } else {
        write_function(unit, function);
    }
    return function;
}

const Function *function_leaves(Unit *unit, const Function *whole) {
    Function **known = &unit->functions[VARIANTS_OF_A_FUNCTION * whole->instance->id + 2 + whole->builds];
    if (*known || !has_leaves(&unit->survey, whole->instance))
        return *known ? *known : whole;
    Function *leaves = *known = NEW(unit->arena, Function);
    *leaves = *whole;
    leaves->whole = whole;
    leaves->name = namespace_claim(&unit->names, CODE(unit, "%s_leaf", whole->name));
    spell_line(&unit->forwards, 0, CODE(unit, "static FORMIC_INLINE %s;", prototype(unit, leaves)));
    VEC_PUSH(unit->arena, &unit->pending, leaves);
    return leaves;
}

void functions_finish(Unit *unit) {
    VEC_EACH (i, unit->pending)
        write_function(unit, unit->pending.items[i]);
    unit->pending.len = 0;
}
