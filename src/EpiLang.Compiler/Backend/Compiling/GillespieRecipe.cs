using EpiLang.Compiler.Backend.Kernels;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Unrolls a model's flows for <see cref="Methods.GillespieDirect"/>.</summary>
internal sealed class GillespieRecipe : KernelRecipe
{
    /// <summary>With more flows, a <see cref="JumpTable"/> is quicker than trying each flow under a mask.</summary>
    private const int MaxMaskedFlows = 24;

    /// <summary>Fewer sums are quicker to compute for all lanes at once than to update lane by lane.</summary>
    private const int MinUpdatedSums = 6;

    public override int MaxStates => 100;

    public override int MaxParts => 2500;

    public override KernelModel Unroll(LoweredModel model, Unroller unroller)
    {
        var system = new UnrolledSystem(model.Memory.States, model.Contributions, unroller, nameTerms: false);
        var kernelModel = new GillespieKernelModel(system, model.IsCompartment);
        AddSwitches(kernelModel, model, unroller);

        var timeBounds = model.Discontinuities.CreateTimeBounds();
        Expr[] bounds = [.. system.Terms.Select(flow => timeBounds.Of(flow.Value).High)];
        Expr[] rates = model.UsesTime ? [.. system.Terms.Select(flow => flow.Value)] : [];
        if (system.Terms.Count > MaxMaskedFlows)
            (bounds, rates) = AddTable(kernelModel, new Rates(bounds, rates));

        kernelModel.RateBounds = kernelModel.HoistConstants(bounds);
        kernelModel.TimeVaryingRates = model.UsesTime ? kernelModel.HoistConstants(rates) : null;
        return kernelModel;
    }

    public override void Write(UnrolledSpace space) => Methods.GillespieDirect.WriteKernel(space);

    public override bool CanWatchPeaks(List<Expr> columns) => columns.TrueForAll(JumpPeaks.CanKeep);

    /// <summary>Returns the rates in terms of the sums that the table keeps, if it keeps any.</summary>
    private static Rates AddTable(GillespieKernelModel kernelModel, Rates rates)
    {
        var sums = new LinearSums(kernelModel.System, kernelModel.IsCompartment);
        var fromSums = new Rates(sums.ReplaceIn(rates.Bounds), sums.ReplaceIn(rates.TimeVarying));

        // The driver looks for such crossings between jumps, and may then drop a jump that the sums have followed.
        bool maySwitchBetweenJumps = rates.TimeVarying.Length > 0 && kernelModel.ModeMismatches.Length > 0;
        bool keepsSums = sums.Symbols.Count >= MinUpdatedSums && !maySwitchBetweenJumps;

        Change[][] changes = [.. kernelModel.System.Terms.Select(ChangesOf)];
        kernelModel.Table = new JumpTable(changes, keepsSums ? AddSums(kernelModel, sums, changes) : null);
        kernelModel.CarriedCount = kernelModel.Table.CarriedCount;
        return keepsSums ? fromSums : rates;
    }

    private static RunningSums AddSums(GillespieKernelModel kernelModel, LinearSums sums, Change[][] changes)
    {
        kernelModel.Sums = [.. sums.Symbols];
        kernelModel.Weights = kernelModel.HoistConstants(sums.Weights);

        // These constants are read by their places, so equal ones cannot share a slot.
        int firstConstant = kernelModel.Constants.Count;
        var coefficients = sums.Coefficients();
        var expander = Functions.CreateExpander();
        foreach (var constant in coefficients.Prepend(AllowedUpdates(coefficients)))
        {
            kernelModel.Constants.Add(expander.Rewrite(constant));
            kernelModel.ConstantSlots.Add(new Symbol("column", SymbolKind.SegmentInput).Value);
        }

        return new RunningSums(changes, [.. sums.Sources], sums.Symbols.Count, firstConstant);
    }

    /// <summary>The drift of updates is bounded only if no coefficient is negative and all are finite.</summary>
    private static Expr AllowedUpdates(List<Expr> coefficients)
    {
        var areOrdinary = Expr.And(coefficients.Distinct().Select(IsOrdinary));
        return Expr.If(areOrdinary, RunningSums.MaxUpdates, Expr.Zero);

        static Expr IsOrdinary(Expr coefficient) =>
            Expr.Compare(Op.GreaterEqual, Functions.FiniteOr[coefficient, -1], Expr.Zero);
    }

    private static Change[] ChangesOf(UnrolledTerm flow) =>
        [.. flow.Changes.Select(change => new Change(change.State, change.Count.ToDouble()))];

    /// <param name="Bounds">An upper bound on each flow's rate.</param>
    /// <param name="TimeVarying">The rates themselves, or none if they equal their bounds.</param>
    private sealed record Rates(Expr[] Bounds, Expr[] TimeVarying);
}
