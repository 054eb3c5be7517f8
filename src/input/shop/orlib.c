/* The benchmark formats: blocks of numbers, with text between them. A block starts with the counts
 * of jobs and machines. In the OR-Library a row follows for each job, with a machine and a time for
 * each step. Taillard has a row of times for each job and then a row of machines; or, for a flow
 * shop, a row of times for each machine. */
#include "input/shop/reader.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t,;" /* a spreadsheet may have saved it */

typedef struct {
    size_t first, count, line;
} row;

typedef struct {
    ps_shop_reader *reader;
    ps_values numbers;
    PS_VECTOR(row) rows; /* of the block that is wanted; the first has the counts */
    size_t blocks;
    bool inside, wanted, labelled; /* the last: Taillard's words are in it */
    char name[64], names[3 * PS_MESSAGE_SIZE / 4];
} parser;

static bool starts_with_number(const char *line)
{
    line += strspn(line, BLANKS "\"");
    return isdigit((unsigned char)line[*line == '-' || *line == '+']);
}

static size_t count_numbers(const char *line)
{
    size_t count = 0, length = strcspn(line, "\n#");
    if (strspn(line, BLANKS "\"0123456789") < length)
        return 0;
    for (size_t i = 0; i < length; i++)
        count += isdigit((unsigned char)line[i]) && !isdigit((unsigned char)line[i + 1]);
    return count;
}

static bool is_label(const char *line)
{
    char copy[64] = "";
    ps_append(copy, sizeof copy, "%.*s", (int)strcspn(line, ":,;\n"), line);
    return ps_is_keyword(copy, "times|processingtimes|machines");
}

/* A table's first row of numbers has three or more, and no label after it. */
bool ps_is_orlib(const char *start)
{
    const char *line = start;
    for (; *line && count_numbers(line) == 0; line += line[0] == '\n')
        line += strcspn(line, "\n");
    const char *next = line + strcspn(line, "\n");
    return count_numbers(line) == 2 || (*line && is_label(next + strspn(next, " \t\n")));
}

static ps_status add_row(parser *p, char *line)
{
    ps_shop_reader *r = p->reader;
    row fresh = {p->numbers.count, 0, r->text->line};
    line[strcspn(line, "#")] = '\0';
    for (char *word, *rest; (word = strtok_r(line, BLANKS "\"", &rest)); line = NULL) {
        int64_t number;
        if (strcmp(word, "-1") == 0 && rest[strspn(rest, BLANKS "-1")] == '\0' &&
            fresh.count % 2 == 0)
            break; /* some files end each job so */
        PS_TRY(ps_parse_time(word, PS_DECIMAL_POINT, &number, r->context));
        if (p->numbers.count > 2 * (size_t)PS_MAX_STEPS)
            return ps_reject(r->context, "the shop exceeds the limit of %d steps", PS_MAX_STEPS);
        if (!PS_PUSH(&r->scratch, p->numbers, number))
            return ps_out_of_memory(r->context);
        fresh.count++;
    }
    return fresh.count == 0 || PS_PUSH(&r->scratch, p->rows, fresh) ? PS_OK
                                                                    : ps_out_of_memory(r->context);
}

static void start_block(parser *p)
{
    const char *instance = p->reader->instance;
    char place[24] = "";
    ps_append(place, sizeof place, "%zu", ++p->blocks);
    ps_append(p->names, sizeof p->names, "%s%s", p->blocks > 1 ? ", " : "",
              *p->name ? p->name : place);
    p->wanted = p->rows.count == 0 &&
                (!instance || strcmp(instance, place) == 0 || strcasecmp(instance, p->name) == 0);
    p->inside = true;
    p->name[0] = '\0';
}

static ps_status take_line(parser *p, char *line)
{
    char *text = line + strspn(line, BLANKS "#\"");
    if (ps_starts_with(text, "instance ")) {
        p->name[0] = '\0';
        text += strlen("instance ");
        ps_append(p->name, sizeof p->name, "%.*s", (int)strcspn(text, BLANKS "\""), text);
        p->inside = false;
    } else if (*text == '\0' || memchr(line, '#', (size_t)(text - line))) {
        return PS_OK;
    } else if (p->inside && is_label(text)) {
        p->labelled |= p->wanted;
    } else if (p->inside ? starts_with_number(line) : count_numbers(line) >= 2) {
        if (!p->inside)
            start_block(p);
        return p->wanted ? add_row(p, line) : PS_OK;
    } else {
        p->inside = false;
    }
    return PS_OK;
}

static size_t row_of(const parser *p, size_t number)
{
    size_t index = 0;
    while (index + 1 < p->rows.count && p->rows.items[index + 1].first <= number)
        index++;
    return index;
}

