using System.Text.Json.Nodes;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// Writes the derived equations and matrices as JSON, for a program. It goes element by element, writes out the lets,
/// and gives each expression's value at the start. It throws <see cref="TooLargeException"/> past its limits.
/// </summary>
internal sealed class SystemJson
{
    // These bound time and memory. The Jacobian has a cell for each pair of states, unrolling multiplies the parts of
    // a sum by its length, and printing repeats every shared part.
    private const int MaxStates = 5000;
    private const int MaxUnrolledParts = 2_000_000;
    private const int MaxPrintedNodes = 20_000_000;

    private readonly UnrolledSystem system;
    private readonly string[] stateNames;
    private readonly ConstantFolder valuesAtStart;
    private long printedNodeCount;

    private SystemJson(UnrolledSystem system, string[] stateNames, ConstantFolder valuesAtStart)
    {
        this.system = system;
        this.stateNames = stateNames;
        this.valuesAtStart = valuesAtStart;
    }

    public static SystemJson Create(InitialState start)
    {
        var model = start.Model;
        if (model.StateCount > MaxStates)
            throw new TooLargeException();

        var states = ArrayLayout.Of(model.States);
        var unroller = new Unroller(keepLets: false, MaxUnrolledParts);
        var system = new UnrolledSystem(states, model.Contributions, unroller, nameTerms: false);
        return new SystemJson(system, [.. states.Names().Names], start.Evaluator());
    }

    /// <summary>The error that tells the user of any of the limits.</summary>
    public static EpiLangException TooLargeError() =>
        InputErrors.BadOption(
            "this model is too large to write out element by element "
                + $"(the limit is {Wording.Count(MaxStates)} states, and less with long sums)",
            "use --format text, which keeps lets and indices"
        );

    public string Equations()
    {
        var derivatives = system.Derivatives();
        var equations = new List<JsonObject>();
        for (int state = 0; state < derivatives.Length; state++)
        {
            var equation = new JsonObject { ["state"] = stateNames[state] };
            AddExpressionAndValue(equation, ReadableForm.Of(derivatives[state]));
            equations.Add(equation);
        }
        return Serialize("equations", equations);
    }

    public string Jacobian() => WriteMatrix(MatrixEntry.OfJacobian);

    public string NewtonMatrix(double dt) => WriteMatrix(MatrixEntry.OfNewtonMatrix(Rational.From(dt)));

    /// <summary>Lists the entries that are not 0.</summary>
    private string WriteMatrix(MatrixEntry.Rule entryOf)
    {
        var slopes = UnrolledSystem.Jacobian(system.Derivatives(), system.States);
        var entries = new List<JsonObject>();
        for (int row = 0; row < slopes.Length; row++)
        {
            for (int column = 0; column < slopes[row].Length; column++)
            {
                var formula = entryOf(slopes[row][column], isOnDiagonal: row == column);
                if (formula.IsZero)
                    continue;

                var entry = new JsonObject { ["row"] = stateNames[row], ["column"] = stateNames[column] };
                AddExpressionAndValue(entry, formula);
                entries.Add(entry);
            }
        }
        return Serialize("entries", entries);
    }

    private void AddExpressionAndValue(JsonObject item, Expr expression)
    {
        printedNodeCount += expression.TreeSize;
        if (printedNodeCount > MaxPrintedNodes)
            throw new TooLargeException();

        item["expression"] = TextNotation.Format(expression);
        item["value"] = Json.Number(valuesAtStart.Evaluate(expression));
    }

    private string Serialize(string key, List<JsonObject> items) =>
        Json.Serialize(new JsonObject { ["states"] = Json.Strings(stateNames), [key] = Json.Array(items) });
}
