/* wire.h: the framing of the Language Server Protocol: a header that gives a length, a blank line, and a body. */
#ifndef FORMIC_LSP_WIRE_H
#define FORMIC_LSP_WIRE_H

#include <jansson.h>

typedef struct {
    size_t used;         /* the bytes that it takes up, or 0 if more must arrive first */
    const char *problem; /* if not NULL, those bytes are no message, and this says why */
    const char *body;
    size_t size;
} WireMessage;

/* The first message in some bytes. It finds the next header after any amount of rubbish. */
WireMessage wire_frame(const char *data, size_t size);
/* The message of a frame, which is an object; or a string that says why there is none. */
json_t *wire_message(WireMessage frame);

#endif
