using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Runtime.Inference.Profiles;

/// <summary>What the search for one end of a profile interval found.</summary>
/// <param name="Direction">Which end this is.</param>
/// <param name="Coordinate">Where it lies on the unbounded scale of the search, or null if no end was found.</param>
/// <param name="Path">The points that the search found inside the interval, from its start outwards.</param>
internal sealed record ProfileEnd(ProfileDirection Direction, double? Coordinate, IReadOnlyList<double[]> Path)
{
    /// <summary>A point that fits better than the supposed best, if the search stopped at one.</summary>
    public Optimum? BetterFit { get; init; }

    /// <summary>Why the profile could not be followed beyond its path, as a clause to follow "because".</summary>
    public string? Obstacle { get; init; }

    /// <summary>Whether no end was found. Without a better fit, the interval then runs to the bound.</summary>
    public bool IsOpen => Coordinate is null;

    /// <summary>The end in the units of the parameter itself.</summary>
    public double Value => Coordinate is { } coordinate ? Direction.Parameter.ValueAt(coordinate) : Direction.Bound;

    /// <summary>How far a point lies beyond this end. It is negative for a point on the inner side.</summary>
    public double Overshoot(double[] point) =>
        Coordinate is { } coordinate ? Direction.Sign * (point[Direction.Index] - coordinate) : double.NegativeInfinity;
}

/// <summary>One side of one parameter's interval.</summary>
/// <param name="Parameter">The parameter.</param>
/// <param name="Index">The position of its coordinate in a point.</param>
/// <param name="Sign">This is -1 for the lower side and 1 for the upper.</param>
internal sealed record ProfileDirection(FreeParameter Parameter, int Index, int Sign)
{
    /// <summary>The parameter's bound on this side, which may be infinite.</summary>
    public double Bound => Sign < 0 ? Parameter.Lower : Parameter.Upper;

    public string SideName => Sign < 0 ? "lower" : "upper";
}
