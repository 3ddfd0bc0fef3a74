using EpiLang.Compiler.Hosting;

namespace EpiLang.Cli.Pictures.Figures;

/// <summary>Error against step on logarithmic axes, where a method's slope is its order.</summary>
internal static class ConvergenceFigure
{
    public static Figure Of(string model, ConvergenceResult result) =>
        new(
            $"{model}: error against step",
            [
                new Panel(
                    "Step",
                    "Largest error",
                    [
                        .. result.Methods.Select(
                            (each, m) =>
                                new Series(
                                    Stroke.LineAndPoints,
                                    Palette.Case(m),
                                    [.. each.Errors.Select(step => step.Dt)],
                                    [.. each.Errors.Select(step => step.Error ?? double.NaN)],
                                    each.Order is { } order
                                        ? FormattableString.Invariant(
                                            $"{Spelling.NameOf(each.Method)}, order {order:F2}"
                                        )
                                        : Spelling.NameOf(each.Method)
                                )
                        ),
                    ]
                )
                {
                    LogX = true,
                    LogY = true,
                },
            ]
        );
}
