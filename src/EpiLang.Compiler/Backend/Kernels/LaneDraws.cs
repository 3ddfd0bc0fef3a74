using System.Linq.Expressions;
using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Stochastic;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes a kernel's use of a <see cref="BinomialBatch"/>: draws are added for all lanes, and then made by one call.
/// Their seeds come from each lane's own <see cref="SplitMix"/> counter.
/// </summary>
internal sealed class LaneDraws
{
    private readonly StateSpace space;
    private readonly ParameterExpression batch;
    private readonly LaneArray trials;
    private readonly LaneArray chances;
    private readonly LaneArray seeds;
    private readonly LaneArray counts;
    private readonly LaneValue counter;
    private readonly LaneValue key;
    private int drawsInBatch;
    private ulong drawsInStep;

    /// <summary>Declares the variables for batches of up to this many draws in each lane.</summary>
    public LaneDraws(StateSpace space, int capacity)
    {
        this.space = space;
        var forThisThread = new Func<int, BinomialBatch>(BinomialBatch.ForThisThread).Method;
        batch = Code.NewVariable(Expression.Call(forThisThread, Expression.Constant(capacity * space.Shape.Count)));

        LaneArray Open(string arrayName) => LaneArray.Open(space, Expression.Property(batch, arrayName), capacity);
        trials = Open(nameof(BinomialBatch.Trials));
        chances = Open(nameof(BinomialBatch.Chances));
        seeds = Open(nameof(BinomialBatch.Seeds));
        counts = Open(nameof(BinomialBatch.Counts));
        counter = Code.NewVariable(space.LoadSlot(SplitMix.CounterSlot).AsBits());
        key = Code.NewVariable(space.LoadSlot(SplitMix.KeySlot).AsBits());
    }

    private CodeBuilder Code => space.Code;

    /// <summary>Adds a draw. The result is its count, from when the batch is drawn until the next one is.</summary>
    public LaneValue Add(LaneValue itsTrials, LaneValue chance)
    {
        drawsInStep++;
        trials[drawsInBatch] = itsTrials;
        chances[drawsInBatch] = chance;
        seeds[drawsInBatch] = (counter + Bits(drawsInStep * SplitMix.Increment)) ^ key;
        return counts[drawsInBatch++];
    }

    /// <summary>Makes the draws that were added, with their chances as total hazards.</summary>
    public void DrawDepartures() => Draw(nameof(BinomialBatch.DrawDepartures));

    /// <summary>Makes the draws that were added, with their chances as odds.</summary>
    public void DrawWithOdds() => Draw(nameof(BinomialBatch.DrawWithOdds));

    /// <summary>Moves the counters of these lanes past the seeds of this step.</summary>
    public void FinishStep(LaneValue hasUsedSeeds)
    {
        var advanced = counter + Bits(drawsInStep * SplitMix.Increment);
        Code.Assign(counter, Select(hasUsedSeeds, advanced, counter));
    }

    public void Save() => space.SaveSlot(SplitMix.CounterSlot, counter.AsDouble());

    private void Draw(string method)
    {
        var drawCount = Expression.Constant(drawsInBatch * space.Shape.Count);
        Code.Add(Expression.Call(batch, method, typeArguments: null, drawCount));
        drawsInBatch = 0;
    }
}
