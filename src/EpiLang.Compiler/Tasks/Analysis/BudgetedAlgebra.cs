using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Tries to derive formulas within a fixed budget of work, and leaves a note when it gives up.</summary>
internal sealed class BudgetedAlgebra(FrozenModel model, NoteList notes)
{
    // Higher limits would find more formulas, but would keep every user of a large model waiting for longer.
    private const int MaxStates = 30;
    private const int Budget = 150_000;

    /// <summary>Returns null if the model is too large, or the work runs past its budget or divides by 0.</summary>
    /// <param name="goal">What is derived, as the note names it.</param>
    /// <param name="derive">The work. It gets a new field, which holds the budget, and the model's equations.</param>
    public T? Try<T>(string goal, Func<RationalFunctionField, UnrolledSystem, T?> derive)
        where T : class
    {
        try
        {
            if (model.StateCount <= MaxStates && model.System.Unrolled is { } system)
                return derive(new RationalFunctionField(Budget), system);
        }
        catch (Exception error) when (error is TooLargeException or DivideByZeroException)
        {
            // The user gets the same note as for a model that is too large to try.
        }

        notes.Add($"The algebra for {goal} went past its budget, so numbers are given.");
        return null;
    }
}
