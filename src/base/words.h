/* Users' words: comparing them, guessing what was meant, and showing them safely. */
#ifndef PS_WORDS_H
#define PS_WORDS_H

#include "base/context.h"

enum { PS_NAME_SIZE = 1024 };

/* Trims blanks, makes no-break spaces and line ends plain and composes accents (Unicode's NFC), so
 * that names that look alike are alike. False if the text is not UTF-8 or is too long. */
bool ps_normalize(const char *text, char normal[PS_NAME_SIZE]);

bool ps_starts_with(const char *text, const char *prefix);

/* Whether the text is one of the |-separated keywords, ignoring case, blanks, '_' and '-'. */
bool ps_is_keyword(const char *text, const char *keywords);

/* A spreadsheet runs a cell that starts like a formula, so we write an apostrophe before it, and
 * before an apostrophe. `ps_is_guarded` recognises such a cell. */
bool ps_needs_guard(const char *text);
bool ps_is_guarded(const char *text);

/* The name in a cell, normalized and without any guard; false if there is none. */
bool ps_cell_name(const char *cell, char name[PS_NAME_SIZE]);

/* A key of GML has only letters, digits and '_', and is not one that GML uses itself. */
const char *ps_gml_key(const char *name, char key[PS_NAME_SIZE]);

/* Copies text for a terminal, writing control characters and stray bytes as \xNN. Returns the
 * columns that it fills. */
size_t ps_printable(const char *text, char *copy, size_t size);

/* The candidate nearest to a mistyped word; NULL while none is near. Start with {.typed = word}. */
typedef struct {
    const char *typed, *best;
    size_t edits;
} ps_guess;
void ps_guess_consider(ps_guess *guess, const char *candidate);

/* A table whose rows users pick by name. Each row starts with a ps_choice. */
typedef struct {
    const char *name; /* anything from a colon on describes arguments: "mesh:AxB" */
    const char *summary;
} ps_choice;

static inline const char *ps_name_of(const void *row)
{
    return ((const ps_choice *)row)->name;
}

typedef struct {
    const char *noun;
    const void *rows;
    size_t count, row_size;
} ps_menu;

#define PS_MENU(noun, rows)                                                                        \
    {                                                                                              \
        noun, rows, PS_COUNT_OF(rows), sizeof *(rows)                                              \
    }

const ps_choice *ps_menu_row(const ps_menu *menu, size_t index);

/* The row named by the text up to its first colon, or NULL. */
const void *ps_menu_find(const ps_menu *menu, const char *text);

/* The row of exactly this name; or NULL, with a message that lists the names. */
const void *ps_menu_choose(const ps_menu *menu, const char *name, ps_context *context);

/* Appends the names to a string. */
void ps_menu_list(const ps_menu *menu, char *list, size_t size);

#endif
