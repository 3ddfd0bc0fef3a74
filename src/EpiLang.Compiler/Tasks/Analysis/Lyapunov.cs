using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>A candidate's rate of change along the model, and a point where it is positive if sampling finds one. Finding none proves nothing.</summary>
internal sealed record Lyapunov(Expr Function, Expr Rate, double[]? Witness, double RateAtWitness, double Reach)
{
    public const int Samples = 20_000;

    public static Lyapunov Of(
        FrozenModel subject,
        Conservation conservation,
        IReadOnlyList<double[]> landmarks,
        string text
    )
    {
        var candidate = ModelBinder.BindExpression(subject.Declared, "--lyapunov", text);
        if (subject.Written is not { } system || subject.Size > EquilibriumSearch.MostStates)
            throw InputErrors.BadOption(
                $"--lyapunov takes models of up to {EquilibriumSearch.MostStates} states",
                "try it on a smaller version of the model"
            );
        var function = new Unroller(keepLets: false, int.MaxValue)
            .Unroll(candidate)
            .Substitute(Symbol.Time.Value, Rational.From(subject.Run.Time));
        Expr[] slopes = [.. system.States.Select(state => Derivative.WithRespectTo(state).Of(function))];
        Expr[] terms =
        [
            .. system.Terms.SelectMany(term =>
                term.Changes.Select(change => slopes[change.State] * change.Count * term.Value)
            ),
        ];
        var rate = RationalFunctionField.Shortest(
            ReadableForm.Of(Expr.Add(terms)),
            ReadableForm.Of(Expr.Add(terms.SelectMany(Conservation.Expanded)))
        );
        rate = RationalFunctionField.Shortest(
            subject.Attempt("dV/dt", (field, _) => field.Of(rate).ToExpr()) ?? rate,
            rate
        );

        var program = new RoutineSource();
        program.AddResult(Expr.Add(terms));
        program.AddResult(Expr.Add(terms.Select(term => Functions.Abs[term])));
        var (witness, found, reach) = Search(
            subject,
            conservation,
            landmarks,
            subject.Run.Bind(subject.Compiler.Routines.CompileLazily(() => program))
        );
        return new(candidate, rate, witness, found, reach);
    }

    private static (double[]? Witness, double Rate, double Reach) Search(
        FrozenModel subject,
        Conservation conservation,
        IReadOnlyList<double[]> landmarks,
        BoundRoutine rate
    )
    {
        var random = Xoshiro.Seeded(1, 1);
        double reach = landmarks.Max(OdeSystem.Norm) is > 0 and var largest ? largest : 1,
            best = double.NegativeInfinity,
            bestRate = 0;
        double[] bestPoint = landmarks[0];
        for (int sample = 0; sample < Samples; sample++)
        {
            // Anywhere; near an equilibrium; and near the best point so far.
            double[] centre = sample % 3 == 1 ? landmarks[sample / 3 % landmarks.Count] : bestPoint,
                point = subject.Run.Step.NewVector();
            double spread = Math.Pow(10, -5 * random.Uniform());
            foreach (int i in subject.All)
            {
                bool signed =
                    !subject.Run.Model.IsCompartment[i] && (subject.Model.Infected.Count == 0 || subject.Run.Y[i] < 0);
                double value =
                    sample % 3 == 0
                        ? reach
                            * Math.Pow(random.Uniform(), 1 + sample % 4)
                            * (signed && random.Uniform() < 0.5 ? -1 : 1)
                        : centre[i] + spread * random.Normal() * (sample % 2 == 0 ? reach : Math.Abs(centre[i]));
                point[i] = Math.Clamp(signed ? value : Math.Abs(value), -reach, reach);
            }
            if (
                !OntoLevelSet(subject, conservation, point)
                || rate.Evaluate(subject.Run.Time, point) is not [var change, var gross]
                || !(change / gross > best)
            )
                continue;
            (best, bestRate, bestPoint) = (change / gross, change, point);
        }
        return best > 1e-9 ? (bestPoint, bestRate, reach) : (null, 0, reach);
    }

    private static bool OntoLevelSet(FrozenModel subject, Conservation conservation, double[] point)
    {
        foreach (var total in conservation.Invariants)
        {
            double Of(double[] state) =>
                subject.All.Sum(i => total.Weights[i].Sign == 0 ? 0 : total.Weights[i].ToDouble() * state[i]);
            double wanted = Of(subject.Run.Y),
                excess = Of(point) / wanted;
            if (excess > 1 && Array.TrueForAll(total.Weights, weight => weight.Sign >= 0))
                Array.ForEach([.. subject.All.Where(i => total.Weights[i].Sign > 0)], i => point[i] /= excess);
        }
        foreach (var total in conservation.Invariants)
            point[total.Pivot] += subject.All.Sum(i =>
                total.Weights[i].Sign == 0 ? 0 : total.Weights[i].ToDouble() * (subject.Run.Y[i] - point[i])
            );
        return subject.All.All(i => point[i] >= 0 || !subject.Run.Model.IsCompartment[i]);
    }
}
