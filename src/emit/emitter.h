/* emitter.h: what lowers the typed tree to the C tree. Private to this folder.
 *
 * Each primitive has a lowering in prims/. It adds the statements that its node needs, and returns a C expression for
 * the node's value:
 *
 *     Code emit_checksum(Emitter *e, const Typed *node, Code dest) {
 *         Code data = hold(e, node, 0);
 *         spend_on_bytes(e, node, MEMBER(e, data, "len"));
 *         return keep(e, node, dest, CALL(e, "formic_crc32", data));
 *     }
 *
 * That expression has no effects, and must stay true whatever runs later: use `keep` for one that looks at the cursor.
 * `dest` is the object that the value is going to, or NULL. A lowering may ignore it, or build the value there and
 * return it.
 *
 * C does not say in which order it works out arguments, so no call may have two that add statements. */
#ifndef FORMIC_EMIT_EMITTER_H
#define FORMIC_EMIT_EMITTER_H

#include "src/emit/unit.h"

typedef struct Emitter Emitter;
typedef struct LoopVariables LoopVariables;

typedef Code Lowering(Emitter *e, const Typed *node, Code dest);
/* Returns the condition on which `subject` matches, and binds the pattern's names. */
typedef Code PatternLowering(Emitter *e, const Typed *node, Code subject);

#define PRIM(id, lowering, ...) Lowering emit_##lowering;
#define PATTERN(id, lowering, ...) PatternLowering emit_##lowering;
#define PART(...)
#include "elab/syntax/prims.def"

/* A step of the path from the start of the function to the node that is being written. */
typedef struct BlamePath {
    const struct BlamePath *outer;
    Name field;
    Code index; /* if it is not a field */
} BlamePath;

/* A read of a fixed size. Places and sizes are in bits. */
typedef struct {
    uint64_t offset, size;
    bool is_bits;
    const BlamePath *path;  /* of the node that reads it */
    const char *inner_path; /* what follows that, if it is read by a callee */
    Span span;
} FixedRead;

/* Reads of fixed sizes that follow one another. They share one bounds check, which is written when the run ends. */
typedef struct {
    VEC(FixedRead) reads;
    size_t first_statement;
} FixedRun;

typedef struct {
    Code at, end;      /* NULL in a function that has no input */
    Code bits;         /* the formic_bits, in bit mode; NULL if that is only loads and shifts */
    uint64_t position; /* in bits: how far past `at` the next read is */
    bool wants_refill; /* a turn of a loop has begun, and has read no bits yet */
    bool is_proven;    /* the input is known to hold all that is read in this C block */
} InputCursor;

/* Where a failure goes, inside a format that is being tried. */
typedef struct {
    Code label;
    const BlamePath *base;
    bool is_silent; /* nobody asks what went wrong, unless it is a limit */
    bool may_wait;  /* or unless more input would settle it */
} Handler;

struct Emitter {
    Arena *arena;
    Unit *unit;
    Body body;
    const char *name; /* of the function */
    Code ctx;
    Code is_big;         /* in a function that is told the byte order; else NULL */
    Code *locals;        /* by slot */
    bool returns_cursor; /* and so NULL for a failure, where others return false */
    Code epilogue; /* if not NULL, a call that is given the cursor or NULL as one more argument, and is returned */
    InputCursor cursor;
    FixedRun run;
    Code output; /* a pointer to the nearest formic_output */
    const BlamePath *path, *block_path;
    VEC(const BlamePath *) block_paths;
    Handler handler;
    bool owes_depth; /* the function recurs, and has yet to count itself against the depth limit */
    Code fallback;   /* in the base cases of a function: the call that starts again with the whole of it */
    size_t open_loops;
    const LoopVariables *loop; /* whose step is being written */
    bool fails;                /* some statement may */
    bool moves;                /* the cursor has been needed for more than one run */
    bool loops;
    bool binds_variables; /* the names of the pattern that is being matched have variables of their own */
    size_t inlined_size;  /* in statements */
};

