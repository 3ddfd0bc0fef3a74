using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds the settings of the 'simulate' statements.</summary>
internal sealed class SettingsBinder(Binder binder)
{
    /// <summary>The settings whose value is a word and not a number.</summary>
    private static readonly string[] WordSettings = ["method", "table"];

    private readonly Dictionary<string, Assignment> settingsByName = [];
    private readonly Dictionary<string, double> numbers = [];
    private Method? method;
    private Table? table;
    private bool hasRowForEveryEvent;

    /// <summary>Dates anywhere in the model count from its start, so this comes before any other binding.</summary>
    public static void FindOrigin(Binder binder, IEnumerable<SettingStatement> statements)
    {
        var settings = statements.Select(statement => statement.Assignment);
        var start = settings.FirstOrDefault(setting => setting.Target.Name == "from")?.Value;
        binder.Origin = (start as DateNode)?.Date;

        bool mayBeInUnparsedStatement = start is null && binder.Names.IsSilenced("simulate");
        binder.IsMissingOriginReported = start is InvalidNode || mayBeInUnparsedStatement;
    }

    public static DeclaredSettings BindAll(Binder binder, IEnumerable<SettingStatement> statements) =>
        new SettingsBinder(binder).BindStatements(statements);

    private DeclaredSettings BindStatements(IEnumerable<SettingStatement> statements)
    {
        foreach (var statement in statements)
        {
            if (CheckIsFirst(statement.Assignment))
                BindSetting(statement.Assignment);
        }

        var settings = new DeclaredSettings(numbers, binder.Origin, method, table, hasRowForEveryEvent);
        if (settings["to"] < (settings["from"] ?? 0))
        {
            binder.Reporter.BadSetting(
                settingsByName["to"].Value.Span,
                "the run would end before it starts",
                "make 'to' later than 'from'; it is a time, not a duration"
            );
        }
        return settings;
    }

    private bool CheckIsFirst(Assignment setting)
    {
        string name = setting.Target.Name;
        if (settingsByName.TryAdd(name, setting))
            return true;

        var first = settingsByName[name];
        binder.Reporter.DeclaredTwice(setting.Target.Span, $"the setting '{name}'", first.Span, "remove one of them");
        return false;
    }

    private void BindSetting(Assignment setting)
    {
        string name = setting.Target.Name;
        if (name == "method")
            BindMethod(setting.Value);
        else if (name == "table")
            BindTable(setting.Value);
        else if (name == "every" && WordOf(setting.Value) == "event")
            hasRowForEveryEvent = true;
        else if (SettingRules.NumericNames.Contains(name))
            BindNumber(name, setting.Value);
        else
            ReportUnknown(setting.Target, "setting", name, SettingRules.NumericNames.Concat(WordSettings));
    }

    private void BindMethod(Node node)
    {
        string word = WordOf(node);
        method = MethodTraits.Find(word);
        if (method is null)
            ReportUnknown(node, "method", word, MethodTraits.Names.Select(name => name.Replace('-', '_')));
    }

    private void BindTable(Node node)
    {
        string word = WordOf(node);
        table = SettingRules.FindTable(word);
        if (table is null)
            ReportUnknown(node, "table", word, SettingRules.TableNames);
    }

    private void BindNumber(string name, Node node)
    {
        if (binder.Settings.BindNumber(node, $"the setting '{name}'") is not { } value)
            return;

        if (SettingRules.RemedyIfInvalid(name, value) is { } remedy)
            binder.Reporter.BadSetting(node.Span, $"'{name}' is {Wording.Number(value)}", remedy);
        else
            numbers[name] = value;
    }

    /// <summary>A word is taken from the source text, because one such as tau-leap parses as a subtraction.</summary>
    private string WordOf(Node node) => binder.TextOf(node).Trim('"').Replace(" ", "");

    private void ReportUnknown(Node node, string kind, string word, IEnumerable<string> choices)
    {
        string remedy = Wording.Suggest(word, choices, $"choose from {string.Join(", ", choices)}");
        binder.Reporter.BadSetting(node.Span, $"unknown {kind} '{word}'", remedy);
    }
}
