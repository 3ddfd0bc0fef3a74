using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>Some elements of one family, such as C[child, a in age where a > 1].</summary>
/// <param name="Element">A reference to the family, in terms of the indices.</param>
/// <param name="Indices">The indices that the selection runs over.</param>
/// <param name="Guard">The condition on the indices under which an element is selected.</param>
internal sealed record Selection(Expr Element, Symbol[] Indices, Expr Guard)
{
    public Symbol Symbol => Element.Symbol;

    /// <summary>The positions of the selected elements within their family.</summary>
    public IEnumerable<int> Positions()
    {
        bool isWholeFamily = Guard == Expr.True && Element.Args.SequenceEqual(Indices.Select(index => index.Value));
        return isWholeFamily ? AllPositions() : PositionsOfMembers();
    }

    // Enumerable.Range is generic, and would be compiled at each start.
    private IEnumerable<int> AllPositions()
    {
        for (int position = 0; position < Symbol.Size; position++)
            yield return position;
    }

    private IEnumerable<int> PositionsOfMembers()
    {
        foreach (var indexValues in FamilyMembers.Of(Indices, Guard))
        {
            var element = FamilyMembers.ElementAt(Element, indexValues);
            if (ConstantFolder.PositionOf(element) is { } position)
                yield return position;
        }
    }
}
