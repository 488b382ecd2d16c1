/* forms.h: the arguments that the rows of emitting.def take. They are numbered as in src/runtime/encoding.h. */
#ifndef FORMIC_WRITE_FORMS_H
#define FORMIC_WRITE_FORMS_H

typedef enum {
    FORM_BIG,
    FORM_LITTLE,
    FORM_ULEB128,
    FORM_SLEB128,
    FORM_VLQ,
    FORM_MSB_BITS,
    FORM_LSB_BITS,
    FORM_FILL,
} NumberForm;

typedef enum {
    RECODE_PACK_MSB,
    RECODE_PACK_LSB,
    RECODE_UNPACK_MSB,
    RECODE_UNPACK_LSB,
    RECODE_ASCII,
    RECODE_LATIN1,
    RECODE_UTF16BE,
    RECODE_UTF16LE,
} Recoding;

#endif
