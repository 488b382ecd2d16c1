/* Lowers bytes to text, under any name that Kaitai has for an encoding. Other names go to iconv as they are. */
#include <ctype.h>
#include <string.h>

#include "elab/ksy/lowering.h"

typedef struct {
    const char *name;          /* as iconv knows it */
    const char *aliases;       /* in lower case, without punctuation */
    size_t unit;               /* the size of a code unit, if that is not 1 */
    const char *format, *expr; /* if iconv alone does not do; `format` serves for both if `expr` is NULL */
} Encoding;

static const Encoding ENCODINGS[] = {
    {"ASCII", "usascii ibm367 cp367 isoir6", .format = "ascii_text(_1)", .expr = "from_ascii(_1)"},
    {"UTF-8", "iso10646utf8 cp65001 unicode11utf8 unicode20utf8", .format = "utf8_lossy(_1)"},
    {"UTF-16", "", .unit = 2},
    {"UTF-16BE", "", 2, .format = "utf16be(_1)"},
    {"UTF-16LE", "", 2, .format = "utf16le(_1)"},
    {"UTF-32", "", .unit = 4},
    {"UTF-32BE", "", .unit = 4},
    {"UTF-32LE", "", .unit = 4},
    {"ISO-8859-1", "latin1 l1 isoir100 ibm819 cp819 windows28591", .format = "latin1(_1)"},
    {"ISO-8859-2", .aliases = "latin2 l2 isoir101 ibm1111 windows28592"},
    {"ISO-8859-3", .aliases = "latin3 l3 isoir109 windows28593"},
    {"ISO-8859-4", .aliases = "latin4 l4 isoir110 windows28594"},
    {"ISO-8859-5", .aliases = "cyrillic latincyrillic isoir144 windows28595"},
    {"ISO-8859-6", .aliases = "arabic latinarabic isoir127 ecma114 asmo708 windows28596"},
    {"ISO-8859-7", .aliases = "greek greek8 latingreek isoir126 ecma118 elot928 windows28597"},
    {"ISO-8859-8", .aliases = "hebrew latinhebrew isoir138 windows28598"},
    {"ISO-8859-9", .aliases = "latin5 l5 isoir148 windows28599"},
    {"ISO-8859-10", .aliases = "latin6 l6 isoir157"},
    {"ISO-8859-11", .aliases = "thai tis620"},
    {"ISO-8859-13", .aliases = "latin7 l7 windows28603"},
    {"ISO-8859-14", .aliases = "latin8 l8 isoir199 isoceltic"},
    {"ISO-8859-15", .aliases = "latin9 l9 windows28605"},
    {"ISO-8859-16", .aliases = "latin10 l10"},
    {"windows-1250", .aliases = "cp1250"},
    {"windows-1251", .aliases = "cp1251"},
    {"windows-1252", .aliases = "cp1252"},
    {"windows-1253", .aliases = "cp1253"},
    {"windows-1254", .aliases = "cp1254"},
    {"windows-1255", .aliases = "cp1255"},
    {"windows-1256", .aliases = "cp1256"},
    {"windows-1257", .aliases = "cp1257"},
    {"windows-1258", .aliases = "cp1258"},
    {"IBM437", .aliases = "cp437 437 pc8codepage437"},
    {"IBM866", .aliases = "cp866 866"},
    {"MACINTOSH", .aliases = "macroman"},
    {"Shift_JIS", "sjis pck mskanji", .format = "{ _: iconv(_2, _1), yield with_ascii_signs(_) }",
     .expr = "with_ascii_signs(iconv(_2, _1))"},
    {"Big5", .aliases = ""},
    {"EUC-KR", .aliases = "korean isoir149"},
};

/* What two spellings of one name share. The prefixes `cs` and `iso` come and go, as in `csISOLatin1` and `8859-1`. */
static const char *plain_name(Arena *arena, const char *name) {
    Text plain = {.arena = arena};
    for (; *name; name++)
        text_append(&plain, &(char){(char)tolower((unsigned char)*name)}, !strchr("-_/", *name));
    name = text_string(&plain);
    name += string_starts_with(name, "cs") ? strlen("cs") : 0;
    return name + (string_starts_with(name, "iso8859") || string_starts_with(name, "isolatin") ? strlen("iso") : 0);
}

static Encoding encoding_named(Arena *arena, Name name) {
    const char *plain = plain_name(arena, name);
    for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++)
        if (strcmp(plain_name(arena, ENCODINGS[i].name), plain) == 0 || find_word(ENCODINGS[i].aliases, plain) >= 0)
            return ENCODINGS[i];
    return (Encoding){.name = name};
}

size_t encoding_unit(Lowering *l, Name name) {
    size_t unit = encoding_named(l->arena, name).unit;
    return unit ? unit : 1;
}

Term *lower_text(Lowering *l, Term *bytes, Name name, Sort sort) {
    Encoding encoding = encoding_named(l->arena, name);
    const char *text = sort == SORT_EXPR && encoding.expr ? encoding.expr : encoding.format;
    return QUOTE(l, bytes->span, text ? text : "iconv(_2, _1)", bytes,
                 term_message(l, bytes->span, "%s", encoding.name));
}
