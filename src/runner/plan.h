/* plan.h: finds the cases that `formic test` is to run: the specs under some paths, the directives in each, and
 * the samples that those name. It only scans text, so nothing in a spec can stop it. */
#ifndef FORMIC_RUNNER_PLAN_H
#define FORMIC_RUNNER_PLAN_H

#include "src/driver/process.h"
#include "src/driver/session.h"
#include "src/runtime/formic.h"

typedef enum {
    CASE_CHECKS,        /* stands for a spec with no directive, which must have no error; it counts only if it fails */
    CASE_TYPE,          /* `subject` has the type `expected` */
    CASE_EFFECTS,       /* `subject` has the effects `expected` */
    CASE_DECODE,        /* `data` decodes to the JSON `expected` */
    CASE_REJECT,        /* `data` is rejected, within the field `expected` unless that is NULL */
    CASE_ENCODE,        /* the JSON `subject` encodes to `product` */
    CASE_REFUSE,        /* the JSON `subject` is refused */
    CASE_EDIT,          /* the edit `subject` of `data` gives `product` */
    CASE_GENERATE,      /* inputs that are generated obey the laws of writing */
    CASE_ERROR,         /* the error with the code `expected` is reported on `line` */
    CASE_SAMPLE,        /* the file `subject` decodes to its snapshot */
    CASE_REJECT_SAMPLE, /* the file `subject` is rejected, as for CASE_REJECT */
    CASE_INVALID,       /* a directive that makes no sense, for the reason `expected` */
} CaseKind;

typedef enum {
    RESULT_PENDING,
    RESULT_PASSED,
    RESULT_UPDATED, /* passed, by having its snapshot written */
    RESULT_FAILED,
    RESULT_BLOCKED, /* failed, for a reason that an earlier case of its spec has given */
} Result;

static inline bool result_is_failure(Result result) {
    return result == RESULT_FAILED || result == RESULT_BLOCKED;
}

typedef struct {
    CaseKind kind;
    uint32_t line;
    const char *name; /* unique in its spec, and the same wherever the directive stands */
    const char *subject, *expected;
    const uint8_t *data;
    size_t size;
    formic_bytes product;
    bool is_shared; /* another spec names the same sample */

    Result result;
    const char *message; /* why it failed, in one or more lines; or the snapshot that was written */
    double seconds;
} Case;

/* The cases of one spec. */
typedef struct {
    const char *path;
    VEC(Case) cases;
    VEC(Case) errors; /* its CASE_ERRORs, whichever shard they fall in */
} Suite;

/* Start one with `arena`, `wanted`, `shard` and `shards`. */
typedef struct {
    Arena *arena;
    Strings wanted;         /* the names of the cases to keep, or patterns for them; with none, it keeps all */
    bool *is_matched;       /* for each of those */
    uint64_t shard, shards; /* it keeps shard number `shard`, counted from 1 */
    bool generates;         /* each spec that has a `main` gains a CASE_GENERATE */
    uint64_t units;         /* seen so far, in all shards. Each sample is one, and so is the rest of each spec. */
    size_t found;           /* cases that count, in all shards */
    Words specs;            /* in all shards */
    VEC(Suite) suites;
} Plan;

/* Adds each spec, and all the specs under each folder. Returns NULL, or one line that says what is wrong. */
const char *plan_make(Plan *plan, Strings paths);
/* Sets `is_shared`, which only writing a snapshot needs. */
void plan_find_shared(Plan *plan);

static inline bool case_reads_file(const Case *c) {
    return c->kind == CASE_SAMPLE || c->kind == CASE_REJECT_SAMPLE;
}

static inline bool case_writes(const Case *c) {
    return c->kind >= CASE_ENCODE && c->kind <= CASE_GENERATE;
}

static inline bool case_decodes(const Case *c) {
    return c->kind == CASE_DECODE || c->kind == CASE_REJECT || case_reads_file(c);
}

#endif
