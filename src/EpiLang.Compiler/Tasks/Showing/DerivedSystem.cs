using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Writes what the compiler derived: as text or LaTeX for a reader, or as JSON for a program.</summary>
internal static class DerivedSystem
{
    public static string ShowEquations(InitialState start, TextFormat format) =>
        format == TextFormat.Json
            ? AsJson(start, system => system.Equations())
            : AsDocument(start, format, system => system.Equations());

    public static string ShowJacobian(InitialState start, TextFormat format) =>
        format == TextFormat.Json
            ? AsJson(start, system => system.Entries(step: null))
            : AsDocument(start, format, system => system.Jacobian());

    public static string ShowNewton(InitialState start, TextFormat format, double? dt) =>
        format == TextFormat.Json
            ? AsJson(start, system => system.Entries(dt ?? start.Settings.Dt))
            : AsDocument(start, format, system => system.Newton(dt));

    private static string AsDocument(
        InitialState start,
        TextFormat format,
        Func<SystemView, List<DocumentPart>> show
    ) => LargeStack.Run(() => DocumentWriter.Write(show(new SystemView(start.Model)), format));

    private static string AsJson(InitialState start, Func<SystemJson, string> show)
    {
        try
        {
            return LargeStack.Run(() => show(new SystemJson(start)));
        }
        catch (TooLargeException)
        {
            throw SystemJson.TooLarge();
        }
    }
}
