using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A directed graph of families, with an edge wherever a flow leads from one to another.</summary>
internal sealed class ProgressionGraph
{
    private readonly List<Edge> edges = [];

    public void AddEdge(Symbol from, Symbol to) => edges.Add(new Edge(from, to));

    /// <summary>The given families, and all to which a path leads from them.</summary>
    public HashSet<Symbol> ReachableFrom(IEnumerable<Symbol> families) =>
        SearchBreadthFirst(families, neighbours: edges.ToLookup(edge => edge.From, edge => edge.To));

    /// <summary>The given families, and all from which a path leads to them.</summary>
    public HashSet<Symbol> LeadingTo(IEnumerable<Symbol> families) =>
        SearchBreadthFirst(families, neighbours: edges.ToLookup(edge => edge.To, edge => edge.From));

    private static HashSet<Symbol> SearchBreadthFirst(IEnumerable<Symbol> starts, ILookup<Symbol, Symbol> neighbours)
    {
        var reached = starts.ToHashSet();
        var pending = new Queue<Symbol>(reached);
        while (pending.TryDequeue(out var family))
        {
            foreach (var neighbour in neighbours[family])
            {
                if (reached.Add(neighbour))
                    pending.Enqueue(neighbour);
            }
        }
        return reached;
    }

    private sealed record Edge(Symbol From, Symbol To);
}
