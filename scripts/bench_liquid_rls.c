// Prints the speed of liquid-dsp's RLS equaliser with 16 taps, in MS/s of processor time.
// bench-duplex.sh builds and runs it.
#include <complex.h>
#include <stdio.h>
#include <time.h>

#include <liquid/liquid.h>

enum { TAPS = 16, SAMPLES = 100000 };

int main(void) {
    static float complex sent[SAMPLES], heard[SAMPLES];
    for (int n = 1; n < SAMPLES; n++) {
        sent[n] = randnf() + I * randnf();
        heard[n] = 0.8f * sent[n] + 0.3f * I * sent[n - 1] + 0.01f * (randnf() + I * randnf());
    }
    eqrls_cccf filter = eqrls_cccf_create(NULL, TAPS);
    double left = 0;
    clock_t start = clock();
    for (int n = 0; n < SAMPLES; n++) {
        float complex echo;
        eqrls_cccf_push(filter, sent[n]);
        eqrls_cccf_execute(filter, &echo);
        eqrls_cccf_step(filter, heard[n], echo);
        if (n >= SAMPLES / 2) {
            left += cabsf(heard[n] - echo);
        }
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    eqrls_cccf_destroy(filter);
    if (!(left / (SAMPLES / 2) < 0.05)) {
        fprintf(stderr, "eqrls_cccf did not converge, so its speed means nothing\n");
        return 1;
    }
    printf("%.4f\n", SAMPLES / seconds / 1e6);
    return 0;
}
