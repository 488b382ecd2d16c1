/* One C function for each instance. A callee is written before its caller
 * goes on, and its signature is settled last, from what its body turned out to need. */
#include <string.h>

#include "src/emit/base_cases.h"
#include "src/emit/emitter.h"

/* In statements: the largest function that is always inlined; the largest with no loop; and the largest with no loop
 * that the spec calls in one place. */
enum { SMALL = 16, SMALL_WITHOUT_LOOPS = 30, SMALL_FOR_ONE_CALLER = 160, MOST_READS_LENT = 64 };

/* A variable for each parameter that a function may turn out to need. */
typedef struct {
    Code at, end, is_big, in, output, out;
    Code *values;
} Parameters;

void emitter_begin(Emitter *e, Unit *unit, const char *name) {
    *e = (Emitter){.arena = unit->arena, .unit = unit, .name = name};
    e->ctx = c_variable(e->arena, POINTER(e, NAME(e, "formic_ctx")), "ctx");
    body_begin(&e->body, e->arena);
}

void emitter_finish(Emitter *e, const Signature *signature, Text *out) {
    body_prune(&e->body);
    body_simplify(&e->body);
    body_excuse_unread(&e->body);
    abbreviate_checks(e, e->body.root);
    print_function(out, signature, &e->body);
}

/* ---- Signatures ---- */

static Parameters parameters_of(Emitter *e, const Function *function) {
    const Instance *instance = function->instance;
    Parameters parameters = {
        .at = c_variable(e->arena, C_BYTE_POINTER, "at"),
        .end = c_variable(e->arena, C_BYTE_POINTER, "end"),
        .is_big = c_variable(e->arena, C_BOOL, "is_big"),
        .in = c_variable(e->arena, POINTER(e, NAME(e, "formic_bits")), "in"),
        .output =
            c_variable(e->arena, NODE(e, C_QUALIFIED, "restrict", POINTER(e, NAME(e, "formic_output"))), "output"),
        .values = NEW_ARRAY(e->arena, Code, instance->param_count),
    };
    if (function->builds) {
        Code pointer = POINTER(e, ctype(e->unit, instance->type));
        parameters.out =
            c_variable(e->arena, instance->body ? NODE(e, C_QUALIFIED, "restrict", pointer) : pointer, "out");
    }
    e->locals = NEW_ARRAY(e->arena, Code, instance->locals.len);
    for (size_t i = 0; i < instance->param_count; i++) {
        const Local *local = instance->locals.items[i];
        bool is_large = type_is_large(e->unit, local->type);
        Code type = is_large ? ctype_pointer(e->unit, local->type) : ctype(e->unit, local->type);
        parameters.values[i] = c_variable(e->arena, type, local->name ? local->name : "value");
        e->locals[i] = is_large ? DEREFERENCE(e, parameters.values[i]) : parameters.values[i];
    }
    return parameters;
}

/* A parameter that the body does not read is left out; or, where callers have already been written, marked. */
static void add_parameter(Emitter *e, const Function *function, Codes *list, bool *is_taken, Code parameter) {
    bool is_unused = *is_taken && e->body.root.len && !is_read(parameter);
    if (is_unused && function->instance->is_recursive)
        body_mark_unused(&e->body, parameter);
    else if (is_unused)
        *is_taken = false;
    if (*is_taken)
        VEC_PUSH(e->arena, list, parameter);
}

/* Once the body is written, this settles which parameters the function takes. */
static Signature signature_of(Emitter *e, Function *function, const Parameters *parameters, const char *specifiers) {
    const Instance *instance = function->instance;
    Codes list = {0};
    add_parameter(e, function, &list, &function->takes_ctx, e->ctx);
    add_parameter(e, function, &list, &function->takes_at, parameters->at);
    add_parameter(e, function, &list, &function->takes_end, parameters->end);
    add_parameter(e, function, &list, &function->takes_bits, parameters->in);
    add_parameter(e, function, &list, &function->takes_order, parameters->is_big);
    add_parameter(e, function, &list, &function->takes_output, parameters->output);
    for (size_t i = 0; i < instance->param_count; i++)
        add_parameter(e, function, &list, &function->takes[i], parameters->values[i]);
    add_parameter(e, function, &list, &function->takes_out, parameters->out);
    const Code results[] = {[RETURNS_CURSOR] = C_BYTE_POINTER, [RETURNS_VERDICT] = C_BOOL, [RETURNS_NOTHING] = C_VOID};
    Code result =
        function->convention == RETURNS_VALUE ? ctype(e->unit, instance->type) : results[function->convention];
    return (Signature){specifiers, result, function->name, list, e->unit->prefix};
}

