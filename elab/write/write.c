/* The rounds, and the code around each kind of writer. */
#include <string.h>

#include "elab/analysis/analysis.h"
#include "elab/analysis/effects.h"
#include "elab/analysis/verify.h"
#include "elab/write/writer.h"

enum { MOST_ROUNDS = 64 };

/* A call of the format, as the spec might have it. */
static Typed *call_of(Writer *w, const Instance *format) {
    Typed *call = build_call(&w->b, (Instance *)format, NULL);
    call->facts->width = format->body->facts->width;
    return call;
}

/* Closes the branch that is open, and gives what it emits. */
static Typed *output_of(Fork *fork) {
    Writer *w = fork->w;
    return bind_value(w, NODE(w, PRIM_OUTPUT, bytes_type(w), branch_close_alone(fork, build_unit(&w->b))));
}

static Typed *encode(Writer *w, const Typed *format, Typed *value) {
    Fork fork = {.w = w};
    branch_open(&fork);
    write_stream(w, format, value);
    return output_of(&fork);
}

static Typed *encode_and_check(Writer *w, const Typed *format, Typed *value) {
    w->mode.proves = w->pass->has_proof;
    Typed *bytes = encode(w, format, value);
    if (!w->pass->has_proof)
        read_back(w, format, bytes, value);
    return bytes;
}

/* Nothing needs the value, so an example of the whole is not read to find it. */
static Typed *generate(Writer *w, const Typed *call) {
    const Typed *body = call->as.instance->body;
    if (body->prim == PRIM_CALL && body->count == 0 && body->as.instance->body)
        body = body->as.instance->body;
    w->mode.invents = true;
    return encode(w, is_example(body) ? body->writes : call, NULL);
}

static Typed *edit(Writer *w, const Typed *format) {
    Typed *zero = number(w, 0);
    set_state(w, STATE_MOVES, read_wire(w, type_around(w, TYPE_SEQ, pair(w, zero, zero)->type)));
    set_state(w, STATE_PREVIOUS, read_wire(w, bytes_type(w)));
    Typed *original = bind_value(w, read_wire(w, bytes_type(w))), *value = bind_value(w, read_wire(w, format->type));
    set_state(w, STATE_DRIFT, zero);
    set_state(w, STATE_BASE, zero);
    set_state(w, STATE_START, zero);
    set_state(w, STATE_PART, number(w, UINT64_MAX));
    Fork fork = {.w = w}, inner = {.w = w};
    branch_open(&fork);
    branch_open(&inner);
    w->mode.rewrites = true;
    write_node(w, format, value);
    DO(w, PRIM_DECODE, original, branch_close_alone(&inner, build_unit(&w->b)));
    return output_of(&fork);
}

static Instance *sketch_writer(WritePass *pass, const Instance *format, WriterKind kind) {
    static const char *const variants[] = {"encoding", "encoder", "checker", "editor", "generator"};
    Writer writer, *w = &writer;
    Instance *sketch = sketch_new(pass, format, variants[kind]);
    writer_open(w, pass, format, sketch);
    Typed *call = call_of(w, format), *bytes = NULL;
    if (!pass->trusts)
        find_trusts(w);
    pass->has_proof = trust_of(w, call) != TRUST_NONE;
    switch (kind) {
    case WRITER_FUNCTION:
        bytes = encode_and_check(w, call, writer_param(w, name_of(pass->names, "value"), format->type));
        break;
    case WRITER_ENCODER: bytes = encode(w, call, bind_value(w, read_wire(w, format->type))); break;
    case WRITER_CHECKER: bytes = encode_and_check(w, call, bind_value(w, read_wire(w, format->type))); break;
    case WRITER_EDITOR: bytes = edit(w, call); break;
    case WRITER_GENERATOR: bytes = generate(w, call); break;
    }
    writer_close(w, bytes);
    return sketch;
}

/* Returns NULL if the rounds do not come to rest. */
static Instance *run_rounds(WritePass *pass, const Instance *format, WriterKind kind) {
    for (pass->round = 1; pass->round <= MOST_ROUNDS; pass->round++) {
        uint64_t role_hash = pass->role_hash;
        pass->earlier_roles = pass->roles;
        pass->roles = pass->reworked = (Map){0};
        memset(pass->helpers, 0, sizeof pass->helpers);
        pass->role_hash = pass->obstacles.len = 0;
        pass->has_learnt = false;
        Instance *sketch = sketch_writer(pass, format, kind);
        if (!pass->has_learnt && pass->role_hash == role_hash)
            return sketch;
    }
    return NULL;
}

static const char *lasting(Arena *arena, const char *text) {
    return text ? arena_copy(arena, text, strlen(text)) : NULL;
}

static Writing *outcome_of(const WritePass *pass) {
    Arena *arena = pass->program->arena;
    Writing *writing = NEW(arena, Writing);
    writing->roles = pass->roles;
    writing->has_proof = pass->has_proof;
    VEC_EACH (i, pass->obstacles) {
        Obstacle obstacle = pass->obstacles.items[i];
        obstacle.message = lasting(arena, obstacle.message);
        obstacle.help = lasting(arena, obstacle.help);
        obstacle.fix = lasting(arena, obstacle.fix);
        VEC_PUSH(arena, &writing->obstacles, obstacle);
    }
    return writing;
}

static Writing *run_pass(Program *program, Rules *rules, const Instance *format, WriterKind kind, bool commits) {
    Arena scratch = {0};
    Names *names = rules->context->names;
    WritePass pass = {
        .arena = &scratch, .program = program, .root = format, .names = names, .nameless = name_of(names, "_")};
    pass.sketch = (Program){.arena = &scratch, .types = program->types};
    find_instance_traits(&pass);
    const Instance *sketch = run_rounds(&pass, format, kind);
    if (!sketch) {
        const char *why = "the fields of this format depend on one another in a circle, so it cannot be written";
        VEC_PUSH(&scratch, &pass.obstacles, (Obstacle){.span = format->span, .message = why});
    }
    Writing *writing = outcome_of(&pass);
    if (sketch && commits) {
        Diags ignored = {.arena = &scratch};
        writing->writer = commit_sketch(&pass, sketch);
        verify_or_abort(program, rules, "writing");
        effects_infer(program, &ignored);
        analyse(program, &ignored);
    }
    arena_free(&scratch);
    return writing;
}

Writing *writing_analyse(Program *program, Rules *rules, const Instance *format) {
    return run_pass(program, rules, format, WRITER_ENCODER, false);
}

Writing *writing_make(Program *program, Rules *rules, const Instance *format, WriterKind kind) {
    return run_pass(program, rules, format, kind, true);
}
