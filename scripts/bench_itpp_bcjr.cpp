// Prints the speed of IT++'s BCJR decoders in Mbit/s of processor time, on blocks of
// 2048 bits of a recursive code at an Eb/N0 of 2 dB. scripts/bench-mimo.sh runs it.
// Usage: bench_itpp_bcjr CONSTRAINT FEEDBACK PARITY, with the generators in octal.
#include <itpp/itcomm.h>
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <functional>

using namespace itpp;

const int message_bits = 2048;
const double noise_variance = 0.631;

// decode returns LLRs as ln(P0/P1). They are checked, so that a wrong call cannot pass for a fast one.
static void report(const char *name, const bvec &message, const std::function<vec()> &decode) {
    // The fastest block counts, so that the cost of fresh memory is not held against IT++.
    vec llr;
    double seconds = 1e9;
    std::clock_t start = std::clock();
    for (int block = 0; block < 10 || std::clock() - start < CLOCKS_PER_SEC / 4; block++) {
        std::clock_t before = std::clock();
        llr = decode();
        seconds = std::min(seconds, double(std::clock() - before) / CLOCKS_PER_SEC);
    }
    int errors = 0;
    for (int i = 0; i < message_bits; i++) errors += (llr(i) < 0) != (message(i) == 1);
    if (errors > message_bits / 20) {
        std::fprintf(stderr, "%s left %d errors\n", name, errors);
        std::exit(1);
    }
    std::printf("%s %.3f\n", name, message_bits / seconds / 1e6);
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    // IT++ allocates in every call. Keeping the memory spares it the page faults.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    int constraint = std::atoi(argv[1]);
    ivec generators(2);
    for (int i = 0; i < 2; i++) generators(i) = std::strtol(argv[2 + i], nullptr, 8);

    Rec_Syst_Conv_Code code;
    code.set_generator_polynomials(generators, constraint);
    code.set_scaling_factor(1);
    bvec message = randb(message_bits), tail;
    bmat parity_bits;
    code.encode_tail(message, tail, parity_bits);
    auto receive = [](const bvec &bits) -> vec {
        return (BPSK().modulate_bits(bits) + std::sqrt(noise_variance) * randn(bits.size())) * (2 / noise_variance);
    };
    vec systematic = receive(concat(message, tail)), parity = receive(parity_bits.get_col(0));
    vec prior = zeros(systematic.size()), extrinsic, coded, both(2 * systematic.size());
    for (int i = 0; i < systematic.size(); i++) both(2 * i) = -systematic(i), both(2 * i + 1) = -parity(i);

    for (const char *metric : {"logMAP", "maxlogMAP"}) {
        SISO siso;
        siso.set_generators(generators, constraint);
        siso.set_map_metric(metric);
        report((std::string("SISO::rsc/") + metric).c_str(), message, [&]() -> vec {
            siso.rsc(coded, extrinsic, both, prior, true);
            return systematic - extrinsic;
        });
    }
    for (const char *metric : {"LOGMAP", "TABLE", "LOGMAX"}) {
        report((std::string("log_decode_n2/") + metric).c_str(), message, [&]() -> vec {
            code.log_decode_n2(systematic, parity, prior, extrinsic, true, metric);
            return systematic + extrinsic;
        });
    }
}
