using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Sliding;

/// <summary>A <see cref="CompiledBlend"/> with the memory of one run, and the point at which it is evaluated.</summary>
internal sealed class Blend(RunState run, CompiledBlend compiled)
{
    private readonly double[] point = new double[compiled.PointSize];
    private readonly BoundRoutine tests = run.Bind(compiled.Tests);
    private readonly BoundRoutine levels = run.Bind(compiled.Levels);
    private readonly BoundRoutine gradients = run.Bind(compiled.Gradients.Values);
    private readonly BoundRoutine terms = run.Bind(compiled.Terms);
    private readonly BoundRoutine totals = run.Bind(compiled.Totals);
    private readonly int[][] switchesRead = ListSwitchesRead(compiled);
    private readonly Threshold[] thresholds = CreateThresholds(compiled);
    private double time;

    public RunState Run => run;

    public int SwitchCount => compiled.Kinds.Length;

    public int TermCount => compiled.PointSize - compiled.FirstTerm;

    public Span<double> State => point.AsSpan(0, compiled.FirstMode);

    public Span<double> Modes => point.AsSpan(compiled.FirstMode, SwitchCount);

    /// <summary>The terms from which <see cref="EvaluateTotals"/> works.</summary>
    public Span<double> Terms => point.AsSpan(compiled.FirstTerm);

    /// <summary>The threshold of each switch, as it was last measured.</summary>
    public Threshold[] Thresholds => thresholds;

    public int[] SwitchesReadByTerm(int term) => switchesRead[term];

    public int[] SwitchesReadBySwitch(int switchIndex) => switchesRead[TermCount + switchIndex];

    public void MoveTo(double t, double[] y)
    {
        time = t;
        Array.Copy(y, point, compiled.FirstMode);
    }

    /// <summary>Gives these switches their true values. One may read another, so it can take several passes.</summary>
    public void SettleModes(int[] switches)
    {
        bool mayChange = switches.Length > 0;
        while (mayChange)
        {
            double[] values = tests.Evaluate(time, point);
            mayChange = false;
            foreach (int k in switches)
            {
                mayChange |= !values[k].Equals(Modes[k]);
                Modes[k] = values[k];
            }
        }
    }

    /// <summary>Brings these thresholds up to date with the point.</summary>
    public void Measure(Threshold[] wanted)
    {
        double[] results = levels.Evaluate(time, point);
        double[] partials = gradients.Evaluate(time, point);
        foreach (var threshold in wanted)
            threshold.Update(results[threshold.Switch], results[SwitchCount + threshold.Switch], partials, point);
    }

    /// <summary>Computes the terms under the present modes. The next call overwrites the results.</summary>
    public double[] EvaluateTerms() => terms.Evaluate(time, point);

    public void EvaluateTotals(double[] result) => totals.Evaluate(time, point, result);

    /// <summary>Evaluates a further routine of the same blend.</summary>
    public double[] Evaluate(BoundRoutine routine) => routine.Evaluate(time, point);

    private static int[][] ListSwitchesRead(CompiledBlend compiled)
    {
        var pattern = compiled.ModesRead;
        int readerCount = compiled.PointSize - compiled.FirstMode;
        var chain = new ChainRule(compiled.PointSize, pattern.Size + readerCount, pattern.Rows, pattern.Columns);

        var switches = new int[readerCount][];
        for (int reader = 0; reader < readerCount; reader++)
        {
            int[] modePositions = chain.Trace(pattern.Size + reader).Inputs;
            switches[reader] = Array.ConvertAll(modePositions, position => position - compiled.FirstMode);
        }
        return switches;
    }

    private static Threshold[] CreateThresholds(CompiledBlend compiled)
    {
        var jacobian = compiled.Gradients;
        var thresholds = new Threshold[compiled.Kinds.Length];
        int size = jacobian.Size + thresholds.Length;
        var chain = new ChainRule(compiled.PointSize, size, jacobian.Rows, jacobian.Columns);
        for (int k = 0; k < thresholds.Length; k++)
            thresholds[k] = new Threshold(k, compiled.Kinds[k], chain, chain.Trace(jacobian.Size + k));
        return thresholds;
    }
}
