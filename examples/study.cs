#:project ../src/EpiLang.Compiler
#:property PublishAot=false
// How much treatment keeps the peak low? Run with: dotnet run examples/study.cs
// Models are compiled while the program runs, which PublishAot would turn into slow interpretation.
using EpiLang;

// An SIR model in which treatment, at the rate alpha, speeds recovery.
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

// One call runs the model at every rate. The table of peaks has a row for each run, in the same order.
double[] treatmentRates = [0, 0.05, 0.1, 0.2];
var sweep = new RunOptions { Vary = { ["alpha"] = treatmentRates }, Table = Table.Peaks };
RunResult result = model.Run(sweep);
double[] peaks = result["peak(I)"];

foreach (var (alpha, peak) in treatmentRates.Zip(peaks))
{
    Analysis analysis = model.Analyze(new() { Set = { ["alpha"] = alpha } });
    Console.WriteLine(FormattableString.Invariant($"alpha {alpha:F2}: R0 {analysis.R0:F2}, peak {peak:F1}"));
}
