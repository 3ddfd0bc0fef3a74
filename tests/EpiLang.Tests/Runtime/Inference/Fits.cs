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

    /// <summary>The estimated values, in the order of the model.</summary>
    public static IEnumerable<double> ValuesOf(FitResult fit) => fit.Estimates.Values.Select(each => each.Value);
}
