using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// Settles an ambiguous slide as ever smaller steps of Euler's method would. In that limit the rates stand still while
/// the solution hops from side to side of each surface, so the hops can be simulated alone, and counted. The count is
/// held through a step, and the steps are kept short.
/// </summary>
internal sealed class EulerLimit(RunState run, SlidingField field)
{
    /// <summary>The shares that are counted are right to about the reciprocal of this.</summary>
    private const int CountedHops = 4000;

    /// <summary>These come first, so that the hops can settle into their pattern.</summary>
    private const int UncountedHops = 500;

    /// <summary>A step aims to move no weight further than this from where the hops were counted.</summary>
    private const double MaxWeightChange = 2e-3;

    /// <summary>They are counted at least this often, since rates may change while the weights do not.</summary>
    private const double MinCountsPerSpan = 100;

    /// <summary>The pace of the weights is not known at first, so the first step is this part of the span.</summary>
    private const double FirstStepsPerSpan = 1e4;

    private readonly bool[][] sides = Array.ConvertAll(field.Weights, _ => new bool[CountedHops]);
    private readonly double[] countedWeights = new double[field.Weights.Length];
    private readonly double[] derivatives = run.Step.NewVector();
    private double? countedTime;

    /// <summary>Prepares the next step. The field must have been evaluated at the run's present state.</summary>
    public void Update()
    {
        double span = run.Settings.Span;
        double nextStep = span / FirstStepsPerSpan;
        bool isDue = true;
        if (countedTime is { } since)
        {
            double elapsed = Math.Max(run.Time - since, run.TinyStep);
            double change = LargestWeightChange();
            nextStep = Math.Min(elapsed * MaxWeightChange / change, span / MinCountsPerSpan);
            isDue = elapsed >= nextStep / 2;
        }

        if (isDue)
            Count();
        if (run.Settings.Method.IsAdaptive)
            run.Step[StepSlot.StepSize] = Math.Min(run.Step[StepSlot.StepSize], nextStep);
    }

    private double LargestWeightChange()
    {
        double largest = 0;
        for (int j = 0; j < countedWeights.Length; j++)
            largest = Math.Max(largest, Math.Abs(field.Weights[j] - countedWeights[j]));
        return largest;
    }

    private void Count()
    {
        field.Table.SetCoincidences(sides: null);
        field.Measure(run.Time, run.Y);
        SimulateHops();
        for (int j = 0; j < sides.Length; j++)
            field.Set.Surfaces[j].Weight = (double)sides[j].AsSpan().Count(true) / CountedHops;

        // The error of the count can tip a weight that is nearly 0 or 1 out of its range. It then hardly matters.
        field.Table.SetCoincidences(sides);
        bool isSolved = field.TryEvaluate(run.Time, run.Y, derivatives);
        if (!isSolved || Array.Exists(field.Weights, weight => weight is < 0 or > 1))
        {
            field.Table.SetCoincidences(sides: null);
            field.TryEvaluate(run.Time, run.Y, derivatives);
        }

        field.Weights.CopyTo(countedWeights, 0);
        countedTime = run.Time;
    }

    /// <summary>Follows the distance from each surface, in units of the step, which so drops out.</summary>
    private void SimulateHops()
    {
        double[] distances = new double[sides.Length];
        double[] corner = new double[sides.Length];
        for (int hop = -UncountedHops; hop < CountedHops; hop++)
        {
            for (int j = 0; j < corner.Length; j++)
                corner[j] = distances[j] > 0 ? 1 : 0;

            for (int j = 0; j < corner.Length; j++)
            {
                distances[j] += field.Slopes[j].At(corner);
                if (hop >= 0)
                    sides[j][hop] = corner[j] == 1;
            }
        }
    }
}
