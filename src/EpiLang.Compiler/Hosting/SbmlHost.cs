using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Tasks.Sbml;

namespace EpiLang.Compiler.Hosting;

/// <summary>What a front end needs of an SBML import, beyond its text.</summary>
internal static class SbmlHost
{
    /// <summary>The text of an .epi file, with a warning for each choice that the SBML left to the import.</summary>
    public static string Import(string path, out IReadOnlyList<Diagnostic> warnings)
    {
        var imported = LargeStack.Run(() => SbmlImporter.Import(path));
        warnings = imported.Warnings;
        return imported.Text;
    }
}
