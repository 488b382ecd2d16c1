/* summary.h: a part of an outline in a few words, which are safe to show on a terminal. */
#ifndef FORMIC_VIEW_SUMMARY_H
#define FORMIC_VIEW_SUMMARY_H

#include "src/view/outline.h"

/* Writes a sequence of numbers, with commas between them. */
void part_list_numbers(Text *text, const Part *numbers);

/* Writes a short description of an unwrapped part on one line, with no control characters: a number, the start of some
 * bytes or text, or the length of a sequence. */
void part_summarise(Text *text, const Part *part);
/* Appends UTF-8 with every character that could steer a terminal, or reorder what is around it, escaped. */
void text_add_harmless(Text *text, const char *data, size_t size);

#endif
