/* Runs the fuzz harness once on each file that is named, as libFuzzer would. */
#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int argc, char **argv)
{
    static uint8_t data[1 << 20];
    for (int i = 1; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        size_t size = file ? fread(data, 1, sizeof data, file) : 0;
        if (!file || fclose(file) != 0 || LLVMFuzzerTestOneInput(data, size) != 0) {
            fprintf(stderr, "%s is no input of the harness\n", argv[i]);
            return 1;
        }
    }
    return 0;
}
