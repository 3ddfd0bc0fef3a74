using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Adds up what one event was to move in a stochastic run, and what it moved after rounding to whole people. A small
/// share of a small group is rounded the same way each time, so the errors do not cancel.
/// </summary>
internal sealed class MoveRounding(Place place)
{
    /// <summary>Rounding matters once it changes a total by this part of itself, and by a whole person.</summary>
    private const double MaxRelativeError = 0.1;

    // These hold a total for each stratum of each move, at its position among the event's results.
    private double[] asked = [];
    private double[] moved = [];

    public void Start()
    {
        Array.Clear(asked);
        Array.Clear(moved);
    }

    /// <summary>Takes the results of <see cref="CompiledEvent.Apply"/>.</summary>
    public void Count(double[] results)
    {
        if (asked.Length != results.Length)
        {
            asked = new double[results.Length];
            moved = new double[results.Length];
        }

        for (int k = CompiledEvent.FirstAmountResult; k < results.Length; k++)
        {
            asked[k] += results[k];
            moved[k] += Math.Round(results[k], MidpointRounding.AwayFromZero);
        }
    }

    /// <summary>A warning for the first move that rounding removed or much changed, or null if there is none.</summary>
    public Diagnostic? FindWarning()
    {
        for (int k = CompiledEvent.FirstAmountResult; k < asked.Length; k++)
        {
            double error = Math.Abs(moved[k] - asked[k]);
            bool isRemoved = moved[k] == 0 && asked[k] > 0;
            if (isRemoved || error > Math.Max(1, MaxRelativeError * Math.Abs(asked[k])))
                return RunErrors.MoveLostInRounding(place, asked[k], moved[k]);
        }
        return null;
    }
}
