using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// The indices of a sum that names none. In sum(S + I), both families run over the same index of each dimension.
/// </summary>
internal sealed class ImplicitIndices
{
    /// <summary>The indices are named from i to y, and then from i again. The names serve only for printing.</summary>
    private const int LetterCount = 17;

    private readonly List<Symbol> indices = [];
    private readonly List<HashSet<Symbol>> indicesOfEachFamily = [];

    public Symbol[] All => [.. indices];

    public bool IsEmpty => indicesOfEachFamily.Count == 0;

    public bool AreSharedByAllFamilies => indicesOfEachFamily.TrueForAll(taken => taken.Count == indices.Count);

    /// <summary>
    /// Gives a family an index over a dimension, and adds it to those that the family has taken. A family such as
    /// C[age, age] gets a different index for each axis.
    /// </summary>
    public Symbol Take(Dimension dimension, HashSet<Symbol> takenByFamily)
    {
        var index = indices.Find(candidate => candidate.Range == dimension && !takenByFamily.Contains(candidate));
        if (index is null)
        {
            char letter = (char)('i' + indices.Count % LetterCount);
            index = Symbol.Index(letter.ToString(), dimension);
            indices.Add(index);
        }

        takenByFamily.Add(index);
        return index;
    }

    public void RecordFamily(HashSet<Symbol> takenByFamily) => indicesOfEachFamily.Add(takenByFamily);
}
