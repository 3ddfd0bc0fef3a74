using EpiLang.Runtime.Integration;

namespace EpiLang.Runtime.Sliding;

/// <summary>
/// A threshold that the solution is on, with all the switches that change there: C &lt; beds and C &gt;= beds are two
/// switches, but one surface. The run keeps the modes of the base side while it slides.
/// </summary>
/// <param name="lead">The threshold whose level is followed.</param>
/// <param name="otherSide">The sign of that level on the side that is not the base.</param>
/// <param name="emptied">The compartments that run out here, if any. They are empty on the base side.</param>
internal sealed class Surface(Threshold lead, int otherSide, int[] emptied)
{
    public Threshold Lead => lead;

    public int OtherSide => otherSide;

    public int[] Emptied => emptied;

    public List<SurfaceSwitch> Switches { get; } = [];

    /// <summary>The share of the time that the solution spends on the other side, as of the last step.</summary>
    public double Weight { get; set; }

    public Surface WithoutSwitches() => new(lead, otherSide, emptied);

    /// <summary>Adds the threshold's switch if it changes at this surface. Returns whether it does.</summary>
    public bool TryAdd(Threshold threshold, RunState run)
    {
        bool isSame =
            emptied.Length > 0
                ? emptied.AsSpan().SequenceEqual(threshold.CompartmentsThatRunOut(run.Model.IsCompartment))
                : threshold.CoincidesWith(lead, run.TimeResolution);
        if (!isSame)
            return false;

        int side = otherSide * lead.Orientation * threshold.Orientation;
        double otherMode = threshold.ModeOnSide(side);

        // An empty compartment is exactly 0, so that S == 0 holds on the base side.
        bool isExactlyZero = emptied.Length > 0 && !threshold.HasTwoSides;
        double baseMode = isExactlyZero ? 1 - otherMode : threshold.ModeOnSide(-side);
        Switches.Add(new SurfaceSwitch(threshold, baseMode, otherMode));
        return true;
    }

    public void SetModes(Span<double> modes, bool isOnOtherSide)
    {
        foreach (var member in Switches)
            modes[member.Index] = isOnOtherSide ? member.OtherMode : member.BaseMode;
    }
}

/// <summary>A switch with its modes on the two sides of a surface.</summary>
internal sealed record SurfaceSwitch(Threshold Threshold, double BaseMode, double OtherMode)
{
    public int Index => Threshold.Switch;
}

/// <summary>
/// The surface of a total, such as S1 + S2 &gt; 0, whose parts all have surfaces of their own. It has no weight, since
/// the total is above 0 just when one of its parts is.
/// </summary>
internal sealed record SurfaceUnion(Surface Surface, List<Surface> Parts);

/// <summary>The surfaces that the solution is on at one time.</summary>
internal sealed record SurfaceSet(List<Surface> Surfaces, List<SurfaceUnion> Unions)
{
    public List<Surface> All => [.. Surfaces, .. Unions.Select(union => union.Surface)];
}
