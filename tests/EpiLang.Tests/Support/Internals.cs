using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Ensembles;

namespace EpiLang.Tests.Support;

/// <summary>The way to a model's inner stages, for the tests that look at one of them.</summary>
internal static class Internals
{
    public static ModelCache CacheOf(string modelText) =>
        new(ModelBinder.Check(new SourceText("model.epi", modelText), new Dictionary<string, double>()));

    public static Study PlanStudy(string modelText, RunOptions options) =>
        StudyPlanner.Create(CacheOf(modelText), options).Plan();
}
