using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>Looks for a formula that has no finite value at a given state, and finds the operation at fault.</summary>
internal sealed class FaultSearch(RunState run, Lazy<TracedRoutine> formulas)
{
    private BoundRoutine? routine;

    /// <summary>The error for the first rate, or else the first column, that has no finite value, if any.</summary>
    public static EpiLangException? Explain(RunState run, double t, double[] y)
    {
        var faults = run.Model.Faults;
        var fault = new FaultSearch(run, faults.Rates).Find(t, y) ?? new FaultSearch(run, faults.Columns).Find(t, y);
        return fault is null ? null : RunErrors.NotFinite(fault, run.Settings.DescribeTime(t));
    }

    /// <summary>The value of each formula. The next call overwrites the returned array.</summary>
    public double[] Evaluate(double t, double[] y)
    {
        routine ??= run.Bind(formulas.Value.Routine);
        return routine.Evaluate(t, y);
    }

    /// <summary>The fault of the first formula that has one.</summary>
    public Fault? Find(double t, double[] y)
    {
        double[] results = Evaluate(t, y);
        for (int i = 0; i < results.Length; i++)
        {
            if (!double.IsFinite(results[i]))
                return formulas.Value.Trace(i, t, y, run.Values.Data);
        }
        return null;
    }
}
