using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>The steps in binding a declaration. Each may need a step of another declaration first.</summary>
[Flags]
internal enum BindingSteps
{
    None = 0,

    /// <summary>Listing the strata of a dimension.</summary>
    Strata = 1,

    /// <summary>Resolving the dimensions in a family's brackets.</summary>
    Shape = 2,

    /// <summary>Binding the declared value.</summary>
    Value = 4,

    /// <summary>Inlining a parameter's value at compile time.</summary>
    Inlining = 8,

    /// <summary>Placing an initial value after those that it uses.</summary>
    Sorting = 16,
}

/// <summary>Tracks the declarations being bound, and reports chains of them that are circular or too long.</summary>
internal sealed class CycleDetector(Reporter reporter)
{
    /// <summary>The declarations in progress, outermost first.</summary>
    private readonly List<NameEntry> chain = [];

    /// <summary>
    /// Runs one step for an entry, unless that step is already in progress, which is a cycle. A null result means
    /// that an error was reported, and no further step is run for the entry.
    /// </summary>
    public T? Run<T>(NameEntry entry, BindingSteps step, Func<T?> work)
        where T : class
    {
        if (entry.HasError || !TryEnter(entry, step))
        {
            entry.HasError = true;
            return null;
        }

        var result = work();
        Leave(entry, step);

        if (result is null)
            entry.HasError = true;
        return result;
    }

    private bool TryEnter(NameEntry entry, BindingSteps step)
    {
        if (chain.Count > Limits.MaxDepth)
        {
            reporter.TooLarge(entry.Span, "this chain of definitions", Limits.MaxDepth);
            foreach (var link in chain)
                link.HasError = true;
            return false;
        }

        if ((entry.StepsInProgress & step) != 0)
        {
            var cycle = chain.Skip(chain.IndexOf(entry)).Distinct().Append(entry);
            reporter.Cycle(entry.Span, cycle.Select(link => link.DisplayName));
            return false;
        }

        chain.Add(entry);
        entry.StepsInProgress |= step;
        return true;
    }

    private void Leave(NameEntry entry, BindingSteps step)
    {
        chain.RemoveAt(chain.Count - 1);
        entry.StepsInProgress &= ~step;
    }
}
