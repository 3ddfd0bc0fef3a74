namespace EpiLang.Tests.Compiler.Tasks.Sbml;

public sealed class ExchangeTests : IDisposable
{
    private const string Time = "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>";

    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples => [.. ExampleNames];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_exported_example_comes_back_with_the_same_trajectories(string example)
    {
        var (model, options) = (Example(example), OptionsFor(example));
        var (before, after) = (
            model.Run(options),
            EpiModel.Load(scratch.Write("m.xml", model.ExportSbml(options))).Run(new() { Every = options.Every })
        );
        foreach (string column in before.Columns.Except(["date", "cases"]))
            Close(
                before[column],
                after[column.Replace("'", "_prime").Replace('[', '_').Replace(',', '_').TrimEnd(']')],
                1e-6,
                1e-9
            );
    }

    [ToolFact("/usr/bin/python3")]
    public void LibSBML_finds_no_error_in_the_exports()
    {
        const string script = """
            import sys, libsbml
            for path in sys.argv[1:]:
                document = libsbml.readSBML(path)
                document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
                document.checkConsistency()
                errors = [document.getError(k) for k in range(document.getNumErrors())]
                print([e.getMessage() for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR])
            """;
        string[] files =
        [
            .. ExampleNames.Select(name =>
                Path.GetFileName(scratch.Write(name + ".xml", Example(name).ExportSbml(OptionsFor(name))))
            ),
        ];
        Assert.Equal(
            files.Select(_ => "[]"),
            Tools
                .Run("/usr/bin/python3", scratch.Folder, ["-c", script, .. files])
                .Done()
                .Out.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [Fact]
    public Task An_import_reads_like_a_written_model() =>
        Verify(EpiModel.ImportSbml(scratch.Write("lockdown.xml", Example("lockdown").ExportSbml())))
            .UseDirectory("Snapshots")
            .UseFileName("lockdown");

    [Fact]
    public void Events_of_one_moment_see_the_values_from_before_it()
    {
        string Swap(string to, string from) =>
            $"<event useValuesFromTriggerTime='true'><trigger initialValue='true' persistent='true'>{Math($"<apply><geq/>{Time}<cn>1</cn></apply>")}</trigger>"
            + $"<listOfEventAssignments><eventAssignment variable='{to}'>{Math($"<ci>{from}</ci>")}</eventAssignment></listOfEventAssignments></event>";
        var result = Load(
                $"<listOfParameters><parameter id='t' value='1'/><parameter id='if' value='2'/></listOfParameters><listOfEvents>{Swap("t", "if")}{Swap("if", "t")}</listOfEvents>"
            )
            .Run(new() { Columns = ["if"] });
        Assert.Equal((2, 1), (result["if"][0], result.Last("if")));
    }

    [Theory]
    [InlineData("<listOfRules>\n<algebraicRule/></listOfRules>", "an algebraic rule")]
    [InlineData("<listOfReactions>\n<reaction id='r' fast='true'/></listOfReactions>", "fast reaction 'r'")]
    [InlineData("<listOfReactions>\n<reaction id='r'/></listOfReactions>", "no kinetic law")]
    [InlineData("<listOfParameters>\n<parameter id='p' value='INF'/></listOfParameters>", "INF")]
    public void What_is_not_supported_is_refused_by_name_and_line(string content, string name) =>
        Assert.Equal(2, Fails("EPI0701", () => Load(content), name).Line);

    [Fact]
    public void Entities_are_not_read()
    {
        string secret = scratch.Write("secret.txt", "hidden");
        var error = Fails(
            "EPI0702",
            () =>
                EpiModel.ImportSbml(
                    scratch.Write(
                        "m.xml",
                        $"<!DOCTYPE sbml [<!ENTITY x SYSTEM '{new Uri(secret).AbsoluteUri}'>]><sbml level='3'><model name='&x;'/></sbml>"
                    )
                ),
            "DOCTYPE"
        );
        Assert.DoesNotContain("hidden", error.ToString());
    }

    private static RunOptions OptionsFor(string example) =>
        new()
        {
            Every = 0.5,
            Set = example == "regions" ? new Dictionary<string, double> { ["P"] = 1 } : [],
            Scenario = example == "sird_hospital" ? "everything" : null,
        };

    private static string Math(string content) => $"<math xmlns='http://www.w3.org/1998/Math/MathML'>{content}</math>";

    private EpiModel Load(string content) =>
        EpiModel.Load(
            scratch.Write(
                "m.xml",
                $"<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model>{content}</model></sbml>"
            )
        );
}
