using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Sliding;

/// <summary>Where a switch changes its mode, to first order around the point at which it was last measured.</summary>
internal sealed class Threshold(int switchIndex, SwitchKind kind, ChainRule chain, ChainPath path)
{
    /// <summary>Some hundreds of rounding errors, relative to the parts of a level.</summary>
    private const double RoundingTolerance = 1e-13;

    /// <summary>Levels that differ by what a slope adds in this many time resolutions cannot be told apart.</summary>
    private const double ResolutionsOfSlack = 100;

    /// <summary>Gradients that agree to this are parallel. It allows for a little drift.</summary>
    private const double ParallelTolerance = 1e-6;

    /// <summary>The share by which two forms of one curved threshold may disagree on the distance from it.</summary>
    private const double CurvatureTolerance = 1e-3;

    /// <summary>For a floor, the whole number that its argument is nearest to.</summary>
    private double wholeNumber;

    public int Switch => switchIndex;

    /// <summary>Whether the mode differs between the two sides. For == and != it does not.</summary>
    public bool HasTwoSides => kind is not (SwitchKind.TrueAtZero or SwitchKind.FalseAtZero);

    /// <summary>A number that is 0 on the threshold, and has opposite signs on its two sides.</summary>
    public double Level { get; private set; }

    public double TimeSlope { get; private set; }

    /// <summary>The elements of the state that the level reads, in increasing order.</summary>
    public int[] States => path.Inputs;

    /// <summary>The level's partial derivative by each of <see cref="States"/>.</summary>
    public double[] Gradient { get; } = new double[path.Inputs.Length];

    /// <summary>The largest magnitude in the gradient.</summary>
    public double Steepness { get; private set; }

    /// <summary>The sum of the magnitudes of the level's parts, against which rounding is judged.</summary>
    public double Size { get; private set; }

    /// <summary>The level in the units of the state.</summary>
    public double Distance => Level / Steepness;

    /// <summary>Whether the level changes with the state here, so that the threshold has a direction.</summary>
    public bool HasNormal => Steepness > 0 && double.IsFinite(Steepness);

    /// <summary>The first element of the state with which the level changes. Equal thresholds share it.</summary>
    public int FirstState => States[Support()[0]];

    /// <summary>The sign of that change, which tells C - beds from beds - C.</summary>
    public int Orientation => Math.Sign(Gradient[Support()[0]]);

    public void Update(double level, double timeSlope, double[] partials, double[] y)
    {
        wholeNumber = kind == SwitchKind.Floor ? Math.Round(level) : 0;
        Level = level - wholeNumber;
        TimeSlope = timeSlope;
        chain.Differentiate(path, partials, weights: [1], Gradient);

        Steepness = OdeSystem.MaxNorm(Gradient);
        Size = 0;
        for (int k = 0; k < Gradient.Length; k++)
            Size += Math.Abs(Gradient[k] * y[States[k]]);
    }

    /// <summary>How fast the level changes while the state changes at these rates.</summary>
    public double SlopeAlong(double[] derivatives)
    {
        double slope = TimeSlope;
        for (int k = 0; k < Gradient.Length; k++)
        {
            if (Gradient[k] != 0)
                slope += Gradient[k] * derivatives[States[k]];
        }
        return slope;
    }

    /// <summary>The error that rounding of the state and of the time leaves in a level that has this slope.</summary>
    public double Uncertainty(double slope, double timeResolution) =>
        RoundingTolerance * Size + Math.Abs(slope) * ResolutionsOfSlack * timeResolution;

    /// <summary>The mode just above the threshold if the side is positive, and else just below it.</summary>
    public double ModeOnSide(int side) =>
        kind switch
        {
            SwitchKind.TrueAbove => side > 0 ? 1 : 0,
            SwitchKind.TrueBelow => side > 0 ? 0 : 1,
            SwitchKind.TrueAtZero => 0,
            SwitchKind.FalseAtZero => 1,
            _ => side > 0 ? wholeNumber : wholeNumber - 1,
        };

    /// <summary>The positions in the gradient that are more than rounding error.</summary>
    private int[] Support()
    {
        var positions = new List<int>();
        for (int k = 0; k < Gradient.Length; k++)
        {
            if (Math.Abs(Gradient[k]) > RoundingTolerance * Steepness)
                positions.Add(k);
        }
        return [.. positions];
    }

    /// <summary>
    /// If this threshold is where some compartments run out, as for S + R &gt; 0, returns them. Otherwise it returns
    /// none.
    /// </summary>
    public int[] CompartmentsThatRunOut(bool[] isCompartment)
    {
        int[] support = Support();
        bool passesThroughZero = Math.Abs(Math.Abs(Level) - Size) <= ParallelTolerance * Size;
        bool hasOneSign = Array.TrueForAll(support, k => Gradient[k] * Gradient[support[0]] > 0);
        int[] states = Array.ConvertAll(support, k => States[k]);
        bool isFixed = Math.Abs(TimeSlope) <= RoundingTolerance * Steepness;
        bool runsOut = passesThroughZero && hasOneSign && isFixed && Array.TrueForAll(states, i => isCompartment[i]);
        return runsOut ? states : [];
    }

    /// <summary>Whether both are the same threshold here, however they are written.</summary>
    public bool CoincidesWith(Threshold other, double timeResolution)
    {
        double ratio = Orientation * other.Orientation * Steepness / other.Steepness;
        double allowedGap = Uncertainty(TimeSlope, timeResolution) + CurvatureTolerance * Math.Abs(Level);
        if (Math.Abs(Level - ratio * other.Level) > allowedGap)
            return false;

        int[] support = Support();
        int[] otherSupport = other.Support();
        if (support.Length != otherSupport.Length || !AreClose(TimeSlope, ratio * other.TimeSlope))
            return false;

        for (int k = 0; k < support.Length; k++)
        {
            bool isSameState = States[support[k]] == other.States[otherSupport[k]];
            if (!isSameState || !AreClose(Gradient[support[k]], ratio * other.Gradient[otherSupport[k]]))
                return false;
        }
        return true;
    }

    private bool AreClose(double a, double b) =>
        Math.Abs(a - b) <= ParallelTolerance * Math.Abs(a) + RoundingTolerance * Steepness;
}
