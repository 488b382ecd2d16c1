/* writer.h: what the files of this folder share.
 *
 * Code is first built as a *sketch*: a typed tree in scratch memory, whose nodes may have several parents. A Writer
 * adds statements to the sketch of one routine, and keeps for each name of the spec the node that holds its current
 * value. What a field is written with depends on what comes after it, so the whole sketch is made again, in rounds,
 * until a round learns nothing new. The last one is copied into the program. */
#ifndef FORMIC_WRITE_WRITER_H
#define FORMIC_WRITE_WRITER_H

#include "elab/tree/builder.h"
#include "elab/tree/facts.h"
#include "elab/write/forms.h"
#include "elab/write/write.h"

typedef VEC(Typed *) TypedNodes;

/* How freely a variable may be changed. */
typedef enum {
    RANK_UNKNOWN, /* it depends on bytes that are not written yet, so its value is only a guess */
    RANK_FIXED,
    RANK_SETTLED, /* it has been worked out, so it is fixed from here on */
    RANK_STATED,  /* the value gives it. It changes only if it is derived, or is a tag. */
    RANK_CHOSEN,  /* it is hidden, and has a value that is to be preferred */
    RANK_OPEN,    /* it is hidden */
} Rank;

/* Why an Expr is being solved. */
typedef enum {
    REASON_NONE,
    REASON_VALUE,   /* the goal is part of the value that was given */
    REASON_INSIDE,  /* a field of this record has changed */
    REASON_TAG,     /* to take a branch */
    REASON_FLAG,    /* to make an option present, or absent */
    REASON_DERIVED, /* to state a size, a count or a checksum */
} WriteReason;

/* What the code for a node depends on, beside its variables. */
typedef struct {
    WriteReason reason;
    bool is_partial;  /* solving fixes only some bits of a variable */
    bool rewrites;    /* the input is the original file, which is consumed as the node would; patches are emitted */
    bool invents;     /* the input is choices, from which a node with no goal takes its value */
    bool in_bits;     /* a byte is emitted for each bit */
    bool in_text;     /* bytes that are invented should be letters */
    bool checks_text; /* the node is a BYTES or a REST, whose goal must be UTF-8 */
    bool is_choosing; /* failure makes way for another branch that could hold the goal */
    bool is_quiet;    /* ...and it is not the last, so no one will see why it failed */
    bool proves;      /* nothing will decode the result, so what trust.c cannot vouch for is checked on the spot */
} Mode;

/* The variables that no spec names. */
typedef enum {
    STATE_ORIGIN,   /* where the current stream starts in the output */
    STATE_LIMIT,    /* one more than the offset at which the current slice ends, or 0 if that is not known */
    STATE_PARTS,    /* the offsets and bytes of what `at` has written */
    STATE_HEAP,     /* the offset of the next `placed` part */
    STATE_DRIFT,    /* in an editor: how far the current offset has moved, modulo 2 ^ 64 */
    STATE_BASE,     /* where the current stream starts in the original... */
    STATE_START,    /* ...and where it starts now */
    STATE_PART,     /* as in a PatchTrailer */
    STATE_MOVES,    /* as in an Edit */
    STATE_PREVIOUS, /* likewise */
    STATE_COUNT,
} WriterState;

typedef struct WriterVariable {
    const Local *source; /* NULL for a WriterState */
    Rank rank;
    Typed *value;
    Typed *stated; /* what it was at first */
    Typed *old;    /* in an editor, what it was in the original */

    /* A computed name stands for its definition, and `value` holds only until any variable changes. */
    const Typed *definition;
    size_t epoch;

    /* If it is a raw view: the offset at which it stood, and where its stream starts. */
    Typed *end, *origin;
    bool is_rewritten; /* that is in the file that an editor last made, and not in the output */

    const Type *record; /* if it is a kept field: of this type... */
    size_t field;       /* ...at this index */
    const size_t *now;  /* if it is a field: the item that its block is at */
    bool is_pending;    /* it may yet change */
    bool is_peeked;     /* it holds bytes that some other part of the spec writes */
    size_t serial;

    /* Why it has been changed: the strongest WriteReason, and where that arose. */
    WriteReason reason;
    Span cause;
    bool is_partial;
} WriterVariable;

