#:project ../src/EpiLang.Compiler
#:property PublishAot=false

// Times calls on a model that is already loaded, as a slider or a script makes them. Run it through ./run.
using System.Diagnostics;
using EpiLang;

var sirt = EpiModel.Load("examples/sirt.epi");

Console.WriteLine("| Repeated call, with another beta | Median, ms |");
Console.WriteLine("|---|--:|");
Measure("`Run` of `sirt.epi`, 161 rows", calls: 5000, beta => sirt.Run(new RunOptions { Set = { ["beta"] = beta } }));
Measure("`Analyze` of `sirt.epi`", calls: 100, beta => sirt.Analyze(new ModelOptions { Set = { ["beta"] = beta } }));

static void Measure(string name, int calls, Action<double> call)
{
    var milliseconds = new double[calls];
    for (int k = 0; k < calls; k++)
    {
        long start = Stopwatch.GetTimestamp();
        call(0.3 + 0.4 * k / calls);
        milliseconds[k] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    Array.Sort(milliseconds);
    Console.WriteLine(FormattableString.Invariant($"| {name} | {milliseconds[calls / 2]:G2} |"));
}
