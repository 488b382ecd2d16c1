#include "elab/emit/emit.h"

Emitted emit_decoder(Program *program, const Constants *constants, EmitOptions options) {
    (void)constants;
    Emitted emitted = {{.arena = program->arena}, {.arena = program->arena}};
    text_add(&emitted.header, "#include \"formic.h\"\n");
    text_printf(&emitted.source, "#include \"%s.h\"\n#error \"this build has no C generator\"\n", options.file_stem);
    return emitted;
}