/* What the rounds have learnt of a Local. */
typedef struct {
    size_t due;         /* one more than the last item of its block that changes it, or 0 */
    bool is_changed;    /* something changes it */
    bool is_derived;    /* it is always worked out whole */
    bool is_nonzero;    /* it starts an item of a list that zeros would end */
    bool is_short_form; /* a branch on it gives its own value, and others read a longer form */
    const Typed *field;
} Note;

/* What is known of a node of the spec. */
enum {
    TRAIT_READS = 1 << 0,   /* it cannot be run without the input */
    TRAIT_OWNS = 1 << 1,    /* it has bytes that nothing else writes */
    TRAIT_POS = 1 << 2,     /* it depends on where it stands */
    TRAIT_FUTURE = 1 << 3,  /* it depends on what comes after it */
    TRAIT_SEEKS = 1 << 4,   /* in the current stream */
    TRAIT_PINNED = 1 << 5,  /* it holds a `pinned` */
    TRAIT_CHOOSES = 1 << 6, /* it has branches of its own */
    TRAIT_STATED = 1 << 7,  /* it holds a `stated` or an `unedited` */
    TRAIT_GREEDY = 1 << 8,  /* it may take all that is left, and so any padding after it */
};

typedef struct {
    VEC(const Local *) free;
    size_t used; /* how many of those, from the first, reading uses; the others are only for writing */
    unsigned traits;
} NodeInfo;

/* Where the bytes that are written for a node are sure to be read as its goal. */
typedef enum {
    TRUST_NONE,
    TRUST_AT_END, /* of a slice or of the input */
    TRUST_ANYWHERE,
} Trust;

typedef enum { HELPER_ZERO, HELPER_SAME, HELPER_AGREE, HELPER_WIRE, HELPER_WORD, HELPER_COUNT } Helper;

/* What is being done to one format. */
typedef struct {
    Arena *arena; /* scratch */
    Program *program;
    const Instance *root; /* the format */
    Program sketch;
    Names *names;
    Name nameless;
    unsigned *traits; /* by instance id */
    Trust *trusts;    /* likewise */
    Map node_infos, notes, choices;
    Table routines;
    Map roles, earlier_roles; /* of this round, and of the one before */
    uint64_t role_hash;
    size_t round;
    bool has_learnt, has_proof;
    Map helpers[HELPER_COUNT], reworked; /* by type, for this round */
    VEC(Obstacle) obstacles;
} WritePass;

typedef struct {
    WriterVariable *variable;
    WriterVariable before;
} TrailEntry;

typedef struct {
    TreeBuilder b;
    WritePass *pass;
    const Instance *source;
    TypedNodes items;
    Mode mode;
    Map variables; /* by Local */
    WriterVariable state[STATE_COUNT];
    VEC(TrailEntry) trail;
    size_t epoch, clock;
    const WriterVariable *own; /* the field whose `where` is being solved */
    Span cause;                /* of the current WriteReason */
    Name solving;              /* the computed field that is being solved, or NULL */
    Typed *place;              /* what `pos` stands for, if not the current offset */
    Typed *left;               /* what `remaining` stands for, if that is known */
    Typed *old_place;          /* likewise for the offset in the original */
    const Typed *enclosed;     /* the body of the innermost slice or `at` */
    const Typed *labelled;     /* a goal that is known to have... */
    size_t label;              /* ...this label */
    bool is_early;             /* the fields of the block have not been written yet... */
    bool is_step;              /* ...and it is the step of a loop */
    bool is_guessing;          /* a change is the outcome of a search */
} Writer;

/* ---- code.c: statements and expressions ---- */

#define NODE(w, prim, type, ...) BUILD(&(w)->b, prim, type, __VA_ARGS__)
/* A statement that yields nothing. */
#define DO(w, prim, ...) add_statement(w, NODE(w, prim, unit_type(w), __VA_ARGS__))