/* A call of a function of the runtime that takes the context first: RUNTIME(e, "formic_spend", count). */
#define RUNTIME(e, ...) RUNTIME_WITH(e, __VA_ARGS__, NULL)
#define RUNTIME_WITH(e, function, ...) CALL(e, function, (e)->ctx, __VA_ARGS__)

/* ---- dispatch.c ---- */

/* Writes a node, and returns its value if that is wanted, or else NULL. */
Code emit(Emitter *e, const Typed *node, Code dest);
/* The value of a child. What `hold` returns costs nothing to repeat. */
Code operand(Emitter *e, const Typed *node, size_t index);
Code hold(Emitter *e, const Typed *node, size_t index);
/* Writes a node so that its value, if that is wanted, ends up in `dest`. */
void emit_into(Emitter *e, const Typed *node, Code dest);
/* Writes a node, and returns a variable called `name` that holds its value; or a cheaper way to say the same. */
Code emit_named(Emitter *e, const Typed *node, const char *name);
Lowering *lowering_of(const Typed *node);
bool is_wanted(const Typed *node);

/* ---- values.c ---- */

Code variable(Emitter *e, const Type *type, const char *name);
/* `dest`, or a new variable if that is NULL. `wanted_dest` gives NULL if the node's value is not wanted. */
Code dest_for(Emitter *e, const Typed *node, Code dest);
Code wanted_dest(Emitter *e, const Typed *node, Code dest);
/* Works out the value of a node now, and returns where it is. */
Code keep(Emitter *e, const Typed *node, Code dest, Code value);
Code held(Emitter *e, const Type *type, const char *name, Code value);
/* The address of a value, which is put in a variable if it is not in one. */
Code address_of(Emitter *e, const Type *type, Code value);

/* A value of the node's integral type, in hexadecimal if the node is. */
Code integer_like(Emitter *e, const Typed *node, uint64_t value);
/* For where C converts a value itself: a member of an enum needs no cast there. */
Code as_converted(Code value);
Code cast(Emitter *e, const Type *type, Code value);
/* A field, a part of a tuple, or what a variant or an option holds. `part_dest` allocates its box, if it has one. */
Code part_of(Emitter *e, const Type *type, Code whole, size_t index);
Code part_dest(Emitter *e, const Typed *node, Code whole, size_t index);
void store_part(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index, Code part);
/* A sequence or a string, from a pointer and a length. */
Code sequence_of(Emitter *e, const Type *type, Code items, Code len);
Code items_of(Emitter *e, const Type *type, Code sequence);
Code tag_of(Emitter *e, const Type *type, size_t variant);

/* ---- statements.c ---- */

/* Each returns a new variable, whose name is like `hint`. */
Code declare(Emitter *e, Code type, const char *hint, Code value);
Code label(Emitter *e, const char *hint);
void store(Emitter *e, Code dest, Code value);
/* Evaluates an expression for its effects. */
void perform(Emitter *e, Code expression);
/* A `return`, a `goto` or a `break`. */
void jump(Emitter *e, StatementKind kind, Code operand);
/* C blocks. No run crosses the edge of one. */
void open_block(Emitter *e, StatementKind kind, Code value);
void open_else(Emitter *e);
void close_block(Emitter *e);
/* A `for`, whose head is filled in afterwards. */
void open_loop(Emitter *e);
void close_loop(Emitter *e);

/* ---- cursor.c ---- */

/* Ends the run, so that the cursor's variables are true, and returns the byte that is read next. */
Code here(Emitter *e);
/* The two arguments `at, end`, likewise. */
#define CURSOR(e) here(e), (e)->cursor.end
/* Adds a read to the run, and returns the address of its first byte, which holds until the cursor is next needed. */
Code take(Emitter *e, const Typed *node, uint64_t bits, bool is_bits);
/* The same, for all the reads of a callee. */
Code take_reads(Emitter *e, const FixedRun *callee, uint64_t bits);
void advance(Emitter *e, Code size);
/* Ends the run, changes the cursor, and returns the one that there was. */
InputCursor swap_cursor(Emitter *e, InputCursor cursor);
/* Where a format started to read: call `start_mark` before it is written, and `start_of` after. */
Code start_mark(Emitter *e, const Typed *format);
Code start_of(Emitter *e, const Typed *format, Code mark);

