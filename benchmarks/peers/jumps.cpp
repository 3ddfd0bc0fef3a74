// Stochastic SIR and 16-age SEIR by hand, with xoshiro256++ and Boost's ziggurat and binomial samplers.
// usage: jumps sir|sir-stats|sir-binomial|ages-gillespie|ages-binomial RUNS
#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <vector>

#include "common.hpp"

constexpr double end_time = 200;

struct Xoshiro {
    using result_type = uint64_t;
    uint64_t s[4] = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x2545F4914F6CDD1D};

    static constexpr uint64_t min() { return 0; }
    static constexpr uint64_t max() { return UINT64_MAX; }
    static uint64_t rotate(uint64_t x, int by) { return x << by | x >> (64 - by); }

    uint64_t operator()() {
        uint64_t result = rotate(s[0] + s[3], 23) + s[0];
        uint64_t shifted = s[1] << 17;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = rotate(s[3], 45);
        return result;
    }

    double uniform() { return ((*this)() >> 11) * 0x1p-53; }
};

// The model of examples/sir.epi with 10,000 people. Returns the recovered at the end.
double sir(Xoshiro& random) {
    boost::random::exponential_distribution<double> exponential;
    double S = 9990;
    double I = 10;
    double R = 0;
    for (double t = 0; I > 0;) {
        double infection = 0.2 / 10000 * S * I;
        double total = infection + 0.1 * I;
        t += exponential(random) / total;
        if (t >= end_time) break;

        if (random.uniform() * total < infection) {
            S--;
            I++;
        } else {
            I--;
            R++;
        }
    }
    return R;
}

// The model of examples/sir.epi as it stands. Stores the infectious of day d at infectious[d * stride].
void sir_daily(Xoshiro& random, int* infectious, long stride) {
    boost::random::exponential_distribution<double> exponential;
    double S = 999;
    double I = 1;
    int day = 0;
    for (double t = 0; I > 0;) {
        double infection = 0.2 / 1000 * S * I;
        double total = infection + 0.1 * I;
        t += exponential(random) / total;
        for (; day < t && day <= end_time; day++) infectious[day * stride] = I;
        if (t >= end_time) break;

        if (random.uniform() * total < infection) {
            S--;
            I++;
        } else {
            I--;
        }
    }
}

// Interpolates between order statistics, as R does by default. The values are left in another order.
double select_quantile(int* values, long count, double probability) {
    double rank = probability * (count - 1);
    int* below = values + long(rank);
    std::nth_element(values, below, values + count);
    int above = *std::min_element(below + 1, values + count);
    return *below + (rank - long(rank)) * (above - *below);
}

void print_sir_statistics(Xoshiro& random, long runs) {
    // The days after a run has died out keep their zeros.
    std::vector<int> infectious((end_time + 1) * runs);
    for (long run = 0; run < runs; run++) sir_daily(random, &infectious[run], runs);

    puts("t,mean(I),sd(I),q05(I),median(I),q95(I)");
    for (int day = 0; day <= end_time; day++) {
        int* values = &infectious[day * runs];
        long sum = 0;
        long squares = 0;
        for (long run = 0; run < runs; run++) {
            sum += values[run];
            squares += values[run] * values[run];
        }
        double mean = double(sum) / runs;
        double sd = std::sqrt((squares - mean * sum) / (runs - 1));
        auto quantile = [&](double probability) { return select_quantile(values, runs, probability); };
        print_row({double(day), mean, sd, quantile(0.05), quantile(0.5), quantile(0.95)});
    }
}

constexpr double dt = 0.25;

int draw_binomial(Xoshiro& random, double n, double p) {
    return n > 0 && p > 0 ? boost::random::binomial_distribution<int>(n, p)(random) : 0;
}

// The model of sir(), in steps of dt.
double sir_binomial(Xoshiro& random) {
    const double recovery_risk = -std::expm1(-0.1 * dt);
    double S = 9990;
    double I = 10;
    double R = 0;
    for (int step = 0; step < end_time / dt && I > 0; step++) {
        int infected = draw_binomial(random, S, -std::expm1(-0.2 / 10000 * dt * I));
        int recovered = draw_binomial(random, I, recovery_risk);
        S -= infected;
        I += infected - recovered;
        R += recovered;
    }
    return R;
}

