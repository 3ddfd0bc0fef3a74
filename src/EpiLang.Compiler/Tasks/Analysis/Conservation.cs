using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>A total that never changes. Its weights are reduced so that no other total holds its pivot.</summary>
internal sealed record Invariant(Expr Total, Rational[] Weights, int Pivot);

/// <summary>Which totals the flows conserve, and how the others change.</summary>
internal sealed class Conservation
{
    private const int MostTermsExpanded = 200,
        MostStatesSearched = 40;

    private readonly FrozenModel subject;

    public Conservation(FrozenModel subject)
    {
        this.subject = subject;
        var read = Expr.SymbolsRead(subject.Model.Contributions.Select(each => each.Value)).ToHashSet();
        bool[] isRead =
        [
            .. subject.States.Symbols.SelectMany(state => Enumerable.Repeat(read.Contains(state), state.Size)),
        ];
        // The flows as declared, since a leak may be shut only at the start.
        if (subject.Written is not null && subject.Unroll(subject.Declared with { Events = [] }) is { } system)
            Examine(system, isRead);
        else
            ExamineFamilies();
        bool closed = subject.Written is null && Totals.Count > 0;
        IsCounter =
        [
            .. subject.All.Select(i =>
                !isRead[i]
                && !subject.IsInfected[i]
                && !closed
                && Invariants.TrueForAll(invariant => invariant.Weights[i].Sign == 0)
            ),
        ];
    }

    public List<Invariant> Invariants { get; } = [];

    /// <summary>The conserved totals as they are shown.</summary>
    public List<Expr> Totals { get; } = [];

    public List<(Expr Total, Expr Rate)> Changing { get; } = [];

    /// <summary>Whether a state only keeps count: no rate reads it, and no conserved total holds it.</summary>
    public bool[] IsCounter { get; }

    /// <summary>The terms of an expression with its products multiplied out, as far as that stays short.</summary>
    public static List<Expr> Expanded(Expr e) =>
        e.Op switch
        {
            Op.Add => [.. e.Terms.SelectMany(Expanded)],
            Op.Mul => e
                .Args.Select(Expanded)
                .Aggregate(new List<Expr> { e.Number }, (products, terms) =>
                    products.Count * terms.Count > MostTermsExpanded
                        ? products.ConvertAll(product => product * Expr.Add(terms))
                        : [.. products.SelectMany(product => terms.Select(term => product * term))]
                ),
            _ => [.. e.Terms],
        };

    private void ExamineFamilies()
    {
        var model = subject.Model;
        var families = model
            .States.Where(state => model.Flows.Any(flow => flow.Changes.Any(term => term.Element.Symbol == state)))
            .ToList();
        var total = Expr.Add(
            families
                .Select(state => NameSelector.SelectWhole(state).Selection)
                .Select(all => Expr.Sum(all.Indices, all.Element))
        );
        var rate = Expr.Add(
            subject.Declared.Flows.Select(flow =>
                Expr.Sum(
                    flow.Indices,
                    Expr.If(flow.Guard, Expr.Add(flow.Changes.Select(term => (Expr)term.Count)) * flow.Value, 0)
                )
            )
        );
        if (families.Count > 0 && rate.IsZero)
            Totals.Add(total);
        else if (families.Count > 0)
            Changing.Add((total, rate));
    }

