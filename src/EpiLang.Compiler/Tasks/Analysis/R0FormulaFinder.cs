using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <param name="Expression">R0 in terms of the parameters.</param>
/// <param name="Thresholds">Inequalities that all hold exactly when R0 is below 1.</param>
internal sealed record R0Formula(Expr Expression, IReadOnlyList<Threshold> Thresholds);

/// <summary>The inequality Left &lt; Right.</summary>
internal sealed record Threshold(Expr Left, Expr Right);

/// <summary>
/// Finds a formula for the spectral radius of the next-generation matrix K = F V⁻¹. K is taken over the
/// states-at-infection, which are the infected states that new cases enter. Its radius is the largest among those of
/// its diagonal blocks, and a block has a formula if its rank is 1 or 2.
/// </summary>
internal sealed class R0FormulaFinder
{
    // A singular value below this share of the largest is rounding error, and does not count towards the rank.
    private const double RankTolerance = 1e-12;

    private readonly RationalFunctionField field;

    // Entry [i][stage] is the rate at which one person in that stage causes new cases of kind i.
    private readonly RationalFunction[][] infectionRates;

    // Entry [stage][j] is the time that a new case of kind j will spend in that stage.
    private readonly RationalFunction[][] sojournTimes;

    private R0FormulaFinder(
        RationalFunctionField field,
        RationalFunction[][] infectionRates,
        RationalFunction[][] sojournTimes
    )
    {
        this.field = field;
        this.infectionRates = infectionRates;
        this.sojournTimes = sojournTimes;
    }

    private IEnumerable<int> Stages => Enumerable.Range(0, sojournTimes.Length);

    /// <summary>Returns null unless each block of K has rank 1 or 2.</summary>
    public static R0Formula? Find(RationalFunctionField field, RationalFunction[][] f, RationalFunction[][] v)
    {
        var stages = StagesThatCanStillInfect(f, v);
        var statesAtInfection = stages.FindAll(i => Array.Exists(f[i], entry => !entry.IsZero));

        var infectionRates = Submatrix(f, rows: statesAtInfection, columns: stages);
        var transitions = Submatrix(v, rows: stages, columns: stages);
        var sojournTimes = SymbolicMatrix.InverseColumns(
            field,
            transitions,
            statesAtInfection.ConvertAll(stages.IndexOf)
        );
        return new R0FormulaFinder(field, infectionRates, sojournTimes).FindSpectralRadius();
    }

    /// <summary>
    /// The infectious states and those that lead to one. The rest may have no exit, making V singular.
    /// </summary>
    private static List<int> StagesThatCanStillInfect(RationalFunction[][] f, RationalFunction[][] v)
    {
        var stages = Enumerable.Range(0, f.Length).Where(j => f.Any(row => !row[j].IsZero)).ToList();
        for (int next = 0; next < stages.Count; next++)
        {
            for (int earlier = 0; earlier < v.Length; earlier++)
            {
                if (!v[stages[next]][earlier].IsZero && !stages.Contains(earlier))
                    stages.Add(earlier);
            }
        }

        stages.Sort();
        return stages;
    }

    private static RationalFunction[][] Submatrix(
        RationalFunction[][] matrix,
        IReadOnlyList<int> rows,
        IReadOnlyList<int> columns
    ) => [.. rows.Select(i => columns.Select(j => matrix[i][j]).ToArray())];

    private R0Formula? FindSpectralRadius()
    {
        var k = MultiplyOut();
        var radii = new List<Expr>();
        var thresholds = new List<Threshold>();
        foreach (int[] block in BlockTriangular.FindBlocks(k.Length, (i, j) => !k[i][j].IsZero))
        {
            if (block is [var only] && k[only][only].IsZero)
                continue;
            if (SolveBlock(block, k) is not { } solved)
                return null;

            radii.Add(solved.Radius);
            thresholds.Add(solved.Threshold);
        }

        var largest = radii.Count == 0 ? Expr.Zero : Functions.Max[[.. radii.Distinct()]];
        return new R0Formula(largest, thresholds);
    }

    /// <summary>Entry [i][j] of K is the number of new cases of kind i that one new case of kind j causes.</summary>
    private RationalFunction[][] MultiplyOut()
    {
        RationalFunction Entry(int i, int j) =>
            RationalFunction.Sum(field, Stages.Select(stage => CasesCausedInStage(i, j, stage)));

        var kinds = Enumerable.Range(0, infectionRates.Length);
        return [.. kinds.Select(i => kinds.Select(j => Entry(i, j)).ToArray())];
    }

