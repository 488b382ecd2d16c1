/* The table of the places where a decoder can fail (src/runtime/sites.h). */
#include "src/emit/unit.h"

Code sites_add(Unit *unit, Code rows) {
    Code next = INTEGER(unit, unit->sites.len + 1),
         first = first_with_content(unit, code_text(unit->arena, rows), next);
    for (size_t i = 0; first == next && i < rows->count; i++)
        VEC_PUSH(unit->arena, &unit->sites, rows->operands[i]);
    return first;
}

void sites_write(Unit *unit, Text *out) {
    const char *name = namespace_claim_private(&unit->names, TEXT(unit, "%ssites", unit->prefix));
    if (unit->sites.len >= UINT16_MAX)
        text_add(out,
                 "#if !FORMIC_HOSTED\n#error \"this spec has too many checks for a freestanding build\"\n#endif\n\n");
    print_line(out, 0, "static FORMIC_UNUSED const formic_site %s[] = {", name);
    print_line(out, INDENT, "[0] = FORMIC_CALLER(\"\"),");
    VEC_EACH (i, unit->sites)
        print_line(out, INDENT, "[%c] = %c,", INTEGER(unit, i + 1), unit->sites.items[i]);
    text_printf(out, "};\n#undef FORMIC_SITES\n#define FORMIC_SITES %s\n", name);
}
