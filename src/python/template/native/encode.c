/* encode.c: lays a Python value out as the decoder would have, and runs the encoder on that. A part that came from a
 * decode is used where it lies. */
#include "extension.h"

/* A tag that a record leaves out. */
typedef struct {
    const formic_part *field;
    char *at;
} TagField;

typedef struct {
    const Extension *binding;
    formic_ctx *ctx; /* holds the reason for a refusal, and its path */
    PyObject *kept;  /* a list of all that the laid-out value points into */
    PyObject *tags;  /* a bytearray of each TagField */
    size_t needed;   /* the index of a TagField that may not be left out, or SIZE_MAX */
} ValueBuilder;

/* These return false with an exception set, or else with a failure in the context. */

static bool refuse(const ValueBuilder *b, const char *why) {
    if (PyErr_ExceptionMatches(PyExc_TypeError) || PyErr_ExceptionMatches(PyExc_OverflowError) ||
        PyErr_ExceptionMatches(PyExc_UnicodeError))
        PyErr_Clear();
    return formic_reject(b->ctx, why);
}

/* Takes over the reference. */
static PyObject *keep(const ValueBuilder *b, PyObject *object) {
    bool is_kept = object && PyList_Append(b->kept, object) == 0;
    Py_XDECREF(object);
    return is_kept ? object : NULL;
}

static char *allocate(const ValueBuilder *b, size_t count, size_t size) {
    bool fits = count < PY_SSIZE_T_MAX / size;
    PyObject *room =
        keep(b, fits ? PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(count * size + 1)) : PyErr_NoMemory());
    return room ? memset(PyByteArray_AS_STRING(room), 0, count * size) : NULL;
}

static void store_word(char *to, size_t size, uint64_t word) {
    union {
        uint8_t byte;
        uint16_t half;
        uint32_t word;
        uint64_t wide;
    } as = {.wide = word};
    if (size == 1)
        as.byte = (uint8_t)word;
    else if (size == 2)
        as.half = (uint16_t)word;
    else if (size == 4)
        as.word = (uint32_t)word;
    memcpy(to, &as, size);
}

static char *point_to_new(const ValueBuilder *b, char *pointer, size_t size) {
    char *room = allocate(b, 1, size);
    memcpy(pointer, &room, sizeof room);
    return room;
}

/* Makes part `index` the one that a union, an option or a lazy value holds, and returns where any part goes. */
static char *room_for_part(const ValueBuilder *b, const formic_layout *layout, size_t index, char *to) {
    const formic_part *part = &layout->parts[index];
    if (layout->kind == FORMIC_KIND_UNION)
        store_word(to, layout->tag_size, index);
    else if (layout->kind == FORMIC_KIND_OPTION)
        store_word(to, sizeof(bool), true);
    else if (layout->kind == FORMIC_KIND_LAZY)
        to = point_to_new(b, to, lazy_size(layout));
    return !to ? NULL : part->boxed ? point_to_new(b, to + part->offset, part->layout->size) : to + part->offset;
}

/* ---- Parts that are left out ---- */

/* Zeros will do, but for the pointers to boxed and lazy parts. An option of a number most likely holds a size. */
static bool store_blank(const ValueBuilder *b, const formic_layout *layout, size_t index, char *whole) {
    const formic_layout *part = layout->parts[index].layout;
    char *to = room_for_part(b, layout, index, whole);
    bool is_number =
        part && part->kind == FORMIC_KIND_OPTION && formic_stored_kind(part->parts->layout) <= FORMIC_KIND_CHAR;
    if (to && is_number)
        return store_blank(b, part, 0, to);
    if (!to || !part || part->kind < FORMIC_KIND_TUPLE || part->kind == FORMIC_KIND_SEQ ||
        part->kind == FORMIC_KIND_OPTION)
        return to != NULL;
    size_t first = 0;
    while (part->kind == FORMIC_KIND_UNION && first + 1 < part->count && part->parts[first].layout &&
           part->parts[first].layout->infinite)
        first++;
    if (Py_EnterRecursiveCall(" while filling in a field") != 0)
        return false;
    bool ok = true;
    for (size_t i = first; ok && i < (part->kind == FORMIC_KIND_UNION ? first + 1 : part->count); i++)
        ok = store_blank(b, part, i, to);
    Py_LeaveRecursiveCall();
    return ok;
}