static void write_prototype(Unit *unit, Function *function, const char *specifiers, Text *out) {
    Emitter emitter;
    emitter_begin(&emitter, unit, function->name);
    Parameters parameters = parameters_of(&emitter, function);
    Signature signature = signature_of(&emitter, function, &parameters, specifiers);
    print_prototype(out, &signature);
}

static bool reads_bits(const Instance *instance) {
    return instance->effects & EFFECT_BITS;
}

static bool reads_bytes(const Instance *instance) {
    return (instance->kind == INSTANCE_FORMAT || instance->uses_input) && !reads_bits(instance);
}

/* Instances that differ only in ways that have no word are told apart by where they are used. */
static const char *claim_name(Unit *unit, const Instance *instance, const char *verb) {
    const char *stem = instance_name(unit, instance, true);
    size_t dropped = unit->mirrors.little[instance->id] && string_ends_with(stem, "_le") ? strlen("_le") : 0;
    const char *name = TEXT(unit, "%.*s%s", (int)(strlen(stem) - dropped), stem, verb);
    if (!*verb && instance->body && namespace_has(&unit->names, name))
        name = TEXT(unit, "%s_make", name);
    if (instance->user && instance->body && namespace_has(&unit->names, name))
        name = c_identifier(unit->arena, TEXT(unit, "%s_for_%s", name, instance->user + (*instance->user == '_')));
    return instance->body ? namespace_claim_private(&unit->names, name) : namespace_claim(&unit->names, name);
}

static bool has_lost_its_value(const Instance *instance) {
    return instance->type != instance_origin(instance)->type;
}

static const char *verb_of(const Instance *instance) {
    bool is_format = instance->kind == INSTANCE_FORMAT;
    if (has_lost_its_value(instance))
        return is_format ? "_skip" : "_check";
    return instance->is_partial ? "_skim" : is_format ? "_read" : "";
}

/* The signature that suits any body. */
static Function *function_new(Unit *unit, const Instance *instance) {
    bool builds = !is_void(instance->type);
    Function *function = NEW(unit->arena, Function);
    *function = (Function){
        .instance = instance,
        .builds = builds,
        .convention = instance->kind == INSTANCE_FORMAT && !reads_bits(instance) ? RETURNS_CURSOR : RETURNS_VERDICT,
        .takes_ctx = true,
        .takes_at = reads_bytes(instance),
        .takes_end = reads_bytes(instance),
        .takes_bits = reads_bits(instance),
        .takes_output = instance->effects & EFFECT_EMIT,
        .takes_out = builds,
        .takes_order = unit->mirrors.little[instance->id] != NULL,
        .is_big = C_FALSE,
        .takes = NEW_ARRAY(unit->arena, bool, instance->param_count),
    };
    for (size_t i = 0; i < instance->param_count; i++)
        function->takes[i] = true;
    function->name = claim_name(unit, instance, verb_of(instance));
    return function;
}

/* ---- Bodies ---- */

/* Writes the body, and its way out. */
static void write_statements(Emitter *e, Function *function, const Parameters *parameters) {
    const Instance *instance = function->instance;
    bool is_format = instance->kind == INSTANCE_FORMAT;
    bool may_return_value = !is_format && function->builds && !type_is_large(e->unit, instance->type);
    Code out = function->builds ? DEREFERENCE(e, parameters->out) : NULL;
    Code value = emit(e, instance->body, may_return_value ? NULL : out);
    if (!e->fails && may_return_value) {
        function->convention = RETURNS_VALUE;
        jump(e, STATEMENT_RETURN, value);
        return;
    }
    if (out && value != out)
        store(e, out, value);
    if (!e->fails && !function->takes_bits && !(is_format && (e->moves || e->run.reads.len > MOST_READS_LENT))) {
        function->convention = RETURNS_NOTHING;
        function->run = e->run;
        function->run_size = e->cursor.position;
        return;
    }
    Code at = here(e);
    if (function->takes_bits)
        store(e, DEREFERENCE(e, parameters->in), e->cursor.bits);
    jump(e, STATEMENT_RETURN, e->returns_cursor ? at : C_TRUE);
}

static bool is_worth_inlining(const Emitter *e, const Function *function, size_t size) {
    const Instance *instance = function->instance;
    if (function->whole)
        return true;
    size_t most = e->unit->traits.is_reused[instance->id] ? SMALL_WITHOUT_LOOPS : SMALL_FOR_ONE_CALLER;
    return !instance->is_recursive && size <= (e->loops ? SMALL : most);
}

static Code start_again(Emitter *e, const Function *whole, const Parameters *parameters) {
    Code call = RUNTIME(e, whole->name, declare(e, C_BYTE_POINTER, "start", parameters->at), parameters->end);
    for (size_t i = 0; i < whole->instance->param_count; i++)
        call = c_append(e->arena, call, parameters->values[i]);
    return whole->builds ? c_append(e->arena, call, parameters->out) : call;
}

