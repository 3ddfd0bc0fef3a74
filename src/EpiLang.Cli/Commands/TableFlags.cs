using EpiLang.Compiler.Hosting;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Cli.Commands;

/// <summary>The flags that say how to read a table. Each means the same in every command that has it.</summary>
internal static class TableFlags
{
    /// <summary>All the flags of a table of observed data.</summary>
    public static readonly string[] ForData =
    [
        "--data",
        "--sheet",
        "--where",
        "--time",
        "--weeks",
        "--months",
        "--dates",
        "--sum",
        "--count",
    ];

    /// <summary>Adds the flags that choose rows, which any table takes.</summary>
    public static void AddForRows(EpiCommand command)
    {
        command.AddFlag("--sheet", "NAME", "The sheet of a workbook");
        command.AddRepeatableFlag(
            "--where",
            "COLUMN=VALUE",
            "Keep only these rows; A,B keeps several values, FIRST..LAST a range, and no value the empty cells"
        );
    }

    public static void AddForData(EpiCommand command)
    {
        command.AddFlag("--data", "FILE", "A table: CSV, TSV or space-separated, also as .gz; xlsx; or Parquet");
        AddForRows(command);
        command.AddFlag("--time", "COLUMN", "The column of times or dates, or several, as in YEAR,WEEK");
        command.AddFlag("--weeks", "KIND", "iso or mmwr: the times are weeks, numbered in this way");
        command.AddSwitch("--months", "The times are months, even if they are written as dates");
        command.AddFlag("--dates", "ORDER", "day-first or month-first, for dates that do not settle it");
        command.AddSwitch("--sum", "Add the rows that have the same time and stratum");
        command.AddFlag("--count", "NAME", "Each row is one case; observe their number on each day as NAME");
    }

    public static string DataPath(ParsedArguments arguments, string command) =>
        arguments.Text("--data") ?? throw InputErrors.BadOption($"'{command}' needs data", "add --data FILE");

    public static FitOptions ReadForData(ParsedArguments arguments) =>
        new()
        {
            Sheet = arguments.Text("--sheet"),
            Where = ReadWhere(arguments),
            TimeColumn = arguments.Text("--time"),
            Weeks = (WeekNumbering?)arguments.ChoiceIndex("--weeks", Spelling.WeekNumberingNames),
            Months = arguments.HasSwitch("--months"),
            Dates = (DateOrder?)arguments.ChoiceIndex("--dates", Spelling.DateOrderNames),
            Sum = arguments.HasSwitch("--sum"),
            Count = arguments.Text("--count"),
        };

    public static IDictionary<string, string> ReadWhere(ParsedArguments arguments) =>
        Spelling.ParseWhere(arguments.All("--where"));
}