static const char TAG_IS_NEEDED[] = "this field is missing, and the other fields do not fix it";

static size_t tag_count(const ValueBuilder *b) {
    return (size_t)PyByteArray_GET_SIZE(b->tags) / sizeof(TagField);
}

static TagField tag_at(const ValueBuilder *b, size_t index) {
    TagField tag;
    memcpy(&tag, PyByteArray_AS_STRING(b->tags) + index * sizeof tag, sizeof tag);
    return tag;
}

/* It starts as zero or empty, and the encoder changes it if its label calls for that. */
static bool leave_tag_out(const ValueBuilder *b, const formic_part *field, char *whole) {
    formic_kind kind = formic_stored_kind(field->layout);
    if (tag_count(b) == b->needed || (kind > FORMIC_KIND_CHAR && kind != FORMIC_KIND_STR && kind != FORMIC_KIND_BYTES))
        return refuse(b, TAG_IS_NEEDED);
    Py_ssize_t size = PyByteArray_GET_SIZE(b->tags);
    if (PyByteArray_Resize(b->tags, size + (Py_ssize_t)sizeof(TagField)) != 0)
        return false;
    memcpy(PyByteArray_AS_STRING(b->tags) + size, &(TagField){field, whole + field->offset}, sizeof(TagField));
    return true;
}

/* Gives a stand-in, which is 0 or made from `word`, to those of the first `count` tags that are of this field. */
static void fill_tags(const ValueBuilder *b, const formic_part *field, size_t count, uint64_t word) {
    formic_kind kind = formic_stored_kind(field->layout);
    formic_str text = {word == 1 ? "aaaa" : "zzzz", word ? 4 : 0};
    word &= kind == FORMIC_KIND_BOOL ? 1 : kind == FORMIC_KIND_CHAR ? 0x7f : UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        TagField tag = tag_at(b, i);
        if (tag.field == field && kind > FORMIC_KIND_CHAR)
            memcpy(tag.at, &text, sizeof text);
        else if (tag.field == field)
            store_word(tag.at, field->layout->size, word);
    }
}

/* ---- Numbers and text ---- */

static bool store_integer(const ValueBuilder *b, const formic_layout *layout, PyObject *object, char *to) {
    static const char *const wanted[] = {
        "expected an integer that fits in u8",  "expected an integer that fits in u16",
        "expected an integer that fits in u32", "expected an integer that fits in u64",
        "expected an integer that fits in i8",  "expected an integer that fits in i16",
        "expected an integer that fits in i32", "expected an integer that fits in i64"};
    PyObject *number = PyNumber_Index(object);
    uint64_t word = !number                    ? 0
                    : formic_is_signed(layout) ? (uint64_t)PyLong_AsLongLong(number)
                                               : PyLong_AsUnsignedLongLong(number);
    Py_XDECREF(number);
    store_word(to, layout->size, word);
    return (!PyErr_Occurred() && formic_integer_of((formic_value){layout, to}) == word) ||
           refuse(b, wanted[formic_stored_kind(layout)]);
}

static bool store_member(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    if (!PyUnicode_Check(object))
        return store_integer(b, class->layout, object, to);
    PyObject *member = PyObject_GetItem(class->type, object);
    if (!member)
        PyErr_Clear();
    bool ok = member ? store_integer(b, class->layout, member, to) : refuse(b, "the enum has no member of this name");
    Py_XDECREF(member);
    return ok;
}

static bool store_real(const ValueBuilder *b, const formic_layout *layout, PyObject *object, char *to) {
    double wide = PyFloat_AsDouble(object);
    float narrow = (float)wide;
    if (PyErr_Occurred())
        return refuse(b, "expected a number");
    if (layout->kind == FORMIC_KIND_F32 && isinf(narrow) && !isinf(wide))
        return refuse(b, "expected a number that fits in f32");
    memcpy(to, layout->kind == FORMIC_KIND_F32 ? (const void *)&narrow : &wide, layout->size);
    return true;
}

