using System.Globalization;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>Resolves a family's name and the labels in its brackets, such as I[north, age], for the options.</summary>
internal static class StrataSelector
{
    /// <summary>The error for an unknown name lists at most this many of the model's names, to stay readable.</summary>
    private const int MaxNamesListed = 30;

    /// <summary>Throws if the text names none of the candidates, which the message calls by their kind.</summary>
    public static NamedSelection Require(IReadOnlyList<Symbol> candidates, string text, string kind)
    {
        if (Find(candidates, text) is { } selection)
            return selection;

        string name = text.Split('[')[0].Trim();
        var names = candidates.Select(symbol => symbol.Name);
        string remedy = Wording.Suggest(name, names, $"it has {Wording.List(names, maxItems: MaxNamesListed)}");
        throw InputErrors.BadOption($"the model has no {kind} '{name}'", remedy);
    }

    /// <summary>
    /// Returns null if the text names none of the candidates, and throws if only its labels are wrong.
    /// </summary>
    public static NamedSelection? Find(IReadOnlyList<Symbol> candidates, string text)
    {
        // A quoted name may itself hold brackets, so the whole text is tried first.
        if (candidates.FirstOrDefault(symbol => symbol.Name == text) is { } whole)
            return NameSelector.SelectWhole(whole);

        int opening = text.IndexOf('[');
        if (opening < 0 || !text.EndsWith(']'))
            return null;

        string name = text[..opening].Trim();
        if (candidates.FirstOrDefault(symbol => symbol.Name == name) is not { } family)
            return null;

        var labels = SplitLabels(text[(opening + 1)..^1], family);
        RequireLabelCount(text, labels.Count, family);
        return SelectStrata(family, labels);
    }

    /// <summary>With one dimension, the brackets hold a single label, which may contain commas.</summary>
    private static List<string> SplitLabels(string text, Symbol family) =>
        family.Dimensions.Count == 1 ? [text.Trim()] : NameSelector.SplitList(text);

    private static void RequireLabelCount(string text, int labelCount, Symbol family)
    {
        if (labelCount == family.Dimensions.Count)
            return;

        string labels = Wording.Count(labelCount, "label");
        string dimensions = Wording.Count(family.Dimensions.Count, "dimension");
        throw InputErrors.BadOption(
            $"'{text}' has {labels}, but '{family.Name}' has {dimensions}",
            $"write it as in {family.ToFamily().NameAt(0)}"
        );
    }

    private static NamedSelection SelectStrata(Symbol family, List<string> labels)
    {
        var indices = family.NewIndices();
        var runningIndices = new List<Symbol>();
        var subscripts = new Expr[labels.Count];
        var standardLabels = new string[labels.Count];
        for (int axis = 0; axis < labels.Count; axis++)
        {
            var dimension = family.Dimensions[axis];
            if (ParseLabel(labels[axis].Trim('"', '\''), dimension) is { } value)
            {
                subscripts[axis] = value;
                standardLabels[axis] = dimension.LabelOf(value);
            }
            else
            {
                subscripts[axis] = indices[axis].Value;
                standardLabels[axis] = dimension.Name;
                runningIndices.Add(indices[axis]);
            }
        }

        var selection = new Selection(Expr.Ref(family, subscripts), [.. runningIndices], Expr.True);
        return new NamedSelection($"{family.Name}[{string.Join(',', standardLabels)}]", selection);
    }

    /// <summary>
    /// Returns a stratum's index value, or null for the dimension's own name, which means all strata.
    /// </summary>
    private static int? ParseLabel(string label, Dimension dimension)
    {
        if (dimension.ValueOf(label) is { } labelledValue)
            return labelledValue;
        if (label == dimension.Name)
            return null;

        bool isInteger = int.TryParse(label, CultureInfo.InvariantCulture, out int value);
        if (isInteger && value >= dimension.First && value <= dimension.Last)
            return value;

        string remedy = Wording.Suggest(label, dimension.Labels ?? [], $"it has {Wording.List(dimension.AllLabels)}");
        throw InputErrors.BadOption($"'{label}' is not in the dimension '{dimension.Name}'", remedy);
    }
}
