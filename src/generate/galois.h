/* The finite field of q = p^n elements. An element is a polynomial over the integers modulo p,
 * written as the number that has its coefficients as digits in base p. */
#ifndef PS_GALOIS_H
#define PS_GALOIS_H

#include <stdbool.h>
#include <stdint.h>

enum { PS_MAX_FIELD_ORDER = 256 };

typedef struct {
    uint32_t order, prime, degree;          /* q, p and n */
    uint32_t power[PS_MAX_FIELD_ORDER];     /* of a primitive element, for exponents below q - 1 */
    uint32_t logarithm[PS_MAX_FIELD_ORDER]; /* of each element but 0 */
} ps_galois_field;

/* Returns false unless the order is a prime power, up to PS_MAX_FIELD_ORDER. */
bool ps_galois_init(ps_galois_field *field, uint32_t order);

uint32_t ps_galois_add(const ps_galois_field *field, uint32_t a, uint32_t b);
uint32_t ps_galois_multiply(const ps_galois_field *field, uint32_t a, uint32_t b);

#endif