static bool store_text(const ValueBuilder *b, const formic_layout *layout, PyObject *object, char *to) {
    Py_ssize_t size;
    const char *text = keep(b, Py_NewRef(object)) ? PyUnicode_AsUTF8AndSize(object, &size) : NULL;
    if (!text)
        return refuse(b, "expected a str, with no lone surrogate");
    if (layout->kind == FORMIC_KIND_STR)
        memcpy(to, &(formic_str){text, (size_t)size}, sizeof(formic_str));
    else if (PyUnicode_GetLength(object) == 1)
        store_word(to, layout->size, PyUnicode_ReadChar(object, 0));
    else
        return refuse(b, "expected a str of one character");
    return true;
}

/* A number would stand for that many zeros, and a buffer of wider items for its raw bytes. */
static bool store_bytes(const ValueBuilder *b, PyObject *object, char *to) {
    PyObject *view = PyObject_CheckBuffer(object) ? keep(b, PyMemoryView_FromObject(object)) : NULL;
    bool is_raw = view && PyMemoryView_GET_BUFFER(view)->itemsize == 1;
    PyObject *items = is_raw ? view : PyErr_Occurred() ? NULL : keep(b, PySequence_List(object));
    PyObject *bytes =
        items ? keep(b, PyBytes_CheckExact(object) ? Py_NewRef(object) : PyBytes_FromObject(items)) : NULL;
    if (!bytes && PyErr_ExceptionMatches(PyExc_ValueError))
        PyErr_Clear();
    if (!bytes)
        return refuse(b, "expected bytes");
    memcpy(to, &(formic_bytes){(const uint8_t *)PyBytes_AS_STRING(bytes), (size_t)PyBytes_GET_SIZE(bytes)},
           sizeof(formic_bytes));
    return true;
}

/* ---- Values with parts ---- */

static bool store(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to);

static bool store_part(const ValueBuilder *b, const PythonClass *class, size_t index, PyObject *object, char *whole) {
    char *to = room_for_part(b, class->layout, index, whole);
    if (to && !class->parts[index])
        return object == Py_None || refuse(b, "this label has no payload");
    return to && store(b, class->parts[index], object, to);
}

static bool store_items(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    const formic_layout *layout = class->layout;
    bool is_list = !PyUnicode_Check(object) && !PyDict_Check(object);
    PyObject *items = is_list ? keep(b, PySequence_Tuple(object)) : NULL;
    if (!items)
        return refuse(b, layout->kind == FORMIC_KIND_SEQ ? "expected a list" : "expected a tuple");
    size_t count = (size_t)PyTuple_GET_SIZE(items);
    if (layout->kind == FORMIC_KIND_TUPLE) {
        bool ok = count == layout->count || refuse(b, "expected a tuple of another length");
        for (size_t i = 0; ok && i < count; i++)
            ok = store_part(b, class, i, PyTuple_GET_ITEM(items, i), to);
        return ok;
    }
    size_t size = layout->parts[0].layout->size;
    char *room = allocate(b, count, size);
    for (size_t i = 0; room && i < count; i++)
        if (!store(b, class->parts[0], PyTuple_GET_ITEM(items, i), room + i * size))
            return formic_within(b->ctx, NULL, i, 0, false);
    memcpy(to, &(formic_bytes){(const uint8_t *)room, count}, sizeof(formic_bytes));
    return room != NULL;
}

static bool store_field(const ValueBuilder *b, const PythonClass *class, size_t index, PyObject *field, char *to) {
    if (field && field != Py_Ellipsis)
        return store_part(b, class, index, field, to);
    PyObject *name = PyTuple_GET_ITEM(class->names, index);
    if (PySequence_Contains(class->tags, name) > 0)
        return leave_tag_out(b, &class->layout->parts[index], to);
    return PySequence_Contains(class->optional, name) > 0 ? store_blank(b, class->layout, index, to)
                                                          : refuse(b, "this field is missing");
}

