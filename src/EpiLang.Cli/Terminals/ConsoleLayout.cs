using Spectre.Console;

namespace EpiLang.Cli.Terminals;

/// <summary>How text is laid out for a terminal, with Spectre.Console.</summary>
internal static class ConsoleLayout
{
    private const int MinWidth = 40;
    private const int ColumnGap = 3;

    /// <summary>A console that writes into text, with the colours and the width of the real one.</summary>
    public static IAnsiConsole CreateConsole(StringWriter text, Terminal terminal)
    {
        bool isRealConsole = terminal.Width is null;
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = isRealConsole ? AnsiSupport.Detect : AnsiSupport.No,
        };
        var console = AnsiConsole.Create(settings);

        if (isRealConsole)
        {
            console.Profile.Capabilities.Ansi = AnsiConsole.Profile.Capabilities.Ansi;
            console.Profile.Capabilities.ColorSystem = AnsiConsole.Profile.Capabilities.ColorSystem;
        }
        console.Profile.Width = Math.Max(MinWidth, terminal.Width ?? AnsiConsole.Profile.Width);
        return console;
    }

    /// <summary>A table without borders, with names on the left and numbers on the right.</summary>
    public static Spectre.Console.Table CreateTable(IEnumerable<string> headings)
    {
        var table = new Spectre.Console.Table { Border = TableBorder.None };
        foreach (var (index, heading) in headings.Index())
        {
            var column = new TableColumn($"[dim]{Markup.Escape(heading)}[/]")
            {
                Alignment = index == 0 ? Justify.Left : Justify.Right,
                Padding = new Padding(left: 0, top: 0, right: ColumnGap, bottom: 0),
            };
            table.AddColumn(column);
        }
        return table;
    }

    /// <summary>A user's text without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
