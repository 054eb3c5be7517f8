#include "input/topology/cell_attribute.h"

#include "base/words.h"

#include <string.h>

/* Copies the key or value at `text` in a Python dictionary, and returns what follows it. */
static const char *take_item(const char *text, char item[PS_NAME_SIZE])
{
    text += strspn(text, " ");
    size_t length = 0;
    char quote = '\0';
    for (int depth = 0; *text && (quote || depth > 0 || !strchr(":,}", *text)); text++) {
        if (quote ? *text == quote : *text == '\'' || *text == '"') {
            quote = (char)(quote ? '\0' : *text);
            continue;
        }
        if (!quote)
            depth += (strchr("([{", *text) != NULL) - (strchr(")]}", *text) != NULL);
        if (length < PS_NAME_SIZE - 1)
            item[length++] = *text;
    }
    item[length] = '\0';
    return text;
}

static ps_status take_dictionary(ps_draft *draft, const char *text)
{
    char name[PS_NAME_SIZE], value[PS_NAME_SIZE];
    while (*text == '{' || *text == ',') {
        text = take_item(text + 1, name);
        if (*text != ':')
            break;
        text = take_item(text + 1, value);
        PS_TRY(ps_draft_attribute(draft, name, value));
    }
    return *text == '}' ? PS_OK : ps_reject(draft->context, "the attributes in braces are broken");
}

/* A number is kept in plain form, since only the table knows what its marks mean. One that is
 * ambiguous is kept so that it is refused if it is ever used. */
static ps_status take_value(ps_draft *draft, const ps_table *row, int position, const char *name)
{
    const char *cell = ps_cell(row, position);
    char numeral[PS_NUMERAL_SIZE], plain[2 * PS_NUMERAL_SIZE] = "";
    const char *unit = ps_split_unit(cell, numeral);
    ps_amount amount;
    if (strpbrk(numeral, ".,") && ps_is_number(numeral) && *cell != '-' && strlen(unit) < 16) {
        if (ps_parse_amount(numeral, row->decimal, &amount, draft->context) == PS_OK)
            ps_append(plain, sizeof plain, "%.15g%s", ps_amount_value(amount), unit);
        else
            ps_append(plain, sizeof plain, "%s (ambiguous)", cell);
    }
    return ps_draft_attribute(draft, name, *plain ? plain : cell);
}

ps_status ps_take_cell_attribute(ps_draft *draft, const ps_table *row, int position,
                                 const char *name)
{
    const char *cell = ps_cell(row, position);
    return *cell == '{' ? take_dictionary(draft, cell) : take_value(draft, row, position, name);
}