static bool store_record(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    bool is_dict = PyDict_Check(object);
    size_t shown = formic_shown(class->layout);
    PyObject *parts = Py_IS_TYPE(object, (PyTypeObject *)class->type) ? ((Handle *)object)->origin.owner : NULL, *key;
    if (!is_dict && !(parts && !((Handle *)object)->at && (size_t)PyTuple_GET_SIZE(parts) == shown))
        return refuse(b, "expected a dict, or a record of this type");
    for (Py_ssize_t at = 0; is_dict && PyDict_Next(object, &at, &key, NULL);)
        if (PySequence_Contains(class->names, key) <= 0) {
            const char *name = PyErr_Occurred() || !keep(b, key = PyObject_Str(key)) ? NULL : PyUnicode_AsUTF8(key);
            return name && formic_within(b->ctx, name, 0, 0, refuse(b, "the record has no such field"));
        }
    for (size_t i = 0; i < shown; i++) {
        PyObject *field =
            is_dict ? PyDict_GetItem(object, PyTuple_GET_ITEM(class->names, i)) : PyTuple_GET_ITEM(parts, i);
        Py_XINCREF(field);
        bool ok = store_field(b, class, i, field, to);
        Py_XDECREF(field);
        if (!ok)
            return formic_within(b->ctx, class->layout->parts[i].name, 0, 0, false);
    }
    bool ok = true;
    for (size_t i = shown; ok && i < class->layout->count; i++)
        ok = store_blank(b, class->layout, i, to);
    return ok;
}

/* It is a variant, a label, or a dict from a label to its payload. */
static bool store_variant(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    PyObject *label = object, *payload = Py_None;
    if (PyDict_Check(object) && PyDict_Size(object) == 1)
        PyDict_Next(object, &(Py_ssize_t){0}, &label, &payload);
    for (size_t i = 0; i < class->layout->count; i++) {
        PyTypeObject *type = (PyTypeObject *)PyTuple_GET_ITEM(class->type, i);
        if (Py_IS_TYPE(object, type))
            payload = keep(b, handle_get(object, NULL));
        else if (PyUnicode_Check(label) && PyUnicode_CompareWithASCIIString(label, type->tp_name) == 0)
            payload = keep(b, Py_NewRef(payload));
        else
            continue;
        return payload && store_part(b, class, i, payload, to);
    }
    return refuse(b, "expected one of the labels of this union");
}

static bool store_by_kind(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    const formic_layout *layout = class->layout;
    switch (layout->kind) {
    case FORMIC_KIND_U8:
    case FORMIC_KIND_U16:
    case FORMIC_KIND_U32:
    case FORMIC_KIND_U64:
    case FORMIC_KIND_I8:
    case FORMIC_KIND_I16:
    case FORMIC_KIND_I32:
    case FORMIC_KIND_I64: return store_integer(b, layout, object, to);
    case FORMIC_KIND_F32:
    case FORMIC_KIND_F64: return store_real(b, layout, object, to);
    case FORMIC_KIND_BOOL:
        store_word(to, layout->size, object == Py_True);
        return PyBool_Check(object) || refuse(b, "expected a bool");
    case FORMIC_KIND_CHAR:
    case FORMIC_KIND_STR: return store_text(b, layout, object, to);
    case FORMIC_KIND_BYTES: return store_bytes(b, object, to);
    case FORMIC_KIND_CODE_TABLE: return refuse(b, "a code table cannot be given");
    case FORMIC_KIND_OPAQUE: return object == Py_None || refuse(b, "expected None");
    case FORMIC_KIND_ENUM: return store_member(b, class, object, to);
    case FORMIC_KIND_TUPLE:
    case FORMIC_KIND_SEQ: return store_items(b, class, object, to);
    case FORMIC_KIND_RECORD: return store_record(b, class, object, to);
    case FORMIC_KIND_UNION: return store_variant(b, class, object, to);
    case FORMIC_KIND_OPTION: return object == Py_None || store_part(b, class, 0, object, to);
    case FORMIC_KIND_LAZY: break;
    }
    return store_part(b, class, 0, object, to);
}

static bool store(const ValueBuilder *b, const PythonClass *class, PyObject *object, char *to) {
    const Handle *handle = decoded_handle(b->binding, object);
    if (handle && handle->class == class) {
        memcpy(to, handle->at, class->layout->size);
        return keep(b, Py_NewRef(object)) && force(handle_value(handle), handle->origin, true);
    }
    if (Py_EnterRecursiveCall(" while encoding") != 0)
        return false;
    bool ok = store_by_kind(b, class, object, to);
    Py_LeaveRecursiveCall();
    return ok;
}

/* ---- Running the encoder ---- */

static bool lay_out(const ValueBuilder *b, PyObject *value, void *to) {
    formic_begin(b->ctx, NULL, 0);
    bool ok = store(b, b->binding->classes, value, to);
    return !PyErr_Occurred() && formic_conclude(b->ctx, ok);
}

