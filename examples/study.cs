#:project ../src/EpiLang.Compiler
#:property PublishAot=false
// How much treatment keeps the peak low? Run with: dotnet run examples/study.cs
// Models are compiled while the program runs, which PublishAot would turn into slow interpretation.
using EpiLang;

var model = EpiModel.Parse(
    """
    parameter beta = 0.5, gamma = 0.1, alpha = 0.05
    compartment S = 990, I = 10, R
    infected I
    flow S -> I @ beta * S * I / 1000
    flow I -> R @ (gamma + alpha) * I
    simulate to = 160
    """
);

double[] rates = [0, 0.05, 0.1, 0.2];
double[] peaks = model.Run(new() { Vary = { ["alpha"] = rates }, Table = Table.Peaks })["peak(I)"];
foreach (var (alpha, peak) in rates.Zip(peaks))
{
    double? r0 = model.Analyze(new() { Set = { ["alpha"] = alpha } }).R0;
    Console.WriteLine(FormattableString.Invariant($"alpha {alpha:F2}: R0 {r0:F2}, peak {peak:F1}"));
}