const Type *base_type(Writer *w, BaseType base);
const Type *unit_type(Writer *w);
const Type *bytes_type(Writer *w);
const Type *type_around(Writer *w, TypeKind kind, const Type *part);
/* A node of the spec, as part of a sketch. */
Typed *as_sketch(const Typed *node);
Typed *number(Writer *w, uint64_t value);
/* Of any scalar type. */
Typed *literal(Writer *w, const Type *type, uint64_t value);
Typed *message(Writer *w, const char *format, ...) PRINTF_LIKE(2, 3);
/* An operator or a function of two values, whose type is bool or that of the first. */
Typed *operate(Writer *w, Prim prim, Typed *left, Typed *right);
Typed *negation(Writer *w, Typed *condition);
Typed *cast_to(Writer *w, const Type *type, Typed *value);
/* The low 64 bits of an integer, an enum, a bool or a char; and the other way. */
Typed *to_word(Writer *w, Typed *value);
Typed *from_word(Writer *w, const Type *type, Typed *word);
Typed *length_of(Writer *w, Typed *sequence);
Typed *item_of(Writer *w, Typed *sequence, Typed *index);
Typed *part_at(Writer *w, Typed *whole, size_t index);
Typed *pair(Writer *w, Typed *first, Typed *second);
/* A record or a tuple. */
Typed *aggregate(Writer *w, const Type *type, Typed *const *parts);
Typed *with_part(Writer *w, Typed *whole, size_t index, Typed *part);
Typed *empty_sequence(Writer *w, const Type *type);
Typed *indices(Writer *w, Typed *count);
/* A use of a new Local, which is still to be bound. */
Typed *fresh(Writer *w, const Type *type);
Typed *binder(Writer *w, Typed *use);
Typed *for_each(Writer *w, Typed *item, Typed *sequence, Typed *body);
Typed *lambda(Writer *w, Typed *first, Typed *second, Typed *body);
/* `match subject { pattern => then, _ => otherwise }` */
Typed *if_matches(Writer *w, Typed *subject, Typed *pattern, Typed *then, Typed *otherwise);
/* The pattern of a variant, or of None and Some as 0 and 1. It binds the payload to `payload`, unless that is NULL. */
Typed *case_pattern(Writer *w, const Type *type, size_t index, Typed *payload);
Typed *case_value(Writer *w, const Type *type, size_t index, Typed *payload);
const Type *case_type(const Type *type, size_t index);
Typed *failure(Writer *w, const Type *type, Typed *why);

void add_statement(Writer *w, Typed *statement);
/* Works the value out here, and returns what may be used any number of times. */
Typed *bind_value(Writer *w, Typed *value);
/* The same, with a name on the path of a failure. */
Typed *bind_named(Writer *w, Name name, Typed *value);
/* Whether a failure needs no message, which makes it much quicker. */
bool is_quiet(const Writer *w);
void insist(Writer *w, Typed *condition, Typed *why);
const char *source_of(Writer *w, const Typed *node);

/* ---- output.c: the bytes that have been written ---- */

Typed *emitted(Writer *w);
/* The offset in the current stream. */
Typed *offset_here(Writer *w);
void put_number(Writer *w, Typed *word, Typed *size, NumberForm form);
void put_zeros(Writer *w, Typed *count);
void recode_from(Writer *w, Typed *from, Recoding recoding);
/* Removes what was emitted from a mark on, and returns it. */
Typed *take_emitted(Writer *w, Typed *mark);
/* Makes `here` give this offset, and returns the origin to put back. */
Typed *move_to(Writer *w, Typed *offset);

/* ---- variables.c ---- */

WriterVariable *declare_variable(Writer *w, const Local *local, Rank rank, Typed *value);
/* Declares a name for a node that owns no bytes. */
WriterVariable *define_variable(Writer *w, const Local *local, const Typed *definition);
/* The same for a `since`, a `peek` or an `at` that takes bytes which have been written by the time that it is used. */
WriterVariable *define_raw_view(Writer *w, const Local *local, const Typed *definition);
WriterVariable *variable_of(Writer *w, const Local *local);
Note *note_of(Writer *w, const Local *local);
Typed *current_value(Writer *w, WriterVariable *variable);
void set_variable(Writer *w, WriterVariable *variable, Typed *value, Rank rank);
Typed *state_of(Writer *w, WriterState which);
void set_state(Writer *w, WriterState which, Typed *value);
/* Gives a WriterState back the very node that it had, so that it counts as unchanged. */
void restore_state(Writer *w, WriterState which, Typed *value);
/* Changes a variable to meet a goal, and notes why. */
void adjust(Writer *w, WriterVariable *variable, Typed *goal);
/* The value of a node that owns no bytes, as the variables now stand. It is not bound. */
Typed *evaluate(Writer *w, const Typed *node);
bool may_fail(Writer *w, const Typed *node);
/* Its value, or some value of its type if it fails. */
Typed *estimate(Writer *w, const Typed *node);
/* The node, to be run on whatever the input is, with its names standing for their values. */
Typed *with_current_values(Writer *w, const Typed *node);
/* The node as it ran on the original. It is not bound. */
Typed *replay(Writer *w, const Typed *node);