/* ---- failures.c ---- */

void path_enter(Emitter *e, Name field, Code index);
void path_leave(Emitter *e);
/* As formic_blame spells the steps after `base`, none of which may be a variable. */
const char *path_text(Emitter *e, const BlamePath *path, const BlamePath *base);
/* Drops the last steps of a path, back to one that is a variable index or to where a failure is caught. */
const BlamePath *path_up_to_index(const Emitter *e, const BlamePath *path);
/* The name of the innermost field, or else `otherwise`. */
const char *field_name(const Emitter *e, const char *otherwise);
/* String literals for messages. */
Code location_of(Emitter *e, Span span);
Code excerpt_of(Emitter *e, const Typed *node);

/* Fails unless `call` gives true, or a pointer. Where it does not, the runtime has recorded why. */
void require(Emitter *e, const Typed *node, Code call);
#define REQUIRE(e, node, ...) require(e, node, RUNTIME(e, __VA_ARGS__))
/* Pays for steps of work, with the function of the runtime that suits the spec. */
const char *spend_function(const Emitter *e);
void spend(Emitter *e, const Typed *node, Code steps);
void spend_on_bytes(Emitter *e, const Typed *node, Code size);
void require_at(Emitter *e, Span span, Code at, Code call);
/* Records a failure that is not a limit, with the call `record`, if `wrong` holds. */
void reject_if(Emitter *e, Span span, Code at, Code wrong, Code record);
/* Makes a warning of the failure that the call `record` records. */
void warn(Emitter *e, const Typed *node, Code record);
/* Turns the failure, once it has been blamed, into a warning. */
void demote(Emitter *e, const Typed *node);
/* Puts the warnings of a call on the current path. Returns its result, which the caller must require at once. That is
 * also stored in the variable `result`, unless that is NULL. */
Code placing_warnings(Emitter *e, bool may_warn, Code result, Code call);

/* ---- checks.c ---- */

/* Writes the checks of a finished function with the macros of sites.h, where they fit one. */
void abbreviate_checks(Emitter *e, Statements list);

/* ---- functions.c and calls.c ---- */

typedef enum {
    RETURNS_CURSOR,  /* where it stopped, or NULL */
    RETURNS_VERDICT, /* whether it succeeded */
    RETURNS_VALUE,   /* it cannot fail */
    RETURNS_NOTHING, /* nor can this; if it is a format, its caller checks the bounds of its `run` */
} Convention;

static inline bool convention_may_fail(Convention convention) {
    return convention == RETURNS_CURSOR || convention == RETURNS_VERDICT;
}

/* The C function for an instance. It has only the parameters that it uses. */
struct Function {
    const Instance *instance;
    bool builds; /* its value, in `out` */
    const char *name;
    Convention convention;
    bool takes_ctx, takes_at, takes_end, takes_bits, takes_output, takes_out;
    Code is_big; /* what it is told, if it `takes_order` */
    bool takes_order;
    bool *takes; /* for each parameter */
    FixedRun run;
    uint64_t run_size;
    bool is_empty;
    const Function *whole; /* if this is only the base cases of a function that recurs */
    size_t inlined_size;   /* 0 if it is not inlined */
};

/* Starts a function that has `ctx`. */
void emitter_begin(Emitter *e, Unit *unit, const char *name);
/* Appends the function to `out`. */
void emitter_finish(Emitter *e, const Signature *signature, Text *out);
/* Writes the function, unless it recurs: then it is only declared, until functions_finish. */
const Function *function_of(Unit *unit, const Instance *instance);
/* Where a loop calls a function that recurs, the paths through it that go no deeper are worth inlining. Returns the
 * function that has only those, and calls the whole for any other; or the whole, if there is no such gain. */
