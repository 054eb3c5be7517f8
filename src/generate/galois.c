#include "generate/galois.h"

/* a + multiple * b, digit by digit. */
static uint32_t add_multiple(const ps_galois_field *field, uint32_t a, uint32_t multiple,
                             uint32_t b)
{
    uint32_t sum = 0;
    for (uint32_t place = 1; place < field->order; place *= field->prime)
        sum += (a / place + multiple * (b / place)) % field->prime * place;
    return sum;
}

/* Lists the powers of x, under the rule that x^n is the polynomial `reduced`. If they first return
 * to 1 after q - 1 steps, then every element but 0 has an inverse, and the rule gives a field. */
static bool list_powers(ps_galois_field *field, uint32_t reduced)
{
    uint32_t element = 1, exponent = 0;
    do {
        field->power[exponent] = element;
        field->logarithm[element] = exponent++;
        uint32_t shifted = element * field->prime;
        element = add_multiple(field, shifted % field->order, shifted / field->order, reduced);
    } while (element != 1 && exponent < field->order - 1);
    return element == 1 && exponent == field->order - 1;
}

bool ps_galois_init(ps_galois_field *field, uint32_t order)
{
    if (order < 2 || order > PS_MAX_FIELD_ORDER)
        return false;
    *field = (ps_galois_field){.order = order, .prime = 2};
    while (order % field->prime != 0)
        field->prime++;
    for (; order % field->prime == 0; order /= field->prime)
        field->degree++;
    for (uint32_t reduced = 1; order == 1 && reduced < field->order; reduced++)
        if (list_powers(field, reduced))
            return true;
    return false;
}

uint32_t ps_galois_add(const ps_galois_field *field, uint32_t a, uint32_t b)
{
    return add_multiple(field, a, 1, b);
}

uint32_t ps_galois_multiply(const ps_galois_field *field, uint32_t a, uint32_t b)
{
    if (a == 0 || b == 0)
        return 0;
    return field->power[(field->logarithm[a] + field->logarithm[b]) % (field->order - 1)];
}
