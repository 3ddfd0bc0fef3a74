using System.Globalization;
using System.Runtime.CompilerServices;

namespace EpiLang.Tests.Support;

/// <summary>
/// The examples, shorthands and assertions that most tests use. The project file imports them into every test file.
/// </summary>
internal static class Check
{
    /// <summary>The root folder of the repository.</summary>
    public static readonly string RepositoryRoot = FindRoot();

    private static readonly string ExamplesFolder = Path.Combine(RepositoryRoot, "examples");

    public static IEnumerable<string> ExampleNames
    {
        get
        {
            string[] paths = Directory.GetFiles(ExamplesFolder, "*.epi");
            return paths.Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal);
        }
    }

    /// <summary>The path of a file among the examples. A name without an extension is that of a model.</summary>
    public static string ExamplePath(string name)
    {
        string fileName = Path.HasExtension(name) ? name : name + ".epi";
        return Path.Combine(ExamplesFolder, fileName);
    }

    public static EpiModel LoadExample(string name) => EpiModel.Load(ExamplePath(name));

    public static RunResult Run(string model, RunOptions options = null) => EpiModel.Parse(model).Run(options);

    public static double Last(this RunResult result, string column) => result[column][^1];

    /// <summary>A column's value in the first row whose time is exactly t.</summary>
    public static double At(this RunResult result, double t, string column)
    {
        int row = Array.IndexOf(result["t"], t);
        return result[column][row];
    }

    public static double ParseNumber(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Asserts that the error is at most the sum of the absolute and the relative tolerance.</summary>
    public static void AssertClose(double expected, double actual, double relative, double absolute = 0)
    {
        double error = Math.Abs(actual - expected);
        double tolerance = absolute + relative * Math.Abs(expected);
        Assert.True(error <= tolerance, $"expected {expected:R}, got {actual:R}");
    }

    /// <summary>Asserts that the sequences have the same length, and are close at each position.</summary>
    public static void AssertClose(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double relative,
        double absolute = 0
    )
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (expectedValue, actualValue) in expected.Zip(actual))
            AssertClose(expectedValue, actualValue, relative, absolute);
    }

    /// <summary>
    /// Asserts that the work fails with exactly one error, which has the code and mentions each text, and returns it.
    /// </summary>
    public static Diagnostic AssertFails(string code, Func<object> work, params string[] mentions)
    {
        var failure = Assert.Throws<EpiLangException>(work);

        var error = Assert.Single(failure.Diagnostics, diagnostic => diagnostic.IsError);
        Assert.True(code == error.Code, $"expected {code}, got {error}");
        Assert.All(mentions, text => Assert.Contains(text, error.ToString()));
        return error;
    }

    /// <summary>This file is tests/EpiLang.Tests/Support/Check.cs, four levels under the root.</summary>
    private static string FindRoot([CallerFilePath] string thisFile = "") =>
        Path.GetFullPath(Path.Combine(thisFile, "..", "..", "..", ".."));
}
