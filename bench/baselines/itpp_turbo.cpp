// Times IT++'s exact MAP turbo decoder on the (7,5) code at rate 1/3.
// Usage: itpp_turbo SIZE ITERATIONS EBN0_DB FRAMES. Prints information bits per CPU second, then the BER.
#include <itpp/itcomm.h>

#include <cstdio>
#include <cstdlib>
#include <ctime>

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const int size = std::atoi(argv[1]);
    const int frames = std::atoi(argv[4]);
    const double n0 = 3 / itpp::inv_dB(std::atof(argv[3]));
    const itpp::ivec generators = "7 5";
    itpp::Turbo_Codec codec;
    codec.set_parameters(generators, generators, 3, itpp::sort_index(itpp::randu(size)), std::atoi(argv[2]), "MAP");
    codec.set_awgn_channel_parameters(1, n0);
    itpp::AWGN_Channel channel(n0 / 2);
    itpp::BERC errors;
    std::clock_t ticks = 0;
    for (int frame = 0; frame < frames; frame++) {
        const itpp::bvec data = itpp::randb(size);
        itpp::bvec coded;
        itpp::bvec decoded;
        codec.encode(data, coded);
        const itpp::vec received = channel(itpp::BPSK().modulate_bits(coded));
        const std::clock_t start = std::clock();
        codec.decode(received, decoded);
        ticks += std::clock() - start;
        errors.count(data, decoded);
    }
    std::printf("%g %g\n", 1.0 * size * frames * CLOCKS_PER_SEC / ticks, errors.get_errorrate());
}
