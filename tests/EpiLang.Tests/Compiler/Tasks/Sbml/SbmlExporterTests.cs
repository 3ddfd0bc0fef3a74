namespace EpiLang.Tests.Compiler.Tasks.Sbml;

public sealed class SbmlExporterTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

    // The export leaves out dates, and the examples' 'cases' outputs, which are incidences.
    private static readonly string[] OmittedColumns = ["date", "cases"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples => [.. ExampleNames];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_exported_example_comes_back_with_the_same_trajectories(string example)
    {
        var options = OptionsFor(example);
        var original = LoadExample(example).Run(options);

        var imported = EpiModel.Load(ExportToFile(example));
        var roundTripped = imported.Run(new() { Every = options.Every });

        foreach (string column in original.Columns.Except(OmittedColumns))
            AssertClose(original[column], roundTripped[SbmlIdOf(column)], relative: 1e-6, absolute: 1e-9);
    }

    [ToolFact(Python)]
    public void LibSBML_finds_no_error_in_the_exports() => AssertValid(scratch, [.. ExampleNames.Select(ExportToFile)]);

    /// <summary>Asserts that libSBML finds no error in these files of the scratch folder.</summary>
    internal static void AssertValid(Scratch scratch, string[] paths)
    {
        const string PrintErrorsOfEachFile = """
            import sys, libsbml
            for path in sys.argv[1:]:
                document = libsbml.readSBML(path)
                document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
                document.checkConsistency()
                errors = [document.getError(k) for k in range(document.getNumErrors())]
                print([e.getMessage() for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR])
            """;
        string[] fileNames = [.. paths.Select(Path.GetFileName)];

        var outcome = Tools.Run(Python, scratch.Folder, ["-c", PrintErrorsOfEachFile, .. fileNames]).AssertSuccess();

        string[] errorLists = outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Enumerable.Repeat("[]", fileNames.Length), errorLists);
    }

    private string ExportToFile(string example) =>
        scratch.Write(example + ".xml", LoadExample(example).ExportSbml(OptionsFor(example)));

    private static RunOptions OptionsFor(string example) =>
        new()
        {
            Every = 0.5,

            // One region keeps the document small.
            Set = example == "regions" ? new Dictionary<string, double> { ["P"] = 1 } : [],
            Scenario = example == "sird_hospital" ? "everything" : null,
        };

    /// <summary>I[1,2] is exported as I_1_2, and y' as y_prime.</summary>
    private static string SbmlIdOf(string column) =>
        column.Replace("'", "_prime").Replace('[', '_').Replace(',', '_').TrimEnd(']');
}
