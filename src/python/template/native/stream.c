/* stream.c: reads the elements of a sequence from input that comes in pieces. The reader reuses its memory, so each
 * element is read whole and copied to a block of its own, which Python may keep. */
#include "extension.h"

enum { ALIGNMENT = 8 };

static size_t aligned(size_t size) {
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

/* ---- Copying ---- */

/* With no block it only measures. */
typedef struct {
    char *block;
    size_t used;
} ItemCopier;

/* Copies what a pointer points to, and points it at the copy. Returns the copy, or the original if it only measures. */
static char *copy_behind(ItemCopier *copier, char *pointer, size_t size) {
    char *from = formic_pointer_at(pointer), *to = copier->block ? copier->block + copier->used : NULL;
    copier->used += aligned(size);
    if (!to)
        return from;
    memcpy(pointer, &to, sizeof to);
    return size ? memcpy(to, from, size) : to;
}

static bool copy_parts(ItemCopier *copier, const formic_layout *layout, char *at);

static bool copy_part(ItemCopier *copier, const formic_part *part, char *whole) {
    char *at = whole + part->offset;
    return !part->layout ||
           copy_parts(copier, part->layout, part->boxed ? copy_behind(copier, at, part->layout->size) : at);
}

static bool copy_by_kind(ItemCopier *copier, const formic_layout *layout, char *at) {
    formic_value value = {layout, at};
    const formic_part *parts = layout->parts;
    bool ok = true;
    if (layout->kind == FORMIC_KIND_STR || layout->kind == FORMIC_KIND_BYTES) {
        copy_behind(copier, at, formic_items_of(value).len);
    } else if (layout->kind == FORMIC_KIND_CODE_TABLE) {
        copy_behind(copier, at, formic_code_table_size(formic_pointer_at(at)));
    } else if (layout->kind == FORMIC_KIND_SEQ) {
        size_t count = formic_items_of(value).len, size = parts->layout->size;
        char *items = copy_behind(copier, at, count * size);
        for (size_t i = 0; ok && parts->layout->holds_pointers && i < count; i++)
            ok = copy_parts(copier, parts->layout, items + i * size);
    } else if (layout->kind == FORMIC_KIND_LAZY) {
        ok = copy_part(copier, parts, copy_behind(copier, at, lazy_size(layout)));
    } else if (layout->kind == FORMIC_KIND_UNION) {
        ok = copy_part(copier, &parts[formic_tag_of(value)], at);
    } else if (layout->kind != FORMIC_KIND_OPTION || formic_is_present(value)) {
        /* A hidden lazy value may lead back to its holder. Nothing here or in an encoder looks at one. */
        for (size_t i = 0, shown = formic_shown(layout); ok && i < layout->count; i++)
            ok = (i >= shown && parts[i].layout->holds_lazy) || copy_part(copier, &parts[i], at);
    }
    return ok;
}

static bool copy_parts(ItemCopier *copier, const formic_layout *layout, char *at) {
    if (!layout->holds_pointers && !layout->holds_lazy)
        return true;
    if (Py_EnterRecursiveCall(" while copying an element") != 0)
        return false;
    bool ok = copy_by_kind(copier, layout, at);
    Py_LeaveRecursiveCall();
    return ok;
}

static void block_free(PyObject *capsule) {
    PyMem_Free(PyCapsule_GetPointer(capsule, NULL));
}

static PyObject *element_to_python(const PythonClass *class, char *element) {
    size_t size = class->layout->size;
    ItemCopier copier = {NULL, aligned(size)};
    if (!copy_parts(&copier, class->layout, element))
        return NULL;
    copier = (ItemCopier){PyMem_Malloc(copier.used), aligned(size)};
    PyObject *capsule = copier.block ? PyCapsule_New(copier.block, NULL, block_free) : NULL;
    if (!capsule) {
        PyMem_Free(copier.block);
        return PyErr_NoMemory();
    }
    bool ok = copy_parts(&copier, class->layout, memcpy(copier.block, element, size));
    PyObject *value = ok ? value_to_python(class, copier.block, (Ownership){.owner = capsule}) : NULL;
    Py_DECREF(capsule);
    return value;
}

/* ---- Reading ---- */

/* The `value` of the Decode is the reader, and then room for an element, a state and a turn. */
static char *element_room(const Decode *decode) {
    return (char *)decode->value + aligned(sizeof(formic_reader));
}

PyObject *native_open_stream(PyObject *module, PyObject *limits) {
    const Extension *binding = PyModule_GetState(module);
    const formic_steps *steps = formic_exported_program.steps;
    if (!steps)
        return PyErr_Format(PyExc_TypeError, "this package was compiled without `--each`");
    size_t element = aligned(binding->element->layout->size), state = aligned(formic_state_layout(steps)->size);
    PyObject *capsule =
        decode_new(binding, aligned(sizeof(formic_reader)) + element + state + steps->turn->size, limits);
    Decode *decode = capsule ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    if (decode)
        formic_reader_open(decode->value, &decode->ctx, steps, element_room(decode) + element,
                           element_room(decode) + element + state, NULL);
    return capsule;
}

PyObject *native_read_stream(PyObject *module, PyObject *args) {
    const PythonClass *class = ((const Extension *)PyModule_GetState(module))->element;
    PyObject *capsule, *piece;
    Decode *decode = PyArg_ParseTuple(args, "OO", &capsule, &piece) ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    if (!decode)
        return NULL;
    if (piece != Py_Ellipsis) {
        PyBuffer_Release(&decode->input);
        if (PyObject_GetBuffer(piece, &decode->input, PyBUF_SIMPLE) != 0)
            return NULL;
        formic_reader_feed(decode->value, decode->input.buf, (size_t)decode->input.len);
    }
    PyThreadState *thread = PyEval_SaveThread();
    PyThread_acquire_lock(decode->lock, WAIT_LOCK);
    formic_value element = {class->layout, element_room(decode)};
    formic_event event = formic_reader_next(decode->value, element_room(decode));
    size_t warnings = decode->ctx.warnings.len;
    bool ok = event == FORMIC_ITEM ? formic_weigh(&decode->ctx, element) : event != FORMIC_FAILED;
    if (event == FORMIC_ITEM && (!ok || decode->ctx.warnings.len > warnings))
        formic_conclude(&decode->ctx, formic_within_item(decode->value, warnings, ok));
    PyEval_RestoreThread(thread);
    decode->reported = 0;
    if (!report(decode, ok))
        return NULL;
    if (event != FORMIC_ITEM)
        return Py_NewRef(event == FORMIC_MORE ? Py_True : Py_False);
    return Py_BuildValue("(N)", element_to_python(class, element_room(decode)));
}
