/* Lowers the keys that say which bytes an item has, and `process`. */
#include <string.h>

#include "elab/ksy/lowering.h"

/* ---- `process` ---- */

Name process_name(Lowering *l, const Formula *process) {
    Text name = {.arena = l->arena};
    text_add(&name, "process");
    VEC_EACH (i, process->path)
        text_printf(&name, "_%s", process->path.items[i]);
    return name_of(l->spec->context->names, text_string(&name));
}

/* A call of an `extern fn`, whose first use decides its parameters. */
static Term *call_host(LowerEnv env, const Formula *process) {
    Lowering *l = env.l;
    Name name = process_name(l, process);
    size_t index = 0;
    while (index < l->processes.len && process_name(l, l->processes.items[index]) != name)
        index++;
    if (index == l->processes.len)
        VEC_PUSH(l->spec->arena, &l->processes, process);
    const Formula *first = l->processes.items[index];
    Term *call =
        term_of(l, TERM_CALL, process->span, NULL, term_name(l, process->span, name), term_name(l, process->span, "_"));
    bool agrees = process->parts.len == first->parts.len;
    for (size_t i = 0; agrees && i < process->parts.len; i++) {
        const DataType *type = process_parameter(first->parts.items[i]);
        if ((agrees = data_fits(process->parts.items[i]->type, type)))
            term_add(l->arena, call, lower_as(env, process->parts.items[i], type));
    }
    if (!agrees)
        diag_note(diag_error(l->spec->diags, DIAG_MISMATCH, process->span,
                             "each use of a custom `process` must have arguments of the same types"),
                  first->span, "this is its first use");
    return call;
}

const DataType *process_parameter(const Formula *argument) {
    const DataType *type = data_used(argument->type);
    return type->kind == DATA_INTEGER ? data_number(BASE_I64) : type;
}

static bool is_process(const Formula *process, const char *name) {
    return process->path.len == 1 && strcmp(process->path.items[0], name) == 0;
}

static Term *processed(LowerEnv env, Term *bytes, const Formula *process) {
    Lowering *l = env.l;
    Span span = process->span;
    if (is_process(process, "zlib")) {
        learn(l, &l->uses_zlib);
        return QUOTE(l, span, "{ _: _1, then decode(_, zlib::inflated) }", bytes);
    }
    const Formula *key = process->parts.len ? process->parts.items[0] : NULL;
    Term *result;
    if (key && is_process(process, "xor") && data_item(key->type))
        result = QUOTE(l, span, "xor_bytes(_, _1)", lower_as(env, key, data_plain(DATA_BYTES)));
    else if (key && is_process(process, "xor"))
        result =
            QUOTE(l, span, "let _key = _1 in for _byte in _ do _byte ^ _key", lower_as(env, key, data_number(BASE_U8)));
    else if (key && (is_process(process, "rol") || is_process(process, "ror")))
        result =
            QUOTE(l, span, is_process(process, "rol") ? "rotate_bytes(_, _1)" : "rotate_bytes(_, wrapping_sub(0, _1))",
                  lower_as(env, key, data_number(BASE_I64)));
    else
        result = call_host(env, process);
    return QUOTE(l, span, "{ _: _1, yield _2 }", bytes, result);
}

/* ---- Sizes, terminators and padding ---- */

static Term *byte_term(Lowering *l, Span span, int byte) {
    return term_integer(l, span, (Integer){.magnitude = (uint8_t)byte}, BASE_U8);
}

static Term *read_terminated(Lowering *l, Span span, const Delimiting *extent) {
    if (extent->terminator.len == 1 && !extent->include && extent->consume && extent->eos_error)
        return QUOTE(l, span, "bytes_until(_1)", byte_term(l, span, extent->terminator.data[0]));
    return QUOTE(l, span, "terminated(_1, _2, _3, _4)", term_bytes(l, span, &extent->terminator),
                 term_bool(l, span, extent->include), term_bool(l, span, extent->consume),
                 term_bool(l, span, extent->eos_error));
}

Term *lower_size(LowerEnv env, Span span) {
    const Formula *size = env.member->extent.size;
    return env.size ? env.size : size ? lower_number(env, size) : QUOTE(env.l, span, "remaining");
}

static Term *read_sized(LowerEnv env, Span span, const Delimiting *extent) {
    Lowering *l = env.l;
    const Text *terminator = &extent->terminator;
    Term *size = lower_size(env, span);
    /* Padding that is also the end of the terminator would take the terminator with it. */
    bool strips =
        extent->padding >= 0 && !(terminator->len && (uint8_t)terminator->data[terminator->len - 1] == extent->padding);
    if (terminator->len == 1 && !extent->include && !strips)
        return QUOTE(l, size->span, "padded(_1, _2)", size, byte_term(l, span, terminator->data[0]));
    Term *bytes = QUOTE(l, size->span, extent->size ? "bytes(_1)" : "rest", size), *kept = term_name(l, span, "_");
    if (strips)
        kept = QUOTE(l, span, "strip_padding(_1, _2)", kept, byte_term(l, span, extent->padding));
    if (terminator->len)
        kept = QUOTE(l, span, "cut_at(_1, _2, _3)", kept, term_bytes(l, span, terminator),
                     term_bool(l, span, extent->include));
    return strips || terminator->len ? QUOTE(l, span, "{ _: _1, yield _2 }", bytes, kept) : bytes;
}

Term *lower_bytes(LowerEnv env, const ItemCase *reading) {
    Lowering *l = env.l;
    const Member *member = env.member;
    Delimiting extent = member->extent;
    if (reading->kind == CASE_BYTES && member->subject) { /* What no case takes is kept whole. */
        extent.terminator.len = 0;
        extent.padding = -1;
    }
    if (reading->is_strz && !extent.terminator.len) {
        extent.terminator = (Text){.arena = l->arena};
        text_append(&extent.terminator, "\0\0\0", encoding_unit(l, member->encoding));
    }
    Term *bytes;
    if (member->valid.contents)
        bytes =
            QUOTE(l, member->valid.span, "bytes(_1)",
                  term_integer(l, member->valid.span, (Integer){.magnitude = member->valid.contents->len}, BASE_U64));
    else
        bytes = extent.size || extent.to_end ? read_sized(env, reading->span, &extent)
                                             : read_terminated(l, reading->span, &extent);
    bytes = tracked(env, bytes, ORDER_NONE);
    return extent.process ? processed(env, bytes, extent.process) : bytes;
}
