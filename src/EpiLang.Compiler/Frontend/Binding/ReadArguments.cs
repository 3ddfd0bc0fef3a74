using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Tables.Reading;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>What a call of 'read' is to give, which its place in the model decides.</summary>
internal enum ReadUse
{
    Labels,
    Column,
    ColumnOrMatrix,
    Curve,
}

/// <summary>The arguments of read("f.csv", "transit", where: "region=North").</summary>
/// <param name="Path">The file, found from the model's folder.</param>
/// <param name="Column">The name of the column, or null for a whole matrix.</param>
/// <param name="Query">The named arguments, which take the same text as the flags of those names.</param>
internal sealed record ReadArguments(string Path, string? Column, TableQuery Query)
{
    private static readonly string[] NamesForAnyTable = ["where", "sheet"];
    private static readonly string[] NamesForColumn = [.. NamesForAnyTable, "rows"];
    private static readonly string[] NamesForCurve = [.. NamesForColumn, "time", "weeks", "dates"];

    /// <summary>Returns null after reporting a mistake.</summary>
    public static ReadArguments? Bind(CallNode read, ReadUse use, Reporter reporter)
    {
        Node[] positional = [.. read.Arguments.TakeWhile(argument => argument is not KeyValueNode)];
        if (BindPositional(positional, use, reporter.Source.Path) is not { } arguments)
        {
            string problem =
                use == ReadUse.ColumnOrMatrix
                    ? "here 'read' takes a file's name and may take a column's name, in quotes"
                    : "here 'read' takes a file's name and a column's name, in quotes";
            reporter.WrongArguments(read.Span, problem, "write read(\"population.csv\", \"France\")");
            return null;
        }

        foreach (var argument in read.Arguments[positional.Length..])
        {
            try
            {
                arguments = arguments with { Query = Add(arguments.Query, argument, arguments.NamesFor(use)) };
            }
            catch (EpiLangException failure) when (failure.Diagnostics is [var mistake])
            {
                reporter.WrongArguments(argument.Span, mistake.Message, mistake.Remedy);
                return null;
            }
        }
        return arguments;
    }

    private static ReadArguments? BindPositional(Node[] arguments, ReadUse use, string modelPath)
    {
        string modelFolder = System.IO.Path.GetDirectoryName(modelPath) ?? "";
        string PathOf(TextNode file) => System.IO.Path.Combine(modelFolder, file.Text.Replace('\\', '/'));

        var query = new TableQuery { IsInModel = true };
        return arguments switch
        {
            [TextNode file, TextNode column] => new ReadArguments(PathOf(file), column.Text, query),
            [TextNode file] when use == ReadUse.ColumnOrMatrix => new ReadArguments(PathOf(file), Column: null, query),
            _ => null,
        };
    }

    private static TableQuery Add(TableQuery query, Node argument, string[] allowedNames)
    {
        if (argument is not KeyValueNode { Key: NameNode { Subscripts: null, Name: var name }, Value: TextNode value })
        {
            const string problem = "after the column, each argument of 'read' is a name, a colon and a text in quotes";
            throw InputErrors.BadOption(problem, "write where: \"region=North\"");
        }
        if (!allowedNames.Contains(name))
        {
            string fallback = $"here it takes {Wording.List(allowedNames)}";
            string remedy = name == "sum" ? $"write {query.SpellSum}" : Wording.Suggest(name, allowedNames, fallback);
            throw InputErrors.BadOption($"'read' takes no '{name}' here", remedy);
        }

        string text = value.Text;
        return name switch
        {
            "where" => query.With(Condition.Parse(text, query)),
            "sheet" when query.Sheet is null => query with { Sheet = text },
            "time" when query.Time is null => query with { Time = text },
            "rows" when !query.AddsUp => AddingUp(query, text),
            "weeks" when query.Weeks is null => query with
            {
                Weeks = (WeekNumbering)Choose(name, text, TableQuery.WeekNumberingNames),
            },
            "dates" when query.Dates is null => query with
            {
                Dates = (DateOrder)Choose(name, text, TableQuery.DateOrderNames),
            },
            _ => throw InputErrors.BadOption($"'read' has '{name}' twice", "give it once"),
        };
    }

    private static TableQuery AddingUp(TableQuery query, string text)
    {
        Choose("rows", text, ["sum"]);
        return query with { AddsUp = true };
    }

    private static int Choose(string name, string text, string[] choices)
    {
        int position = Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
        if (position >= 0)
            return position;

        string quoted = Wording.List(choices.Select(choice => $"\"{choice}\""), conjunction: "or");
        throw InputErrors.BadOption($"'{name}' is \"{text}\"", $"write {quoted}");
    }

    private string[] NamesFor(ReadUse use)
    {
        if (use == ReadUse.Curve)
            return NamesForCurve;
        return use == ReadUse.Labels || Column is null ? NamesForAnyTable : NamesForColumn;
    }
}
