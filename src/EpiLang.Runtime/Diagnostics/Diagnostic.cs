using System.Text;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang;

/// <summary>An error or a warning: where it is, what is wrong, and what to do about it.</summary>
public sealed class Diagnostic
{
    private Diagnostic(string code, bool isError, Place? place, string message, string remedy)
    {
        Code = code;
        IsError = isError;
        Place = place;
        Message = message;
        Remedy = remedy;
    }

    /// <summary>A code that never changes, such as EPI0201.</summary>
    public string Code { get; }

    /// <summary>False for a warning.</summary>
    public bool IsError { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>What to do about it.</summary>
    public string Remedy { get; }

    /// <summary>The file that it is about, if any.</summary>
    public string? File => Place?.File;

    /// <summary>The line, from 1, or 0 if there is none.</summary>
    public int Line => Place?.Line ?? 0;

    /// <summary>The column, from 1, or 0 if there is none.</summary>
    public int Column => Place?.Column ?? 0;

    internal Place? Place { get; }

    /// <summary>The text that the command prints: place, message, underlined source line and remedy.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        if (Place is not null)
            text.Append(Place).Append(": ");

        string severity = IsError ? "error" : "warning";
        text.Append(severity).Append(' ').Append(Code).Append(": ").Append(Message);

        Place?.AppendExcerpt(text);
        if (Remedy.Length > 0)
            text.Append("\n    ").Append(Remedy);
        return text.ToString();
    }

    internal static Diagnostic Error(string code, Place? place, string message, string remedy) =>
        new(code, isError: true, place, message, remedy);

    internal static Diagnostic Warning(string code, Place? place, string message, string remedy) =>
        new(code, isError: false, place, message, remedy);

    /// <summary>A copy whose message begins with the context, such as the run or the row that it is about.</summary>
    internal Diagnostic WithContext(string context) =>
        context.Length == 0 ? this : new(Code, IsError, Place, $"{context}: {Message}", Remedy);
}
