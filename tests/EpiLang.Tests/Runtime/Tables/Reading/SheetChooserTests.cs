namespace EpiLang.Tests.Runtime.Tables.Reading;

public class SheetChooserTests
{
    private static readonly string Folder = Path.Combine(
        RepositoryRoot,
        "tests/EpiLang.Tests/Runtime/Tables/Reading/Samples"
    );

    [Fact]
    public void Several_matrices_are_refused_until_one_is_named()
    {
        static string Model(string arguments) =>
            $"""
                dimension age = ["[0,18)", "18+"]
                parameter C[age, age] = read("contacts.xlsx"{arguments})
                compartment X[a in age] = C[a, a]
                """;

        var result = Load(Model(", sheet: \"all\"")).Run();

        Assert.Equal([9, 5], [result.Last("X[[0,18)]"), result.Last("X[18+]")]);
        AssertFails("EPI0603", () => Load(Model("")), "could each be the one", "sheet: \"");
        AssertFails("EPI0603", () => Load(Model(", sheet: \"Work\"")), "there is no sheet 'Work'");
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_by_its_name()
    {
        AssertFails("EPI0603", () => ReadIndex("only_hidden_fits.xlsx"), "there is no column 'index'");
        Assert.Equal([1, 2, 3], ReadIndex("hidden_copy.xlsx"));
        Assert.Equal([7, 7, 7], ReadIndex("only_hidden_fits.xlsx", ", sheet: \"old\""));
    }

    [Fact]
    public void Only_cells_of_text_show_how_other_text_is_read()
    {
        AssertFails("EPI0603", () => ReadIndex("number_beside_text.xlsx"), "could be");
        Assert.Equal(1234, ReadIndex("german_text.xlsx")[1]);
    }

    private static double[] ReadIndex(string file, string arguments = "")
    {
        string model = $"""
            output m = ramp(t, read("{file}", "index"{arguments}))
            simulate from = 2020-03-01, to = 4, every = 2
            """;
        return Load(model).Run()["m"];
    }

    private static EpiModel Load(string model) => EpiModel.Parse(model, Path.Combine(Folder, "m.epi"));
}
