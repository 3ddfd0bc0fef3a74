// SIRT sweeps and long runs, and the regions model, on Boost.Odeint; implicit Euler by hand.
// usage: ode euler|heun|rk4|implicit-euler RUNS DT, ode rk45 RUNS TOLERANCE, ode regions P DT
#include <vector>

#include "common.hpp"
#include "sirt.hpp"

struct Heun {
    void do_step(const Sirt& system, State& y, double t, double h) const {
        State k1, k2, guess;
        system(y, k1, t);
        for (int i = 0; i < 4; i++) guess[i] = y[i] + h * k1[i];
        system(guess, k2, t + h);
        for (int i = 0; i < 4; i++) y[i] += h / 2 * (k1[i] + k2[i]);
    }
};

// Newton's method on the analytic Jacobian, eliminated by hand without pivoting.
struct ImplicitEuler {
    void do_step(const Sirt& system, State& y, double t, double h) const {
        const State old = y;
        for (int iteration = 0; iteration < 20; iteration++) {
            State r;
            system(y, r, t + h);
            for (int i = 0; i < 4; i++) r[i] = old[i] + h * r[i] - y[i];

            // S is eliminated first, which leaves the system [[a, b], [c, d]] in I and T. Nothing depends on R.
            double by_S = h * system.contact * (y[1] + delta * y[2]);
            double by_I = h * system.contact * y[0];
            double pivot_S = 1 / (1 + by_S);
            double a = 1 + h * (alpha + gamma_) - by_I * pivot_S;
            double b = -delta * by_I * pivot_S;
            double c = -h * alpha;
            double d = 1 + h * eta;
            double residual_I = r[1] + by_S * pivot_S * r[0];
            double inverse_determinant = 1 / (a * d - b * c);

            double dI = (d * residual_I - b * r[2]) * inverse_determinant;
            double dT = (a * r[2] - c * residual_I) * inverse_determinant;
            double dS = (r[0] - by_I * (dI + delta * dT)) * pivot_S;
            double dR = r[3] + h * (gamma_ * dI + eta * dT);
            State correction = {dS, dI, dT, dR};

            bool settled = true;
            for (int i = 0; i < 4; i++) {
                y[i] += correction[i];
                settled &= std::abs(correction[i]) <= 1e-10 * std::abs(y[i]);
            }
            if (settled) return;
        }
    }
};

template <class Solve>
void sweep(long runs, Solve solve) {
    puts("beta,t,R");
    for (long k = 0; k < runs; k++) {
        State y = {N - 10, 10, 0, 0};
        solve(Sirt{sweep_value(k, runs) / N}, y);
        print_row({sweep_value(k, runs), end_time, y[3]});
    }
}

template <class Stepper>
void fixed(long runs, double dt) {
    sweep(runs, [dt](const Sirt& system, State& y) {
        Stepper stepper;
        const long steps = std::lround(end_time / dt);
        for (long step = 0; step < steps; step++) stepper.do_step(system, y, step * dt, dt);
    });
}

// The model of examples/regions.epi, with P regions of A ages. The state is all of S, then E, I and R.
void regions(int P, double dt) {
    constexpr int A = 16;
    const int n = P * A;
    double transposed[A][A];
    for (int a = 0; a < A; a++)
        for (int b = 0; b < A; b++) transposed[b][a] = (1 + 0.05 * (a + 1)) / (1 + std::abs(a - b));
    std::vector<double> prevalence(n);
    std::vector<double> y(4 * n);
    std::fill_n(y.begin(), n, 10000);
    y[2 * n] = 10;
    auto system = [&](const std::vector<double>& x, std::vector<double>& f, double) {
        const double* __restrict S = x.data();
        const double* __restrict E = S + n;
        const double* __restrict I = E + n;
        const double* __restrict R = I + n;
        double* __restrict out = f.data();

        double national[A] = {};
        for (int i = 0; i < n; i++) prevalence[i] = I[i] / (S[i] + E[i] + I[i] + R[i]);
        for (int p = 0; p < P; p++)
            for (int a = 0; a < A; a++) national[a] += prevalence[p * A + a];
        for (int p = 0; p < P; p++) {
            double force[A] = {};
            for (int b = 0; b < A; b++) {
                double mixed = 0.99 * prevalence[p * A + b] + 0.01 / P * national[b];
                for (int a = 0; a < A; a++) force[a] += transposed[b][a] * mixed;
            }
            for (int a = 0; a < A; a++) {
                const int i = p * A + a;
                double infection = 0.08 * S[i] * force[a];
                double onset = 0.25 * E[i];
                double recovery = 0.2 * I[i];
                out[i] = -infection;
                out[n + i] = infection - onset;
                out[2 * n + i] = onset - recovery;
                out[3 * n + i] = recovery;
            }
        }
    };
    odeint::integrate_n_steps(odeint::runge_kutta4<std::vector<double>>(), system, y, 0.0, dt, std::lround(365 / dt));
    double removed = 0;
    for (int i = 0; i < n; i++) removed += y[3 * n + i];
    puts("t,removed");
    print_row({365, removed});
}

void adaptive(long runs, double tolerance) {
    sweep(runs, [tolerance](const Sirt& system, State& y) {
        auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(tolerance, tolerance);
        odeint::integrate_adaptive(stepper, system, y, 0.0, end_time, end_time / 1000);
    });
}

int main(int, char** argv) {
    std::string method = argv[1];
    long count = std::atol(argv[2]);
    double step_or_tolerance = std::atof(argv[3]);
    if (method == "euler") fixed<odeint::euler<State>>(count, step_or_tolerance);
    if (method == "heun") fixed<Heun>(count, step_or_tolerance);
    if (method == "rk4") fixed<odeint::runge_kutta4<State>>(count, step_or_tolerance);
    if (method == "implicit-euler") fixed<ImplicitEuler>(count, step_or_tolerance);
    if (method == "regions") regions(count, step_or_tolerance);
    if (method == "rk45") adaptive(count, step_or_tolerance);
}
