/* method.h: the built-in methods of Kaitai's values, one row each, for checking and lowering alike. */
#ifndef FORMIC_KSY_METHOD_H
#define FORMIC_KSY_METHOD_H

#include "elab/ksy/data_type.h"

typedef enum {
    GIVES_COUNT,
    GIVES_SIGNED,
    GIVES_BOOL,
    GIVES_STR,
    GIVES_ITEM,   /* an element of the array or the bytes */
    GIVES_NUMBER, /* the integer of the enum */
} Gives;

typedef enum {
    METHOD_PLAIN = 1 << 0,    /* it is quick, and cannot fail */
    METHOD_ORDERS = 1 << 1,   /* it compares elements, by the function `_4` */
    METHOD_DECODES = 1 << 2,  /* its argument is the name of an encoding, and not an integer */
    METHOD_POSITION = 1 << 3, /* it looks at where a stream stands */
    METHOD_CALLED = 1 << 4,   /* it may be written with `()` */
} MethodFlag;

typedef struct Method {
    DataKind receiver;
    const char *name;
    unsigned arity;
    Gives gives;
    const char *term; /* as `quote` takes it, with the receiver first; NULL where lowering has code for it */
    unsigned flags;
    const char *here; /* the same, for the stream that is being read */
} Method;

/* The rows, up to one with no name. */
extern const Method KSY_METHODS[];

#endif
