using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// The entry to 'epilang show' for the equations and matrices that the compiler derives. It writes them as text or
/// LaTeX for a reader, or as JSON for a program.
/// </summary>
internal static class DerivedSystem
{
    public static string ShowEquations(InitialState start, TextFormat format) =>
        format == TextFormat.Json
            ? WriteJson(start, system => system.Equations())
            : WriteDocument(start, format, system => system.Equations());

    public static string ShowJacobian(InitialState start, TextFormat format) =>
        format == TextFormat.Json
            ? WriteJson(start, system => system.Jacobian())
            : WriteDocument(start, format, system => system.Jacobian());

    /// <summary>Without a step, a document shows it as a symbol, and JSON takes it from the settings.</summary>
    public static string ShowNewton(InitialState start, TextFormat format, double? dt) =>
        format == TextFormat.Json
            ? WriteJson(start, system => system.NewtonMatrix(dt ?? start.Settings.Dt))
            : WriteDocument(start, format, system => system.NewtonMatrix(dt));

    private static string WriteDocument(
        InitialState start,
        TextFormat format,
        Func<SystemDocument, List<DocumentPart>> describe
    )
    {
        return LargeStack.Run(() =>
        {
            var document = describe(new SystemDocument(start.Model));
            return DocumentWriter.Write(document, format);
        });
    }

    private static string WriteJson(InitialState start, Func<SystemJson, string> write)
    {
        try
        {
            return LargeStack.Run(() => write(SystemJson.Create(start)));
        }
        catch (TooLargeException)
        {
            throw SystemJson.TooLargeError();
        }
    }
}