typedef VEC(WriterVariable *) Variables;

/* The variables that a node mentions, and those that their definitions do, but no computed ones. */
Variables roots_of(Writer *w, const Typed *node);
/* Whether its value is only a guess. */
bool is_unknown(Writer *w, const Typed *node);

/* ---- fork.c: branches and loops, which hand on the variables that they change ---- */

typedef struct {
    WriterVariable *variable;
    Typed *value;
    Rank rank;
} Rebinding;

typedef struct {
    Typed *block, *result;
    TypedNodes items;
    VEC(Rebinding) changes;
    bool is_neutral; /* it has no say in the ranks after the fork */
} ForkBranch;

typedef struct {
    Writer *w;
    Name name; /* for the path of a failure, or NULL */
    TypedNodes outer;
    size_t trail, epoch, clock, first_node;
    VEC(ForkBranch) branches;
} Fork;

void branch_open(Fork *fork);
/* Returns what stands for the branch, to be made a child of the node that join_branches takes. `result` may be NULL. */
Typed *branch_close(Fork *fork, Typed *result);
Typed *branch_close_neutral(Fork *fork, Typed *result);
/* Runs a node whose value is that of one of the branches, and returns their result. */
Typed *join_branches(Fork *fork, Typed *node);
/* Closes a branch, whose changes are dropped, and returns it as an expression. */
Typed *branch_close_alone(Fork *fork, Typed *result);
Typed *or_else(Writer *w, Typed *attempt, Typed *fallback);
/* Runs the branch that is open if a condition holds. */
void join_when(Fork *fork, Typed *condition);
/* Runs the branch that is open, and carries on with nothing changed if it fails. */
void join_attempt(Fork *fork);

/* A loop. `carried` is the caller's own part of its state. */
typedef struct {
    Fork fork;
    Typed *carried, *first;
    Variables variables;
    Variables hidden; /* computed names, which the body knows by the value that they had before it */
    TypedNodes entries;
} Turns;

/* Opens the body, which will write `node`. `first` is the carried value at the start, or NULL. */
Turns turns_open(Writer *w, const Typed *node, Typed *first);
/* Runs the body for each `item` of the sequence. Returns the results, and sets Turns.carried to the last one. */
Typed *turns_over(Turns *turns, Typed *item, Typed *sequence, Typed *result, Typed *carried);
/* The same for as long as the carried value, a pair, starts with `true`. */
Typed *turns_while(Turns *turns, Typed *result, Typed *carried);

/* ---- node_info.c ---- */

void find_instance_traits(WritePass *pass);
const NodeInfo *node_info(Writer *w, const Typed *node);
bool has_trait(Writer *w, const Typed *node, unsigned traits);
bool mentions_local(Writer *w, const Typed *node, const Local *local);
/* Whether the node may yield that variant, or None or Some as 0 and 1. */
bool may_yield(Writer *w, const Typed *node, size_t index);
/* A number that an integer is sure to be a multiple of. */
uint64_t stride_of(const Typed *node);
bool is_constant(const Typed *node, uint64_t *value);

/* ---- trust.c ---- */

void find_trusts(Writer *w);
/* Given that each of its parts with no Trust of its own is checked. */
Trust trust_of(Writer *w, const Typed *node);
/* The same, given that the node itself is checked if need be. */
Trust trust_with_checks(Writer *w, const Typed *node);
/* Fails unless the node reads all of these bytes, and as the goal if there is one. */
void read_back(Writer *w, const Typed *node, Typed *bytes, Typed *goal);
/* Reads back what was emitted from a mark on. With no mark, it runs an Expr that has been solved. */
void check_written(Writer *w, const Typed *node, Typed *start, Typed *goal);

