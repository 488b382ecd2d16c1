/* report.c: starts and ends a decode, and turns the failures that last into errors and warnings that can be read. */

#include "src/runtime/decimal.h"
#include "src/runtime/sites.h"
#include "src/runtime/text.h"

#if FORMIC_HOSTED

#include <inttypes.h>
#include <stdarg.h>

/* ---- Messages ---- */

/* Text that is cut off when its buffer is full. */
typedef struct {
    char *data;
    size_t len, capacity;
} formic_line;

static void line_append(formic_line *line, const void *data, size_t size) {
    if (size > line->capacity - line->len)
        line->capacity = line->len;
    else if (size > 0) {
        memcpy(line->data + line->len, data, size);
        line->len += size;
    }
}

static void line_add(formic_line *line, const char *text) {
    line_append(line, text, strlen(text));
}

static void line_number(formic_line *line, uint64_t number, bool is_signed) {
    char digits[FORMIC_DECIMAL_SIZE];
    line_append(line, digits,
                is_signed ? formic_decimal_signed(digits, (int64_t)number) : formic_decimal_unsigned(digits, number));
}

static void line_hex(formic_line *line, const char *prefix, uint64_t number, int width) {
    char digits[24];
    line_add(line, prefix);
    line_append(line, digits, (size_t)snprintf(digits, sizeof digits, "%0*" PRIx64, width, number));
}

/* Control characters could drive a terminal, so they are escaped. */
static void line_text(formic_line *line, const uint8_t *text, size_t len) {
    for (size_t i = 0; i < len && line->len < line->capacity;) {
        uint32_t code;
        size_t size = formic_utf8_next(text + i, len - i, &code);
        if (size == 0 || formic_is_harmful(code))
            line_hex(line, "\\x", text[i++], 2);
        else {
            line_append(line, text + i, size);
            i += size;
        }
    }
}

static void line_quote(formic_line *line, formic_bytes bytes) {
    bool printable = true;
    for (size_t i = 0; i < bytes.len && i < 32; i++)
        printable = printable && bytes.data[i] >= 0x20 && bytes.data[i] < 0x7f && bytes.data[i] != '"';
    size_t most = printable ? 32 : 16, shown = bytes.len < most ? bytes.len : most;
    if (printable) {
        line_add(line, "\"");
        line_append(line, bytes.data, shown);
        line_add(line, "\"");
    } else
        for (size_t i = 0; i < shown; i++)
            line_hex(line, i ? " " : "", bytes.data[i], 2);
    if (shown < bytes.len)
        line_add(line, "...");
}

static void line_real(formic_line *line, uint64_t bits) {
    char digits[FORMIC_DECIMAL_SIZE];
    double real;
    memcpy(&real, &bits, sizeof real);
    line_append(line, digits, formic_decimal_f64(digits, real));
}

static void line_placeholder(formic_line *line, const formic_message *message, char name) {
    switch (name) {
    case 'a':
    case 'A': line_number(line, message->a, name == 'A'); break;
    case 'b':
    case 'B': line_number(line, message->b, name == 'B'); break;
    case 'h':
    case 'H': line_hex(line, "0x", name == 'h' ? message->a : message->b, 2); break;
    case 'e':
        line_add(line, "the end of the ");
        line_add(line, message->edge ? message->edge : "input");
        break;
    case 'E':
        line_add(line, message->edge ? " before the end of the " : "");
        line_add(line, message->edge ? message->edge : "");
        break;
    case 'f':
    case 'F': line_real(line, name == 'f' ? message->a : message->b); break;
    case 'p': line_add(line, message->a == 1 ? "" : "s"); break;
    case 't': line_text(line, (const uint8_t *)message->text, strlen(message->text)); break;
    case 'u': line_add(line, message->edge); break;
    case 's': line_text(line, message->x.data, message->x.len); break;
    case 'x': line_quote(line, message->x); break;
    default: line_quote(line, message->y); break;
    }
}

static void line_format(formic_line *line, const formic_message *message, const char *from, const char *to) {
    for (const char *c = from; c < to; c++)
        if (*c == '$')
            line_placeholder(line, message, *++c);
        else
            line_append(line, c, 1);
}

/* Writes the fault's message and a NUL, and returns their size. A limit's advice, after a `;`, comes last. */
static size_t spell_message(const formic_fault *fault, char text[FORMIC_MESSAGE_SIZE]) {
    formic_line line = {text, 0, FORMIC_MESSAGE_SIZE - 64};
    line_add(&line, fault->kind == FORMIC_CUT_SHORT ? "the input ends early: " : "");
    const char *format = fault->message.format,
               *advice = format + strcspn(format, fault->kind == FORMIC_LIMIT ? ";" : "");
    line_format(&line, &fault->message, format, advice);
    line.capacity = FORMIC_MESSAGE_SIZE - 1;
    if (fault->located && fault->decoded) {
        line_add(&line, ", at byte ");
        line_number(&line, fault->inner_offset, false);
        line_add(&line, " of the decoded data");
    }
    line_format(&line, &fault->message, advice, advice + strlen(advice));
    text[line.len] = '\0';
    return line.len + 1;
}

