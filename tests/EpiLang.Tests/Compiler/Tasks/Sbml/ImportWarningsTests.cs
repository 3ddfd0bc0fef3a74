using static EpiLang.Tests.Compiler.Tasks.Sbml.SbmlText;

namespace EpiLang.Tests.Compiler.Tasks.Sbml;

public sealed class ImportWarningsTests : IDisposable
{
    private const string Amount = "initialAmount='8' hasOnlySubstanceUnits='true'";
    private const string Concentration = "initialConcentration='8' hasOnlySubstanceUnits='false'";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(3, "", Concentration, "stoichiometry='1'", "'c' has no size")]
    [InlineData(2, "", Concentration, "", "'c' has no size")]
    [InlineData(3, "size='2'", Amount, "", "a stoichiometry is missing from the reaction 'r'")]
    [InlineData(3, "size='2'", "initialAmount='8'", "stoichiometry='1'", "what 'A' means")]
    public void A_missing_value_that_matters_is_named(int level, string size, string species, string count, string text)
    {
        string path = WriteDecay(level, size, species, count);

        var outcome = Scratch.RunEpilang("import", path).AssertSuccess();

        Assert.Contains("warning EPI0705", outcome.Error);
        Assert.Contains(text, outcome.Error);
        Assert.Contains(EpiModel.Load(path).Warnings, warning => warning.Message.Contains(text));
    }

    [Theory]
    [InlineData(3, "", Amount, "stoichiometry='1'")]
    [InlineData(3, "size='1'", "initialAmount='8'", "stoichiometry='1'")]
    [InlineData(2, "size='2'", "initialAmount='8'", "")]
    public void A_value_that_has_a_default_or_no_effect_is_not(int level, string size, string species, string count)
    {
        string path = WriteDecay(level, size, species, count);

        var outcome = Scratch.RunEpilang("import", path).AssertSuccess();

        Assert.Empty(outcome.Error);
    }

    [Fact]
    public void A_species_called_t_gets_a_column_of_its_own()
    {
        string path = WriteDecay(level: 3, "size='1'", Amount, "stoichiometry='1'", id: "t");

        var result = EpiModel.Load(path).Run(new() { To = 1 });

        Assert.Equal(["t", "t_"], result.Columns);
        AssertClose(8 / Math.E, result.Last("t_"), relative: 1e-6);
        Assert.Contains("'t' is renamed to 't_'", Scratch.RunEpilang("import", path).Error);
    }

    /// <summary>The size, the species and the count are given as XML attributes.</summary>
    private string WriteDecay(int level, string size, string species, string count, string id = "A")
    {
        string content = $"""
            <listOfCompartments><compartment id='c' {size}/></listOfCompartments>
            <listOfSpecies><species id='{id}' compartment='c' {species}/></listOfSpecies>
            <listOfReactions><reaction id='r'>
              <listOfReactants><speciesReference species='{id}' {count}/></listOfReactants>
              <kineticLaw>{MathOf(Id(id))}</kineticLaw>
            </reaction></listOfReactions>
            """;
        return scratch.Write("m.xml", Document(content, level));
    }
}
