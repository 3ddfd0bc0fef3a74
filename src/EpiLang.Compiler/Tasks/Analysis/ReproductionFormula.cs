using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;
using EpiLang.Runtime.Reproduction;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>F and V over the infected states, and R0 as a formula where the next-generation matrix allows one.</summary>
internal sealed class ReproductionFormula
{
    private readonly RationalFunctionField field;
    private readonly RationalFunction[][] f,
        v;

    public ReproductionFormula(
        FrozenModel subject,
        RationalFunctionField field,
        UnrolledSystem system,
        double[] state,
        Expr[] stateFormulas
    )
    {
        this.field = field;
        int[] infected = [.. subject.All.Where(i => subject.IsInfected[i])];
        Labels = [.. infected.Select(i => subject.Names[i])];
        var (branches, at) = (subject.Branches(state), system.States.Zip(stateFormulas).ToDictionary());
        var values = subject.At(subject.Nudged(state));
        bool IsBackwards(Expr rate) =>
            UnrolledSystem.Jacobian([rate], [.. infected.Select(i => system.States[i])])[0].Sum(values.Evaluate) < 0;
        var split = (
            from term in system.Terms
            let rate = branches(term.Value)
            select (
                Rate: rate,
                Parts: NextGenerationMatrix.Split(
                    [.. term.Changes.Select(change => new Change(change.State, change.Count.ToDouble()))],
                    subject.IsInfected,
                    IsBackwards(rate)
                )
            )
        ).ToList();
        RationalFunction[][] Slopes(bool isNew) =>
            Array.ConvertAll(
                UnrolledSystem.Jacobian(
                    [
                        .. infected.Select(i =>
                            Expr.Add(
                                split.SelectMany(each =>
                                    (isNew ? each.Parts.New : each.Parts.Transitions)
                                        .Where(change => change.State == i)
                                        .Select(change =>
                                            Rational.From(isNew ? change.Amount : -change.Amount) * each.Rate
                                        )
                                )
                            )
                        ),
                    ],
                    [.. infected.Select(i => system.States[i])]
                ),
                row => Array.ConvertAll(row, slope => field.Of(slope.Substitute(at)))
            );
        (f, v) = (Slopes(isNew: true), Slopes(isNew: false));
        (F, V) = (
            Array.ConvertAll(f, row => Array.ConvertAll(row, entry => entry.ToExpr())),
            Array.ConvertAll(v, row => Array.ConvertAll(row, entry => entry.ToExpr()))
        );
    }

    public string[] Labels { get; }

    public Expr[][] F { get; }

    public Expr[][] V { get; }

    /// <summary>Pairs whose left side is below their right exactly when R0 is below 1.</summary>
    public List<(Expr Left, Expr Right)> Thresholds { get; } = [];

    /// <summary>Null unless each block of F V⁻¹ has rank 1 or 2.</summary>
    public Expr? Radius()
    {
        // Only the stages from which somebody can still infect matter; the others may well have no exit.
        var stages = Enumerable.Range(0, f.Length).Where(j => f.Any(row => !row[j].IsZero)).ToList();
        for (int next = 0; next < stages.Count; next++)
            stages.AddRange([
                .. Enumerable.Range(0, f.Length).Where(j => !stages.Contains(j) && !v[stages[next]][j].IsZero),
            ]);
        stages.Sort();
        var births = stages.FindAll(i => Array.Exists(f[i], entry => !entry.IsZero));
        var times = SymbolicMatrix.InverseColumns(
            field,
            [.. stages.Select(i => stages.Select(j => v[i][j]).ToArray())],
            births.ConvertAll(stages.IndexOf)
        );

        // What one new case of kind j gives of kind i while in this stage.
        RationalFunction Through(int i, int j, int stage) => f[births[i]][stages[stage]] * times[stage][j];
        RationalFunction[][] k =
        [
            .. births.Select(
                (_, i) =>
                    births
                        .Select(
                            (_, j) => RationalFunction.Sum(field, stages.Select((_, stage) => Through(i, j, stage)))
                        )
                        .ToArray()
            ),
        ];
        var radii = new List<Expr>();
        foreach (
            int[] block in BlockTriangular
                .Of(k.Length, (i, j) => !k[i][j].IsZero)
                .Where(block => block.Length > 1 || !k[block[0]][block[0]].IsZero)
        )
        {
            var trace = RationalFunction.Sum(field, block.Select(i => k[i][i]));
            int rank = Rank(block, k);
            if (rank > 2)
                return null;
            if (rank == 1)
                radii.Add(
                    Expr.Add(
                        stages.Select(
                            (_, stage) => RationalFunction.Sum(field, block.Select(i => Through(i, i, stage))).ToExpr()
                        )
                    )
                );
            var crossed = RationalFunction.Sum(
                field,
                rank == 1
                    ? []
                    : block.SelectMany(i => block.Where(j => j > i).Select(j => k[i][j] * k[j][i] - k[i][i] * k[j][j]))
            );
            if (rank == 2)
                radii.Add(
                    trace.IsZero
                        ? Functions.Sqrt[crossed.ToExpr()]
                        : (trace.ToExpr() + Functions.Sqrt[Discriminant(block, k, trace, crossed)]) / 2
                );
            Thresholds.Add(
                rank == 1 ? Threshold(trace)
                : trace.IsZero ? Threshold(crossed)
                : (radii[^1], 1)
            );
        }
        return radii.Count == 0 ? Expr.Zero : Functions.Max[[.. radii.Distinct()]];
    }

    private static Expr Discriminant(
        int[] block,
        RationalFunction[][] k,
        RationalFunction trace,
        RationalFunction crossed
    ) =>
        block is [var a, var b] && !k[a][a].IsZero && !k[b][b].IsZero
            ? Expr.Pow(k[a][a].ToExpr() - k[b][b].ToExpr(), 2) + 4 * (k[a][b] * k[b][a]).ToExpr()
            : Expr.Pow(trace.ToExpr(), 2) + 4 * crossed.ToExpr();

    // A denominator of positive terms can be multiplied across.
    private static (Expr, Expr) Threshold(RationalFunction ratio) =>
        ratio.Factors.All(pair => pair.Value > 0 || pair.Key.Terms.All(term => term.Coefficient.Sign > 0))
            ? (ratio.Numerator.ToExpr(), ratio.Denominator.ToExpr())
            : (ratio.ToExpr(), 1);

    /// <summary>At arbitrary values, so that a coincidence of the present ones does not count.</summary>
    private int Rank(int[] block, RationalFunction[][] k)
    {
        if (block.Length <= 2)
            return block is [var a, var b] && !(k[a][a] * k[b][b] - k[a][b] * k[b][a]).IsZero ? 2 : 1;
        var arbitrary = new ConstantFolder(element => 0.3 + 0.2 * Math.Sin(1.7 * field.VariableOf(element) + 1));
        var numbers = Matrix<double>.Build.Dense(block.Length, block.Length, (i, j) =>
            arbitrary.Evaluate(k[block[i]][block[j]].ToExpr())
        );
        return numbers.ForAll(double.IsFinite) && numbers.Svd(false).S is var sizes
            ? sizes.Count(size => size > 1e-12 * sizes[0])
            : block.Length;
    }
}
