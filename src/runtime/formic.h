/* formic.h: what a program needs to call a generated decoder: the context, errors, and the types that all specs share.
 *
 *     formic_ctx ctx = {0};
 *     if (!png_main_decode(&ctx, data, size, &png))
 *         formic_error_print(&ctx, stderr);
 *     formic_free(&ctx);
 *
 * A decoded value points into the input and into its context, so both must outlive it and neither may move. Contexts
 * share nothing: each thread uses its own.
 *
 * There are two builds. A hosted one has the C library. A freestanding one (`-ffreestanding`, or `-DFORMIC_HOSTED=0`)
 * keeps values in the caller's memory, and errors as codes. All files of a program must be built the same way. */
#ifndef FORMIC_H
#define FORMIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef FORMIC_HOSTED
#define FORMIC_HOSTED __STDC_HOSTED__
#endif

#if FORMIC_HOSTED
#include <stdio.h>
typedef uint64_t formic_count, formic_depth;
#else
typedef unsigned long formic_count;
typedef uint16_t formic_depth;
#endif

/* A program may link several copies of the runtime, one with each decoder, so its definitions are weak. */
#if defined(FORMIC_RUNTIME_SOURCE) && defined(__GNUC__) && !defined(_WIN32)
#define FORMIC_API __attribute__((weak))
#else
#define FORMIC_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* `[u8]` */
typedef struct {
    const uint8_t *data;
    size_t len;
} formic_bytes;

/* `str`: valid UTF-8, with no NUL at its end. */
typedef struct {
    const char *data;
    size_t len;
} formic_str;

/* `()` and `never`, where C needs a type. */
typedef uint8_t formic_unit;

typedef struct formic_code_table formic_code_table;

typedef enum {
    FORMIC_OK,
    FORMIC_CUT_SHORT, /* the input ended too soon, so more of it may help */
    FORMIC_INVALID,
    FORMIC_LIMIT
} formic_error_kind;

#if FORMIC_HOSTED
/* An error or a warning. Its strings last until the context is next used. */
typedef struct {
    formic_error_kind kind;
    uint64_t offset;     /* in the input */
    const char *path;    /* such as "chunks[1].crc", or "" */
    const char *message; /* what was expected and found */
    const char *place;   /* in the spec, such as "png.fmc:16:3", or "" */
    unsigned site;       /* the check that failed: its row in the table of sites in STEM.c, or 0 */
} formic_error;
#else
enum { FORMIC_TRAIL_SIZE = 9 };

/* An error or a warning. STEM_error_text puts it into words. */
typedef struct {
    formic_count offset; /* in the input */
    formic_error_kind kind;
    uint8_t trail_len; /* private: one too many, if the trail has lost its end */
    union {
        uint16_t site;                     /* the check that failed: its row in the table of sites in STEM.c */
        uint16_t trail[FORMIC_TRAIL_SIZE]; /* private: that site and its callers', each with the indices in its path */
    };
} formic_error;
#endif

/* Each holds for one decode, and the lazy values that are forced after it. Zero means the default. */
typedef struct {
    formic_count depth; /* of recursion: 1,000 */
    formic_count work;  /* in steps, about one for each turn of a loop: 2^24, and more for a larger input */
#if FORMIC_HOSTED
    formic_count memory; /* in bytes: 256 MiB, and more for a larger input */
#endif
} formic_limits;

/* Takes bytes as they are made. `write` returns false to stop the decode. */
typedef struct {
    bool (*write)(void *user, const uint8_t *data, size_t size);
    void *user;
} formic_sink;

/* What the `_next` of a stream gives. */
typedef enum {
    FORMIC_ITEM,
    FORMIC_MORE, /* it needs to be fed */
    FORMIC_DONE,
    FORMIC_FAILED /* the context has the error */
} formic_event;

/* ---- Private to the runtime, up to formic_ctx ---- */

typedef struct formic_buffer formic_buffer;

typedef struct formic_stream {
    const uint8_t *start, *end;
    const uint8_t *zero; /* the byte that messages count from: the first of the input, or of a `decode` */
    formic_count base;   /* the offset of `start`, once a reader has let go of what came before it */
    size_t anchor;       /* inside a `decode`, 1 more than the offset of the outermost in the input; else 0 */
} formic_stream;

/* A message that has not been spelt out. Most failures are caught by backtracking, and never are. */
typedef struct {
    const char *format;
    uint64_t a, b;
    const char *text, *edge;
    formic_bytes x, y;
    bool is_provisional; /* it would quote more of the input, if that had come */
} formic_message;

#if FORMIC_HOSTED
enum { FORMIC_PATH_SIZE = 256, FORMIC_MESSAGE_SIZE = 384 };

typedef struct {
    formic_error_kind kind;
    formic_message message;
    const char *place;
    unsigned site;
    bool located, decoded;
    uint64_t offset, inner_offset;
    size_t path_len; /* it grows leftward from the end of `path` */
    char path[FORMIC_PATH_SIZE];
} formic_fault;

typedef struct formic_block formic_block;

typedef struct {
    formic_block *first, *last; /* in use, oldest first */
    formic_block *spare;        /* kept by formic_reset */
} formic_pool;

typedef struct {
    uint8_t *next, *end;
    uint64_t used, limit; /* `used` counts all of each chunk */
    size_t chunk_size;
    formic_pool chunks, blocks;
    uint64_t steps_in_vain; /* of the collections that found little garbage */
    formic_buffer *buffer;  /* the newest */
} formic_arena;
#else
/* The failure that is on its way out. It is zeroed while there is none, and most failures need not change that. */
typedef struct {
    const uint8_t *ran_into; /* the end that a read met, if that is what went wrong */
    formic_error_kind kind;  /* of a limit, or of any failure once it has been blamed */
    bool is_blamed, is_located;
} formic_fault;

