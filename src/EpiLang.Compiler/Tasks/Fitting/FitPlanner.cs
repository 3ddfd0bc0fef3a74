using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Analysis;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Inference;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>A model, a table and options to a problem for the fitter.</summary>
internal sealed class FitPlanner
{
    private const int MostUnknowns = 100,
        MostSensitivityStates = 200_000;
    private const double Rtol = 1e-9,
        RtolForDifferences = 1e-11;

    private readonly Task<R0Function> r0;
    private readonly FitOptions options;
    private readonly InitialState start;
    private readonly List<Diagnostic> warnings = [];

    public FitPlanner(ModelCache shapes, string dataPath, FitOptions options)
    {
        (this.options, start) = (options, InitialState.Compute(shapes, options));
        // Compiled, and tried once, while this thread reads the data.
        r0 = Task.Run(() =>
            LargeStack.Run(() =>
            {
                var at = R0Function.Create(shapes, options);
                at.Evaluate([]);
                return at;
            })
        );
        var model = start.Model;
        var unknowns = Unknowns(model);
        if (options.Sample is < 10 or > 10_000_000)
            throw InputErrors.BadOption(
                $"--sample is {options.Sample}",
                "give from 10 to 10,000,000 draws for each chain"
            );

        var families = model
            .Observations.Select(each => new Family(
                each.Name,
                Array.ConvertAll(each.Indices, index => index.Range),
                0,
                each.Place
            ))
            .ToList();
        var data = new DataSet(
            dataPath,
            families,
            options.Where,
            options.TimeColumn,
            options.Dates,
            start.Run.Settings
        );
        var series = families.Zip(model.Observations, (family, each) => data.Read(family, each.Likelihood)).ToList();
        model = WithWindows(model, data, series);
        warnings.AddRange(data.Warnings);

        var (full, columns, twins) = Differentiated(
            model,
            unknowns.ConvertAll(unknown => unknown.Element.Symbol),
            families
        );
        double[] times =
        [
            .. series
                .SelectMany(strata => strata)
                .SelectMany(stratum => stratum)
                .Select(datum => datum.Time)
                .Distinct()
                .Order(),
        ];
        if (model.Settings["to"] is not null && options.To is null && times[^1] > start.Run.Settings.To)
            warnings.Add(
                InputErrors.FitWarning(
                    $"The data go on past the model's end, to {start.Run.Settings.DescribeTime(times[^1])}, and all are fitted. To fit a period, add --where {data.TimeName}=FIRST..LAST."
                )
            );
        var method = model.Settings.Method is { IsStochastic: false } declared ? declared : Method.Auto;
        var settings = start.Run.Settings with
        {
            Method = method,
            Table = Table.Series,
            Times = times,
            To = times[^1],
            Rtol = Math.Min(start.Run.Settings.Rtol, twins is null ? RtolForDifferences : Rtol),
        };
        var compiler = ModelCompiler.Compile(full, [new ColumnSet(columns)], method);

        int[] Positions(Expr element) => compiler.Memory.OverridePositions(new Selection(element, [], Expr.True));
        var (observed, column) = (new List<ObservedSeries>(), 0);
        foreach (var (k, family) in families.Index())
        {
            observed.AddRange(
                series[k]
                    .Select(
                        (stratum, element) =>
                            new ObservedSeries(
                                family.NameAt(element),
                                model.Observations[k].Likelihood,
                                column + element,
                                family.Size,
                                stratum
                            )
                    )
                    .Where(each => each.Data.Count > 0)
            );
            column += family.Size * columns.Count / families.Count;
        }
        Problem = new FitProblem(
            compiler.Compiled,
            settings,
            Setup(compiler, unknowns.ConvertAll(unknown => unknown.Element), twins ?? []),
            [.. unknowns.Select(unknown => unknown.Unknown with { Positions = Positions(unknown.Element) })],
            observed,
            twins is not null,
            dataPath
        );
    }

    public FitProblem Problem { get; }

    public FitResult Fit()
    {
        var fitter = new Fitter(
            Problem,
            new Execution
            {
                Threads = Math.Max(1, options.Threads ?? Environment.ProcessorCount),
                Progress = options.Progress,
                Cancellation = options.Cancellation,
            }
        );
        fitter.Maximise();
        ulong? seed = options.Sample is null
            ? null
            : options.Seed ?? (ulong?)start.Model.Settings["seed"] ?? (ulong)Random.Shared.Next();
        var estimates = options.Sample is { } draws ? fitter.Sample(draws, seed ?? 0) : fitter.Profiles();
        return new FitResult(Problem, fitter, estimates)
        {
            Seed = seed,
            Warnings = [.. warnings, .. fitter.Notes.Select(InputErrors.FitWarning)],
            R0 = R0At(estimates),
        };
    }

    private double? R0At(List<Estimate> estimates)
    {
        try
        {
            return r0.GetAwaiter()
                .GetResult()
                .Evaluate(estimates.Select(estimate => KeyValuePair.Create(estimate.Name, estimate.Value)));
        }
        catch (EpiLangException)
        {
            // A value on its bound may make the start invalid; the fit stands without R0.
            return null;
        }
    }

