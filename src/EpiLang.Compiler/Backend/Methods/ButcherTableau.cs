namespace EpiLang.Compiler.Backend.Methods;

/// <summary>An explicit Runge-Kutta method (Hairer, Nørsett and Wanner, Solving ODEs I, chapter II).</summary>
/// <param name="C">The time of each stage, as a fraction of the step.</param>
/// <param name="A">For each stage, the weights of the earlier ones.</param>
/// <param name="B">The weights of the result.</param>
/// <param name="Error">The weights of the error estimate. Such a method's last stage is taken at its result.</param>
/// <param name="Dense">The weights of the quartic term of the dense output.</param>
internal sealed record ButcherTableau(
    double[] C,
    double[][] A,
    double[] B,
    double[]? Error = null,
    double[]? Dense = null
)
{
    private static readonly ButcherTableau Euler = new(
        [0],
        [
            [],
        ],
        [1]
    );

    private static readonly ButcherTableau Heun = new(
        [0, 1],
        [
            [],
            [1],
        ],
        [0.5, 0.5]
    );

    private static readonly ButcherTableau Rk4 = new(
        [0, 0.5, 0.5, 1],
        [
            [],
            [0.5],
            [0, 0.5],
            [0, 0, 1],
        ],
        [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6]
    );

    private static readonly double[] DormandPrinceWeights =
    [
        35.0 / 384,
        0,
        500.0 / 1113,
        125.0 / 192,
        -2187.0 / 6784,
        11.0 / 84,
    ];

    private static readonly ButcherTableau DormandPrince = new(
        C: [0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1],
        A:
        [
            [],
            [1.0 / 5],
            [3.0 / 40, 9.0 / 40],
            [44.0 / 45, -56.0 / 15, 32.0 / 9],
            [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
            [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
            DormandPrinceWeights,
        ],
        B: DormandPrinceWeights,
        Error: [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40],
        Dense:
        [
            -12715105075.0 / 11282082432,
            0,
            87487479700.0 / 32700410799,
            -10690763975.0 / 1880347072,
            701980252875.0 / 199316789632,
            -1453857185.0 / 822651844,
            69997945.0 / 29380423,
        ]
    );

    public static ButcherTableau? Of(Method method) =>
        method switch
        {
            Method.Euler => Euler,
            Method.Heun => Heun,
            Method.Rk4 => Rk4,
            Method.Rk45 => DormandPrince,
            _ => null,
        };
}
