// A sweep of the waterborne model on SUNDIALS CVODE: BDF, a dense solver and the analytic Jacobian.
// usage: stiff RUNS RTOL ATOL
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "common.hpp"

// The model of examples/stiff.epi.
enum { S, I, R, W };
constexpr double gamma_ = 0.2;
constexpr double decay = 5000;
double beta;

int derivatives(double, N_Vector state, N_Vector result, void*) {
    const double* y = NV_DATA_S(state);
    double* f = NV_DATA_S(result);
    double infection = beta * y[S] * y[W];
    f[S] = -infection;
    f[I] = infection - gamma_ * y[I];
    f[R] = gamma_ * y[I];
    f[W] = decay * (y[I] - y[W]);
    return 0;
}

int jacobian(double, N_Vector state, N_Vector, SUNMatrix J, void*, N_Vector, N_Vector, N_Vector) {
    const double* y = NV_DATA_S(state);
    SM_ELEMENT_D(J, S, S) = -beta * y[W];
    SM_ELEMENT_D(J, S, W) = -beta * y[S];
    SM_ELEMENT_D(J, I, S) = beta * y[W];
    SM_ELEMENT_D(J, I, I) = -gamma_;
    SM_ELEMENT_D(J, I, W) = beta * y[S];
    SM_ELEMENT_D(J, R, I) = gamma_;
    SM_ELEMENT_D(J, W, I) = decay;
    SM_ELEMENT_D(J, W, W) = -decay;
    return 0;
}

int main(int, char** argv) {
    long runs = std::atol(argv[1]);
    SUNContext context;
    SUNContext_Create(nullptr, &context);
    N_Vector state = N_VNew_Serial(4, context);
    SUNMatrix matrix = SUNDenseMatrix(4, 4, context);
    void* solver = CVodeCreate(CV_BDF, context);
    N_VConst(0, state);
    CVodeInit(solver, derivatives, 0, state);
    CVodeSStolerances(solver, std::atof(argv[2]), std::atof(argv[3]));
    CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix);
    CVodeSetJacFn(solver, jacobian);
    CVodeSetMaxNumSteps(solver, 1000000);

    puts("beta,t,R");
    for (long k = 0; k < runs; k++) {
        double* y = NV_DATA_S(state);
        y[S] = 0.999;
        y[I] = 0.001;
        y[R] = 0;
        y[W] = 0;
        beta = sweep_value(k, runs);

        double t;
        CVodeReInit(solver, 0, state);
        if (CVode(solver, 120, state, &t, CV_NORMAL) < 0) return 1;
        print_row({beta, t, y[R]});
    }
}