    private RationalFunction CasesCausedInStage(int i, int j, int stage) =>
        infectionRates[i][stage] * sojournTimes[stage][j];

    private SolvedBlock? SolveBlock(int[] block, RationalFunction[][] k)
    {
        var trace = RationalFunction.Sum(field, block.Select(i => k[i][i]));
        return GenericRank(block, k) switch
        {
            1 => SolveRankOne(block, trace),
            2 => SolveRankTwo(block, k, trace),
            _ => null,
        };
    }

    /// <summary>The rank at arbitrary values, so that a coincidence among the present values does not count.</summary>
    private int GenericRank(int[] block, RationalFunction[][] k)
    {
        if (block.Length == 1)
            return 1;

        if (block is [var a, var b])
        {
            var determinant = k[a][a] * k[b][b] - k[a][b] * k[b][a];
            return determinant.IsZero ? 1 : 2;
        }

        var arbitraryValues = new ConstantFolder(ArbitraryValue);
        double Entry(int i, int j) => arbitraryValues.Evaluate(k[block[i]][block[j]].ToExpr());

        var numbers = Matrix<double>.Build.Dense(block.Length, block.Length, Entry);
        if (!numbers.ForAll(double.IsFinite))
            return block.Length;

        var singularValues = numbers.Svd(computeVectors: false).S;
        return singularValues.Count(value => value > RankTolerance * singularValues[0]);
    }

    // Any irregular values would do. These lie between 0.1 and 0.5, so they suit rates and probabilities alike.
    private double ArbitraryValue(Expr element) => 0.3 + 0.2 * Math.Sin(1.7 * field.VariableOf(element) + 1);

    /// <summary>The radius is the trace. It is written with one term for each stage, as papers write it.</summary>
    private SolvedBlock SolveRankOne(int[] block, RationalFunction trace)
    {
        Expr ContributionOf(int stage) =>
            RationalFunction.Sum(field, block.Select(i => CasesCausedInStage(i, i, stage))).ToExpr();

        var radius = Expr.Add(Stages.Select(ContributionOf));
        return new SolvedBlock(radius, BelowOne(trace));
    }

    /// <summary>
    /// The radius is the larger root of x² = trace * x + cross, where cross is minus the sum of the principal minors
    /// of size 2.
    /// </summary>
    private SolvedBlock SolveRankTwo(int[] block, RationalFunction[][] k, RationalFunction trace)
    {
        RationalFunction NegatedMinor(int i, int j) => k[i][j] * k[j][i] - k[i][i] * k[j][j];

        var negatedMinors = block.SelectMany(i => block.Where(j => j > i).Select(j => NegatedMinor(i, j)));
        var cross = RationalFunction.Sum(field, negatedMinors);

        // This is the case of hosts and vectors, each of which infects only the other.
        if (trace.IsZero)
            return new SolvedBlock(Functions.Sqrt[cross.ToExpr()], BelowOne(cross));

        var radius = (trace.ToExpr() + Functions.Sqrt[Discriminant(block, k, trace, cross)]) / 2;
        return new SolvedBlock(radius, new Threshold(radius, 1));
    }

    private static Expr Discriminant(
        int[] block,
        RationalFunction[][] k,
        RationalFunction trace,
        RationalFunction cross
    )
    {
        // For two groups, this equal form shows that the discriminant is never negative.
        if (block is [var a, var b] && !k[a][a].IsZero && !k[b][b].IsZero)
            return Expr.Pow(k[a][a].ToExpr() - k[b][b].ToExpr(), 2) + 4 * (k[a][b] * k[b][a]).ToExpr();

        return Expr.Pow(trace.ToExpr(), 2) + 4 * cross.ToExpr();
    }

    /// <summary>The inequality ratio &lt; 1. A denominator of positive terms is multiplied across.</summary>
    private static Threshold BelowOne(RationalFunction ratio)
    {
        var divisors = ratio.Factors.Where(factor => factor.Value <= 0).Select(factor => factor.Key);
        bool isDenominatorPositive = divisors.All(divisor => divisor.Terms.All(term => term.Coefficient.Sign > 0));
        if (!isDenominatorPositive)
            return new Threshold(ratio.ToExpr(), 1);

        return new Threshold(ratio.Numerator.ToExpr(), ratio.Denominator.ToExpr());
    }

    private sealed record SolvedBlock(Expr Radius, Threshold Threshold);
}
