/* Finds where one message ends, or what is wrong with its header, and parses its body. */
#include "src/lsp/wire.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "src/lsp/call.h"

enum { LONGEST_HEADER = 8192, LONGEST_BODY = 1 << 28 };

static const char LENGTH[] = "Content-Length:";

/* The size of the header with its blank line, or 0 if that has not come. */
static size_t header_size(const char *data, size_t size) {
    for (size_t i = 1; i < size; i++)
        if (data[i] == '\n' && (data[i - 1] == '\n' || (i >= 2 && data[i - 1] == '\r' && data[i - 2] == '\n')))
            return i + 1;
    return 0;
}

/* Reads the last length that the header gives, wherever on its line: a body with no header may stand before it. */
static const char *read_length(const char *header, size_t size, size_t *length) {
    const char *at = NULL;
    for (size_t i = 0; i + sizeof LENGTH <= size; i++)
        if (strncasecmp(header + i, LENGTH, sizeof LENGTH - 1) == 0)
            at = header + i + sizeof LENGTH - 1;
    if (!at)
        return "the header has no Content-Length";
    at += strspn(at, " \t");
    const char *digits = at;
    for (*length = 0; *at >= '0' && *at <= '9' && *length <= LONGEST_BODY; at++)
        *length = *length * 10 + (size_t)(*at - '0');
    if (*length > LONGEST_BODY)
        return "the message is too long";
    bool has_digits = at > digits;
    at += strspn(at, " \t\r");
    return has_digits && *at == '\n' ? NULL : "the Content-Length is not a number";
}

WireMessage wire_frame(const char *data, size_t size) {
    size_t blanks = 0;
    while (blanks < size && blanks < LONGEST_HEADER && (data[blanks] == '\r' || data[blanks] == '\n'))
        blanks++;
    data += blanks;
    size -= blanks;
    size_t header = header_size(data, size < LONGEST_HEADER ? size : LONGEST_HEADER), length;
    if (!header && size < LONGEST_HEADER)
        return (WireMessage){0};
    if (!header) /* The half that is kept may hold the start of a true header. */
        return (WireMessage){blanks + LONGEST_HEADER / 2, .problem = "the header does not end"};
    const char *problem = read_length(data, header, &length);
    if (problem)
        return (WireMessage){blanks + header, .problem = problem};
    return size - header < length ? (WireMessage){0}
                                  : (WireMessage){blanks + header + length, NULL, data + header, length};
}

enum { ESCAPE_SIZE = 6 };

/* Whether `at` is the escape of a surrogate whose second digit is one of `digits`. */
static bool is_surrogate(const char *at, const char *digits) {
    return at[0] == '\\' && at[1] == 'u' && tolower((unsigned char)at[2]) == 'd' && isxdigit((unsigned char)at[3]) &&
           strchr(digits, tolower((unsigned char)at[3])) && isxdigit((unsigned char)at[4]) &&
           isxdigit((unsigned char)at[5]);
}

/* An editor's text may hold half of a surrogate pair, escaped or not, or a byte that is not UTF-8. U+FFFD takes the
 * same one column, so positions still agree. */
static Text as_unicode(Arena *arena, const char *at, const char *end) {
    Text text = {.arena = arena};
    const char *copied = at;
    for (size_t size; at < end; at += size) {
        uint32_t code;
        bool is_lone = is_surrogate(at, "89abcdef");
        if (is_lone && is_surrogate(at, "89ab") && is_surrogate(at + ESCAPE_SIZE, "cdef")) {
            size = 2 * (size_t)ESCAPE_SIZE;
            continue;
        }
        size = at[0] == '\\' && at[1] == '\\' ? 2 : utf8_decode(at, (size_t)(end - at), &code);
        if (size && !is_lone)
            continue;
        text_append(&text, copied, (size_t)(at - copied));
        text_add(&text, "\\ufffd");
        size = is_lone ? ESCAPE_SIZE : at[0] == '\xed' && utf8_continues(at[1]) && utf8_continues(at[2]) ? 3 : 1;
        copied = at + size;
    }
    text_append(&text, copied, (size_t)(end - copied));
    return text;
}

json_t *wire_message(WireMessage frame) {
    enum { FLAGS = JSON_DECODE_ANY | JSON_ALLOW_NUL };
    if (frame.problem)
        return json_text(frame.problem);
    json_error_t error, later;
    json_t *message = json_loadb(frame.body, frame.size, FLAGS, &error);
    if (json_is_object(message))
        return message;
    json_decref(message);
    if (message)
        return json_object();
    Arena scratch = {0};
    const char *body = arena_copy(&scratch, frame.body, frame.size);
    Text mended = as_unicode(&scratch, body, body + frame.size);
    message = json_loadb(text_string(&mended), mended.len, FLAGS, &later);
    if (!message && json_error_code(&later) == json_error_numeric_overflow)
        message = json_loadb(text_string(&mended), mended.len, FLAGS | JSON_DECODE_INT_AS_REAL, &later);
    arena_free(&scratch);
    if (json_is_object(message))
        return message;
    json_decref(message);
    return json_text(error.text);
}
