#ifndef CLI_PROGRAM_H
#define CLI_PROGRAM_H

/* The whole program. It returns the exit status. */
int cli_main(int argc, char **argv);

#endif
