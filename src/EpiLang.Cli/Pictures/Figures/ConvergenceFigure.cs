using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>Error against step on logarithmic axes, where a method's slope is its order.</summary>
internal static class ConvergenceFigure
{
    public static Figure Of(string modelName, ConvergenceResult result)
    {
        Series[] curves = [.. result.Methods.Select(CreateCurve)];
        var panel = new Panel("Step", "Largest error", curves) { IsLogX = true, IsLogY = true };
        return new Figure($"{modelName}: error against step", [panel]);
    }

    private static Series CreateCurve(MethodErrors measured, int index)
    {
        double[] steps = [.. measured.Errors.Select(step => step.Dt)];

        // A step that has no error to show leaves a gap in the curve.
        double[] errors = [.. measured.Errors.Select(step => step.Error ?? double.NaN)];
        return new Series(Stroke.LineAndPoints, Palette.CaseColour(index), steps, errors, LabelOf(measured));
    }

    private static string LabelOf(MethodErrors measured)
    {
        string name = Spelling.NameOf(measured.Method);
        return measured.Order is { } order ? FormattableString.Invariant($"{name}, order {order:F2}") : name;
    }
}