constexpr int ages = 16;
constexpr double group_size = 1000;
constexpr double onset_rate = 0.25;
constexpr double recovery_rate = 0.2;

// The model of ages16.epi.
struct AgeModel {
    double S[ages];
    double E[ages] = {};
    double I[ages];
    double force[ages] = {};
    // What one infectious person of age b adds to the force on age a, at [b][a].
    double pressure[ages][ages];
    double removed = 0;

    AgeModel() {
        for (int b = 0; b < ages; b++) {
            S[b] = group_size - 2;
            I[b] = 2;
            for (int a = 0; a < ages; a++) {
                pressure[b][a] = 0.08 * (1 + 0.05 * (a + 1)) / (1 + std::abs(a - b)) / group_size;
                force[a] += 2 * pressure[b][a];
            }
        }
    }

    void change_infectious(int b, double by) {
        I[b] += by;
        for (int a = 0; a < ages; a++) force[a] += by * pressure[b][a];
    }
};

// The age whose share of the weights holds the target.
int choose_age(const double* weights, double target) {
    for (int a = 0; a < ages - 1; a++) {
        target -= weights[a];
        if (target < 0) return a;
    }
    return ages - 1;
}

double ages_gillespie(Xoshiro& random) {
    boost::random::exponential_distribution<double> exponential;
    AgeModel model;
    double exposed = 0;
    double infectious = 2 * ages;
    for (double t = 0; exposed + infectious > 0;) {
        double infection_rates[ages];
        double infections = 0;
        for (int a = 0; a < ages; a++) {
            infection_rates[a] = model.S[a] * model.force[a];
            infections += infection_rates[a];
        }
        double onsets = onset_rate * exposed;
        double total = infections + onsets + recovery_rate * infectious;
        double target = random.uniform() * total;
        t += exponential(random) / total;
        if (t >= end_time) break;

        if (target < infections) {
            int a = choose_age(infection_rates, target);
            model.S[a]--;
            model.E[a]++;
            exposed++;
        } else if (target - infections < onsets) {
            int a = choose_age(model.E, (target - infections) / onset_rate);
            model.E[a]--;
            model.change_infectious(a, 1);
            exposed--;
            infectious++;
        } else {
            int a = choose_age(model.I, (target - infections - onsets) / recovery_rate);
            model.change_infectious(a, -1);
            model.removed++;
            infectious--;
        }
    }
    return model.removed;
}

double ages_binomial(Xoshiro& random) {
    const double onset_risk = -std::expm1(-onset_rate * dt);
    const double recovery_risk = -std::expm1(-recovery_rate * dt);

    AgeModel model;
    for (int step = 0; step < end_time / dt; step++) {
        double change_of_infectious[ages];
        double still_infected = 0;
        for (int a = 0; a < ages; a++) {
            int infected = draw_binomial(random, model.S[a], -std::expm1(-model.force[a] * dt));
            int fallen_ill = draw_binomial(random, model.E[a], onset_risk);
            int recovered = draw_binomial(random, model.I[a], recovery_risk);
            model.S[a] -= infected;
            model.E[a] += infected - fallen_ill;
            model.removed += recovered;
            change_of_infectious[a] = fallen_ill - recovered;
            still_infected += model.E[a] + model.I[a] + change_of_infectious[a];
        }
        if (still_infected == 0) break;

        for (int a = 0; a < ages; a++) model.change_infectious(a, change_of_infectious[a]);
    }
    return model.removed;
}

int main(int, char** argv) {
    std::string name = argv[1];
    long runs = std::atol(argv[2]);
    Xoshiro random;
    if (name == "sir-stats") {
        print_sir_statistics(random, runs);
        return 0;
    }

    auto simulate = sir;
    if (name == "sir-binomial") simulate = sir_binomial;
    if (name == "ages-gillespie") simulate = ages_gillespie;
    if (name == "ages-binomial") simulate = ages_binomial;

    puts("run,t,R");
    for (long run = 1; run <= runs; run++) print_row({double(run), end_time, simulate(random)});
}
