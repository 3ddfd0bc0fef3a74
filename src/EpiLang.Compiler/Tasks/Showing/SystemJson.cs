using System.Text.Json.Nodes;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>What the compiler derived, for a program: element by element, with lets written out and values at the start.</summary>
internal sealed class SystemJson
{
    private const int MostStates = 5000,
        MostParts = 2_000_000,
        MostNodesWritten = 20_000_000;

    private readonly ConstantFolder start;
    private readonly string[] names;
    private readonly UnrolledSystem system;
    private long nodesLeft = MostNodesWritten;

    public SystemJson(InitialState point)
    {
        var (model, states) = (point.Model, ArrayLayout.Of(point.Model.States));
        if (model.StateCount > MostStates)
            throw new TooLargeException();
        (start, names) = (point.Evaluator(), [.. states.Names().Names]);
        system = new UnrolledSystem(
            states,
            model.Contributions,
            new Unroller(keepLets: false, MostParts),
            nameTerms: false
        );
    }

    public static EpiLangException TooLarge() =>
        InputErrors.BadOption(
            $"this model is too large to write out element by element (the limit is {Wording.Count(MostStates)} states, and less with long sums)",
            "use --format text, which keeps lets and indices"
        );

    public string Equations() =>
        Text(
            "equations",
            system
                .Derivatives()
                .Select((rate, i) => Valued(ReadableForm.Of(rate), new JsonObject { ["state"] = names[i] }))
        );

    /// <summary>The Jacobian, or with a step the Newton matrix.</summary>
    public string Entries(double? step) =>
        Text(
            "entries",
            from row in UnrolledSystem.Jacobian(system.Derivatives(), system.States).Index()
            from slope in row.Item.Index()
            where !slope.Item.IsZero || slope.Index == row.Index
            let entry = step is { } h
                ? SystemView.NewtonEntry(ReadableForm.Of(slope.Item), Rational.From(h), slope.Index == row.Index)
                : ReadableForm.Of(slope.Item)
            where !entry.IsZero
            select Valued(entry, new JsonObject { ["row"] = names[row.Index], ["column"] = names[slope.Index] })
        );

    private string Text(string key, IEnumerable<JsonObject> items) =>
        Json.Serialize(new JsonObject { ["states"] = Json.Strings(names), [key] = Json.Array(items) });

    private JsonObject Valued(Expr e, JsonObject item)
    {
        if ((nodesLeft -= e.TreeSize) < 0)
            throw new TooLargeException();
        (item["expression"], item["value"]) = (TextNotation.Format(e), Json.Number(start.Evaluate(e)));
        return item;
    }
}