    private void Examine(UnrolledSystem system, bool[] isRead)
    {
        var values = subject.At(subject.Run.Y);
        foreach (int[] group in Populations(system))
        {
            var total = Expr.Add(group.Select(i => system.States[i]));
            var rate = Expr.Add(
                system
                    .Terms.Select(term =>
                        Expr.Add(
                            term.Changes.Where(change => group.Contains(change.State))
                                .Select(change => (Expr)change.Count)
                        ) * term.Value
                    )
                    .SelectMany(Expanded)
            );
            // Births may balance deaths only at these values.
            bool balances = rate
                .Terms.GroupBy(term => Expr.Mul(term.Factors.Where(factor => !factor.IsTimeInvariant)))
                .All(like =>
                    Math.Abs(like.Sum(term => values.Evaluate(term / like.Key)))
                    <= 1e-15 * like.Sum(term => Math.Abs(values.Evaluate(term / like.Key)))
                );
            if (balances)
                Keep([.. subject.All.Select(i => group.Contains(i) ? Rational.One : Rational.Zero)], system);
            if (balances && !rate.IsZero)
                subject.Note(
                    $"{TextNotation.Format(total)} is conserved only at these values, which make its rate of change 0."
                );
            if (
                !rate.IsZero
                && (group.Length > 1 ? group.Any(i => isRead[i]) : subject.Size == 1 && subject.Model.Flows.Count > 0)
            )
                Changing.Add((total, ReadableForm.Of(rate)));
        }
        if (subject.Size <= MostStatesSearched)
            NullSpace(system).ForEach(weights => Keep(weights, system));
    }

    /// <summary>The groups of states that flows carry people between.</summary>
    private IEnumerable<int[]> Populations(UnrolledSystem system)
    {
        int[] group = [.. subject.All];
        foreach (var term in system.Terms.Where(term => term.Changes.Any(change => change.Count.Sign < 0)))
        {
            foreach (var change in term.Changes)
                group.AsSpan().Replace(group[change.State], group[term.Changes[0].State]);
        }
        return subject.All.GroupBy(i => group[i]).Select(members => members.ToArray());
    }

    // The weights under which every term of the equations cancels, whatever the parameters.
    private List<Rational[]> NullSpace(UnrolledSystem system)
    {
        var columns = new Dictionary<Expr, Rational[]>();
        foreach (var (state, rate) in system.Derivatives().Index())
        {
            foreach (var term in Expanded(rate))
            {
                var core = Expr.Mul(term.Factors);
                if (!columns.TryGetValue(core, out var column))
                    columns[core] = column = [.. subject.All.Select(_ => Rational.Zero)];
                column[state] += term.Coefficient;
            }
        }
        var basis = subject
            .All.Select(i => subject.All.Select(j => i == j ? Rational.One : Rational.Zero).ToArray())
            .ToList();
        foreach (var column in columns.Values)
        {
            Rational Along(Rational[] weights) =>
                weights
                    .Zip(column)
                    .Where(pair => pair.Second.Sign != 0)
                    .Aggregate(Rational.Zero, (total, pair) => total + pair.First * pair.Second);
            if (basis.FindLast(weights => Along(weights).Sign != 0) is not { } pivot)
                continue;
            basis =
            [
                .. basis
                    .Where(weights => weights != pivot)
                    .Select(weights => Less(weights, Along(weights) / Along(pivot), pivot)),
            ];
        }
        return basis;
    }

    private static Rational[] Less(Rational[] a, Rational times, Rational[] b) =>
        times.Sign == 0 ? a : [.. a.Zip(b, (x, y) => x - times * y)];

    private void Keep(Rational[] weights, UnrolledSystem system)
    {
        var total = Expr.Add(subject.All.Select(i => weights[i] * system.States[i]));
        foreach (var known in Invariants)
            weights = Less(weights, weights[known.Pivot], known.Weights);
        int[] held = [.. subject.All.Where(i => weights[i].Sign != 0)];
        if (held.Length == 0)
            return;
        // The last uninfected one is usually R, which nothing reads; leaving it out keeps the Jacobian sparse.
        int pivot = held.MaxBy(i => subject.IsInfected[i] ? -1 : i);
        var scale = weights[pivot];
        weights = Array.ConvertAll(weights, weight => weight / scale);
        for (int k = 0; k < Invariants.Count; k++)
            Invariants[k] = Invariants[k] with
            {
                Weights = Less(Invariants[k].Weights, Invariants[k].Weights[pivot], weights),
            };
        Invariants.Add(new(total, weights, pivot));
        Totals.Add(total);
    }
}
