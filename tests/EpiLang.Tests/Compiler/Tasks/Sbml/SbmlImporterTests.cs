namespace EpiLang.Tests.Compiler.Tasks.Sbml;

public sealed class SbmlImporterTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public Task An_import_reads_like_a_written_model()
    {
        string path = scratch.Write("lockdown.xml", LoadExample("lockdown").ExportSbml());

        string imported = EpiModel.ImportSbml(path);

        return Verify(imported).UseDirectory("Snapshots").UseFileName("lockdown");
    }

    [Fact]
    public void Events_of_one_moment_see_the_values_from_before_it()
    {
        // The two events swap the parameters, whose ids are also reserved words in EpiLang.
        var model = LoadModel(
            $"""
            <listOfParameters>
              <parameter id='t' value='1'/>
              <parameter id='if' value='2'/>
            </listOfParameters>
            <listOfEvents>
              {CopyAtTimeOne(source: "if", target: "t")}
              {CopyAtTimeOne(source: "t", target: "if")}
            </listOfEvents>
            """
        );

        var result = model.Run(new() { Columns = ["if"] });

        Assert.Equal(2, result["if"][0]);
        Assert.Equal(1, result.Last("if"));
    }

    [Theory]
    [InlineData("listOfRules", "<algebraicRule/>", "an algebraic rule")]
    [InlineData("listOfReactions", "<reaction id='r' fast='true'/>", "fast reaction 'r'")]
    [InlineData("listOfReactions", "<reaction id='r'/>", "no kinetic law")]
    [InlineData("listOfParameters", "<parameter id='p' value='INF'/>", "INF")]
    public void What_is_not_supported_is_refused_by_name_and_line(string list, string item, string feature)
    {
        const int LineOfItem = 2;
        string content = $"""
            <{list}>
              {item}
            </{list}>
            """;

        var error = AssertFails("EPI0701", () => LoadModel(content), feature);

        Assert.Equal(LineOfItem, error.Line);
    }

    [Fact]
    public void Entities_are_not_read()
    {
        var secretFile = new Uri(scratch.Write("secret.txt", "hidden"));
        string document = $"""
            <!DOCTYPE sbml [<!ENTITY x SYSTEM '{secretFile.AbsoluteUri}'>]>
            <sbml level='3'><model name='&x;'/></sbml>
            """;
        string path = scratch.Write("m.xml", document);

        var error = AssertFails("EPI0702", () => EpiModel.ImportSbml(path), "DOCTYPE");

        Assert.DoesNotContain("hidden", error.ToString());
    }

    private static string CopyAtTimeOne(string source, string target) =>
        $"""
            <event useValuesFromTriggerTime='true'>
              <trigger initialValue='true' persistent='true'>
                <math xmlns='http://www.w3.org/1998/Math/MathML'>
                  <apply>
                    <geq/>
                    <csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>
                    <cn>1</cn>
                  </apply>
                </math>
              </trigger>
              <listOfEventAssignments>
                <eventAssignment variable='{target}'>
                  <math xmlns='http://www.w3.org/1998/Math/MathML'><ci>{source}</ci></math>
                </eventAssignment>
              </listOfEventAssignments>
            </event>
            """;

    private EpiModel LoadModel(string content) => EpiModel.Load(scratch.Write("m.xml", SbmlText.Document(content)));
}