/* ---- Paths ---- */

/* A path grows leftward from the end of its buffer. One that fills the buffer has lost its start. */
static void path_prepend(char path[FORMIC_PATH_SIZE], size_t *len, const char *text, size_t size) {
    size_t room = FORMIC_PATH_SIZE - *len, kept = size < room ? size : room;
    *len += kept;
    memcpy(path + FORMIC_PATH_SIZE - *len, text + size - kept, kept);
}

/* Fills in the indices of a path, of which it keeps at least the last FORMIC_PATH_SIZE bytes. */
static size_t path_expand(char text[3 * FORMIC_PATH_SIZE], const char *path, va_list indices) {
    size_t len = 0;
    for (; *path; path++) {
        if (len >= 2 * FORMIC_PATH_SIZE) {
            memmove(text, text + len - FORMIC_PATH_SIZE, FORMIC_PATH_SIZE);
            len = FORMIC_PATH_SIZE;
        }
        if (*path == '#')
            len += formic_decimal_unsigned(text + len, va_arg(indices, uint64_t));
        else
            text[len++] = *path == '\\' ? *++path : *path;
    }
    return len;
}

/* Writes a path as it is shown, with a NUL. */
static void path_spell(char text[FORMIC_PATH_SIZE + 4], const char *path, size_t len) {
    formic_line line = {text, 0, FORMIC_PATH_SIZE + 3};
    size_t start = 0;
    if (len == FORMIC_PATH_SIZE) {
        line_add(&line, "...");
        while (start < len && path[start] != '.' && path[start] != '[')
            start++;
    }
    start += start < len && path[start] == '.';
    line_text(&line, (const uint8_t *)path + start, len - start);
    text[line.len] = '\0';
}

static void blame(formic_ctx *ctx, const uint8_t *at, const char *place, const char *path, va_list indices) {
    formic_fault *fault = &ctx->fault;
    if (at && !fault->located) {
        const formic_stream *stream = ctx->stream;
        fault->located = true;
        fault->decoded = stream->anchor != 0;
        fault->inner_offset = (uint64_t)(at - stream->zero);
        fault->offset = stream->anchor ? stream->anchor - 1 : fault->inner_offset;
    }
    if (!fault->place)
        fault->place = place;
    if (path && *path && fault->path_len < FORMIC_PATH_SIZE) {
        char text[3 * FORMIC_PATH_SIZE];
        path_prepend(fault->path, &fault->path_len, text, path_expand(text, path, indices));
    }
}

const uint8_t *formic_blame(formic_ctx *ctx, const uint8_t *at, const char *place, const char *path, ...) {
    va_list indices;
    va_start(indices, path);
    blame(ctx, at, place, path, indices);
    va_end(indices);
    return NULL;
}

void formic_blame_site(formic_ctx *ctx, const uint8_t *at, const formic_site *sites, unsigned site, ...) {
    va_list indices;
    va_start(indices, site);
    ctx->fault.site = ctx->fault.place ? ctx->fault.site : site;
    blame(ctx, at, sites[site].place, sites[site].path, indices);
    va_end(indices);
}

void formic_blame_run(formic_ctx *ctx, const uint8_t *at, const uint8_t *end, const formic_site *sites,
                      const formic_site_number *run) {
    size_t index = formic_first_missing(at, end, run), offset = run[1 + index];
    unsigned site = run[0] + (unsigned)index;
    const formic_site *read = &sites[site];
    if (read->is_bits)
        formic_too_few_bits(ctx, end, read->size, 8 * (uint64_t)formic_left(at, end) - offset);
    else
        formic_too_few_bytes(ctx, at + offset / 8, end, read->size);
    formic_blame_site(ctx, at + offset / 8, sites, site);
}

void formic_blame_field(formic_ctx *ctx, const char *name) {
    if (strcmp(name, "_") == 0)
        return;
    path_prepend(ctx->fault.path, &ctx->fault.path_len, name, strlen(name));
    path_prepend(ctx->fault.path, &ctx->fault.path_len, ".", 1);
}

/* ---- Warnings ---- */

/* Spelling one out, and printing it, takes far longer than a turn of a loop. */
enum { FORMIC_STEPS_A_WARNING = 256 };

