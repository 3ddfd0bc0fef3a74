using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds a name in an expression, and advises on one that is unknown.</summary>
internal sealed class NameBinder(Binder binder)
{
    /// <summary>A longer name is not tried as a product, because trying every cut takes quadratic time.</summary>
    private const int MaxProductNameLength = 60;

    public Expr Bind(NameNode name, Scope scope)
    {
        if ((scope.FindIndex(name.Name) ?? FindPredefined(name)) is { } scalar)
            return BindScalar(name, scalar);

        if (binder.Names.Find(name.Name) is { } entry)
            return BindDeclared(name, entry, scope);

        ReportUnknown(name, scope);
        return Binder.Invalid;
    }

    private Symbol? FindPredefined(NameNode name)
    {
        if (name.IsTime)
            return Symbol.Time;

        if (IsPredefinedGap(name))
            return binder.DataRow.RequireGap();

        bool isPi = name.Name is "pi" or "π";
        return isPi && !binder.Names.Contains(name.Name) ? Symbol.Pi : null;
    }

    /// <summary>A name is silenced if its declaration has a mistake, and it is the user's own all the same.</summary>
    private bool IsPredefinedGap(NameNode name) =>
        name.Name == DataRowBinder.GapName && !binder.Names.Contains(name.Name) && !binder.Names.IsSilenced(name.Name);

    private Expr BindScalar(NameNode name, Symbol scalar)
    {
        if (name.Subscripts is null)
            return scalar.Value;

        binder.Reporter.BadIndex(name.Span, $"'{name.Name}' has no strata", "remove the brackets");
        return Binder.Invalid;
    }

    private Expr BindDeclared(NameNode name, NameEntry entry, Scope scope)
    {
        if (entry.Kind == DeclarationKind.Dimension)
        {
            binder.Reporter.WrongKind(
                name.Span,
                $"'{name.Name}' is a dimension, and a number is needed here",
                $"name an index on the left, as in x[a in {name.Name}], or use count({name.Name})"
            );
            return Binder.Invalid;
        }

        entry.IsUsed = true;
        var symbol = binder.Declarations.SymbolOf(entry);
        return symbol is null ? Binder.Invalid : binder.Elements.BindValue(symbol, name, scope);
    }

    private void ReportUnknown(NameNode name, Scope scope)
    {
        if (AdviceOnCommonMistake(name.Name) is { } advice)
        {
            binder.Names.ReportUnknown(name, "name", candidates: [], advice);
            return;
        }

        var values = binder.Names.Entries.Where(entry => entry.Kind != DeclarationKind.Dimension);
        var candidates = values.Select(entry => entry.Name).Concat(scope.Indices.Select(index => index.Name));
        string remedy = $"declare it, as in: parameter {name.Name} = 1";
        if (scope.IsInObservation)
            remedy = $"for a column of the data, write column(\"{name.Name}\"); otherwise {remedy}";
        binder.Names.ReportUnknown(name, "name", candidates, remedy);
    }

    private string? AdviceOnCommonMistake(string name)
    {
        if (name.EndsWith('\'') && binder.Names.Contains(name.TrimEnd('\'')))
            return "only a state with an equation has a derivative to read; name a flow to use its rate";
        if (Functions.Find(name) is not null || name == Weekdays.Name)
            return $"'{name}' is a function: write {name}(...)";

        return name switch
        {
            "e" => "write exp(x) for e^x",
            "time" => "the time is 't'",
            _ => AdviceOnMissingMultiplication(name),
        };
    }

    /// <summary>Recognises two declared names written together, as in SI for S * I.</summary>
    private string? AdviceOnMissingMultiplication(string name)
    {
        if (name.Length > MaxProductNameLength)
            return null;

        for (int cut = 1; cut < name.Length; cut++)
        {
            string left = name[..cut];
            string right = name[cut..];
            if (binder.Names.Contains(left) && binder.Names.Contains(right))
                return $"to multiply, write {left} * {right}";
        }
        return null;
    }
}
