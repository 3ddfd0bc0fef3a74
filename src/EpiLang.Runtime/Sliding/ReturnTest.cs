using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// A quick test of whether a threshold could trap the solution. Most crossings fail it, which spares them all that a
/// slide must compile.
/// </summary>
internal sealed class ReturnTest(RunState run, OdeSystem system)
{
    private readonly BoundRoutine marginSlopes = run.Bind(run.Model.Switches.MarginSlopes);
    private double[]? derivatives;

    /// <summary>Whether the rates in force lead out of the mode of any of these switches, or have no value.</summary>
    public bool LeadsOutOfMode(int[] switches)
    {
        derivatives ??= run.Step.NewVector();
        system.Derivatives(run.Time, run.Y, derivatives);
        Array.Copy(derivatives, 0, run.Values.Data, run.Model.Switches.FirstDirectionSlot, run.Model.StateCount);

        double[] slopes = marginSlopes.Evaluate(run.Time, run.Y);
        return Array.Exists(switches, k => slopes[k] < 0 || double.IsNaN(slopes[k]));
    }
}
