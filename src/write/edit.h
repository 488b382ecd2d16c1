/* edit.h: changes some values in a file, and what follows from them. Every other byte stays. */
#ifndef FORMIC_WRITE_EDIT_H
#define FORMIC_WRITE_EDIT_H

#include "src/write/change.h"

/* The result decodes to the changed value, with no more warnings than the original has. */
Product edit_file(Kit *kit, Arena *arena, formic_bytes original, Changes changes);

#endif
