/* Prints expressions, with the parentheses that C needs and those that compilers ask for, and lays them out in lines.
 */
#include "src/emit/c/print.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LINE_WIDTH = 120, DEEPEST_INDENT = 80, CONTINUATION = 8 };

/* Where a line may be broken: at a space, inside so many brackets. */
typedef struct {
    size_t at, depth;
} LineBreak;

typedef struct {
    Text text;
    VEC(LineBreak) breaks;
    size_t depth;
} Line;

/* ---- Literals ---- */

static void print_string(Text *out, const uint8_t *bytes, size_t size) {
    text_add(out, "\"");
    for (size_t i = 0; i < size; i++) {
        bool could_be_trigraph = bytes[i] == '?' && i && bytes[i - 1] == '?';
        if (bytes[i] == '"' || bytes[i] == '\\' || could_be_trigraph)
            text_add(out, "\\");
        if (bytes[i] >= ' ' && bytes[i] < 0x7f)
            text_append(out, &bytes[i], 1);
        else
            text_printf(out, "\\%03o", bytes[i]);
    }
    text_add(out, "\"");
}

static void print_integer(Text *out, uint64_t value, Notation notation) {
    int64_t number = (int64_t)value;
    if (notation == NOTATION_CHAR)
        text_printf(out, "'%c'", (char)value);
    else if (notation != NOTATION_SIGNED && value > INT32_MAX)
        text_printf(out, value > UINT32_MAX ? "UINT64_C(%#" PRIx64 ")" : "%#" PRIx64 "u", value);
    else if (notation == NOTATION_HEX)
        text_printf(out, "0x%02" PRIx64, value);
    else if (number == INT64_MIN)
        text_add(out, "INT64_MIN");
    else
        text_printf(out, number > INT32_MAX || number < -INT32_MAX ? "INT64_C(%" PRId64 ")" : "%" PRId64, number);
}

static void print_real(Text *out, double value, bool is_float) {
    if (!isfinite(value)) {
        text_add(out, isnan(value) ? "NAN" : value < 0 ? "-INFINITY" : "INFINITY");
        return;
    }
    const char *digits = arena_printf(out->arena, "%.*g", is_float ? 9 : 17, value);
    /* Where C works in excess precision, as on 32-bit x86, only a cast rounds a literal to its type. */
    bool is_exact = fabs(value) < 1e6 && value * 8 == (double)(int32_t)(value * 8);
    const char *cast = is_exact ? "" : is_float ? "(float)" : "(double)";
    text_printf(out, "%s%s%s%s", cast, digits, strpbrk(digits, ".e") ? "" : ".0", is_float ? "f" : "");
}

void print_comment(Text *out, size_t indent, const char *doc) {
    if (!doc)
        return;
    text_printf(out, "%*s/* ", (int)indent, "");
    uint32_t previous = 0;
    for (size_t at = 0, size = strlen(doc); at < size;) {
        uint32_t code = 0;
        size_t len = utf8_decode(doc + at, size - at, &code);
        at += len ? len : 1;
        if ((previous == '*' && code == '/') || (previous == '/' && code == '*') || (previous == '?' && code == '?'))
            text_add(out, " ");
        if (code == '\n' && at < size)
            text_printf(out, "%s\n%*s *%s", previous == '\\' ? "." : "", (int)indent, "", doc[at] == '\n' ? "" : " ");
        else if (len && !steers_terminal(code))
            text_add_char(out, code);
        else if (at < size)
            text_add(out, " ");
        previous = code == ' ' && previous == '\\' ? previous : code;
    }
    text_add(out, " */\n");
}

/* ---- Expressions ---- */

typedef enum {
    BINDS_AS_PRIMARY,
    BINDS_AS_PREFIX,
    BINDS_AS_PRODUCT,
    BINDS_AS_SUM,
    BINDS_AS_COMPARISON,
    BINDS_AS_AND,
    BINDS_AS_OR,
    BINDS_AS_CONDITIONAL,
    BINDS_AS_ASSIGNMENT,
    /* Few readers know where C puts these, so they get parentheses beside any other infix operator. */
    BINDS_AS_BITWISE,
} Precedence;