/* ---- roles.c ---- */

void mark_role(Writer *w, const Type *record, size_t field, FieldRole role);
FieldRole role_in(const Map *roles, const Type *record, size_t field);
/* Whether a value of this type may be written with other fields than were stated. */
bool is_reworked(Writer *w, const Type *type);
/* Whether a type, or one that it contains, passes a test. */
bool type_holds(Writer *w, const Type *type, bool (*test)(Writer *, const Type *));

/* ---- obstacles.c ---- */

/* Records that a node cannot be written, and returns a failure of its type. */
Typed *unwritable(Writer *w, const Typed *node, const char *why);
/* The same where no annotation would mend it. */
Typed *unwritable_format(Writer *w, const Typed *node, const char *why);
/* The same for an Expr that cannot be solved for a hidden variable. */
Typed *unsolvable(Writer *w, const Typed *node, const WriterVariable *variable);
/* The `parse_int` of a name, if the node is that but for casts; or NULL. */
const Typed *parsed_field(const Typed *node);
/* Records that such a node cannot be made equal to a value. */
void unspelt(Writer *w, const Typed *node, const Typed *value);

/* ---- values.c: functions of a type ---- */

Typed *zero_of(Writer *w, const Type *type);
/* Equality, in which NaN is itself and lazy values are forced. */
Typed *same(Writer *w, Typed *a, Typed *b);
/* The same, but for the fields that are not given. */
Typed *agree(Writer *w, Typed *a, Typed *b);
Typed *read_wire(Writer *w, const Type *type);
Typed *make_lazy(Writer *w, const Type *type, Typed *value);

/* ---- routine.c ---- */

/* Starts the sketch of an instance. */
void writer_open(Writer *w, WritePass *pass, const Instance *source, Instance *sketch);
Instance *sketch_new(WritePass *pass, const Instance *like, const char *variant);
Typed *writer_param(Writer *w, Name name, const Type *type);
void writer_close(Writer *w, Typed *result);
/* Writes a node in a routine of its own, so that it costs little to do so more than once. */
Typed *write_apart(Writer *w, const Typed *node, Typed *goal);

/* ---- commit.c ---- */

/* Copies a sketch, and all that it calls, into the program. */
Instance *commit_sketch(WritePass *pass, const Instance *sketch);

/* ---- The inverses ---- */

/* Emits the bytes of a node, or solves it, and returns the value that will be read there. With no goal, that is the
 * least one, or one that is invented, or in an editor the one that is there. */
typedef Typed *Inverse(Writer *w, const Typed *node, Typed *goal);

Inverse write_node;
#define INVERSE(id, inverse, ...) Inverse write_##inverse;
#include "elab/write/inverses.def"
Inverse write_unsolved;
/* Whether an Expr can be solved for that child. */
bool solves_through(const Typed *node, size_t index);
/* Whether it reads a number in whole bytes, and has no operand. */
bool writes_a_number(const Typed *node);

/* The goal of a step of a loop: a pair whose first part, the next state, is not given. */
Typed *step_goal(Writer *w, const Type *type, Typed *item);
bool is_step_goal(const Typed *goal);

/* solve.c */
void solve(Writer *w, const Typed *node, Typed *goal, WriteReason reason);
/* The rank of the variable that solving would change, for the current WriteReason. */
Rank reach(Writer *w, const Typed *node);
Rank reach_for(Writer *w, const Typed *node, WriteReason reason);
/* Whether the node has that value already. It never fails. */
Typed *already(Writer *w, const Typed *node, Typed *goal);
/* Solves the node, unless it has that value already. */
void solve_unless_so(Writer *w, const Typed *node, Typed *goal, Inverse *inverse);
/* Whether a variable that it mentions may yet change, so that it is too soon to test it. */
bool is_premature(Writer *w, const Typed *node);
/* Tries small changes to one hidden variable until the node has that value. Returns false if there is none to try. */
bool search_hidden(Writer *w, const Typed *node, Typed *goal);
/* Makes a `where` or a `check` hold, if that can be done or tested yet. */
void uphold(Writer *w, const Typed *condition);
/* The same for one that need not hold. An editor leaves alone what was wrong already. */
void uphold_if_possible(Writer *w, const Typed *condition);
bool is_equation(Writer *w, const Typed *condition);