typedef struct {
    uint8_t *next, *end;   /* in the caller's memory; NULL until that is first used */
    formic_buffer *buffer; /* the newest */
} formic_arena;
#endif

/* A zeroed context is ready for use. */
typedef struct formic_ctx {
#if !FORMIC_HOSTED
    formic_fault fault; /* private. It comes first, where the shortest instructions reach it. */
#endif
    /* The caller may set these. */
    formic_limits limits;
    void *memory; /* if set before first use, values go in these `memory_size` bytes and nothing calls malloc */
    size_t memory_size;
    size_t stack_size;   /* how much of the stack recursion may use; 0 means 96 KiB, or 1 KiB in a freestanding build */
    formic_count origin; /* added to the offset of each error, for input that is part of a file */
    void *user;          /* for extern functions */
    bool more;           /* more input may come, so the end of this decides nothing */
    bool is_confined;    /* private: the end that a read meets is that of a slice */
    formic_depth depth_left; /* private */

    /* Each decode sets these. */
    union {
        size_t consumed;
        formic_count owed; /* private, during a step of a stream: how far a stated size reaches past the buffer */
    };
#if FORMIC_HOSTED
    size_t needed; /* with `more`, after FORMIC_CUT_SHORT: the least size of input that is worth another try */
#endif
    formic_error error;
    struct {
        formic_error *items;
        size_t len;
    } warnings;

    /* Private. */
    formic_count work_left;
    uintptr_t stack_floor; /* recursion stops below this; UINTPTR_MAX until it has begun, or 0 for never */
    const formic_stream *stream;
    formic_arena arena;
    formic_stream input;
    size_t warning_capacity;
    size_t forced; /* how many times a lazy value has been read */
#if FORMIC_HOSTED
    formic_fault fault;
    const char *limit_prefix; /* of a limit's name, where a message says how to raise it. With "" none does. */
    uintptr_t padded_start, padded_size;            /* the part of the input that has 64 more bytes after it */
    void (*on_new_block)(void *start, size_t size); /* if set, hears of each block that the arena gets from malloc */
    formic_limits active;
    formic_sink sink;
    size_t warnings_finished;
    bool warning_lost;
    char error_path[FORMIC_PATH_SIZE + 4], error_message[FORMIC_MESSAGE_SIZE];
#endif
} formic_ctx;

/* The most memory that `count` warnings take, inside so many nested calls. A header's _MAX_MEMORY includes this. */
#if FORMIC_HOSTED
#define FORMIC_WARNINGS_MEMORY(count, calls)                                                                           \
    ((count) * (FORMIC_MESSAGE_SIZE + ((calls) + 3) * (FORMIC_PATH_SIZE + 8)) + ((count)*4 + 8) * sizeof(formic_error))
#else
#define FORMIC_WARNINGS_MEMORY(count, calls) ((count)*4 * (sizeof(formic_error) + 4))
#endif

typedef struct formic_steps formic_steps;

/* The private part of a stream. */
typedef struct {
    formic_ctx *ctx;
    const formic_steps *steps;
    void *state, *turn, *head;
    formic_bytes fed, piece; /* the last piece, and what is left of it */
    formic_bytes held;       /* room for bytes that outlast their piece... */
    size_t held_len;         /* ...of which this much is filled, and this much of that has been read */
    size_t held_read;
    size_t needed, last_size;
    formic_count to_skip;
    formic_count origin, offset; /* the caller's origin, and how much has been read since */
    formic_count due, wasted, idle_work, owed;
    formic_event last;
    formic_error_kind withheld; /* of a failure that stands only if `to_skip` more bytes come */
    bool has_ended;
    bool owns_held;      /* `held` is all of an allocation, and no value points into it */
    bool may_be_last;    /* the last piece was shorter than the one before, as at the end of a burst */
    bool is_attached;    /* the state may point into the piece */
    bool is_idle;        /* it has asked for more, and has not been fed since */
    bool is_putting_off; /* a further try might succeed, but is costly */
} formic_reader;

/* The head of every lazy value. */
typedef struct formic_lazy {
    bool (*read)(formic_ctx *ctx, struct formic_lazy *lazy); /* NULL once the value is there */
    formic_ctx *ctx;
    const uint8_t *at, *end;
    formic_stream stream;
    bool is_confined;
} formic_lazy;

/* Drops every value that was decoded, and keeps the memory for the next ones. */
FORMIC_API void formic_reset(formic_ctx *ctx);
/* Drops the values and the memory. The context may be used again. */
FORMIC_API void formic_free(formic_ctx *ctx);

#if FORMIC_HOSTED
/* Prints `error: at byte 33 (0x21), in chunks[1].crc: what went wrong (png.fmc:16:3)`, if the last call failed. */
FORMIC_API void formic_error_print(const formic_ctx *ctx, FILE *out);
/* Prints a line for each warning, and then the error if there is one. Each starts with `file`, unless it is NULL. */
FORMIC_API void formic_report(const formic_ctx *ctx, const char *file, FILE *out);
#endif

/* For extern functions. formic_allocate returns memory that lasts as long as the decoded values, or NULL, and
 * formic_reject returns false. After either, returning false fails the decode. */
FORMIC_API void *formic_allocate(formic_ctx *ctx, size_t size);
FORMIC_API bool formic_reject(formic_ctx *ctx, const char *why);

#ifdef __cplusplus
}
#endif

#endif
