/* module.c: the module `_native`, which ties the decoder's layouts to the classes of its package. */
#include "extension.h"

/* A record or a tuple of numbers is a structure, as NumPy knows them. */
static bool set_format(PythonClass *class) {
    static const char letters[] = "BHIQbhiqfd?I";
    const formic_layout *layout = class->layout;
    if (formic_stored_kind(layout) <= FORMIC_KIND_CHAR)
        return (class->format = PyUnicode_FromOrdinal(letters[formic_stored_kind(layout)])) != NULL;
    if (layout->kind != FORMIC_KIND_RECORD && layout->kind != FORMIC_KIND_TUPLE)
        return true;
    size_t count = formic_shown(layout), end = 0;
    for (size_t i = 0; i < count; i++)
        if (!class->parts[i]->format || layout->parts[i].boxed)
            return true;
    PyObject *format = PyUnicode_FromString("T{=");
    for (size_t i = 0; i <= count; i++) {
        size_t start = i < count ? layout->parts[i].offset : layout->size;
        if (start > end)
            PyUnicode_AppendAndDel(&format, PyUnicode_FromFormat("%zux", start - end));
        PyUnicode_AppendAndDel(&format, i < count ? Py_NewRef(class->parts[i]->format) : PyUnicode_FromString("}"));
        if (i < count && layout->kind == FORMIC_KIND_RECORD)
            PyUnicode_AppendAndDel(&format, PyUnicode_FromFormat(":%U:", PyTuple_GET_ITEM(class->names, i)));
        end = i < count ? start + layout->parts[i].layout->size : end;
    }
    return (class->format = format) != NULL;
}

static bool add_attributes(const PythonClass *class) {
    size_t count = formic_shown(class->layout);
    PyGetSetDef *getters = PyMem_Calloc(count + 1, sizeof *getters);
    bool ok = getters || PyErr_NoMemory();
    for (size_t i = 0; ok && i < count; i++) {
        PyObject *name = PyTuple_GET_ITEM(class->names, i);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the closure is never followed
        getters[i] = (PyGetSetDef){PyUnicode_AsUTF8(name), handle_get, .closure = (void *)i};
        PyObject *descriptor = PyDescr_NewGetSet((PyTypeObject *)class->type, &getters[i]);
        ok = descriptor && PyObject_SetAttr(class->type, name, descriptor) == 0;
        Py_XDECREF(descriptor);
    }
    return ok;
}

/* Row `index` of the table is the type, the names, the optional names, the tags, and the row of each part or None. */
static bool bind_class(Extension *binding, PyObject *table, size_t index, const formic_layout *layout) {
    PythonClass *class = &binding->classes[index];
    PyObject *parts;
    if (class->layout)
        return true;
    *class = (PythonClass){binding, .layout = layout};
    if (!PyArg_ParseTuple(PyList_GET_ITEM(table, index), "OOOOO!", &class->type, &class->names, &class->optional,
                          &class->tags, &PyTuple_Type, &parts))
        return false;
    size_t count = (size_t)PyTuple_GET_SIZE(parts);
    if (!(class->parts = PyMem_Calloc(count + 1, sizeof(PythonClass *))))
        return PyErr_NoMemory();
    for (size_t i = 0; i < count; i++) {
        PyObject *row = PyTuple_GET_ITEM(parts, i);
        class->parts[i] = row == Py_None ? NULL : &binding->classes[PyLong_AsSize_t(row)];
    }
    for (size_t i = 0; i < count; i++)
        if (class->parts[i] &&
            !bind_class(binding, table, (size_t)(class->parts[i] - binding->classes), layout->parts[i].layout))
            return false;
    return set_format(class) && (layout->kind != FORMIC_KIND_RECORD || add_attributes(class));
}

/* `bind(table, element, report)`, where `element` is a row, or -1. What it is given is kept for good. */
static PyObject *native_bind(PyObject *module, PyObject *args) {
    Extension *binding = PyModule_GetState(module);
    PyObject *table;
    Py_ssize_t element;
    if (!PyArg_ParseTuple(args, "O!nO", &PyList_Type, &table, &element, &binding->report))
        return NULL;
    Py_INCREF(args);
    Py_INCREF(module);
    binding->handle_type = (PyTypeObject *)PyObject_GetAttrString(module, "Handle");
    binding->iterator_type = (PyTypeObject *)PyObject_GetAttrString(module, "Iterator");
    if (!(binding->classes = PyMem_Calloc((size_t)PyList_GET_SIZE(table), sizeof(PythonClass))))
        return PyErr_NoMemory();
    binding->element = element < 0 ? NULL : &binding->classes[element];
    return bind_class(binding, table, 0, formic_exported_program.layout) ? Py_NewRef(Py_None) : NULL;
}

PyMODINIT_FUNC PyInit__native(void) {
    static const PyMethodDef functions[] = {
        {"bind", native_bind, METH_VARARGS, NULL},
        {"decode", native_decode, METH_VARARGS, NULL},
        {"encode", native_encode, METH_VARARGS, NULL},
        {"open_stream", native_open_stream, METH_O, NULL},
        {"read_stream", native_read_stream, METH_VARARGS, NULL},
        {"prepare", native_prepare, METH_O, NULL},
        {.ml_name = NULL},
    };
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_native", .m_size = sizeof(Extension),
                                     .m_methods = (PyMethodDef *)functions};
    PyObject *module = PyModule_Create(&definition);
    if (module && !add_handle_types(module))
        Py_CLEAR(module);
    return module;
}
