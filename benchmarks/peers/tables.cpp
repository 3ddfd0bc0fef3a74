// Sweeps of SIRT that ask for more than the last row, on Boost.Odeint's Dormand-Prince method.
// usage: tables peaks|weekly RUNS TOLERANCE, tables series|doubles RUNS TOLERANCE OUTPUT,
//        tables schedule RUNS TOLERANCE MOBILITY
#include <algorithm>
#include <vector>

#include "common.hpp"
#include "sirt.hpp"

using DormandPrince = odeint::runge_kutta_dopri5<State>;

constexpr State start = {N - 10, 10, 0, 0};
constexpr double first_step = end_time / 1000;

double slope_of_I(const Sirt& system, const State& y) {
    State f;
    system(y, f, 0);
    return f[1];
}

// Regula falsi on the interpolant of the last step, in which the slope of I turned negative. The slope is nearly
// straight within a step, so few iterations are needed. Returns the time, and leaves the state there in y.
template <class Stepper>
double locate_peak(const Stepper& stepper, const Sirt& system, State& y) {
    double before = stepper.previous_time();
    double after = stepper.current_time();
    double rising = slope_of_I(system, stepper.previous_state());
    double falling = slope_of_I(system, stepper.current_state());
    for (double previous = before;;) {
        double t = before + (after - before) * rising / (rising - falling);
        stepper.calc_state(t, y);
        if (std::abs(t - previous) < 1e-9) return t;

        previous = t;
        double slope = slope_of_I(system, y);
        (slope > 0 ? before : after) = t;
        (slope > 0 ? rising : falling) = slope;
    }
}

// Each run goes on to the end, since a solver cannot know that no higher peak follows.
void peaks(long runs, double tolerance) {
    puts("beta,peak(I),peak_time(I)");
    for (long k = 0; k < runs; k++) {
        Sirt system{sweep_value(k, runs) / N};
        auto stepper = odeint::make_dense_output<DormandPrince>(tolerance, tolerance);
        stepper.initialize(start, 0.0, first_step);
        double peak = start[1];
        double peak_time = 0;
        bool was_rising = slope_of_I(system, start) > 0;
        while (stepper.current_time() < end_time) {
            stepper.do_step(system);
            bool is_rising = slope_of_I(system, stepper.current_state()) > 0;
            if (was_rising && !is_rising) {
                State y;
                double t = locate_peak(stepper, system, y);
                if (y[1] > peak && t <= end_time) {
                    peak = y[1];
                    peak_time = t;
                }
            }
            was_rising = is_rising;
        }
        print_row({sweep_value(k, runs), peak, peak_time});
    }
}

// Hands over beta, the time and the interpolated state at every multiple of the spacing.
template <class TakeRow>
void sweep_rows(long runs, double tolerance, double spacing, double last_time, TakeRow take_row) {
    for (long k = 0; k < runs; k++) {
        double beta = sweep_value(k, runs);
        auto stepper = odeint::make_dense_output<DormandPrince>(tolerance, tolerance);
        stepper.initialize(start, 0.0, first_step);
        take_row(beta, 0.0, start);
        for (double t = spacing; t <= last_time; t += spacing) {
            while (stepper.current_time() < t) stepper.do_step(Sirt{beta / N});
            State y;
            stepper.calc_state(t, y);
            take_row(beta, t, y);
        }
    }
}

// Only infection leaves S, so the incidence needs no state of its own.
void weekly_incidence(long runs, double tolerance) {
    puts("beta,t,incidence(infection)");
    double earlier_S = 0;
    sweep_rows(runs, tolerance, 7, 161, [&](double beta, double t, const State& y) {
        print_row({beta, t, t == 0 ? 0 : earlier_S - y[0]});
        earlier_S = y[0];
    });
}

void series_as_text(long runs, double tolerance) {
    puts("beta,t,S,I,T,R");
    sweep_rows(runs, tolerance, 1, end_time, [](double beta, double t, const State& y) {
        print_row({beta, t, y[0], y[1], y[2], y[3]});
    });
}

void series_as_doubles(long runs, double tolerance) {
    sweep_rows(runs, tolerance, 1, end_time, [](double beta, double t, const State& y) {
        double row[] = {beta, t, y[0], y[1], y[2], y[3]};
        fwrite_unlocked(row, sizeof row, 1, stdout);
    });
}

std::vector<double> read_mobility(const char* path) {
    FILE* file = fopen(path, "r");
    if (!file || fscanf(file, "t,index") != 0) exit(1);

    std::vector<double> by_day;
    for (double index; fscanf(file, "%*d,%lf", &index) == 1;) by_day.push_back(index);
    fclose(file);
    return by_day;
}

void move_from_S(State& y, int destination, double people) {
    double moved = std::min(people, y[0]);
    y[0] -= moved;
    y[destination] += moved;
}

// The model of schedule.epi. The size of the step carries over from one day to the next.
void schedule(long runs, double tolerance, const std::vector<double>& mobility) {
    puts("beta,t,R");
    for (long k = 0; k < runs; k++) {
        auto stepper = odeint::make_controlled<DormandPrince>(tolerance, tolerance);
        State y = start;
        double step = first_step;
        for (int day = 1; day <= end_time; day++) {
            Sirt system{mobility[day - 1] * sweep_value(k, runs) / N};
            stepper.reset();
            for (double t = day - 1; day - t > 1e-12;) {
                bool is_cut_short = step > day - t;
                double tried = is_cut_short ? day - t : step;
                bool is_accepted = stepper.try_step(system, y, t, tried) == odeint::success;
                step = is_cut_short && is_accepted ? std::max(step, tried) : tried;
            }
            if (day % 7 == 0) move_from_S(y, 3, 5);
            if (day == 30 || day == 60) move_from_S(y, 1, 2);
        }
        print_row({sweep_value(k, runs), end_time, y[3]});
    }
}

int main(int, char** argv) {
    std::string table = argv[1];
    long runs = std::atol(argv[2]);
    double tolerance = std::atof(argv[3]);
    bool writes_file = table == "series" || table == "doubles";
    if (writes_file && !freopen(argv[4], "w", stdout)) return 1;

    static char buffer[1 << 20];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    if (table == "peaks") peaks(runs, tolerance);
    if (table == "weekly") weekly_incidence(runs, tolerance);
    if (table == "series") series_as_text(runs, tolerance);
    if (table == "doubles") series_as_doubles(runs, tolerance);
    if (table == "schedule") schedule(runs, tolerance, read_mobility(argv[4]));
}
