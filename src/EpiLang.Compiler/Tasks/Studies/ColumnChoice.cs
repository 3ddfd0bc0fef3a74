using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>
/// The columns of a table as they are asked for, before they are looked up in one shape of the model.
/// </summary>
/// <param name="Key">Two choices with the same key give the same columns.</param>
/// <param name="Resolve">Looks the columns up.</param>
internal sealed record ColumnChoice(string Key, Func<CheckedModel, ColumnSet> Resolve)
{
    /// <summary>The compartments and states as declared, and then the outputs.</summary>
    public static readonly ColumnChoice Default = Named(names: null, Table.Series);

    /// <summary>The columns with these names, or without any the default ones.</summary>
    public static ColumnChoice Named(IReadOnlyList<string>? names, Table table)
    {
        string[] wanted = [.. names ?? []];
        bool isForPeaks = table == Table.Peaks;
        string key = string.Join('\n', [isForPeaks ? "peaks" : "values", .. wanted]);
        return new ColumnChoice(key, model => new ColumnSet(Find(model, wanted), isForPeaks));
    }

    private static List<ColumnFamily> Find(CheckedModel model, string[] names)
    {
        var selections =
            names.Length > 0
                ? names.Select(name => NameSelector.SelectColumn(model, name))
                : model.States.Concat(model.Outputs).Select(NameSelector.SelectWhole);
        return [.. selections.Select(selection => selection.AsColumns())];
    }
}