/* Copies text for a warning. Those who lengthen a path cannot fail, so a lack of memory is reported at the end. */
static const char *warning_text(formic_ctx *ctx, const char *text, size_t len) {
    formic_fault pending = ctx->fault;
    char *copy = formic_alloc(ctx, len + 1, 1);
    if (!copy) {
        ctx->fault = pending;
        ctx->warning_lost = true;
        return "";
    }
    memcpy(copy, text, len);
    copy[len] = '\0';
    return copy;
}

/* A path is lengthened at each level on the way out, so the newest gives its room back first. */
static void warning_drop_text(formic_ctx *ctx, const char *text, size_t len) {
    if (len > 0 && (uintptr_t)text + formic_round_up(len + 1) == (uintptr_t)ctx->arena.next)
        ctx->arena.next -= formic_round_up(len + 1);
}

static void warnings_prepend(formic_ctx *ctx, size_t first, const char *dot, const char *text, size_t size) {
    for (size_t i = first; i < ctx->warnings.len; i++) {
        formic_error *warning = &ctx->warnings.items[i];
        char path[FORMIC_PATH_SIZE];
        size_t len = 0, old_len = strlen(warning->path);
        if (old_len == FORMIC_PATH_SIZE)
            continue;
        path_prepend(path, &len, warning->path, old_len);
        path_prepend(path, &len, text, size);
        path_prepend(path, &len, dot, strlen(dot));
        warning_drop_text(ctx, warning->path, old_len);
        warning->path = warning_text(ctx, path + FORMIC_PATH_SIZE - len, len);
    }
}

void formic_warnings_in_field(formic_ctx *ctx, size_t first, const char *name) {
    if (strcmp(name, "_") != 0)
        warnings_prepend(ctx, first, ".", name, strlen(name));
}

void formic_warnings_within(formic_ctx *ctx, size_t first, const char *path, ...) {
    char text[3 * FORMIC_PATH_SIZE];
    va_list indices;
    va_start(indices, path);
    warnings_prepend(ctx, first, "", text, path_expand(text, path, indices));
    va_end(indices);
}

void formic_warnings_at_site(formic_ctx *ctx, size_t first, const formic_site *sites, unsigned site, ...) {
    char text[3 * FORMIC_PATH_SIZE];
    va_list indices;
    va_start(indices, site);
    warnings_prepend(ctx, first, "", text, path_expand(text, sites[site].path, indices));
    va_end(indices);
}

static formic_error error_of_fault(const formic_ctx *ctx, const char *path, const char *message) {
    const formic_fault *fault = &ctx->fault;
    uint64_t offset = ctx->origin + (fault->located ? fault->offset : 0);
    return (formic_error){fault->kind, offset, path, message, fault->place ? fault->place : "", fault->site};
}

bool formic_demote(formic_ctx *ctx) {
    const formic_fault *fault = &ctx->fault;
    size_t len = ctx->warnings.len;
    if (fault->message.is_provisional) {
        ctx->fault.kind = FORMIC_CUT_SHORT;
        ctx->needed = (size_t)(ctx->input.end - ctx->input.start) + 1;
        return false;
    }
    if (!formic_spend(ctx, FORMIC_STEPS_A_WARNING))
        return false;
    if (len == ctx->warning_capacity) {
        formic_error *items = formic_grow(ctx, ctx->warnings.items, &ctx->warning_capacity, len + 1, sizeof *items);
        if (!items)
            return false;
        ctx->warnings.items = items;
    }
    char message[FORMIC_MESSAGE_SIZE];
    size_t size = spell_message(fault, message);
    const char *last = len ? ctx->warnings.items[len - 1].message : "";
    const char *text = strcmp(last, message) == 0 ? last : warning_text(ctx, message, size - 1);
    const char *path = warning_text(ctx, fault->path + FORMIC_PATH_SIZE - fault->path_len, fault->path_len);
    ctx->warnings.items[ctx->warnings.len++] = error_of_fault(ctx, path, text);
    return !ctx->warning_lost || formic_out_of_memory(ctx);
}

/* ---- Starting and ending ---- */

static uint64_t memory_limit(const formic_ctx *ctx, uint64_t size) {
    return ctx->limits.memory ? ctx->limits.memory
                              : formic_default_limit(FORMIC_LEAST_MEMORY, FORMIC_MEMORY_A_FIRST_BYTE, size);
}