/* Instances that differ only in where their failures are blamed may come out as the same C. If this one has, it takes
 * the name of the first. */
static bool has_twin(Unit *unit, Function *function, Signature *signature, const Body *body) {
    if (function->convention != RETURNS_NOTHING && function->convention != RETURNS_VALUE)
        return false;
    Text nameless = {.arena = unit->arena};
    signature->name = "";
    print_function(&nameless, signature, body);
    const char *own = function->name;
    function->name = first_with_content(unit, text_string(&nameless), own);
    return function->name != own;
}

static void write_function(Unit *unit, Function *function) {
    const Instance *instance = function->instance;
    Emitter emitter, *e = &emitter;
    emitter_begin(e, unit, function->name);
    Parameters parameters = parameters_of(e, function);
    e->returns_cursor = function->convention == RETURNS_CURSOR;
    e->is_big = function->takes_order ? parameters.is_big : NULL;
    e->output = function->takes_output ? parameters.output : NULL;
    if (reads_bytes(instance))
        e->cursor = (InputCursor){.at = parameters.at, .end = parameters.end};
    if (function->takes_bits) {
        e->cursor.bits = declare(e, NAME(e, "formic_bits"), "bits", DEREFERENCE(e, parameters.in));
        e->cursor.end = MEMBER(e, e->cursor.bits, "end");
    }
    if (instance->is_recursive) {
        require_at(e, instance->span, here(e), RUNTIME(e, "formic_has_depth"));
        e->owes_depth = true;
    }
    if (instance->cost)
        require_at(e, instance->span, here(e), RUNTIME(e, spend_function(e), INTEGER(e, instance->cost)));
    if (function->whole)
        e->fallback = start_again(e, function->whole, &parameters);
    write_statements(e, function, &parameters);
    size_t size = body_prune(&e->body);
    function->is_empty = size == 0;
    if (function->is_empty)
        return;

    size += e->inlined_size;
    function->inlined_size = is_worth_inlining(e, function, size) ? size : 0;
    const char *specifiers = function->inlined_size                       ? "static FORMIC_INLINE "
                             : !convention_may_fail(function->convention) ? "static FORMIC_UNUSED "
                                                                          : "static ";
    Signature signature = signature_of(e, function, &parameters, specifiers);
    const char *doc = has_lost_its_value(instance) || instance->is_partial ? NULL : instance->doc;
    Text text = {.arena = unit->arena};
    emitter_finish(e, &signature, &text);
    if (!instance->is_recursive && has_twin(unit, function, &signature, &e->body))
        return;
    print_comment(&unit->definitions, 0, function->whole ? "Spares a call where the value holds no other." : doc);
    text_append(&unit->definitions, text.data, text.len);
}

const Function *function_told(Unit *unit, const Function *function, Code is_big) {
    Function *told = NEW(unit->arena, Function);
    *told = *function;
    told->is_big = is_big;
    return told;
}

const Function *function_of(Unit *unit, const Instance *instance) {
    Function **known = &unit->functions[VARIANTS_OF_A_FUNCTION * instance->id];
    if (*known)
        return *known;
    if (unit->mirrors.big[instance->id] == instance)
        return function_told(unit, function_of(unit, unit->mirrors.little[instance->id]), C_TRUE);
    Function *function = *known = function_new(unit, instance);
    if (!instance->body) {
        print_comment(&unit->prototypes, 0, instance->doc);
        write_prototype(unit, function, "", &unit->prototypes);
        text_add(&unit->prototypes, "\n");
    } else if (instance->is_recursive) {
        write_prototype(unit, function, "static ", &unit->forwards);
        VEC_PUSH(unit->arena, &unit->pending, function);
    } else {
        write_function(unit, function);
    }
    return function;
}

const Function *function_base_cases(Unit *unit, const Function *whole) {
    Function **known = &unit->functions[VARIANTS_OF_A_FUNCTION * whole->instance->id + 1];
    if (*known || whole->takes_order || !has_base_cases(&unit->traits, whole->instance))
        return *known ? *known : whole;
    Function *partial = *known = NEW(unit->arena, Function);
    *partial = *whole;
    partial->whole = whole;
    partial->name = namespace_claim_private(&unit->names, TEXT(unit, "%s_base_cases", whole->name));
    write_prototype(unit, partial, "static FORMIC_INLINE ", &unit->forwards);
    VEC_PUSH(unit->arena, &unit->pending, partial);
    return partial;
}

void functions_finish(Unit *unit) {
    VEC_EACH (i, unit->pending)
        write_function(unit, unit->pending.items[i]);
    unit->pending.len = 0;
}
