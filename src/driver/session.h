/* session.h: takes one spec through every stage: parsing, resolution, inference, elaboration, the analyses and the
 * evaluation of constants. Each command starts here. Sessions share nothing, so several may run at once. */
#ifndef FORMIC_DRIVER_SESSION_H
#define FORMIC_DRIVER_SESSION_H

#include "elab/base/diag.h"
#include "elab/tree/typed.h"

#define FORMIC_VERSION "0.1.0"

typedef enum { STATUS_OK = 0, STATUS_REJECTED = 1, STATUS_USAGE = 2, STATUS_BAD_SPEC = 3 } Status;

static inline Status status_worse(Status a, Status b) {
    return a > b ? a : b;
}

/* Prints "formic: error: " and one line to standard error, and returns STATUS_USAGE. */
Status usage_error(const char *format, ...) PRINTF_LIKE(1, 2);

typedef struct {
    const char *const *items;
    size_t len;
} Strings;

typedef struct {
    const char *spec;          /* a path, "-", or the name of a bundled format; may be NULL with `expr` */
    const char *text;          /* if not NULL, the spec's text, and `spec` only names it */
    const Source *source;      /* likewise, and it must outlast the session */
    Reader reader;             /* of imports */
    uint32_t max_depth;        /* of nesting, or 0 for the default */
    const struct Draft *draft; /* if not NULL, the spec is unfinished, and its errors are only those that are certain */
    Strings include_dirs;
    const char *entry;  /* if not NULL, Program.start runs this format... */
    Strings args;       /* ...on these Exprs */
    const char *expr;   /* if not NULL, Program.start is a constant with this Expr as its value */
    const char *query;  /* if not NULL, a Kaitai expression that a .ksy spec gains as the instance KSY_QUERY */
    Strings without;    /* the names of optional passes to leave out */
    bool explain;       /* keep a trace of inference */
    bool forgets_types; /* free what inference found once the tree is built, so that no type can be asked for */
    bool types_only;    /* compute no constants, so that nothing can be run */
} Request;

typedef struct {
    Arena arena;
    Names names;
    Diags diags;
    const char *problem;     /* with STATUS_USAGE, one line that says why */
    const Source *source;    /* of the spec itself */
    VEC(const char *) files; /* each file that was read from disk */
    struct Draft *draft;     /* a copy of the request's, with what was found */
    struct Module *module;
    struct Infer *infer;
    struct Front *front;
    Program *program;            /* fit for a back end only with STATUS_OK */
    struct Constants *constants; /* the value of each constant instance */
} Session;

/* The text of the request's spec. Returns NULL, and one line that says why, if it cannot be read. */
const Source *request_read(Arena *arena, const Request *request, const char **problem);

/* Returns STATUS_OK, STATUS_USAGE or STATUS_BAD_SPEC, and prints nothing. The session must not move, and must be
 * closed whatever the result. Stages recurse over the spec, so the caller's stack should be SESSION_STACK_SIZE. */
Status session_open(Session *session, const Request *request);
/* Prints the problem or the errors, if any, to standard error. */
void session_report(const Session *session);
void session_close(Session *session);

enum { SESSION_STACK_SIZE = 256 << 20 };

/* What `formic types` prints for a format, fn or const of the spec, or NULL if it has none of that name. Effects are
 * sorted and joined by ", ". */
const char *session_type(Session *session, const char *name);
const char *session_effects(Session *session, const char *name);
const char *session_def_effects(Session *session, const struct Def *def);
Effects session_effects_of(Session *session, const struct Def *def);
/* It holds every module of the spec. */
struct Loader *session_loader(const Session *session);
/* The type of Request.expr. */
const char *session_expr_type(Session *session);

#endif