    private List<(Expr Element, FreeParameter Unknown)> Unknowns(CheckedModel model)
    {
        var place = new Place(model.Source.Path);
        if (model.Estimates.Count == 0)
            throw RunErrors.UnsuitedMethod(
                place,
                "the model does not say what to estimate",
                "add a line such as: estimate beta in 0..10"
            );
        if (model.Observations.Count == 0)
            throw RunErrors.UnsuitedMethod(
                place,
                "the model does not say what the data measure",
                "add a line such as: observe cases ~ poisson(incidence(infection))"
            );
        var unknowns = new List<(Expr, FreeParameter)>();
        foreach (var (target, lower, upper, prior, at) in model.Estimates)
        {
            if (model.ShapeParameters.Contains(target.Symbol.Name))
                throw RunErrors.UnsuitedMethod(
                    at,
                    $"'{target.Symbol.Name}' decides a dimension, an index or a count, so it cannot be estimated",
                    "use a separate parameter there"
                );
            foreach (int position in target.Positions())
            {
                var element = target.Symbol.Element(position);
                double guess = start.ValueOf(element);
                string name = target.Symbol.ToFamily().NameAt(position);
                if (guess < lower || guess > upper)
                    warnings.Add(
                        InputErrors.FitWarning(
                            $"The first guess of {name}, {Wording.Number(guess)}, is outside its bounds; the search starts inside them."
                        )
                    );
                unknowns.Add((element, new FreeParameter(name, guess, lower, upper, prior, [])));
                if (unknowns.Count > MostUnknowns)
                    throw RunErrors.UnsuitedMethod(
                        at,
                        $"this is more than {MostUnknowns} values to estimate",
                        "compute the strata from a few parameters, and estimate those"
                    );
            }
        }
        return unknowns;
    }

    /// <summary>Gives each incidence without a window the usual spacing of its own observation's data.</summary>
    private static CheckedModel WithWindows(CheckedModel model, DataSet data, List<List<DataPoint>[]> series)
    {
        var (tallies, observations) = (model.Incidences.ToList(), new List<Observation>());
        foreach (var (observation, strata) in model.Observations.Zip(series))
        {
            var open = model
                .Incidences.Where(tally =>
                    tally.Window is null && Expr.SymbolsRead(observation.Arguments).Contains(tally.Slot)
                )
                .ToList();
            double spacing = open.Count > 0 ? data.Window(observation.Name, strata) : 0;
            var windowed = open.ToDictionary(
                tally => tally.Slot,
                tally => WindowedIncidence.Of("", tally.Total, Rational.From(spacing), "", tally.Slot.Place)
            );
            var rewriter = new Rewriter(
                (e, self) =>
                    e.Op == Op.Ref && windowed.TryGetValue(e.Symbol, out var tally)
                        ? Expr.Ref(tally.Slot, e.Args)
                        : self.RewriteThroughLets(e)
            );
            tallies.AddRange(windowed.Values);
            observations.Add(
                observation with
                {
                    Arguments =
                    [
                        rewriter.Rewrite(observation.Arguments[0]),
                        rewriter.Rewrite(observation.Arguments[^1]),
                    ],
                }
            );
        }
        return model with { Incidences = tallies, Observations = observations };
    }

    private (CheckedModel Model, List<ColumnFamily> Columns, List<ForwardSensitivities>? Twins) Differentiated(
        CheckedModel model,
        List<Symbol> unknowns,
        List<Family> families
    )
    {
        var twins = unknowns.ConvertAll(unknown => new ForwardSensitivities(model, unknown));
        string? obstacle =
            (long)model.StateCount * unknowns.Count > MostSensitivityStates
                ? "the model is large"
                : twins.Select(each => each.Obstacle()).FirstOrDefault(reason => reason is not null);
        if (obstacle is not null)
            warnings.Add(
                InputErrors.FitWarning(
                    $"Gradients are central differences of tight solutions, not sensitivities, because {obstacle}."
                )
            );
        var used = obstacle is null ? twins : [];
        var columns = model.Observations.SelectMany(
            (observation, k) =>
                used.Select(each => Array.ConvertAll(observation.Arguments, each.Of))
                    .Prepend(observation.Arguments)
                    .SelectMany(pair => pair)
                    .Select(value => new ColumnFamily(families[k], observation.Indices, value))
        );
        return (
            used.Aggregate(model, (larger, each) => each.AddTo(larger)),
            [.. columns],
            obstacle is null ? twins : null
        );
    }

    // What is given a value no longer follows its definition: its derivative is 0, or 1 by itself.
    private RunSetup Setup(Compilation compiler, List<Expr> unknowns, List<ForwardSensitivities> twins)
    {
        var setup = new RunSetup { Scenario = start.Setup.Scenario };
        var set = options
            .Set.Select(pair => (NameSelector.SelectSettable(start.Model, pair.Key).Selection, pair.Value))
            .ToList();
        setup.Overrides.AddRange(
            set.Select(each => new Override(compiler.Memory.OverridePositions(each.Selection), each.Value))
        );
        foreach (var (k, by) in twins.Index())
        {
            foreach (
                var given in set.Select(each => each.Selection)
                    .Concat(unknowns.Select(element => new Selection(element, [], Expr.True)))
            )
            {
                if (by.TwinOf(given.Symbol) is { } twin)
                    setup.Overrides.Add(
                        new(
                            compiler.Memory.OverridePositions(
                                given with
                                {
                                    Element = Expr.Ref(twin, given.Element.Args),
                                }
                            ),
                            given.Element == unknowns[k] ? 1 : 0
                        )
                    );
            }
        }
        return setup;
    }
}
