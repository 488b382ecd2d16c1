/* Spells numbers, text and bytes for people. What is long is cut short, and followed by its size. */
#include "src/view/summary.h"

#include <inttypes.h>

#include "src/runtime/bits.h"
#include "src/runtime/decimal.h"
#include "src/runtime/text.h"

enum { MOST_BYTES_SHOWN = 16, MOST_TEXT_SHOWN = 400 };

void text_add_harmless(Text *text, const char *data, size_t size) {
    static const char plain[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
    for (size_t i = 0; i < size;) {
        size_t start = i;
        while (i < size && data[i] >= ' ' && data[i] <= '~' && data[i] != '"' && data[i] != '\\')
            i++;
        text_append(text, data + start, i - start);
        if (i == size)
            break;
        uint32_t code = 0;
        size_t len = utf8_decode(data + i, size - i, &code);
        const char *known = len == 1 ? memchr(plain, data[i], sizeof plain - 1) : NULL;
        if (known)
            text_printf(text, "\\%c", letters[known - plain]);
        else if (!len || (code < 0x80 && formic_is_harmful(code)))
            text_printf(text, "\\x%02x", (unsigned char)data[i]);
        else if (formic_is_harmful(code))
            text_printf(text, "\\u{%" PRIx32 "}", code);
        else
            text_append(text, data + i, len);
        i += len ? len : 1;
    }
}

static void add_number(Text *text, formic_value value) {
    char digits[FORMIC_DECIMAL_SIZE];
    formic_kind kind = value.layout->kind;
    size_t len = kind == FORMIC_KIND_F32          ? formic_decimal_f32(digits, (float)formic_real_of(value))
                 : kind == FORMIC_KIND_F64        ? formic_decimal_f64(digits, formic_real_of(value))
                 : formic_is_signed(value.layout) ? formic_decimal_signed(digits, (int64_t)formic_integer_of(value))
                                                  : formic_decimal_unsigned(digits, formic_integer_of(value));
    text_append(text, digits, len);
}

void part_list_numbers(Text *text, const Part *numbers) {
    for (size_t i = 0; i < part_length(numbers); i++) {
        text_add(text, i ? ", " : "");
        add_number(text, formic_item_of(numbers->value, i));
    }
}

static void add_count(Text *text, const char *before, uint64_t count, const char *unit) {
    text_add(text, before);
    add_number(text, (formic_value){&formic_layouts[FORMIC_KIND_U64], &count});
    text_add(text, unit);
    text_add(text, count == 1 ? ")" : "s)");
}

static void add_quoted(Text *text, formic_str string, const char *quote) {
    size_t shown = string.len < MOST_TEXT_SHOWN ? string.len : MOST_TEXT_SHOWN;
    while (shown < string.len && utf8_continues(string.data[shown]))
        shown--;
    text_add(text, quote);
    text_add_harmless(text, string.data, shown);
    text_add(text, quote);
    if (shown < string.len)
        add_count(text, "... (", string.len, " byte");
}

static void add_bytes(Text *text, formic_bytes bytes) {
    static const char digits[] = "0123456789abcdef";
    size_t shown = bytes.len < MOST_BYTES_SHOWN ? bytes.len : MOST_BYTES_SHOWN, printable = 0;
    char hex[3 * MOST_BYTES_SHOWN];
    for (size_t i = 0; i < shown; i++) {
        memcpy(hex + 3 * i, (char[]){digits[bytes.data[i] >> 4], digits[bytes.data[i] & 15], ' '}, 3);
        printable += bytes.data[i] >= ' ' && bytes.data[i] <= '~';
    }
    text_append(text, hex, 3 * shown);
    text_add(text, shown < bytes.len ? "... " : "");
    if (shown > 1 && printable == shown) {
        add_quoted(text, (formic_str){(const char *)bytes.data, shown}, "\"");
        text_add(text, " ");
    }
    add_count(text, "(", bytes.len, " byte");
}

static void add_scalar(Text *text, BaseType base, formic_value value) {
    char character[4];
    switch (base) {
    case BASE_BOOL: text_add(text, formic_integer_of(value) ? "true" : "false"); break;
    case BASE_STR: add_quoted(text, formic_as_str(formic_items_of(value)), "\""); break;
    case BASE_CODE_TABLE:
        add_count(text, "code table (", formic_code_count(formic_pointer_at(value.at)), " symbol");
        break;
    case BASE_CHAR:
        add_quoted(text, (formic_str){character, formic_utf8_put(character, (uint32_t)formic_integer_of(value))}, "'");
        break;
    default: add_number(text, value);
    }
}

void part_summarise(Text *text, const Part *part) {
    const Type *type = part->type;
    formic_value value = part->value;
    if (part->unfinished)
        return;
    Name name = type->kind == TYPE_ENUM    ? formic_member_of(value)
                : type->kind == TYPE_UNION ? type->parts[formic_tag_of(value)].name
                                           : NULL;
    if (name)
        text_add_harmless(text, name, strlen(name));
    if (type->kind == TYPE_BASE || type->kind == TYPE_ENUM) {
        text_add(text, name ? " (" : "");
        add_scalar(text, type->base, value);
        text_add(text, name ? ")" : "");
    } else if (type_is_bytes(type)) {
        add_bytes(text, formic_items_of(value));
    } else if (type->kind == TYPE_SEQ) {
        add_count(text, "(", part_length(part), " item");
    } else if (type->kind == TYPE_LAZY) {
        text_add(text, formic_lazy_of(value)->read ? "(not read)" : "(nested in itself, or too deep to show)");
    } else if (type->kind == TYPE_OPTION || type_is_unit(type)) {
        text_add(text, type->kind == TYPE_OPTION ? "None" : "()");
    }
}
