/* Finds where one message ends, or what is wrong with its header. */
#include "src/lsp/wire.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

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

Frame wire_frame(const char *data, size_t size) {
    size_t blanks = 0;
    while (blanks < size && blanks < LONGEST_HEADER && (data[blanks] == '\r' || data[blanks] == '\n'))
        blanks++;
    data += blanks;
    size -= blanks;
    size_t header = header_size(data, size < LONGEST_HEADER ? size : LONGEST_HEADER), length;
    if (!header && size < LONGEST_HEADER)
        return (Frame){0};
    if (!header) /* The half that is kept may hold the start of a true header. */
        return (Frame){blanks + LONGEST_HEADER / 2, .problem = "the header does not end"};
    const char *problem = read_length(data, header, &length);
    if (problem)
        return (Frame){blanks + header, .problem = problem};
    return size - header < length ? (Frame){0} : (Frame){blanks + header + length, NULL, data + header, length};
}
