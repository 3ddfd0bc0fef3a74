using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The text of an .epi file, with a warning for each choice that the SBML left to the import.</summary>
internal sealed record SbmlImport(string Text, IReadOnlyList<Diagnostic> Warnings);

/// <summary>Turns an SBML model into the .epi file that a person would have written.</summary>
internal static class SbmlImporter
{
    private const int DefaultEndTime = 100;

    public static SbmlImport Import(string path)
    {
        var file = SbmlFile.Load(path);
        UnsupportedFeatures.Refuse(file);
        var model = SbmlModelReader.Read(file);

        string body = EpiWriter.Write(model, FindNonNegative(model));
        string simulate = WriteSimulate(model.Annotation);
        var checkedModel = Check(file, body + simulate);

        string text = body + WriteInfected(checkedModel, model.Annotation.Infected()) + simulate;
        return new SbmlImport(text, ImportWarnings.Describe(model));
    }

    /// <summary>An export says which of its species were compartments. For any other, that must be proved.</summary>
    private static HashSet<Symbol> FindNonNegative(ImportedModel model)
    {
        var nonNegative = NonNegativityProver.FindNonNegative(model);
        nonNegative.UnionWith(model.Annotation.Compartments().Select(species => model.Symbols[species]));
        nonNegative.ExceptWith(model.Annotation.States().Select(species => model.Symbols[species]));
        return nonNegative;
    }

    /// <summary>Checking the text here means that no file is written which would not run.</summary>
    private static CheckedModel Check(SbmlFile file, string text)
    {
        try
        {
            return ModelBinder.Check(new SourceText(file.Path, text), new Dictionary<string, double>());
        }
        catch (EpiLangException failure)
        {
            var firstError = failure.Diagnostics.First(diagnostic => diagnostic.IsError);
            throw file.Unsupported(file.Model, $"this model ({firstError.Message})");
        }
    }

    /// <summary>Where the file does not say what is infected, a guess is offered in a comment.</summary>
    private static string WriteInfected(CheckedModel model, List<Quantity> annotated)
    {
        var stateNames = model.States.Select(state => state.Name);
        List<string> infected = [.. annotated.Select(quantity => quantity.Id).Intersect(stateNames)];
        if (infected.Count > 0)
            return $"infected {WriteNames(infected)}\n";

        var suggested = new InfectionStructure(model).SuggestInfected();
        if (suggested.Count == 0)
            return "";

        return "# For R0, say which compartments carry the infection. The flows suggest:\n"
            + $"# infected {WriteNames(suggested.Select(symbol => symbol.Name))}\n\n";
    }

    private static string WriteNames(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    private static string WriteSimulate(SimulateAnnotation annotation)
    {
        string otherSettings = string.Concat(annotation.OtherSettings().Select(setting => ", " + setting));
        return annotation.EndTime() is { Number.Sign: >= 0 } endTime
            ? $"simulate to = {Format(endTime)}{otherSettings}\n"
            : $"simulate to = {DefaultEndTime}{otherSettings} # SBML does not say for how long\n";
    }
}
