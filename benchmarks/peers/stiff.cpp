// A sweep of the waterborne model on SUNDIALS CVODE: BDF, a dense solver and the analytic Jacobian.
// usage: stiff RUNS RTOL ATOL
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "common.hpp"

constexpr double gamma_ = 0.2, decay = 5000;
double beta;

int derivatives(double, N_Vector state, N_Vector result, void*) {
    double *y = NV_DATA_S(state), *f = NV_DATA_S(result), infection = beta * y[0] * y[3];
    f[0] = -infection, f[1] = infection - gamma_ * y[1], f[2] = gamma_ * y[1], f[3] = decay * (y[1] - y[3]);
    return 0;
}

int jacobian(double, N_Vector state, N_Vector, SUNMatrix J, void*, N_Vector, N_Vector, N_Vector) {
    double* y = NV_DATA_S(state);
    SM_ELEMENT_D(J, 0, 0) = -(SM_ELEMENT_D(J, 1, 0) = beta * y[3]);
    SM_ELEMENT_D(J, 0, 3) = -(SM_ELEMENT_D(J, 1, 3) = beta * y[0]);
    SM_ELEMENT_D(J, 1, 1) = -(SM_ELEMENT_D(J, 2, 1) = gamma_);
    SM_ELEMENT_D(J, 3, 3) = -(SM_ELEMENT_D(J, 3, 1) = decay);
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
        double *y = NV_DATA_S(state), t;
        y[0] = 0.999, y[1] = 0.001, y[2] = y[3] = 0, beta = sweep_value(k, runs);
        CVodeReInit(solver, 0, state);
        if (CVode(solver, 120, state, &t, CV_NORMAL) < 0) return 1;
        print_row({beta, t, y[2]});
    }
}
