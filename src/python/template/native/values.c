/* values.c: makes Python objects of decoded values, and defines the types of handles. */
#include "extension.h"

static PyObject *handle_new(PyObject *type, const PythonClass *class, const void *at, Ownership origin) {
    Handle *handle = (Handle *)PyType_GenericAlloc((PyTypeObject *)type, 0);
    if (handle) {
        handle->class = class;
        handle->at = at;
        handle->origin = origin;
        Py_INCREF(origin.owner);
    }
    return (PyObject *)handle;
}

static PyObject *part_to_python(const PythonClass *class, formic_value whole, size_t index, Ownership origin) {
    if (!class->parts[index])
        Py_RETURN_NONE;
    return value_to_python(class->parts[index], formic_part_of(whole, index).at, origin);
}

static PyObject *integer_to_python(formic_value value) {
    uint64_t number = formic_integer_of(value);
    return formic_is_signed(value.layout) ? PyLong_FromLongLong((long long)number)
                                          : PyLong_FromUnsignedLongLong(number);
}

static PyObject *member_to_python(const PythonClass *class, formic_value value) {
    PyObject *number = integer_to_python(value), *member = number ? PyDict_GetItem(class->names, number) : NULL;
    Py_XINCREF(member);
    if (number && !member)
        member = PyObject_CallOneArg(class->type, number);
    Py_XDECREF(number);
    return member;
}

static PyObject *bytes_to_python(const PythonClass *class, const void *at, Ownership origin) {
    PyObject *handle = handle_new(class->type, class, at, origin);
    PyObject *view = handle ? PyMemoryView_FromObject(handle) : NULL;
    Py_XDECREF(handle);
    return view;
}

static PyObject *code_lengths_to_python(const formic_code_table *table) {
    PyObject *lengths = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)formic_code_count(table));
    for (size_t i = 0; lengths && i < formic_code_count(table); i++)
        PyBytes_AS_STRING(lengths)[i] = (char)formic_code_length(table, i);
    return lengths;
}

/* These have no handle, so what they hold is made at once. */
static PyObject *contents_to_python(const PythonClass *class, formic_value value, Ownership origin) {
    if (value.layout->kind == FORMIC_KIND_OPTION && !formic_is_present(value))
        Py_RETURN_NONE;
    if (value.layout->kind == FORMIC_KIND_LAZY && !force(value, origin, false))
        return NULL;
    if (value.layout->kind != FORMIC_KIND_TUPLE)
        return part_to_python(class, value, 0, origin);
    PyObject *tuple = PyTuple_New((Py_ssize_t)value.layout->count);
    for (size_t i = 0; tuple && i < value.layout->count; i++) {
        PyObject *part = part_to_python(class, value, i, origin);
        if (!part || PyTuple_SetItem(tuple, (Py_ssize_t)i, part) != 0)
            Py_CLEAR(tuple);
    }
    return tuple;
}

PyObject *value_to_python(const PythonClass *class, const void *at, Ownership origin) {
    formic_value value = {class->layout, at};
    switch (value.layout->kind) {
    case FORMIC_KIND_U8:
    case FORMIC_KIND_U16:
    case FORMIC_KIND_U32:
    case FORMIC_KIND_U64:
    case FORMIC_KIND_I8:
    case FORMIC_KIND_I16:
    case FORMIC_KIND_I32:
    case FORMIC_KIND_I64: return integer_to_python(value);
    case FORMIC_KIND_F32:
    case FORMIC_KIND_F64: return PyFloat_FromDouble(formic_real_of(value));
    case FORMIC_KIND_BOOL: return PyBool_FromLong(*(const bool *)at);
    case FORMIC_KIND_CHAR: return PyUnicode_FromOrdinal((int)*(const uint32_t *)at);
    case FORMIC_KIND_STR:
        return PyUnicode_DecodeUTF8((const char *)formic_items_of(value).data, (Py_ssize_t)formic_items_of(value).len,
                                    NULL);
    case FORMIC_KIND_CODE_TABLE: return code_lengths_to_python(formic_pointer_at(at));
    case FORMIC_KIND_BYTES: return bytes_to_python(class, at, origin);
    case FORMIC_KIND_OPAQUE: Py_RETURN_NONE;
    case FORMIC_KIND_ENUM: return member_to_python(class, value);
    case FORMIC_KIND_RECORD:
    case FORMIC_KIND_SEQ: return handle_new(class->type, class, at, origin);
    case FORMIC_KIND_UNION: return handle_new(PyTuple_GET_ITEM(class->type, formic_tag_of(value)), class, at, origin);
    case FORMIC_KIND_TUPLE:
    case FORMIC_KIND_OPTION:
    case FORMIC_KIND_LAZY: break;
    }
    if (Py_EnterRecursiveCall(" while making a decoded value") != 0)
        return NULL;
    PyObject *contents = contents_to_python(class, value, origin);
    Py_LeaveRecursiveCall();
    return contents;
}