static const struct {
    const char *sign;
    Precedence precedence;
} OPERATORS[C_QUALIFIED + 1] = {
    [C_INCREMENT] = {"++", BINDS_AS_PRIMARY},
    [C_DECREMENT] = {"--", BINDS_AS_PRIMARY},
    [C_NOT] = {"!", BINDS_AS_PREFIX},
    [C_COMPLEMENT] = {"~", BINDS_AS_PREFIX},
    [C_NEGATE] = {"-", BINDS_AS_PREFIX},
    [C_DEREFERENCE] = {"*", BINDS_AS_PREFIX},
    [C_ADDRESS] = {"&", BINDS_AS_PREFIX},
    [C_CAST] = {"", BINDS_AS_PREFIX},
    [C_MULTIPLY] = {"*", BINDS_AS_PRODUCT},
    [C_DIVIDE] = {"/", BINDS_AS_PRODUCT},
    [C_REMAINDER] = {"%", BINDS_AS_PRODUCT},
    [C_ADD] = {"+", BINDS_AS_SUM},
    [C_SUBTRACT] = {"-", BINDS_AS_SUM},
    [C_SHIFT_LEFT] = {"<<", BINDS_AS_BITWISE},
    [C_SHIFT_RIGHT] = {">>", BINDS_AS_BITWISE},
    [C_LESS] = {"<", BINDS_AS_COMPARISON},
    [C_AT_MOST] = {"<=", BINDS_AS_COMPARISON},
    [C_GREATER] = {">", BINDS_AS_COMPARISON},
    [C_AT_LEAST] = {">=", BINDS_AS_COMPARISON},
    [C_EQUAL] = {"==", BINDS_AS_COMPARISON},
    [C_UNEQUAL] = {"!=", BINDS_AS_COMPARISON},
    [C_BIT_AND] = {"&", BINDS_AS_BITWISE},
    [C_BIT_XOR] = {"^", BINDS_AS_BITWISE},
    [C_BIT_OR] = {"|", BINDS_AS_BITWISE},
    [C_AND] = {"&&", BINDS_AS_AND},
    [C_OR] = {"||", BINDS_AS_OR},
    [C_CONDITIONAL] = {"?", BINDS_AS_CONDITIONAL},
    [C_ASSIGN] = {"=", BINDS_AS_ASSIGNMENT},
    [C_ADD_ASSIGN] = {"+=", BINDS_AS_ASSIGNMENT},
};

static bool needs_parentheses(Code parent, Code operand, bool is_first) {
    Precedence outer = OPERATORS[parent->kind].precedence, inner = OPERATORS[operand->kind].precedence;
    if (parent->kind == C_NEGATE) /* The operand may start with a sign of its own. */
        return inner > BINDS_AS_PREFIX || operand->kind == C_NEGATE || operand->kind == C_INTEGER ||
               operand->kind == C_REAL;
    switch (outer) {
    case BINDS_AS_PRIMARY:
    case BINDS_AS_PREFIX: return inner > outer;
    case BINDS_AS_BITWISE: return inner > BINDS_AS_PREFIX && !(is_first && operand->kind == parent->kind);
    case BINDS_AS_PRODUCT:
    case BINDS_AS_SUM: return inner > outer || (inner == outer && !is_first);
    case BINDS_AS_COMPARISON: return inner >= outer || operand->kind == C_NOT;
    case BINDS_AS_AND:
    case BINDS_AS_OR: return inner > BINDS_AS_COMPARISON && inner != outer;
    case BINDS_AS_CONDITIONAL: return inner >= outer;
    case BINDS_AS_ASSIGNMENT: return false;
    }
    return true;
}

static void print_code(Line *line, Code code);

static const char *name_of_variable(const Variable *variable) {
    return variable->stands_for ? name_of_variable(variable->stands_for) : variable->name;
}

static void print_space(Line *line) {
    VEC_PUSH(line->text.arena, &line->breaks, (LineBreak){line->text.len, line->depth});
    text_add(&line->text, " ");
}

static void print_list(Line *line, const char *open, const Code *items, size_t count, const char *close) {
    text_add(&line->text, open);
    line->depth++;
    for (size_t i = 0; i < count; i++) {
        print_code(line, items[i]);
        if (i + 1 < count) {
            text_add(&line->text, ",");
            print_space(line);
        }
    }
    line->depth--;
    text_add(&line->text, close);
}

static void print_operand(Line *line, Code parent, Code operand, bool is_first) {
    if (needs_parentheses(parent, operand, is_first))
        print_list(line, "(", &operand, 1, ")");
    else
        print_code(line, operand);
}

static void print_infix(Line *line, Code code) {
    for (size_t i = 0; i < code->count; i++) {
        if (i > 0) {
            text_printf(&line->text, " %s", i == 1 ? OPERATORS[code->kind].sign : ":");
            bool ends_clause = code->kind == C_AND || code->kind == C_OR;
            line->depth += ends_clause ? 0 : 3;
            print_space(line);
            line->depth -= ends_clause ? 0 : 3;
        }
        print_operand(line, code, code->operands[i], i == 0);
    }
}

