using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Binds the brackets that introduce indices: those of a declaration, a sum or the target of an assignment.
/// A method that returns null has met a mistake, which is already reported.
/// </summary>
internal sealed class IndexBinder(Binder binder)
{
    /// <summary>Unnamed indices are called i, j, k, l and m, and then i5, i6 and so on.</summary>
    private const int LetterCount = 5;

    /// <summary>Adds an index to the scope for each "a in age where ...", and for each bare dimension.</summary>
    public DeclaredIndices? Declare(Node[] subscripts, Scope scope)
    {
        for (int position = 0; position < subscripts.Length; position++)
        {
            var index = subscripts[position] is IndexBindingNode named
                ? DeclareNamedIndex(named, scope)
                : DeclareUnnamedIndex((NameNode)subscripts[position], position, scope);
            if (index is null)
                return null;
            scope = scope.WithIndex(index);
        }

        // A 'where' clause may use every index in the brackets, so the clauses are bound last.
        var guard = Expr.True;
        foreach (var subscript in subscripts)
        {
            if (subscript is IndexBindingNode { Guard: { } clause })
            {
                guard = Expr.And(guard, binder.Expressions.BindCondition(clause, scope));
                scope = scope.Assuming(guard);
            }
        }
        return new DeclaredIndices(scope, guard);
    }

    /// <summary>Binds the target of an assignment or a move, which must be declared as one of these kinds.</summary>
    public ScopedSelection? BindTarget(NameNode name, string expected, DeclarationKind[] kinds)
    {
        var symbol = binder.Declarations.RequireSymbol(name, expected, $"declare it as {expected}", kinds);
        return symbol is null ? null : BindSelection(symbol, name);
    }

    /// <summary>
    /// Binds brackets that may pick a stratum or run over a dimension, as in C[child, age]. No brackets means all
    /// strata.
    /// </summary>
    public ScopedSelection? BindSelection(Symbol symbol, NameNode name)
    {
        var subscripts = name.Subscripts ?? ElementBinder.SubscriptsForAllStrata(symbol, name);
        if (Declare(Array.FindAll(subscripts, IntroducesIndex), Scope.Top) is not var (scope, guard))
            return null;

        if (!GuardChecker.Check(name.Span, guard, binder.Reporter))
            return null;

        var elementName = name with { Subscripts = ReplaceByIndexNames(subscripts, scope.Indices) };
        var element = binder.Elements.Bind(symbol, elementName, scope);
        if (!CheckGuardIsOnIndices(name, guard) || element.DependsOn(Depends.Invalid))
            return null;

        var selection = new Selection(element, scope.Indices, guard);
        return new ScopedSelection(selection, scope with { TargetIndices = scope.Indices });
    }

    private Symbol? DeclareNamedIndex(IndexBindingNode node, Scope scope)
    {
        if (binder.Dimensions.Require(node.Dimension) is not { } dimension)
            return null;

        string name = node.Index.Name;
        if (name != "t" && scope.FindIndex(name) is null)
            return Symbol.Index(name, dimension);

        string meaning = name == "t" ? "the time" : "an index here";
        binder.Reporter.BadIndex(node.Index.Span, $"'{name}' is already {meaning}", "give this index another name");
        return null;
    }

    private Symbol? DeclareUnnamedIndex(NameNode dimensionName, int position, Scope scope)
    {
        if (binder.Dimensions.Require(dimensionName) is not { } dimension)
            return null;

        return Symbol.Index(UnusedIndexName(position, dimension, scope), dimension);
    }

    public string UnusedIndexName(int position, Dimension dimension, Scope scope)
    {
        for (int number = position; ; number++)
        {
            string name = number < LetterCount ? $"{(char)('i' + number)}" : $"i{number}";
            bool isTaken =
                scope.FindIndex(name) is not null || binder.Names.Contains(name) || dimension.ValueOf(name) is not null;
            if (!isTaken)
                return name;
        }
    }

    private bool IntroducesIndex(Node subscript) =>
        subscript switch
        {
            IndexBindingNode => true,
            NameNode { Subscripts: null } name => binder.Names.Find(name.Name)?.Kind == DeclarationKind.Dimension,
            _ => false,
        };

    /// <summary>Turns [child, a in age] into [child, a]. A scalar gets null, which means no brackets.</summary>
    private Node[]? ReplaceByIndexNames(Node[] subscripts, Symbol[] indices)
    {
        if (subscripts.Length == 0)
            return null;

        var remaining = new Queue<Symbol>(indices);
        return Array.ConvertAll(subscripts, node =>
            IntroducesIndex(node) ? new NameNode(node.Span, remaining.Dequeue().Name) : node
        );
    }

    /// <summary>Which strata a selection holds must be known at compile time.</summary>
    private bool CheckGuardIsOnIndices(NameNode name, Expr guard)
    {
        var runTimePart = Scope.RunTimePart(guard);
        if (runTimePart == Expr.True || runTimePart.DependsOn(Depends.Invalid))
            return true;

        binder.Reporter.NotConstant(
            name.Span,
            "this 'where'",
            "anything but the indices",
            "put the condition in the value: if ... then ... else ..."
        );
        return false;
    }
}

/// <summary>The result of introducing indices.</summary>
/// <param name="Scope">The outer scope with the new indices.</param>
/// <param name="Guard">All the 'where' clauses together, including their run-time parts.</param>
internal sealed record DeclaredIndices(Scope Scope, Expr Guard);

/// <summary>The target of an assignment, and the scope in which to bind the assigned value.</summary>
internal sealed record ScopedSelection(Selection Selection, Scope Scope);
