namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Compares numbers that were reached in different ways, such as by a formula and by a search.</summary>
internal static class Approximately
{
    // Loose enough for the error of a numerical search, and tight enough to expose a wrong formula.
    private const double RelativeTolerance = 1e-7;
    private const double AbsoluteTolerance = 1e-12;

    /// <param name="a">One number.</param>
    /// <param name="b">The other.</param>
    /// <param name="scale">A typical size, which sets the tolerance for numbers near 0.</param>
    public static bool Equal(double a, double b, double scale)
    {
        double tolerance = RelativeTolerance * Math.Max(Math.Abs(a), Math.Abs(b)) + AbsoluteTolerance * scale;
        return double.IsFinite(a - b) && Math.Abs(a - b) <= tolerance;
    }
}
