/* Types in the language's syntax. One that shares its parts may be vast as a tree, so only so many are printed. */
#include "elab/tree/type.h"

enum { MOST_PARTS_PRINTED = 60 };

/* The types that are being printed, from the inside out. */
typedef struct Open Open;
struct Open {
    const Type *type;
    const Open *outer;
};

static void print(Text *text, const Type *type, const Open *outer, size_t *budget);

static void print_parts(Text *text, const Open *open, size_t count, const char *before, const char *after,
                        size_t *budget) {
    bool is_union = open->type->kind == TYPE_UNION;
    text_add(text, before);
    for (size_t i = 0; i < count; i++) {
        const TypePart *part = &open->type->parts[i];
        text_add(text, i == 0 ? "" : is_union ? " | " : ", ");
        if (*budget == 0) {
            text_add(text, "...");
            break;
        }
        --*budget;
        bool brackets = is_union && part->type && !(part->type->kind == TYPE_TUPLE && part->type->count > 1);
        text_printf(text, "%s%s", part->name ? part->name : "", brackets ? "(" : part->name && !is_union ? ": " : "");
        if (part->type)
            print(text, part->type, open, budget);
        text_add(text, brackets ? ")" : "");
    }
    text_add(text, after);
}

static void print(Text *text, const Type *type, const Open *outer, size_t *budget) {
    for (const Open *around = outer; around; around = around->outer)
        if (around->type == type) {
            text_add(text, "...");
            return;
        }
    Open open = {type, outer};
    switch (type->kind) {
    case TYPE_NEVER: text_add(text, "never"); break;
    case TYPE_BASE: text_add(text, base_name(type->base)); break;
    case TYPE_ENUM: text_add(text, type->decl->name); break;
    case TYPE_TUPLE: print_parts(text, &open, type->count, "(", type->count == 1 ? ",)" : ")", budget); break;
    case TYPE_RECORD: print_parts(text, &open, type->count, "{", "}", budget); break;
    case TYPE_UNION: print_parts(text, &open, type->count, "<", ">", budget); break;
    case TYPE_SEQ: print_parts(text, &open, 1, "[", "]", budget); break;
    case TYPE_OPTION: print_parts(text, &open, 1, "", "?", budget); break;
    case TYPE_LAZY: print_parts(text, &open, 1, "lazy(", ")", budget); break;
    case TYPE_EXTERN:
        text_add(text, type->name);
        if (type->count > 0)
            print_parts(text, &open, type->count, "(", ")", budget);
        break;
    case TYPE_FUNCTION:
        if (type->count == 0) {
            text_add(text, "_");
            break;
        }
        print_parts(text, &open, type->count - 1, "fn(", ") -> ", budget);
        print(text, type->parts[type->count - 1].type, &open, budget);
        break;
    }
}

void type_print(Text *text, const Type *type) {
    size_t budget = MOST_PARTS_PRINTED;
    print(text, type, NULL, &budget);
}

const char *type_text(Arena *arena, const Type *type) {
    Text text = {.arena = arena};
    type_print(&text, type);
    return text_string(&text);
}
