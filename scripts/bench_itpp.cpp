// Decodes frames with IT++, for scripts/benchcodes.
//
// Standard input holds 32-bit words. First come the code's kind (0 for LDPC, 1 for turbo),
// its message bits and its coded bits. LDPC goes on with its bits, its checks, each check
// as a count and a list, and the bit behind each coded bit; turbo with its block size.
// Then come frames: a byte for each message bit, and a float for each LLR.
//
// It prints the wrong frames, the iterations and the processor seconds spent decoding.
#include <itpp/itcomm.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

namespace {

template <typename T> bool fill(std::vector<T> &values) {
    return std::fread(values.data(), sizeof(T), values.size(), stdin) == values.size();
}

int word() {
    std::vector<int32_t> value(1);
    if (!fill(value)) {
        std::fputs("bench_itpp: the code's description is cut short\n", stderr);
        std::exit(1);
    }
    return value[0];
}

double now() {
    timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

// Only decode is timed: load converts the LLRs, and bit reads the result.
template <typename Load, typename Decode, typename Bit>
void measure(int messageBits, int codedBits, Load load, Decode decode, Bit bit) {
    std::vector<uint8_t> message(messageBits);
    std::vector<float> llr(codedBits);
    long wrong = 0, iterations = 0;
    double seconds = 0;
    while (fill(message) && fill(llr)) {
        load(llr);
        double start = now();
        iterations += decode();
        seconds += now() - start;
        int right = 0;
        while (right < messageBits && bit(right) == message[right]) right++;
        wrong += right < messageBits;
    }
    std::printf("%ld %ld %g\n", wrong, iterations, seconds);
}

void ldpc(int messageBits, int codedBits) {
    int bits = word(), checks = word();
    itpp::LDPC_Parity matrix(checks, bits);
    for (int check = 0; check < checks; check++)
        for (int left = word(); left > 0; left--) matrix.set(check, word(), 1);
    std::vector<int> sent(codedBits);
    for (int &bit : sent) bit = word();

    itpp::LDPC_Code code(&matrix, nullptr, false);
    code.set_exit_conditions(50);
    itpp::QLLRvec in(bits), out(bits);
    measure(
        messageBits, codedBits,
        [&](const std::vector<float> &llr) {
            in.zeros();
            for (int i = 0; i < codedBits; i++) in[sent[i]] += code.get_llrcalc().to_qllr(llr[i]);
        },
        [&] { return std::abs(code.bp_decode(in, out)); }, [&](int i) { return int(out[i] < 0); });
}

void turbo(int messageBits, int codedBits) {
    itpp::ivec generators = {"11 13"};  // 13 and 15 in octal
    itpp::Turbo_Codec code;
    code.set_parameters(generators, generators, 4, itpp::lte_turbo_interleaver_sequence(word()), 8, "LOGMAX", 0.75, true);
    code.set_scaling_factor(1);
    itpp::vec in(codedBits);
    itpp::bvec out;
    itpp::ivec used;
    measure(
        messageBits, codedBits,
        [&](const std::vector<float> &llr) {
            for (int i = 0; i < codedBits; i++) in[i] = llr[i];
        },
        [&] {
            code.decode(in, out, used);
            return used[0];
        },
        [&](int i) { return int(out[i]); });
}

}  // namespace

int main() {
    int kind = word(), messageBits = word(), codedBits = word();
    (kind == 0 ? ldpc : turbo)(messageBits, codedBits);
}
