/* Capacities and delays that a network has, and that the options leave unused. */
#ifndef PS_ATTRIBUTES_H
#define PS_ATTRIBUTES_H

#include "problem/settings.h"

/* Gives one warning that names the attributes and their options. Returns whether it did. */
bool ps_warn_of_unused_attributes(const ps_network *network, const ps_settings *settings,
                                  ps_context *context);

#endif
