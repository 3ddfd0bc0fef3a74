using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes the test by which a kernel passes over the steps that cannot hold a peak, so that the recorder sees only the
/// few that can. A step is passed over if each column rises all through it, since a later step then starts at least as
/// high, or if the column never rises and starts no higher than its peak so far.
/// </summary>
internal sealed class PeakWatch(UnrolledSpace space, StepFormula formula)
{
    /// <summary>
    /// The recorder rounds differently from the kernel, so a change under this share of a value proves nothing.
    /// </summary>
    private const double RoundingShare = 1e-13;

    /// <summary>The largest slope of theta^2 (1 - theta)^2, the dense output's quartic term, rounded up.</summary>
    private const double MaxQuarticSlope = 0.2;

    private CodeBuilder Code => space.Code;

    /// <summary>The lanes whose step the recorder must see. It is null if the kernel watches no peaks.</summary>
    public static LaneValue? MayHoldPeak(StepFormula formula, Step step)
    {
        if (formula.Space is not UnrolledSpace { Model.PeakColumns.Length: > 0 } space)
            return null;

        var mayHoldPeak = space.NewLaneVariable(False);
        space.Code.Scope(() => new PeakWatch(space, formula).TestColumns(step, mayHoldPeak));
        return mayHoldPeak;
    }

    private void TestColumns(Step step, LaneValue mayHoldPeak)
    {
        var dense = formula.DenseOutputOf(step);
        var columns = space.Model.PeakColumns;
        var computed = Array.FindAll(columns, column => !column.IsStateRef);
        var samples = computed.Length == 0 ? [] : Sample(computed, step, dense);

        for (int k = 0; k < columns.Length; k++)
        {
            var peak = space.LoadElement(nameof(StepData.Peaks), k);
            int position = Array.IndexOf(computed, columns[k]);
            Code.Scope(() =>
            {
                var isPassed =
                    position < 0
                        ? IsPassedByState(space.IndexOf(columns[k]), dense, peak)
                        : IsPassedBySamples(Array.ConvertAll(samples, values => values[position]), peak);
                Code.Assign(mayHoldPeak, mayHoldPeak | !isPassed);
            });
        }
    }

    /// <summary>
    /// A state follows a polynomial, whose slope differs from the step's mean slope by at most its bend.
    /// </summary>
    private LaneValue IsPassedByState(IStateIndex i, DenseOutput dense, LaneValue peak)
    {
        var change = Code.NewVariable(formula.Next[i] - formula.Y[i]);
        var bend = Code.NewVariable(Abs(dense.C2(i)) + Abs(dense.C3(i)) + MaxQuarticSlope * Abs(dense.C4(i)));

        // The recorder must find a rise even between its two closest samples.
        var margin = RoundingShare / PeakSamples.Fractions[1] * Abs(formula.Y[i]);
        var rises = change > bend + margin;
        var neverRises = change + bend <= 0;
        return rises | (neverRises & (formula.Y[i] <= peak));
    }

    private LaneValue IsPassedBySamples(LaneValue[] samples, LaneValue peak)
    {
        var margin = Code.NewVariable(RoundingShare * Abs(samples[0]));
        var rises = True;
        var neverRises = True;
        for (int k = 1; k < samples.Length; k++)
        {
            var change = Code.NewVariable(samples[k] - samples[k - 1]);
            rises &= change > margin;
            neverRises &= change <= 0;
        }
        return rises | (neverRises & (samples[0] + margin <= peak));
    }

    /// <summary>For each of the recorder's samples, the value of each column.</summary>
    private LaneValue[][] Sample(Expr[] columns, Step step, DenseOutput dense)
    {
        var parts = Expr.Subexpressions(columns, throughLets: true);
        var curves = parts.FindAll(part => part.IsStateRef).ConvertAll(state => CurveOf(space.IndexOf(state), dense));
        var inside = space.NewVector();

        return Array.ConvertAll(PeakSamples.Fractions, theta =>
        {
            if (theta is 0 or 1)
                return space.Evaluate(columns, theta == 0 ? step.T : step.End, theta == 0 ? formula.Y : formula.Next);

            foreach (var curve in curves)
                inside[curve.State] = ValueAt(curve, theta);
            return space.Evaluate(columns, step.TimeAt(theta), inside);
        });
    }

    private Curve CurveOf(IStateIndex i, DenseOutput dense) =>
        new(
            i,
            Change: Code.NewVariable(formula.Next[i] - formula.Y[i]),
            Code.NewVariable(dense.C2(i)),
            Code.NewVariable(dense.C3(i)),
            Code.NewVariable(dense.C4(i))
        );

    /// <summary><see cref="StepData.DenseOutput"/>, multiplied out for a known theta.</summary>
    private LaneValue ValueAt(Curve curve, double theta)
    {
        double arch = theta * (1 - theta);
        var offset = FusedMultiplyAdd(arch, curve.C2, theta * curve.Change);
        offset = FusedMultiplyAdd(arch * theta, curve.C3, offset);
        offset = FusedMultiplyAdd(arch * arch, curve.C4, offset);
        return formula.Y[curve.State] + offset;
    }

    private sealed record Curve(IStateIndex State, LaneValue Change, LaneValue C2, LaneValue C3, LaneValue C4);
}
