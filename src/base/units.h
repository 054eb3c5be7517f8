/* The names of units. Each function returns what one of the unit is worth, or 0 if the text names
 * no unit of its kind. Only "B" for bytes depends on its case. */
#ifndef PS_UNITS_H
#define PS_UNITS_H

#include <stdbool.h>

/* In bytes: B, bytes, kB and MB count in thousands; KiB and MiB count in 1,024s. */
double ps_size_unit(const char *text);

/* In bit/s: Mbps, Gbit/s, MB/s, KiB/s. */
double ps_rate_unit(const char *text);

/* In bit/s: any rate, and the short forms in which links are sold, such as G, Gb and GbE. */
double ps_capacity_unit(const char *text);

/* In seconds, from s down to ps. */
double ps_time_unit(const char *text);

enum { PS_UNIT_SIZE = 16 };

/* Copies the last word of a name, where a unit may stand: the Gbps of "Capacity (Gbps)". With
 * `of_rate`, GML's spelling Mbit_s is one word, Mbit/s. Returns whether anything comes before. */
bool ps_last_word(const char *name, bool of_rate, char word[PS_UNIT_SIZE]);

#endif
