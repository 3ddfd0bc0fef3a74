using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Hosting;

/// <summary>
/// Most of a short run is spent loading code on its first use. Each method here loads about a third of that code, by
/// doing the same work on a toy, and is meant for a thread of its own. The caller's thread loads the rest as it reads
/// and binds the real model.
/// </summary>
internal static class WarmUp
{
    /// <summary>Loads the two libraries that are slowest to start: ANTLR and System.Linq.Expressions.</summary>
    public static void ParseAndEmit()
    {
        FileParser.Parse(new Reporter(new SourceText("toy.epi", "parameter k = 0.5\nflow y -> @ k * (y + 1)")));

        var model = CreateToyModel();
        var memory = MemoryLayout.Create(
            model.Parameters,
            model.States,
            flowTotals: [],
            new Discontinuities(model.Places),
            columnInputs: [],
            canSlide: false
        );
        var outflow = LoopStatement.Adding(Contribution.Of(model.Flows[0]));
        new RoutineEmitter(memory).Compile(new RoutineSource { Results = memory.States, Statements = [outflow] });
    }

    /// <summary>Loads the planner, the back end and the runtime, by writing a toy model's table.</summary>
    public static void RunToyModel(Stream table)
    {
        var model = CreateToyModel();
        var host = new ModelHost(new ModelCache(model), model.Source.Path);
        LargeStack.Run(() => host.Prepare(new RunOptions { To = 1, Threads = 1 }).RunToStream(table, "csv"));
    }

    /// <summary>The model y' = -k y (y + 1) / 3. From text, it would have to wait for the front end to load.</summary>
    private static CheckedModel CreateToyModel()
    {
        var source = new SourceText("toy.epi", "");
        var k = new Symbol("k", SymbolKind.Parameter);
        var y = new Symbol("y", SymbolKind.Compartment);
        var rate = k.Value * y.Value * (y.Value + 1) / 3;
        var outflow = new Flow(
            Symbol.Let("outflow", new Definition(Indices: [], rate), new Place(source.Path)),
            Indices: [],
            Guard: Expr.True,
            rate,
            Sources: [new Term(y.Value, Count: 1)],
            Targets: [],
            Total: new Symbol("total", SymbolKind.State),
            IsNamed: false
        );

        var one = new Definition(Indices: [], Body: 1);
        return new CheckedModel
        {
            Source = source,
            Name = "toy",
            Parameters = [k],
            States = [y],
            InitialValues = [new InitialValue(k, one), new InitialValue(y, one)],
            Flows = [outflow],
        };
    }
}