static void print_member(Line *line, Code code) {
    Code object = code->operands[0];
    bool is_indirect = object->kind == C_DEREFERENCE;
    print_operand(line, code, is_indirect ? object->operands[0] : object, true);
    text_printf(&line->text, "%s%s", is_indirect ? "->" : ".", code->as.name);
}

/* A type, and then a name, a `*` or a qualifier. */
static void print_declarator(Line *line, Code type, const char *rest) {
    print_code(line, type);
    text_printf(&line->text, "%s%s", type->kind == C_POINTER ? "" : " ", rest);
}

static void print_code(Line *line, Code code) {
    Text *out = &line->text;
    const Code *operands = code->operands;
    switch (code->kind) {
    case C_NAME: text_add(out, code->as.name); break;
    case C_VARIABLE: text_add(out, name_of_variable(code->as.variable)); break;
    case C_INTEGER: print_integer(out, code->as.integer.value, code->as.integer.notation); break;
    case C_REAL: print_real(out, code->as.real.value, code->as.real.is_float); break;
    case C_STRING: print_string(out, code->as.string.data, code->as.string.size); break;
    case C_MEMBER: print_member(line, code); break;
    case C_BRACES: print_list(line, "{", operands, code->count, "}"); break;
    case C_POINTER: print_declarator(line, operands[0], "*"); break;
    case C_CALL:
        text_add(out, code->as.name);
        print_list(line, "(", operands, code->count, ")");
        break;
    case C_INDEX:
        print_operand(line, code, operands[0], true);
        print_list(line, "[", operands + 1, 1, "]");
        break;
    case C_INCREMENT:
    case C_DECREMENT:
        print_operand(line, code, operands[0], true);
        text_add(out, OPERATORS[code->kind].sign);
        break;
    case C_COMPOUND:
    case C_CAST:
        print_list(line, "(", operands, 1, ")");
        print_operand(line, code, operands[1], true);
        break;
    case C_NOT:
    case C_COMPLEMENT:
    case C_NEGATE:
    case C_DEREFERENCE:
    case C_ADDRESS:
        text_add(out, OPERATORS[code->kind].sign);
        print_operand(line, code, operands[0], true);
        break;
    case C_DESIGNATED:
        text_printf(out, ".%s = ", code->as.name);
        print_code(line, operands[0]);
        break;
    case C_DECLARATOR: print_declarator(line, operands[0], code->as.name); break;
    case C_QUALIFIED:
        if (operands[0]->kind == C_POINTER) {
            print_declarator(line, operands[0], code->as.name);
        } else {
            text_printf(out, "%s ", code->as.name);
            print_code(line, operands[0]);
        }
        break;
    default: print_infix(line, code);
    }
}

const char *code_text(Arena *arena, Code code) {
    Line line = {.text = {.arena = arena}};
    print_code(&line, code);
    return text_string(&line.text);
}

/* ---- Lines ---- */

/* Of the breaks from `first` on, the one that ends a piece of the line which should stop by `limit`: the outermost that
 * does not leave it mostly empty. Returns the number of breaks if the rest is one piece. */
static size_t choose_break(const Line *line, size_t first, size_t limit) {
    const LineBreak *breaks = line->breaks.items;
    size_t best = line->text.len <= limit ? line->breaks.len : first;
    for (size_t i = first; line->text.len > limit && i < line->breaks.len && breaks[i].at <= limit; i++)
        if (breaks[i].depth <= breaks[best].depth || breaks[best].at + LINE_WIDTH * 2 / 3 < limit)
            best = i;
    return best;
}

static void lay_out(Text *out, size_t indent, const Line *line) {
    indent = indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT;
    for (size_t start = 0, next = 0, margin = indent; start <= line->text.len; margin = indent + CONTINUATION, next++) {
        next = choose_break(line, next, start + LINE_WIDTH - margin);
        size_t stop = next < line->breaks.len ? line->breaks.items[next].at : line->text.len;
        text_printf(out, "%*s%.*s\n", (int)margin, "", (int)(stop - start), line->text.data + start);
        start = stop + 1;
    }
}

void print_line(Text *out, size_t indent, const char *format, ...) {
    Line line = {.text = {.arena = out->arena}};
    va_list args;
    va_start(args, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%')
            text_append(&line.text, c, 1);
        else if (*++c == 's')
            text_add(&line.text, va_arg(args, const char *));
        else
            print_code(&line, va_arg(args, Code));
    }
    va_end(args);
    lay_out(out, indent, &line);
}
