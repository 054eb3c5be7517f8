#ifndef HOST_H
#define HOST_H

/* Only the second is to survive failed allocations. It ends as the command would. */
void prepare_host(void);
int run_host(void);

#endif
