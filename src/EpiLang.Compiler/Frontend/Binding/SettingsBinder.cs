using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The 'simulate' statements.</summary>
internal sealed class SettingsBinder(Binder binder, IReadOnlyList<Assignment> settings)
{
    private static readonly string[] Words = ["method", "table"];

    /// <summary>Dates anywhere in the model count from the start, so it is found before anything is bound.</summary>
    public void FindOrigin()
    {
        var from = settings.FirstOrDefault(setting => setting.Target.Name == "from")?.Value;
        binder.Origin = (from as DateNode)?.Date;
        binder.OriginIsDoubtful = from is InvalidNode || (from is null && binder.Names.IsSilenced("simulate"));
    }

    public DeclaredSettings Bind()
    {
        var (numbers, seen) = (new Dictionary<string, double>(), new Dictionary<string, Assignment>());
        var result = new DeclaredSettings(numbers, binder.Origin, null, null, false);
        foreach (var setting in settings)
        {
            string name = setting.Target.Name,
                word = binder.TextOf(setting.Value).Trim('"').Replace(" ", "");
            if (!seen.TryAdd(name, setting))
                binder.Reporter.DeclaredTwice(
                    setting.Target.Span,
                    $"the setting '{name}'",
                    seen[name].Span,
                    "remove one of them"
                );
            else if (name == "method")
                result = result with
                {
                    Method = MethodTraits.Find(word)
                        ?? Unknown<Method>(
                            setting.Value,
                            word,
                            "method",
                            MethodTraits.Names.Select(method => method.Replace('-', '_'))
                        ),
                };
            else if (name == "table")
                result = result with
                {
                    Table = SettingRules.FindTable(word)
                        ?? Unknown<Table>(setting.Value, word, "table", SettingRules.TableNames),
                };
            else if (name == "every" && word == "event")
                result = result with { EveryEvent = true };
            else if (!SettingRules.Numbers.Contains(name))
                Unknown<Method>(setting.Target, name, "setting", SettingRules.Numbers.Concat(Words));
            else if (binder.Constants.Number(setting.Value, $"the setting '{name}'") is not { } value)
                continue;
            else if (SettingRules.Problem(name, value) is { } problem)
                binder.Reporter.BadSetting(setting.Value.Span, $"'{name}' is {Wording.Number(value)}", problem);
            else
                numbers[name] = value;
        }
        if (result["to"] < (result["from"] ?? 0))
            binder.Reporter.BadSetting(
                seen["to"].Value.Span,
                "the run would end before it starts",
                "make 'to' later than 'from'; it is a time, not a duration"
            );
        return result;
    }

    private T? Unknown<T>(Node node, string word, string kind, IEnumerable<string> known)
        where T : struct
    {
        binder.Reporter.BadSetting(
            node.Span,
            $"unknown {kind} '{word}'",
            Wording.Suggest(word, known, $"choose from {string.Join(", ", known)}")
        );
        return null;
    }
}