/* Fixes the variables that a branch was chosen by, so that nothing that is invented later changes them. */
void settle(Writer *w, const Typed *subject);

/* pattern.c */
/* Changes the subject, if need be and if it may, so that it matches. */
void steer(Writer *w, const Typed *subject, const Typed *pattern);
/* Declares the names that a pattern binds to the parts of a value, and of the old one. */
void declare_pattern(Writer *w, const Typed *pattern, Typed *value, Typed *old, Rank rank);
/* The value that those names now make up, and why; or NULL if none of them has changed. */
Typed *rebuild_pattern(Writer *w, const Typed *pattern, Typed *value, WriteReason *reason);
/* Solves the subject for that value. */
void solve_pattern(Writer *w, const Typed *pattern, const Typed *subject, Typed *value);
/* Returns false unless it is one unsigned number, or a range of them. */
bool pattern_bounds(const Typed *pattern, uint64_t *low, uint64_t *high);
bool pattern_is_wild(const Typed *pattern);
bool pattern_has_names(Writer *w, const Typed *pattern);
/* The rank of a name that is bound to the node. */
Rank rank_as_argument(Writer *w, const Typed *node);

/* idioms.c */
/* `a == b`, for `if a != b then fail(...)` and the like; or NULL. */
const Typed *implied_equation(Writer *w, const Typed *node);
/* Whether it is such as `crc == crc32(data)`. */
bool is_verdict(Writer *w, const Typed *node);
/* `pos == limit`, for a loop that goes on while `pos < limit`; or NULL. Its state may stand for `pos`. */
const Typed *end_of_loop(Writer *w, const Typed *node, bool knows_state);
/* Whether it is a `repeat_until` that tests one bit of an item. */
bool ends_by_a_flag(Writer *w, const Typed *node);
/* Sets Note.is_short_form, if the node is such a branch. */
void note_short_form(Writer *w, const Typed *node);
/* Whether an IF or a MATCH gives its stated subject, but for some values of it, as `if n == 0 then 256 else n` does. */
bool has_escape_values(Writer *w, const Typed *node);

/* twin.c */
/* The blocks that stand for `twin`, `written_as` and `pinned`. */
Inverse write_annotated;
/* Whether it is a `made_as`. */
bool is_example(const Typed *node);

/* leaf.c */
/* Reserves the bytes of a node whose width is fixed. Returns false if it is not. */
bool reserve_room(Writer *w, const Typed *node);
/* Writes an integer in the room that it was given. Returns false unless any value of its type fills that exactly. */
bool write_over(Writer *w, const Typed *node, Typed *at, Typed *value);

/* invent.c */
/* A choice below `bound`, which is at most 65,536. */
Typed *draw(Writer *w, uint64_t bound);
/* Any number, by a call; and the code that it calls. */
Typed *draw_word(Writer *w);
Typed *invent_word(Writer *w);
/* The size or the count that a node gives, if that is fixed, and otherwise a small one. */
Typed *draw_count(Writer *w, const Typed *count);
Typed *draw_bytes(Writer *w, Typed *count);
/* A scalar, bytes or a str. */
Typed *draw_value(Writer *w, const Type *type);

/* rewrite.c */
/* The offset in the original. */
Typed *old_here(Writer *w);
/* Replaces some bytes of the original with what was emitted from a mark on. */
void put_patch(Writer *w, Typed *start, Typed *end, Typed *mark);
/* Runs an `insist`. Where that would fail, it emits a veto instead, so that no other branch is tried in its stead. */
void put_veto(Writer *w, Typed *check);

/* A stretch in which an editor emits new bytes, from `mark` on, as an encoder does. */
typedef struct {
    Mode mode;
    Typed *origin, *parts, *heap, *mark;
} Afresh;

