namespace EpiLang.Tests.Runtime.Inference;

/// <summary>The models and the steps that the tests of fitting share.</summary>
internal static class Fits
{
    /// <summary>A dated model whose mean count is r times the days since 1 March 2020.</summary>
    public const string ClockModel = """
        parameter r = 2
        output x = r
        estimate r in 0..9
        observe n ~ poisson(r * t)
        simulate from = 2020-03-01
        """;

    /// <summary>A yearly wave whose peak is at an unknown time.</summary>
    public const string SeasonModel = """
        parameter phase = 100
        output x = phase
        estimate phase in 0..365
        observe y ~ normal(cos(2 * pi * (t - phase) / 365), 0.1)
        """;

    /// <summary>The 97.5% point of the standard normal.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>The maximum log-likelihood of the school example.</summary>
    public const double SchoolLogLikelihood = -60.83501;

    public static string SchoolModel => File.ReadAllText(ExamplePath("school_flu"));

    public static string SchoolDataPath => ExamplePath("school_flu.csv");

    /// <summary>The school example with normal errors of a fixed size, which makes its fit least squares.</summary>
    public static string SchoolLeastSquaresModel =>
        SchoolModel.Replace("negbin(I, k)", "normal(I, 1)").Replace(", k in 0..1000", "");

    public static FitResult Fit(string model, string table, FitOptions options = null) =>
        Fit(EpiModel.Parse(model), table, options);

    /// <summary>Fits the text of a table, which messages know as d.csv.</summary>
    public static FitResult Fit(EpiModel model, string table, FitOptions options = null)
    {
        using var scratch = new Scratch();
        return model.Fit(scratch.Write("d.csv", table), options);
    }

    /// <summary>The text of a table of evenly spaced values, with the columns t and y.</summary>
    public static string TableOf(double firstTime, double spacing, double[] values)
    {
        var rows = values.Select((value, row) => FormattableString.Invariant($"{firstTime + row * spacing},{value}"));
        return string.Join('\n', rows.Prepend("t,y"));
    }

    /// <summary>The exact monthly values of <see cref="SeasonModel"/>.</summary>
    public static string SeasonTable(double phase)
    {
        var values = Enumerable.Range(1, 12).Select(month => Math.Cos(Math.Tau * (30 * month - phase) / 365));
        return TableOf(firstTime: 30, spacing: 30, [.. values]);
    }

    /// <summary>The estimated values, in the order of the model.</summary>
    public static IEnumerable<double> ValuesOf(FitResult fit) => fit.Estimates.Values.Select(each => each.Value);
}
