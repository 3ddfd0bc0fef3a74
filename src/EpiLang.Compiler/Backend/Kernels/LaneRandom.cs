using EpiLang.Compiler.Backend.Emit;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes a random number generator for each lane: xoshiro256++ (Blackman and Vigna 2021), as in the runtime.
/// </summary>
internal sealed class LaneRandom
{
    private readonly StateSpace space;
    private readonly LaneValue[] words;

    private LaneRandom(StateSpace space, LaneValue[] words)
    {
        this.space = space;
        this.words = words;
    }

    private CodeBuilder Code => space.Code;

    /// <summary>Declares the generator's variables, and loads its state from the <see cref="StepData"/>.</summary>
    public static LaneRandom Load(StateSpace space)
    {
        var words = new LaneValue[Xoshiro.WordCount];
        for (int word = 0; word < Xoshiro.WordCount; word++)
            words[word] = space.Code.NewVariable(space.LoadSlot(StepSlot.Random0 + word).AsBits());
        return new LaneRandom(space, words);
    }

    /// <summary>Draws from the exponential distribution with mean 1.</summary>
    public LaneValue NextExponential() => Code.NewVariable(FastMath.NegativeLog(Code, NextUniform()));

    /// <summary>Draws from the uniform distribution on (0, 1).</summary>
    public LaneValue NextUniform()
    {
        var fraction = NextBits() >> SplitMix.SurplusBitCount;
        var fromOneToTwo = (fraction | LaneValue.Bits(FastMath.BitsOfOne)).AsDouble();
        return Code.NewVariable(fromOneToTwo - SplitMix.JustBelowOne);
    }

    /// <summary>Saves the state after the draws of the last step, even if that step is pending.</summary>
    public void Save()
    {
        for (int word = 0; word < Xoshiro.WordCount; word++)
            space.SaveSlot(StepSlot.Random0 + word, words[word].AsDouble());
    }

    /// <summary>The distances 23, 17 and 45 are the published ones.</summary>
    private LaneValue NextBits()
    {
        var s = words;
        var sum = Code.NewVariable(s[0] + s[3]);
        var result = Code.NewVariable(sum.RotateLeft(23) + s[0]);

        var shifted = Code.NewVariable(s[1] << 17);
        Code.Assign(s[2], s[2] ^ s[0]);
        Code.Assign(s[3], s[3] ^ s[1]);
        Code.Assign(s[1], s[1] ^ s[2]);
        Code.Assign(s[0], s[0] ^ s[3]);
        Code.Assign(s[2], s[2] ^ shifted);
        Code.Assign(s[3], s[3].RotateLeft(45));
        return result;
    }
}
