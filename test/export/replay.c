/* Steps a chain with the `in` structs of one file, and writes its `out` structs to another. */
#include <stdio.h>

#include "vd_chain.h"

static vd_chain_instance chain;

int main(int count, char **words) {
    FILE *inputs = count == 3 ? fopen(words[1], "rb") : NULL;
    FILE *outputs = inputs ? fopen(words[2], "wb") : NULL;
    if (!outputs) return 2;
    vd_chain_init(&chain);
    while (fread(&chain.in, sizeof chain.in, 1, inputs) == 1) {
        if (vd_chain_step(&chain) != VD_OK) return 1;
        fwrite(&chain.out, sizeof chain.out, 1, outputs);
    }
    return fclose(outputs);
}