/* ---- Records and variants ---- */

static PyObject *handle_make(PyTypeObject *type, PyObject *parts, PyObject *keywords) {
    if (keywords && PyDict_Size(keywords) > 0)
        return PyErr_Format(PyExc_TypeError, "%s takes no keyword arguments", type->tp_name);
    return handle_new((PyObject *)type, NULL, NULL, (Ownership){.owner = parts});
}

static void handle_free(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    Py_XDECREF(((Handle *)self)->origin.owner);
    type->tp_free(self);
    Py_DECREF(type);
}

PyObject *handle_get(PyObject *self, void *closure) {
    const Handle *handle = (const Handle *)self;
    size_t index = (size_t)closure;
    if (handle->at) {
        formic_value value = handle_value(handle);
        index = value.layout->kind == FORMIC_KIND_UNION ? formic_tag_of(value) : index;
        if (value.layout->kind != FORMIC_KIND_SEQ && index < value.layout->count)
            return part_to_python(handle->class, value, index,
                                  (Ownership){handle->origin.decode, self, (Py_ssize_t)index});
    } else if (index < (size_t)PyTuple_GET_SIZE(handle->origin.owner)) {
        PyObject *part = PyTuple_GET_ITEM(handle->origin.owner, index);
        if (part != Py_Ellipsis)
            return Py_NewRef(part);
    }
    return PyErr_Format(PyExc_AttributeError, "this %s was made without that field", Py_TYPE(self)->tp_name);
}

/* ---- Sequences ---- */

static PyObject *refuse_to_make(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    (void)args, (void)keywords;
    return PyErr_Format(PyExc_TypeError, "only a decode makes a %s; use a list", type->tp_name);
}

static Py_ssize_t sequence_length(PyObject *self) {
    return (Py_ssize_t)formic_items_of(handle_value((Handle *)self)).len;
}

static PyObject *sequence_item(PyObject *self, Py_ssize_t index) {
    const Handle *handle = (const Handle *)self;
    if (index < 0 || index >= sequence_length(self))
        return PyErr_Format(PyExc_IndexError, "the sequence has %zd items", sequence_length(self));
    formic_value item = formic_item_of(handle_value(handle), (size_t)index);
    if (item.layout->kind == FORMIC_KIND_U8)
        return integer_to_python(item);
    return value_to_python(handle->class->parts[0], item.at, (Ownership){handle->origin.decode, self, index});
}

static PyObject *sequence_subscript(PyObject *self, PyObject *key) {
    Py_ssize_t start, stop, step;
    if (!PySlice_Check(key)) {
        start = PyNumber_AsSsize_t(key, PyExc_IndexError);
        return PyErr_Occurred() ? NULL : sequence_item(self, start < 0 ? start + sequence_length(self) : start);
    }
    if (PySlice_Unpack(key, &start, &stop, &step) != 0)
        return NULL;
    PyObject *list = PyList_New(PySlice_AdjustIndices(sequence_length(self), &start, &stop, step));
    for (Py_ssize_t i = 0; list && i < PyList_GET_SIZE(list); i++) {
        PyObject *item = sequence_item(self, start + i * step);
        if (!item || PyList_SetItem(list, i, item) != 0)
            Py_CLEAR(list);
    }
    return list;
}

