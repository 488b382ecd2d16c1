/* decode.c: runs the decoder, without the GIL, and hands its warnings and errors to Python. */
#include "extension.h"

PyObject *message_to_python(const formic_error *error) {
    const char *const texts[] = {error->path, error->message, error->place};
    PyObject *strings[3];
    for (size_t i = 0; i < 3; i++)
        strings[i] = PyUnicode_DecodeUTF8(texts[i], (Py_ssize_t)strlen(texts[i]), "replace");
    const char *kind = error->kind == FORMIC_CUT_SHORT ? "cut-short"
                       : error->kind == FORMIC_LIMIT   ? "limit"
                                                       : "invalid";
    return Py_BuildValue("sKNNN", kind, (unsigned long long)error->offset, strings[0], strings[1], strings[2]);
}

/* The arguments of `report`: the new warnings, and the error or None. */
static PyObject *take_messages(Decode *decode, bool ok) {
    PyObject *warnings = PyList_New(0);
    for (; warnings && decode->reported < decode->ctx.warnings.len; decode->reported++) {
        PyObject *warning = message_to_python(&decode->ctx.warnings.items[decode->reported]);
        if (!warning || PyList_Append(warnings, warning) != 0)
            Py_CLEAR(warnings);
        Py_XDECREF(warning);
    }
    return warnings ? Py_BuildValue("NN", warnings, ok ? Py_NewRef(Py_None) : message_to_python(&decode->ctx.error))
                    : NULL;
}

/* Lets go of the lock first, since a warning runs the user's code. */
bool report(Decode *decode, bool ok) {
    bool has_news = !ok || decode->reported < decode->ctx.warnings.len;
    PyObject *messages = has_news ? take_messages(decode, ok) : NULL;
    PyThread_release_lock(decode->lock);
    PyObject *result = messages ? PyObject_CallObject(decode->binding->report, messages) : NULL;
    Py_XDECREF(messages);
    Py_XDECREF(result);
    return !has_news || result;
}

static bool add_path(formic_ctx *ctx, Ownership origin, size_t first, bool ok) {
    while (!PyCapsule_CheckExact(origin.owner) && (!ok || ctx->warnings.len > first)) {
        const Handle *parent = (const Handle *)origin.owner;
        const formic_layout *layout = parent->class->layout;
        if (layout->kind != FORMIC_KIND_UNION)
            formic_within(ctx, layout->kind == FORMIC_KIND_RECORD ? layout->parts[origin.index].name : NULL,
                          (uint64_t)origin.index, first, ok);
        origin = parent->origin;
    }
    return ok;
}

bool force(formic_value value, Ownership origin, bool is_whole) {
    Decode *decode = origin.decode;
    if (!decode)
        return true;
    formic_ctx *ctx = &decode->ctx;
    bool is_locked = PyThread_acquire_lock(decode->lock, NOWAIT_LOCK), ok = true;
    if (!is_locked || is_whole || ((const formic_lazy *)formic_pointer_at(value.at))->read) {
        PyThreadState *thread = PyEval_SaveThread();
        if (!is_locked)
            PyThread_acquire_lock(decode->lock, WAIT_LOCK);
        size_t first = ctx->warnings.len;
        ok = is_whole ? formic_force_all(ctx, value) : formic_force_one(value);
        formic_count work_left = ctx->work_left;
        ok = ok && (!is_whole || formic_weigh(ctx, value));
        ok = formic_conclude(ctx, add_path(ctx, origin, first, ok));
        ctx->work_left = work_left; /* A value may be walked any number of times. */
        PyEval_RestoreThread(thread);
    }
    return report(decode, ok);
}

PyObject *native_prepare(PyObject *module, PyObject *object) {
    const Handle *handle = decoded_handle(PyModule_GetState(module), object);
    return !handle || force(handle_value(handle), handle->origin, true) ? PyBool_FromLong(handle != NULL) : NULL;
}

static void decode_free(PyObject *capsule) {
    Decode *decode = PyCapsule_GetPointer(capsule, NULL);
    formic_free(&decode->ctx);
    PyBuffer_Release(&decode->input);
    if (decode->lock)
        PyThread_free_lock(decode->lock);
    PyMem_Free(decode->value);
    PyMem_Free(decode);
}

PyObject *decode_new(const Extension *binding, size_t size, PyObject *limits) {
    unsigned long long depth, work, memory, stack;
    if (!PyArg_ParseTuple(limits, "KKKK", &depth, &work, &memory, &stack))
        return NULL;
    Decode *decode = PyMem_Calloc(1, sizeof *decode);
    PyObject *capsule = decode ? PyCapsule_New(decode, NULL, decode_free) : NULL;
    if (!capsule) {
        PyMem_Free(decode);
        return PyErr_NoMemory();
    }
    decode->binding = binding;
    decode->ctx.limits = (formic_limits){.depth = depth, .work = work, .memory = memory};
    decode->ctx.limit_prefix = "max_";
    decode->ctx.stack_size = (size_t)stack;
    decode->lock = PyThread_allocate_lock();
    decode->value = PyMem_Calloc(1, size);
    if (decode->lock && decode->value)
        return capsule;
    Py_DECREF(capsule);
    return PyErr_NoMemory();
}

static PyObject *run(PyObject *capsule, PyObject *data) {
    Decode *decode = PyCapsule_GetPointer(capsule, NULL);
    PyObject *flat = PyMemoryView_GetContiguous(data, PyBUF_READ, 'C');
    bool has_input = flat && PyObject_GetBuffer(flat, &decode->input, PyBUF_SIMPLE) == 0;
    Py_XDECREF(flat);
    if (!has_input)
        return NULL;
    PyThreadState *thread = PyEval_SaveThread();
    PyThread_acquire_lock(decode->lock, WAIT_LOCK);
    bool ok = formic_exported_program.decode(&decode->ctx, decode->input.buf, (size_t)decode->input.len, decode->value);
    PyEval_RestoreThread(thread);
    if (!report(decode, ok))
        return NULL;
    return value_to_python(decode->binding->classes, decode->value, (Ownership){decode, capsule, 0});
}

PyObject *native_decode(PyObject *module, PyObject *args) {
    PyObject *data, *limits;
    const Extension *binding = PyModule_GetState(module);
    if (!PyArg_ParseTuple(args, "OO!", &data, &PyTuple_Type, &limits))
        return NULL;
    PyObject *capsule = decode_new(binding, formic_exported_program.layout->size, limits);
    PyObject *value = capsule ? run(capsule, data) : NULL;
    Py_XDECREF(capsule);
    return value;
}
