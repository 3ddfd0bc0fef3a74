using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Printing.TextNotation;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Turns an SBML model into the .epi file that a person would have written.</summary>
internal static class SbmlImporter
{
    private const int DefaultEndTime = 100;

    public static string Import(string path)
    {
        var file = SbmlFile.Load(path);
        UnsupportedFeatures.Refuse(file);
        var model = SbmlModelReader.Read(file);
        var annotation = new SimulateAnnotation(file, model.Quantities);

        var nonNegative = NonNegativityProver.FindNonNegative(model);
        string body = EpiWriter.Write(model, nonNegative, annotation.OutputIds());
        var checkedModel = Check(file, body);

        return body + WriteInfected(checkedModel, annotation.InfectedIds()) + WriteSimulate(annotation.EndTime());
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
    private static string WriteInfected(CheckedModel model, List<string> annotatedIds)
    {
        var infected = annotatedIds.FindAll(id => model.States.Any(state => state.Name == id));
        if (infected.Count > 0)
            return $"infected {WriteNames(infected)}\n";

        var suggested = new InfectionStructure(model).SuggestInfected();
        if (suggested.Count == 0)
            return "";

        return "# For R0, say which compartments carry the infection. The flows suggest:\n"
            + $"# infected {WriteNames(suggested.Select(symbol => symbol.Name))}\n\n";
    }

    private static string WriteNames(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    private static string WriteSimulate(Expr? endTime) =>
        endTime is { Number.Sign: >= 0 }
            ? $"simulate to = {Format(endTime)}\n"
            : $"simulate to = {DefaultEndTime} # SBML does not say for how long\n";
}