const Function *function_base_cases(Unit *unit, const Function *whole);
/* The same function, for a call that passes this as its byte order. */
const Function *function_told(Unit *unit, const Function *function, Code is_big);
void functions_finish(Unit *unit);
/* Calls an instance, and returns `dest`. If that is NULL, no value is built. */
Code call_instance(Emitter *e, const Instance *callee, const Code *arguments, Code dest, Span span);

/* ---- entries.c ---- */

/* Claims the names of the entry points, before anything else can take them. */
typedef struct EntryNames EntryNames;
const EntryNames *entries_name(Unit *unit);
void entries_write(Unit *unit, const EntryNames *names, const char *const *types);
/* `extras` is a C_BRACES of further fields of the formic_program. */
void entries_write_main(Unit *unit, bool exports_program, Code extras);
/* `bool NAME(formic_ctx *, const T *value, formic_bytes *out)` around a WRITER_FUNCTION. T may be C_VOID. */
Signature entries_write_encoder(Unit *unit, const Instance *writer, const char *name, Code type,
                                const char *specifiers);
/* Writes a function that only returns `value`, or only runs it. `parameters` is a C_BRACES. */
Signature write_wrapper(Unit *unit, Signature signature, Code parameters, Code value);

/* ---- streams.c ---- */

/* Returns the address of the goal's formic_steps. */
Code streams_write_steps(Unit *unit, const Goal *goal);
/* Returns the name of the public type of the goal's stream. */
const char *streams_declare_reader(Unit *unit, const Goal *goal);
void streams_write_reader(Unit *unit, const Goal *goal, const char *type, Code steps);
/* Returns the name of the function. */
Code streams_write_extract(Unit *unit, const Goal *goal, bool is_public);

/* ---- Shared by some lowerings ---- */

/* Whether a node that reads numbers takes them as big-endian. That may be known only at run time. */
Code is_big_endian(const Emitter *e, const Typed *node);
/* The next `width` bits, as an unsigned number, which holds until the cursor is next needed. A row of bit mode that is
 * READS_FIXED or READS_COUNT reads with one call of this, so that it is a load and a shift wherever it can be. */
Code read_bits(Emitter *e, const Typed *node, Code width);
/* Allocates the items of the node's sequence; if it `pays`, after a step of work for each. */
Code new_items(Emitter *e, const Typed *node, Code count, bool pays);
/* Writes the body of a LAMBDA. `second` is for one of two parameters. */
Code apply(Emitter *e, const Typed *lambda, Code first, Code second, Code dest);
/* Fills the bit buffer if this is the first read of a turn of a loop, so that later ones seldom have to. */
void refill_if_wanted(Emitter *e, const Typed *node);
/* Returns the condition on which `subject` matches, and binds the pattern's names. */
Code match_pattern(Emitter *e, const Typed *pattern, Code subject);
/* The same, for a child of the pattern that is being matched. */
Code matches(Emitter *e, const Typed *pattern, Code subject);
/* Matches the pattern of a LET or a FOR. If it does not match, that is a failure. */
void require_match(Emitter *e, const Typed *node, Code subject);
/* Whether two values are the same. */
Code are_equal(Emitter *e, const Typed *node, const Typed *right, Code a, Code b);
/* `a && b`, where `b` is what `write` returns, and its statements run only if `a` holds. */
typedef Code ConditionWriter(Emitter *e, const Typed *node, Code subject);
Code conjoin(Emitter *e, Code a, ConditionWriter *write, const Typed *node, Code subject);
Code disjoin(Emitter *e, Code a, ConditionWriter *write, const Typed *node, Code subject);
Code write_condition(Emitter *e, const Typed *node, Code subject);

/* The branch that the input selects, FORMIC_CONTRADICTED or FORMIC_INPUT_ENDS. */
Code select_branch(Emitter *e, const Guard *guard);
/* Whether the input agrees with the guard of a format, as far as it goes. */
Code is_not_ruled_out(Emitter *e, const Typed *format);

#endif
