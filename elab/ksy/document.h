/* document.h: a YAML file as a tree with spans. Aliases and `<<` merges are expanded, and no map has a key twice. */
#ifndef FORMIC_KSY_DOCUMENT_H
#define FORMIC_KSY_DOCUMENT_H

#include "elab/syntax/parse.h"

typedef enum { NODE_NULL, NODE_SCALAR, NODE_LIST, NODE_MAP } YamlKind;

typedef struct Yaml Yaml;

struct Yaml {
    YamlKind kind;
    Span span;
    Name text;     /* of a scalar or a null */
    size_t size;   /* of the text, which may hold a NUL */
    bool is_plain; /* it has no quotes, so it may be a number or a boolean */
    VEC(const Yaml *) keys;
    VEC(const Yaml *) items; /* of a list; or the value of each key */
    size_t weight;           /* how many nodes it stands for */
    uint32_t height;
};

/* Returns NULL after an error. */
const Yaml *yaml_read(const Context *context, const Source *source);
/* The value of a key, or the key itself; NULL if `map` is no map or lacks it. */
const Yaml *yaml_get(const Yaml *map, const char *key);
const Yaml *yaml_key(const Yaml *map, const char *key);
/* Whether YAML 1.1 takes the node for a boolean, such as `true` or `Off`, and which. */
bool yaml_is_bool(const Yaml *node, bool *value);
/* Where in the source each byte of a scalar's text is, and then where the last one ends. */
const uint32_t *yaml_offsets(Arena *arena, const Yaml *scalar);

#endif
