/* extension.h: the Python extension of a generated decoder. It is the same for every spec.
 *
 * A record, a variant or a sequence is a handle to the decoder's own memory. Its parts become Python objects when they
 * are asked for. Each handle holds its parent, so the memory lasts, and a late failure knows its whole path. */
#ifndef FORMIC_PYTHON_EXTENSION_H
#define FORMIC_PYTHON_EXTENSION_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "formic_runtime.h"

/* The decoder defines it. */
extern const formic_program formic_exported_program;

typedef struct Extension Extension;
typedef struct PythonClass PythonClass;

/* What the values of one layout are in Python. Like the layout, it lasts as long as the process. */
struct PythonClass {
    const Extension *binding;
    const formic_layout *layout;
    PyObject *type;     /* of a record, an enum or a sequence; for a union, a tuple with that of each variant */
    PyObject *names;    /* of a record's attributes; for an enum, a dict of its members by value */
    PyObject *format;   /* as the buffer protocol spells it, or NULL if it holds anything but numbers */
    PyObject *optional; /* the names of the fields that a value to encode may leave out */
    PyObject *tags;     /* and of those that it may leave out if a label fixes them */
    const PythonClass **parts;
};

/* The state of the module. */
struct Extension {
    PythonClass *classes;       /* the first is that of the whole value */
    const PythonClass *element; /* of the stream, or NULL */
    PyObject *report;
    PyTypeObject *handle_type, *iterator_type;
};

/* One run of the decoder, the reader or the encoder, which a capsule owns. */
typedef struct {
    const Extension *binding;
    formic_ctx ctx;
    Py_buffer input;
    PyThread_type_lock lock; /* held while a lazy value is read */
    size_t reported;         /* how many of the warnings */
    void *value;
} Decode;

/* Where a value lies: part `index` of the handle `owner`; or at the top, if that is the capsule. */
typedef struct {
    Decode *decode; /* or NULL, for a copy in which all has been read */
    PyObject *owner;
    Py_ssize_t index;
} Ownership;

/* One that Python code has made has no `at`, and its `origin.owner` is a tuple of its parts. */
typedef struct {
    PyObject head;
    const PythonClass *class;
    const void *at;
    Ownership origin;
} Handle;

static inline formic_value handle_value(const Handle *handle) {
    return (formic_value){handle->class->layout, handle->at};
}

/* Of what a lazy value points to, up to the end of its one part. */
static inline size_t lazy_size(const formic_layout *lazy) {
    return lazy->parts->offset + (lazy->parts->boxed ? sizeof(void *) : lazy->parts->layout->size);
}

/* Returns NULL if the object is not part of a decode. */
static inline const Handle *decoded_handle(const Extension *binding, PyObject *object) {
    return PyObject_TypeCheck(object, binding->handle_type) && ((Handle *)object)->at ? (Handle *)object : NULL;
}

/* Whatever returns a pointer or a bool fails with NULL or false, and an exception set. */

/* ---- values.c ---- */

PyObject *value_to_python(const PythonClass *class, const void *at, Ownership origin);
/* A getter, whose closure is the index of its field. */
PyObject *handle_get(PyObject *self, void *closure);
bool add_handle_types(PyObject *module);

/* ---- decode.c ---- */

/* A tuple of the kind, offset, path, message and place. */
PyObject *message_to_python(const formic_error *error);
/* Releases the lock, issues the new warnings, and raises the error unless `ok`. */
bool report(Decode *decode, bool ok);
/* Reads one lazy value; or all that a value holds, and sees that a walk over it will end. */
bool force(formic_value value, Ownership origin, bool is_whole);
/* The capsule of a Decode whose `value` has `size` bytes. `limits` is a tuple of depth, work, memory and stack. */
PyObject *decode_new(const Extension *binding, size_t size, PyObject *limits);
/* `decode(data, limits)` */
PyObject *native_decode(PyObject *module, PyObject *args);
/* `prepare(value)` forces the whole of a decoded value, and returns whether it is one. */
PyObject *native_prepare(PyObject *module, PyObject *object);

/* ---- encode.c, stream.c ---- */

/* `encode(value, limits)` gives bytes, or the message of a refusal. */
PyObject *native_encode(PyObject *module, PyObject *args);
/* `open_stream(limits)` */
PyObject *native_open_stream(PyObject *module, PyObject *limits);
/* `read_stream(stream, piece)` feeds it the piece, unless that is `...`. It gives a tuple of the next element, or
 * whether it needs another piece. */
PyObject *native_read_stream(PyObject *module, PyObject *args);

#endif
