/* spec.h: a Kaitai spec and all that it imports, as the stages of this folder share it. What Kaitai calls a type is a
 * Class here, and a DataType is the type of a value. A part that was in error is left out or marked, and is not
 * reported again. */
#ifndef FORMIC_KSY_SPEC_H
#define FORMIC_KSY_SPEC_H

#include "elab/ksy/data_type.h"
#include "elab/ksy/formula.h"
#include "elab/syntax/load.h"

typedef struct Member Member;
typedef VEC(Member *) Members;
typedef VEC(Class *) Classes;

typedef struct {
    Name name;
    Span span;
    const char *doc;
    Integer value;
} EnumLabel;

struct Enum {
    Name name;
    Span span;
    const char *doc;
    Class *owner;
    VEC(EnumLabel) labels;
    Map by_name;   /* to the EnumLabel's value */
    BaseType base; /* holds its labels, and all that is read as it */
    Name lowered;
};

typedef enum { CASE_ERROR, CASE_BYTES, CASE_TEXT, CASE_NUMBER, CASE_BITS, CASE_OBJECT } ItemCaseKind;

/* One way to read an item: its `type`, or one of the `cases` of a switch. */
typedef struct {
    ItemCaseKind kind;
    Span span;
    Formula *key; /* NULL for `_`, and where there is no switch */
    BaseType base;
    unsigned bits;
    Order order; /* of bytes or bits; ORDER_NONE where it is computed */
    bool is_strz;
    Formula *call; /* the name of a class, with its arguments */
    Class *class;
    const DataType *type;
} ItemCase;

typedef enum { REPEAT_NONE, REPEAT_COUNT, REPEAT_TO_END, REPEAT_UNTIL } Repeat;

/* Which bytes a string, a byte array or a substream takes up. */
typedef struct {
    Formula *size;
    bool to_end;
    Text terminator;
    bool include, consume, eos_error;
    int padding; /* or -1 */
    Formula *process;
} Delimiting;

/* `valid` or `contents`. */
typedef struct {
    Span span; /* no place if there is nothing to check */
    Formula *least, *most, *holds;
    VEC(Formula *) any_of;
    bool in_enum;
    const Text *contents;
} Validity;

typedef enum {
    MEMBER_PARAM,      /* or one that we pass: `_self`, `_parent`, `_root`, `_io`, an inherited byte order */
    MEMBER_FIELD,      /* in `seq`; or a computed byte order, which comes before it */
    MEMBER_VALUE,      /* an instance with a `value` */
    MEMBER_POSITIONED, /* any other instance */
} MemberKind;

typedef enum { PROGRESS_NONE, PROGRESS_STARTED, PROGRESS_DONE } Progress;

struct Member {
    MemberKind kind;
    Name name; /* it starts with `_` unless the spec gave it */
    Span span;
    const char *doc;
    Class *owner;

    Formula *condition, *value, *pos, *io, *enum_name;
    Formula *declared; /* the type of a parameter */
    Formula *subject;  /* `switch-on` */
    VEC(ItemCase) cases;
    Delimiting extent;
    Name encoding;
    Formula *parent;
    Repeat repeat;
    Formula *repeat_by;
    Validity valid;

    /* Set by linking, or for a value and a parent when it is first asked for. */
    const DataType *item, *type; /* they differ if it repeats */
    bool has_gaps;               /* its switch may choose nothing */
    Progress typing;

    /* What lowering learns. None of these is ever cleared. */
    bool is_optional, is_reference, is_lazy;
    bool is_passed; /* a parameter that we pass is needed */
    bool is_shared; /* it is in the frame */
    bool is_stored; /* it is hidden, and in the record all the same */
    bool uses_index;
    bool is_watched; /* an array that may be looked at while it grows */
};

/* That a member may hold an object of a class. */
typedef struct {
    Member *member;
    Class *class;
} Containment;

struct Class {
    Name name;
    Span span;
    const char *doc;
    Class *outer, *top; /* the class that it is written in, or NULL; that of its file */
    Classes inner;
    VEC(Enum *) enums;
    Map inner_by_name, enums_by_name, members_by_name;
    Members params, fields, instances;
    Formula *to_string;

    Order byte_order, bit_order;
    Name encoding;
    bool allows_opaque;

    Member *self, *parent, *root, *io;
    Member *is_little; /* NULL unless the byte order is computed, here or around it */

    VEC(Containment) contained; /* by its members */
    Members users;
    bool is_reached; /* from the top of its file */
    uint32_t mark;   /* of the search that last saw it */
    DataType type;

    Progress sizing;
    bool has_fixed_size;
    uint64_t size; /* in bits */
    Order mode;    /* the bit order that it is read in, if it may start or end inside a byte */

    bool has_frame;
    bool counts_offsets;         /* from the start of its stream, so a mere slice will not do for it */
    Name lowered, format, frame; /* the names of its record type, of its format and of its frame's type */
};

typedef struct {
    Loader *loader;
    const Context *context;
    Arena *arena;
    Diags *diags;
    Classes files; /* the class at the top of each, starting with the spec's own */
    Classes classes;
    VEC(Enum *) enums;
    VEC(const Yaml *) imports;
    Map read; /* the identity of each file */
    bool lacks_import;
    uint32_t mark;
} Spec;

/* ---- read_*.c ---- */

/* Adds the classes of a file, and of those that it imports. */
void spec_read(Spec *spec, const Source *source);
/* Fills in a case from the name of a built-in type, with the order that the name states. False for any other name. */
bool case_from_name(ItemCase *reading, const char *name);

/* ---- link.c ---- */

/* Finds the classes and enums that members name, and types all members but values and parents. */
void spec_link(Spec *spec);
bool link_knows_type(const Spec *spec, Class *from, const Formula *name);
/* These report what they do not find. */
Enum *link_enum(Spec *spec, Class *from, const Formula *name, size_t length);
const DataType *link_type(Spec *spec, Class *from, const Formula *name);
/* The type of a member's number, made an enum if it names one. */
const DataType *link_enum_of(Spec *spec, const Member *member, const DataType *number);
/* Each class after those that it reads, as far as recursion allows. */
Classes classes_in_order(Spec *spec);
/* Whether reading `from` may read `to`; or, if `surely`, must. */
bool class_reaches(Spec *spec, Class *from, const Class *to, bool surely);

/* ---- check*.c, layout.c ---- */

/* Types each expression. */
void spec_check(Spec *spec);
/* Whether a case is read from bytes that are set apart for it. */
bool case_is_confined(const Member *member, const ItemCase *reading);
/* The size in bits, if that is fixed. As in Kaitai, a field with an `if` counts as present. */
bool class_size(Class *class, uint64_t *bits);
bool member_size(const Member *member, uint64_t *bits);
bool member_item_size(const Member *member, uint64_t *bits);
/* Decides the `mode` of each class. */
void spec_choose_modes(Spec *spec);
/* The bit order that something must be read in, or ORDER_NONE for whole bytes. */
Order case_mode(const Member *member, const ItemCase *reading);
Order member_mode(const Member *member);
/* Whether it may read nothing, and so leave a byte part-read. */
bool member_may_be_skipped(const Member *member);
/* False if no item of the member can read anything. */
bool member_may_advance(Spec *spec, const Member *member);
/* True only if it is sure to read something, when its `if` holds. */
bool member_must_advance(const Member *member);

/* ---- lower.c ---- */

Decls spec_lower(Spec *spec);

#endif