static int sequence_buffer(PyObject *self, Py_buffer *view, int flags) {
    const Handle *handle = (const Handle *)self;
    const PythonClass *item = handle->class->layout->kind == FORMIC_KIND_SEQ ? handle->class->parts[0] : NULL;
    formic_bytes items = formic_items_of(handle_value(handle));
    Py_ssize_t size = item ? (Py_ssize_t)item->layout->size : 1;
    if (item && !item->format) {
        view->obj = NULL;
        PyErr_SetString(PyExc_BufferError, "the items of this sequence hold more than numbers");
        return -1;
    }
    if (PyBuffer_FillInfo(view, self, items.len ? (void *)items.data : "", (Py_ssize_t)items.len * size, 1, flags) != 0)
        return -1;
    if (item && (flags & PyBUF_ND) == PyBUF_ND) {
        view->itemsize = size;
        view->format = view->format ? (char *)PyUnicode_AsUTF8(item->format) : NULL;
        view->shape = (Py_ssize_t *)&((const formic_bytes *)handle->at)->len;
    }
    return 0;
}

/* An iterator is a handle whose origin is the next item. */
static PyObject *sequence_iterate(PyObject *self) {
    const Handle *handle = (const Handle *)self;
    return handle_new((PyObject *)handle->class->binding->iterator_type, NULL, NULL, (Ownership){.owner = self});
}

static PyObject *iterator_next(PyObject *self) {
    Ownership *next = &((Handle *)self)->origin;
    return next->index < sequence_length(next->owner) ? sequence_item(next->owner, next->index++) : NULL;
}

/* ---- The types ---- */

/* Python's tables hold functions as `void *`, to which ISO C has no cast. */
typedef union {
    void (*function)(void);
    void *pointer;
} Callback;

// clang-format off
#define SLOT(name, function) {Py_##name, (Callback){(void (*)(void))(function)}.pointer}
// clang-format on

static PyObject *add_type(PyObject *module, const char *name, PyObject *base, PyType_Slot *slots) {
    PyType_Spec spec = {name, sizeof(Handle), 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE, slots};
    PyObject *type = PyType_FromSpecWithBases(&spec, base);
    bool is_added = type && PyModule_AddType(module, (PyTypeObject *)type) == 0;
    Py_XDECREF(type);
    return is_added ? type : NULL;
}

bool add_handle_types(PyObject *module) {
    static const PyGetSetDef payload[] = {{"value", handle_get, .doc = "The payload, or None."}, {.name = NULL}};
    PyObject *handle = add_type(module, "_native.Handle", NULL,
                                (PyType_Slot[]){SLOT(tp_new, handle_make), SLOT(tp_dealloc, handle_free), {0, NULL}});
    PyType_Slot variant[] = {{Py_tp_getset, (void *)payload}, {0, NULL}};
    PyType_Slot sequence[] = {
        SLOT(tp_new, refuse_to_make),
        SLOT(sq_length, sequence_length),
        SLOT(sq_item, sequence_item),
        SLOT(tp_iter, sequence_iterate),
        SLOT(mp_subscript, sequence_subscript),
        SLOT(bf_getbuffer, sequence_buffer),
        {0, NULL},
    };
    PyType_Slot iterator[] = {
        SLOT(tp_new, refuse_to_make), SLOT(tp_iter, PyObject_SelfIter), SLOT(tp_iternext, iterator_next), {0, NULL}};
    return handle && add_type(module, "_native.Variant", handle, variant) &&
           add_type(module, "_native.Sequence", handle, sequence) &&
           add_type(module, "_native.Iterator", handle, iterator);
}