/* Gives bytes, or the message of a refusal. */
static PyObject *run_encoder(formic_ctx *ctx, const void *value) {
    formic_bytes bytes = {NULL, 0};
    PyThreadState *thread = PyEval_SaveThread();
    bool ok = formic_exported_program.encode(ctx, value, &bytes);
    PyEval_RestoreThread(thread);
    return ok ? PyBytes_FromStringAndSize((const char *)bytes.data, (Py_ssize_t)bytes.len)
              : message_to_python(&ctx->error);
}

/* Whether another stand-in for the first `count` tags of a field gives other bytes than `result`, or gives bytes where
 * that is a refusal. */
static bool tags_matter(const ValueBuilder *b, const formic_part *field, size_t count, const void *value,
                        PyObject *result) {
    static const uint64_t words[] = {UINT64_MAX, 1};
    bool is_written = false, matters = false;
    for (size_t i = 0; i < sizeof words / sizeof *words && !is_written && !PyErr_Occurred(); i++) {
        fill_tags(b, field, count, words[i]);
        PyObject *other = run_encoder(b->ctx, value);
        is_written = other && PyBytes_Check(other);
        matters = is_written && (!PyBytes_Check(result) || PyObject_RichCompareBool(other, result, Py_NE) > 0);
        Py_XDECREF(other);
    }
    fill_tags(b, field, count, 0);
    return matters;
}

/* The index of a tag that the value does not fix, or SIZE_MAX. Each field is tried once, and then searched by halves.
 */
static size_t find_needed_tag(const ValueBuilder *b, const void *value, PyObject *result) {
    PyObject *tried = keep(b, PySet_New(NULL));
    for (size_t low = 0, high = tag_count(b); low < high && !PyErr_Occurred(); low++) {
        const formic_part *field = tag_at(b, low).field;
        PyObject *key = PyLong_FromVoidPtr((void *)field);
        bool is_new = key && PySet_Contains(tried, key) == 0 && PySet_Add(tried, key) == 0;
        Py_XDECREF(key);
        if (!is_new || !tags_matter(b, field, high, value, result))
            continue;
        while (low + 1 < high) {
            size_t middle = low + (high - low) / 2;
            if (tags_matter(b, field, middle, value, result))
                high = middle;
            else
                low = middle;
        }
        return low;
    }
    return SIZE_MAX;
}

static PyObject *encode(ValueBuilder *b, PyObject *value, void *room) {
    if (!lay_out(b, value, room))
        return PyErr_Occurred() ? NULL : message_to_python(&b->ctx->error);
    PyObject *result = keep(b, run_encoder(b->ctx, room));
    b->needed = result ? find_needed_tag(b, room, result) : SIZE_MAX;
    if (PyErr_Occurred() || b->needed == SIZE_MAX)
        return PyErr_Occurred() ? NULL : Py_NewRef(result);
    /* A second pass finds the path, unless the first has used up an iterator on the way there. */
    const char *name = tag_at(b, b->needed).field->name;
    if (PyByteArray_Resize(b->tags, 0) == 0 && lay_out(b, value, room))
        formic_conclude(b->ctx, formic_within(b->ctx, name, 0, 0, refuse(b, TAG_IS_NEEDED)));
    return PyErr_Occurred() ? NULL : message_to_python(&b->ctx->error);
}

PyObject *native_encode(PyObject *module, PyObject *args) {
    PyObject *value, *limits;
    if (!formic_exported_program.encode)
        return PyErr_Format(PyExc_TypeError, "this format cannot be written");
    if (!PyArg_ParseTuple(args, "OO!", &value, &PyTuple_Type, &limits))
        return NULL;
    PyObject *capsule = decode_new(PyModule_GetState(module), formic_exported_program.layout->size, limits);
    if (!capsule)
        return NULL;
    Decode *run = PyCapsule_GetPointer(capsule, NULL);
    ValueBuilder b = {run->binding, &run->ctx, PyList_New(0), PyByteArray_FromStringAndSize(NULL, 0), SIZE_MAX};
    PyObject *result = b.kept && b.tags ? encode(&b, value, run->value) : NULL;
    Py_XDECREF(b.kept);
    Py_XDECREF(b.tags);
    Py_DECREF(capsule);
    return result;
}
