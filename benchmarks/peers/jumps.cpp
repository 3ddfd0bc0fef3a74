// Stochastic SIR and 16-age SEIR by hand, with xoshiro256++ and Boost's ziggurat and binomial samplers.
// usage: jumps sir|ages-gillespie|ages-binomial RUNS
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>

#include "common.hpp"

struct Xoshiro {
    using result_type = uint64_t;
    uint64_t s[4] = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x2545F4914F6CDD1D};
    static constexpr uint64_t min() { return 0; }
    static constexpr uint64_t max() { return UINT64_MAX; }
    static uint64_t rotate(uint64_t x, int by) { return x << by | x >> (64 - by); }
    uint64_t operator()() {
        uint64_t result = rotate(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
        s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted, s[3] = rotate(s[3], 45);
        return result;
    }
    double uniform() { return ((*this)() >> 11) * 0x1p-53; }
};

double sir(Xoshiro& random) {
    boost::random::exponential_distribution<double> exponential;
    double S = 9990, I = 10, R = 0;
    for (double t = 0; I > 0;) {
        double infection = 0.2 / 10000 * S * I, total = infection + 0.1 * I;
        if ((t += exponential(random) / total) >= 200) break;
        if (random.uniform() * total < infection) S--, I++;
        else I--, R++;
    }
    return R;
}

constexpr int A = 16;
constexpr double size = 1000, sigma = 0.25, gamma_ = 0.2;

// The model of ages16.epi. pressure[b][a] is what one infectious person of age b adds to the force on age a.
struct Ages {
    double S[A], E[A] = {}, I[A], force[A] = {}, pressure[A][A], removed = 0;
    Ages() {
        for (int b = 0; b < A; b++) {
            S[b] = size - 2, I[b] = 2;
            for (int a = 0; a < A; a++) force[a] += 2 * (pressure[b][a] = 0.08 * (1 + 0.05 * (a + 1)) / (1 + std::abs(a - b)) / size);
        }
    }
    void change_infectious(int b, double by) {
        I[b] += by;
        for (int a = 0; a < A; a++) force[a] += by * pressure[b][a];
    }
};

int choose(const double* weights, double target) {
    int a = 0;
    while (a < A - 1 && (target -= weights[a]) >= 0) a++;
    return a;
}

double ages_gillespie(Xoshiro& random) {
    boost::random::exponential_distribution<double> exponential;
    Ages m;
    for (double t = 0, exposed = 0, infectious = 2 * A; exposed + infectious > 0;) {
        double rates[A], infections = 0;
        for (int a = 0; a < A; a++) infections += rates[a] = m.S[a] * m.force[a];
        double total = infections + sigma * exposed + gamma_ * infectious, target = random.uniform() * total;
        if ((t += exponential(random) / total) >= 200) break;
        if (target < infections) {
            int a = choose(rates, target);
            m.S[a]--, m.E[a]++, exposed++;
        } else if ((target -= infections) < sigma * exposed) {
            int a = choose(m.E, target / sigma);
            m.E[a]--, exposed--, infectious++, m.change_infectious(a, 1);
        } else {
            m.change_infectious(choose(m.I, (target - sigma * exposed) / gamma_), -1), infectious--, m.removed++;
        }
    }
    return m.removed;
}

double ages_binomial(Xoshiro& random) {
    constexpr double dt = 0.25;
    const double onset = -std::expm1(-sigma * dt), recovery = -std::expm1(-gamma_ * dt);
    auto draw = [&](double n, double p) { return n > 0 && p > 0 ? boost::random::binomial_distribution<int>(n, p)(random) : 0; };
    Ages m;
    for (int step = 0; step < 200 / dt; step++) {
        double change[A], active = 0;
        for (int a = 0; a < A; a++) {
            int infected = draw(m.S[a], -std::expm1(-m.force[a] * dt)), ill = draw(m.E[a], onset), recovered = draw(m.I[a], recovery);
            m.S[a] -= infected, m.E[a] += infected - ill, change[a] = ill - recovered, m.removed += recovered;
            active += m.E[a] + m.I[a] + change[a];
        }
        if (active == 0) break;
        for (int a = 0; a < A; a++) m.change_infectious(a, change[a]);
    }
    return m.removed;
}

int main(int, char** argv) {
    std::string name = argv[1];
    auto simulate = name == "sir" ? sir : name == "ages-gillespie" ? ages_gillespie : ages_binomial;
    Xoshiro random;
    puts("run,t,R");
    for (long run = 1; run <= std::atol(argv[2]); run++) print_row({double(run), 200, simulate(random)});
}