const uint8_t *formic_begin(formic_ctx *ctx, const void *data, size_t size) {
    const uint8_t *start = data ? data : formic_nothing();
    ctx->active = (formic_limits){
        .depth = formic_depth_limit(ctx),
        .work = formic_work_limit(ctx, size),
        .memory = memory_limit(ctx, size),
    };
    ctx->work_left = ctx->active.work;
    ctx->depth_left = ctx->active.depth;
    ctx->stack_floor = UINTPTR_MAX;
    ctx->input = (formic_stream){.start = start, .end = start + size, .zero = start};
    ctx->stream = &ctx->input;
    ctx->padded_start = (uintptr_t)start;
    ctx->padded_size = size < FORMIC_PADDING ? 0 : size - FORMIC_PADDING;
    ctx->consumed = ctx->needed = 0;
    ctx->is_confined = false;
    ctx->error = (formic_error){FORMIC_OK, 0, "", "", "", 0};
    ctx->fault.kind = FORMIC_OK;
    ctx->warnings.len = ctx->warnings_finished = 0;
    ctx->warning_lost = false;
    formic_arena_begin(ctx);
    return start;
}

bool formic_conclude(formic_ctx *ctx, bool ok) {
    for (; ctx->warnings_finished < ctx->warnings.len; ctx->warnings_finished++) {
        formic_error *warning = &ctx->warnings.items[ctx->warnings_finished];
        path_spell(ctx->error_path, warning->path, strlen(warning->path));
        const char *spelt = warning->path + (*warning->path == '.');
        warning->path =
            strcmp(spelt, ctx->error_path) == 0 ? spelt : warning_text(ctx, ctx->error_path, strlen(ctx->error_path));
    }
    if (ctx->warning_lost && (ok || ctx->fault.kind != FORMIC_LIMIT))
        ok = formic_out_of_memory(ctx);
    ctx->stream = &ctx->input;
    ctx->is_confined = false;
    ctx->depth_left = ctx->active.depth;
    ctx->stack_floor = ctx->stack_floor ? UINTPTR_MAX : 0;
    ctx->error = (formic_error){FORMIC_OK, 0, "", "", "", 0};
    if (!ok) {
        const formic_fault *fault = &ctx->fault;
        path_spell(ctx->error_path, fault->path + FORMIC_PATH_SIZE - fault->path_len, fault->path_len);
        spell_message(fault, ctx->error_message);
        ctx->error = error_of_fault(ctx, ctx->error_path, ctx->error_message);
    }
    ctx->fault.kind = FORMIC_OK;
    return ok;
}

bool formic_finish(formic_ctx *ctx, const uint8_t *at) {
    ctx->consumed = at ? (size_t)(at - ctx->input.start) : 0;
    return formic_conclude(ctx, at != NULL);
}

/* Where the input ends early, a hidden field is of no use to whoever has the file. Those go, with their indices. */
static void path_for_reader(char text[FORMIC_PATH_SIZE + 4], const formic_error *error) {
    size_t len = 0;
    for (const char *step = error->path, *next; *step; step = next) {
        next = step + 1 + strcspn(step + 1, ".");
        const char *name = step + (*step == '.'), *start = len == 0 && step > error->path ? name : step;
        if ((*name == '_' && error->kind == FORMIC_CUT_SHORT) || len + (size_t)(next - start) >= FORMIC_PATH_SIZE + 4)
            continue;
        memcpy(text + len, start, (size_t)(next - start));
        len += (size_t)(next - start);
    }
    text[len] = '\0';
}

size_t formic_error_text(const formic_error *error, const formic_site *sites, char *text, size_t size) {
    (void)sites;
    if (error->kind == FORMIC_OK)
        return (size_t)snprintf(text, size, "no error");
    char path[FORMIC_PATH_SIZE + 4];
    path_for_reader(path, error);
    return (size_t)snprintf(text, size, "at byte %" PRIu64 " (0x%" PRIx64 ")%s%s: %s%s%s%s", error->offset,
                            error->offset, *path ? ", in " : "", path, error->message, *error->place ? " (" : "",
                            error->place, *error->place ? ")" : "");
}

static void print_line(const formic_error *error, const char *file, const char *severity, FILE *out) {
    char text[FORMIC_PATH_SIZE + FORMIC_MESSAGE_SIZE + 512];
    formic_error_text(error, NULL, text, sizeof text);
    fprintf(out, "%s%s%s: %s\n", file ? file : "", file ? ": " : "", severity, text);
}

void formic_error_print(const formic_ctx *ctx, FILE *out) {
    if (ctx->error.kind != FORMIC_OK)
        print_line(&ctx->error, NULL, "error", out);
}

void formic_report(const formic_ctx *ctx, const char *file, FILE *out) {
    for (size_t i = 0; i < ctx->warnings.len; i++)
        print_line(&ctx->warnings.items[i], file, "warning", out);
    if (ctx->error.kind != FORMIC_OK)
        print_line(&ctx->error, file, "error", out);
}

#endif
