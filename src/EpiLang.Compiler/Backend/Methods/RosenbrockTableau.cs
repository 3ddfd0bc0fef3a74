namespace EpiLang.Compiler.Backend.Methods;

/// <summary>
/// RODAS, the stiffly accurate Rosenbrock method of order 4(3) (Hairer and Wanner, Solving ODEs II, IV.7 and VI.4).
/// Stage i solves (I/(Gamma h) - J) u_i = f(t + Times_i h, y + sum A_ij u_j) + sum C_ij u_j / h + D_i h df/dt.
/// The result is the last stage's argument plus its u, which is also the error estimate.
/// </summary>
internal static class RosenbrockTableau
{
    public const double Gamma = 0.25;

    public static readonly double[] Times = [0, 0.386, 0.21, 0.63, 1, 1];

    public static readonly double[] D = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];

    public static readonly double[][] A =
    [
        [],
        [1.544],
        [0.9466785280815826, 0.2557011698983284],
        [3.314825187068521, 2.896124015972201, 0.9986419139977817],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
        [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
    ];

    public static readonly double[][] C =
    [
        [],
        [-5.6688],
        [-2.430093356833875, -0.2063599157091915],
        [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
        [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
        [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
    ];

    /// <summary>The weights of the quadratic and cubic terms of the dense output.</summary>
    public static readonly double[] Dense2 =
    [
        10.12623508344586,
        -7.487995877610167,
        -34.80091861555747,
        -7.992771707568823,
        1.025137723295662,
    ];

    public static readonly double[] Dense3 =
    [
        -0.6762803392801253,
        6.087714651680015,
        16.43084320892478,
        24.76722511418386,
        -6.594389125716872,
    ];
}