/* The bytes are to stand at that offset of the original. */
Afresh afresh_open(Writer *w, Typed *start);
void afresh_close(Writer *w, const Afresh *afresh);
/* Writes a node afresh, in the place of its old bytes. */
Inverse replace_node;
/* The same, unless nothing has changed. */
Inverse replace_if_changed;
/* Whether a node that yielded `old` can be left as it is. */
Typed *is_unchanged(Writer *w, const Typed *node, Typed *goal, Typed *old);
/* Whether a size that uses `pos` is still what it was. `old` is that, or NULL to work it out here. */
Typed *is_size_unmoved(Writer *w, const Typed *size, Typed *old);
/* Passes over the node if the condition holds, and otherwise runs the inverse. */
Typed *unless_unchanged(Writer *w, Typed *unchanged, const Typed *node, Typed *goal, Typed *old, Inverse *inverse);
/* Rewrites a node that is known to have yielded `old`. `start` is where it stood, or NULL for the current place. */
Typed *rewrite_node(Writer *w, const Typed *node, Typed *goal, Typed *old, Typed *start);
Inverse rewrite_bit_mode, rewrite_confined, rewrite_at, rewrite_loop;
Inverse rewrite_align, rewrite_skip;
/* Runs replace_node, unless that would change the form of parts of a value that the edit may not have named. */
Inverse replace_faithfully;
/* The value that a node had in the original, which is read and not consumed. */
Typed *peek_old(Writer *w, const Typed *node);
/* The same, as a pair with the bytes that it was read from. */
Typed *peek_original(Writer *w, const Typed *node);
/* The bytes that an inverse makes of the old value, as the variables were then; or none, if it fails. */
Typed *canonical_bytes(Writer *w, const Typed *node, Typed *old, Inverse *inverse);
/* Takes the bits that an encoder gives `after` an edit only where they differ from those that it gives `before`. If the
 * two are not as long, the original must be just what the encoder gives. */
Typed *merge_bytes(Writer *w, Typed *original, Typed *before, Typed *after);
/* Whether an edit could name a part of such a value. */
bool is_compound(const Type *type);
/* Joins a fork of one branch, which runs on the original from an earlier offset. */
Typed *revisit(Fork *fork, Typed *start, Typed *result);

/* place.c */
/* Writes a node as a stream of its own, with its parts in their places. */
Inverse write_stream;
/* The size that a slice is to have: at least what its body has taken, and what is wanted if it can be changed. */
Typed *fit_slice(Writer *w, const Typed *size, Typed *taken, Typed *wanted);
/* The bytes from an offset up to a multiple of what a node gives. */
Typed *padding_for(Writer *w, Typed *offset, const Typed *unit);

/* repeat.c */
typedef struct {
    const Typed *node;
    const Typed *item;   /* what reads one item; for a loop with a state, it yields a pair */
    const Typed *count;  /* or NULL */
    const Typed *source; /* the sequence that it runs over, or NULL */
    const Typed *start;  /* its first state, or NULL */

    /* The value of `source`, its old one, and the rank of its elements. */
    Typed *elements, *old_elements;
    Rank rank;

    Typed *flagged; /* if a flag marks the last item: how many there are */
} Repetition;

Repetition repetition_of(const Typed *node);
/* Works out what the loop runs over. */
void open_loop_over(Writer *w, Repetition *loop);

/* One turn of a loop. Each member is NULL where it does not apply. */
typedef struct {
    Typed *index, *state;
    Typed *old_index, *old_state, *old_item;
    Typed *item;        /* its goal; afterwards, its value */
    Typed *element;     /* of the sequence that the loop runs over */
    WriteReason reason; /* afterwards: why that has changed, if it has */
} Turn;

/* Declares the names of a turn. */
void open_turn(Writer *w, const Repetition *loop, Turn *turn);
/* Writes its item, and updates the Turn. */
void write_turn(Writer *w, const Repetition *loop, Turn *turn);
/* What a turn hands to finish_items. */
Typed *turn_result(Writer *w, const Turn *turn);
/* Writes a turn for each index from `first->index` up to `count`, and returns their results. It leaves the last state
 * in `first`. */
Typed *write_turns(Writer *w, const Repetition *loop, Turn *first, Typed *count, Typed *goal);
/* Takes the results of all the turns, and returns the items. */
Typed *finish_items(Writer *w, const Repetition *loop, const Turn *last, Typed *results);
/* Solves the count or the range of a loop for its number of items. */
void solve_count(Writer *w, Repetition *loop, Typed *count);
/* After the last item: solves the limit that the loop runs up to, if it has one. An editor gives the last states. */
void solve_end(Writer *w, const Typed *node, Typed *state, Typed *old_state);

#endif
