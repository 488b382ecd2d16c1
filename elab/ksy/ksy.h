/* ksy.h: the Kaitai Struct front end. It turns a .ksy file, with all that it imports, into the definitions of one
 * module, whose spans lie in those files. From there on they are resolved, inferred and elaborated like any others.
 *
 *   document, formula   the YAML, and the expressions in it
 *   read_*              the keys, into the classes and members of spec.h
 *   link, check*        what each name means, and the Kaitai type of each expression, which decides its operators
 *   lower*              terms; lowering.h says how Kaitai's objects become plain values
 *
 * Every mistake is reported before lowering, in Kaitai's words. */
#ifndef FORMIC_KSY_KSY_H
#define FORMIC_KSY_KSY_H

#include "elab/syntax/load.h"

/* The instance of the top-level type whose value is Loader.query. No id is spelt like it. */
#define KSY_QUERY "Selected"

/* The top-level type is `main`. After an error, the definitions are only broken stand-ins. */
Decls ksy_read(Loader *loader, const Source *source);

#endif
