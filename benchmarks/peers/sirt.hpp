// The model that the ODE peers share.
#pragma once
#include <array>
#include <boost/numeric/odeint.hpp>

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 4>;

// The model of examples/sirt.epi. The state is S, I, T, R.
constexpr double N = 1000;
constexpr double gamma_ = 0.1;
constexpr double alpha = 0.05;
constexpr double eta = 0.2;
constexpr double delta = 0.3;
constexpr double end_time = 160;

struct Sirt {
    double contact;
    void operator()(const State& y, State& f, double) const {
        double infection = contact * y[0] * (y[1] + delta * y[2]);
        f = {-infection, infection - (alpha + gamma_) * y[1], alpha * y[1] - eta * y[2], gamma_ * y[1] + eta * y[2]};
    }
};
