using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>One number to estimate. An 'estimate' statement that names a family gives one for each stratum.</summary>
/// <param name="Declaration">The statement.</param>
/// <param name="Position">The position of the element in its family.</param>
internal sealed record EstimatedElement(EstimatedParameter Declaration, int Position)
{
    /// <summary>Each estimate adds a set of sensitivities to every run, and more runs to the search.</summary>
    private const int MaxCount = 100;

    public Symbol Family => Declaration.Target.Symbol;

    public Expr Reference => Family.Element(Position);

    public string Name => Family.ToFamily().NameAt(Position);

    /// <summary>All that a model estimates, in the order of its statements.</summary>
    public static List<EstimatedElement> AllOf(CheckedModel model)
    {
        var elements = new List<EstimatedElement>();
        foreach (var declaration in model.Estimates)
        {
            CheckCanVary(model, declaration);
            foreach (int position in declaration.Target.Positions())
            {
                if (elements.Count == MaxCount)
                    throw TooMany(declaration.Place);
                elements.Add(new EstimatedElement(declaration, position));
            }
        }
        return elements;
    }

    public FreeParameter ToFreeParameter(double guess, MemoryLayout memory)
    {
        int[] overridePositions = [memory.OverridePosition(Family, Position)];
        return new FreeParameter(
            Name,
            guess,
            Declaration.Lower,
            Declaration.Upper,
            Declaration.Prior,
            overridePositions
        )
        {
            Origin = Declaration.Origin,
        };
    }

    private static void CheckCanVary(CheckedModel model, EstimatedParameter declaration)
    {
        string name = declaration.Target.Symbol.Name;
        if (!model.ShapeParameters.Contains(name))
            return;

        throw RunErrors.UnsuitedMethod(
            declaration.Place,
            $"'{name}' decides a dimension, an index or a count, so it cannot be estimated",
            "use a separate parameter there"
        );
    }

    private static EpiLangException TooMany(Place place) =>
        RunErrors.UnsuitedMethod(
            place,
            $"this is more than {MaxCount} values to estimate",
            "compute the strata from a few parameters, and estimate those"
        );
}