/* Takes the step whose numbers are at these places. */
static ps_status add(const parser *p, size_t job, size_t machine, size_t time)
{
    const int64_t *numbers = p->numbers.items;
    if (numbers[machine] <= numbers[1])
        return ps_add_step(p->reader, job, numbers[machine], numbers[time]);
    p->reader->text->line = p->rows.items[row_of(p, machine)].line;
    return ps_text_reject(p->reader->text, "there is no machine %lld; the shop has %lld",
                          (long long)numbers[machine], (long long)numbers[1]);
}

/* Without labels, Taillard's layout shows in that each job's machines are 1 to m, or from 0, once
 * each. */
static bool is_taillard(const parser *p, size_t jobs, size_t machines)
{
    const row *rows = p->rows.items;
    if (p->labelled || p->rows.count != 1 + 2 * jobs)
        return p->labelled;
    for (const row *r = rows + 1 + jobs; r < rows + p->rows.count; r++) {
        ps_wide sum = 0;
        for (size_t i = 0; i < r->count; i++)
            sum += ps_min(p->numbers.items[r->first + i], PS_MAX_STEPS);
        ps_wide from_zero = (ps_wide)machines * (machines - 1) / 2;
        if (r->count != machines || (sum != from_zero && sum != from_zero + (ps_wide)machines))
            return false;
    }
    return true;
}

static ps_status take_steps(const parser *p, size_t jobs, size_t machines)
{
    const row *rows = p->rows.items;
    size_t first = rows[0].count, all = jobs * machines, given = p->numbers.count - first;
    bool taillard = is_taillard(p, jobs, machines), flow = taillard && first == 5;
    if (!taillard && p->rows.count == 1 + jobs) {
        if (jobs > 2 && rows[jobs].count < 2 * machines &&
            given - rows[jobs].count == 2 * (all - machines))
            ps_warn(p->reader->context,
                    "%s:%zu: only the last job skips machines; is the file cut short?",
                    p->reader->text->source->name, rows[jobs].line);
        for (size_t j = 0; j < jobs; j++) {
            const row *r = &rows[1 + j];
            p->reader->text->line = r->line;
            if (r->count % 2 != 0)
                return ps_text_reject(
                    p->reader->text,
                    "the row has %zu numbers; give a machine and a time for each step", r->count);
            for (size_t k = 0; k < r->count; k += 2)
                PS_TRY(add(p, j, r->first + k, r->first + k + 1));
        }
        return PS_OK;
    }
    p->reader->text->line = rows[p->rows.count - 1].line;
    if (given != (flow ? all : 2 * all))
        return ps_text_reject(p->reader->text,
                              "%zu rows with %zu numbers do not make the %zu jobs on %zu machines "
                              "that line %zu announces",
                              p->rows.count - 1, given, jobs, machines, rows[0].line);
    for (size_t i = 0; i < all; i++) {
        if (flow)
            PS_TRY(
                ps_add_step(p->reader, i % jobs, (int64_t)(i / jobs), p->numbers.items[first + i]));
        else
            PS_TRY(add(p, i / machines, first + (taillard ? all + i : 2 * i),
                       first + (taillard ? i : 2 * i + 1)));
    }
    return PS_OK;
}

static ps_status build(const parser *p)
{
    ps_shop_reader *r = p->reader;
    int64_t jobs = p->numbers.items[0], machines = p->numbers.items[1];
    r->text->line = p->rows.items[0].line;
    PS_TRY(ps_text_at(r->text, ps_check_shop_counts(jobs, machines, r->context)));
    PS_TRY(take_steps(p, (size_t)jobs, (size_t)machines));
    r->text->line = p->rows.items[0].line;
    return ps_text_at(r->text, ps_build_numbered_shop(r, jobs, machines));
}

ps_status ps_read_orlib(ps_shop_reader *r)
{
    parser p = {.reader = r};
    for (char *line;;) {
        PS_TRY(ps_text_line(r->text, &line));
        if (!line)
            break;
        PS_TRY(ps_text_at(r->text, take_line(&p, line)));
    }
    r->text->line = 0;
    const char *more = strlen(p.names) + 1 == sizeof p.names ? "..." : "";
    if (p.blocks > 1 && !r->instance)
        return ps_text_reject(
            r->text,
            "there are %zu shops here, or text within one; give --instance with one of %s%s",
            p.blocks, p.names, more);
    if (p.numbers.count < 2)
        return ps_text_reject(
            r->text, "there is no such shop here; give --instance with one of %s%s", p.names, more);
    return build(&p);
}
