using System.Globalization;
using System.Runtime.CompilerServices;

namespace EpiLang.Tests.Support;

internal static class Check
{
    public static readonly string Root = FindRoot();

    public static IEnumerable<string> ExampleNames =>
        Directory
            .GetFiles(Path.Combine(Root, "examples"), "*.epi")
            .Select(Path.GetFileNameWithoutExtension)
            .Order(StringComparer.Ordinal);

    public static string ExamplePath(string name) =>
        Path.Combine(Root, "examples", Path.HasExtension(name) ? name : name + ".epi");

    public static EpiModel Example(string name) => EpiModel.Load(ExamplePath(name));

    public static RunResult Run(string model, RunOptions options = null) => EpiModel.Parse(model).Run(options);

    public static double Last(this RunResult result, string column) => result[column][^1];

    public static double At(this RunResult result, double t, string column) =>
        result[column][Array.IndexOf(result["t"], t)];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static void Close(double expected, double actual, double relative, double absolute = 0) =>
        Assert.True(
            Math.Abs(actual - expected) <= absolute + relative * Math.Abs(expected),
            $"expected {expected:R}, got {actual:R}"
        );

    public static void Close(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double relative,
        double absolute = 0
    )
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (want, got) in expected.Zip(actual))
            Close(want, got, relative, absolute);
    }

    /// <summary>The one error that the work ends in.</summary>
    public static Diagnostic Fails(string code, Func<object> work, params string[] mentions)
    {
        var error = Assert.Single(Assert.Throws<EpiLangException>(work).Diagnostics, each => each.IsError);
        Assert.True(code == error.Code, $"expected {code}, got {error}");
        Assert.All(mentions, text => Assert.Contains(text, error.ToString()));
        return error;
    }

    private static string FindRoot([CallerFilePath] string here = "") =>
        Path.GetFullPath(Path.Combine(here, "..", "..", "..", ".."));
}
