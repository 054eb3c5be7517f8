#include "base/words.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

bool ps_normalize(const char *text, char normal[PS_NAME_SIZE])
{
    text += strspn(text, " \t\n\r");
    size_t length = strlen(text), ascii = 0;
    while (length > 0 && strchr(" \t\n\r", text[length - 1]))
        length--;
    while (ascii < length && (unsigned char)text[ascii] < 0x80)
        ascii++;

    utf8proc_int32_t points[PS_NAME_SIZE];
    if (ascii < length) {
        utf8proc_option_t nfc = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
        utf8proc_ssize_t count = utf8proc_decompose(
            (const utf8proc_uint8_t *)text, (utf8proc_ssize_t)length, points, PS_NAME_SIZE, nfc);
        if (count < 0 || count >= PS_NAME_SIZE)
            return false;
        for (utf8proc_ssize_t i = 0; i < count; i++)
            points[i] = points[i] == 0xa0 ? ' ' : points[i]; /* a no-break space */
        length = (size_t)utf8proc_reencode(points, count, nfc);
        text = (const char *)points;
    }
    if (length >= PS_NAME_SIZE)
        return false;
    for (size_t i = 0; i < length; i++) /* text reads back with every line end as '\n' */
        if (text[i] != '\r' || text[i + 1] != '\n')
            *normal++ = (char)(text[i] == '\r' ? '\n' : text[i]);
    *normal = '\0';
    return true;
}

bool ps_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool ps_is_keyword(const char *text, const char *keywords)
{
    for (const char *keyword = keywords;; keyword++) {
        const char *c = text + strspn(text, " _-");
        for (; *c && *keyword != '|' && tolower((unsigned char)*c) == *keyword; keyword++)
            c += 1 + strspn(c + 1, " _-");
        if (*c == '\0' && (*keyword == '|' || *keyword == '\0'))
            return true;
        keyword = strchr(keyword, '|');
        if (!keyword)
            return false;
    }
}

bool ps_needs_guard(const char *text)
{
    return text[0] != '\0' && strchr("=+-@'", text[0]);
}

bool ps_cell_name(const char *cell, char name[PS_NAME_SIZE])
{
    return ps_normalize(cell + ps_is_guarded(cell), name) && name[0] != '\0';
}

bool ps_is_guarded(const char *text)
{
    return text[0] == '\'' && ps_needs_guard(text + 1);
}

static bool is_control(utf8proc_int32_t point)
{
    bool reorders = (point >= 0x202a && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
    return reorders || utf8proc_category(point) == UTF8PROC_CATEGORY_CC;
}

size_t ps_printable(const char *text, char *copy, size_t size)
{
    size_t columns = 0;
    copy[0] = '\0';
    for (size_t used = 0; *text && used + 5 < size; used += strlen(copy + used)) {
        utf8proc_int32_t point;
        utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &point);
        if (bytes < 0 || is_control(point)) {
            ps_append(copy + used, size - used, "\\x%02x", (unsigned char)*text++);
            columns += 4;
        } else {
            ps_append(copy + used, size - used, "%.*s", (int)bytes, text);
            text += bytes;
            columns += (size_t)utf8proc_charwidth(point);
        }
    }
    return columns;
}

enum { LONGEST_GUESS = 64 };

/* Insertions, deletions, changes and swaps of neighbours that turn one word into the other,
 * ignoring case. */
static size_t count_edits(const char *a, size_t a_length, const char *b, size_t b_length)
{
    unsigned char edits[LONGEST_GUESS + 1][LONGEST_GUESS + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                size_t ways[] = {edits[i - 1][j - 1] + (same ? 0U : 1U), edits[i - 1][j] + 1U,
                                 edits[i][j - 1] + 1U, swapped ? edits[i - 2][j - 2] + 1U : best};
                for (size_t k = 0; k < PS_COUNT_OF(ways); k++)
                    best = ways[k] < best ? ways[k] : best;
            }
            edits[i][j] = (unsigned char)best;
        }
    }
    return edits[a_length][b_length];
}

void ps_guess_consider(ps_guess *guess, const char *candidate)
{
    size_t typed = strlen(guess->typed), length = strlen(candidate), allowed = (typed + 1) / 3;
    if (typed > LONGEST_GUESS || length > LONGEST_GUESS || typed > length + allowed ||
        length > typed + allowed)
        return;
    size_t edits = count_edits(guess->typed, typed, candidate, length);
    if (edits <= allowed && (!guess->best || edits < guess->edits)) {
        guess->best = candidate;
        guess->edits = edits;
    }
}

const ps_choice *ps_menu_row(const ps_menu *menu, size_t index)
{
    return (const void *)((const char *)menu->rows + index * menu->row_size);
}

const void *ps_menu_find(const ps_menu *menu, const char *text)
{
    size_t length = strcspn(text, ":");
    for (size_t i = 0; i < menu->count; i++) {
        const ps_choice *row = ps_menu_row(menu, i);
        if (strcspn(row->name, "[:") == length && strncmp(row->name, text, length) == 0)
            return row;
    }
    return NULL;
}

void ps_menu_list(const ps_menu *menu, char *list, size_t size)
{
    for (size_t i = 0; i < menu->count; i++) {
        const char *before = i + 1 < menu->count ? ", " : " or ";
        ps_append(list, size, "%s%s", i > 0 ? before : "", ps_menu_row(menu, i)->name);
    }
}

const void *ps_menu_choose(const ps_menu *menu, const char *name, ps_context *context)
{
    const ps_choice *row = ps_menu_find(menu, name);
    if (row && strcmp(row->name, name) == 0)
        return row;
    ps_set_message(context, "no %s named \"%.100s\"; choose ", menu->noun, name);
    ps_menu_list(menu, context->message, sizeof context->message);
    return NULL;
}

const char *ps_gml_key(const char *name, char key[PS_NAME_SIZE])
{
    bool reserved = strcmp(name, "source") == 0 || strcmp(name, "target") == 0;
    *key = '\0';
    ps_append(key, PS_NAME_SIZE, "%s%s", isalpha((unsigned char)*name) && !reserved ? "" : "x",
              name);
    for (char *c = key; *c; c++)
        if (!isalnum((unsigned char)*c))
            *c = '_';
    return key;
}
