using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// Follows a value that is not finite down to the operation in which it began. It enters only the branches that are
/// taken, so a let that has no value behind a guard is never blamed.
/// </summary>
internal sealed class FaultTracer
{
    /// <summary>A longer formula would bury the message.</summary>
    private const int MaxQuotedLength = 60;

    /// <summary>Shared parts can make a formula far too large to print.</summary>
    private const int MaxPrintedParts = 10_000;

    private readonly MemoryLayout memory;
    private readonly double t;
    private readonly double[] y;
    private readonly double[] values;
    private readonly ConstantFolder folder;

    public FaultTracer(MemoryLayout memory, double t, double[] y, double[] values)
    {
        this.memory = memory;
        this.t = t;
        this.y = y;
        this.values = values;
        folder = new ConstantFolder(Read);
    }

    /// <summary>Traces an element of a let.</summary>
    public Fault Trace(Expr element) => Trace(element, new Fault(Place: null, element.Symbol.Name, double.NaN));

    private double Read(Expr element)
    {
        if (element.Symbol == Symbol.Time)
            return t;
        bool isStored = memory.Contains(element.Symbol);
        if (!isStored || ConstantFolder.PositionOf(element) is not { } position)
            return double.NaN;
        return memory.Read(element.Symbol, y, values)[position];
    }

    private Fault Trace(Expr part, Fault fault)
    {
        if (part.Let is { } let)
            return TraceLet(part, let, fault);
        if (part.Op == Op.If)
            return TraceBranch(part, fault);
        if (part.FunctionOrNull == Functions.FiniteOr)
            return Trace(part.Args[1], fault);
        if (part.FunctionOrNull == Functions.Provided && FindComparedFault(part.Args[1]) is { } side)
            return Trace(side, fault with { IsCompared = true });

        var source = OperandsOf(part).FirstOrDefault(IsNotFinite);
        return source is null ? Blame(part, fault) : Trace(source, fault);
    }

    private Fault TraceLet(Expr reference, Definition let, Fault fault)
    {
        var element = reference.WithArgs(Array.ConvertAll(reference.Args, folder.FoldIndex));
        var family = element.Symbol;
        if (family.Place is not null || fault.Place is null)
        {
            string name = family.ToFamily().NameAt(ConstantFolder.PositionOf(element) ?? 0);
            fault = fault with { Place = family.Place, Name = name, Value = folder.Evaluate(element) };
        }
        return Trace(let.At(element.Args), fault);
    }

    private Fault TraceBranch(Expr choice, Fault fault)
    {
        var condition = choice.Args[0];
        var branch = folder.Evaluate(condition) != 0 ? choice.Args[1] : choice.Args[2];
        return Trace(branch, fault with { Guard = Quote(condition) });
    }

    /// <summary>The side of a comparison that makes a check of <see cref="UndefinedComparisons"/> fail.</summary>
    private Expr? FindComparedFault(Expr check)
    {
        if (!IsNotFinite(check) || check.Op != Op.If)
            return null;

        var condition = check.Args[0];
        while (condition.Op is Op.And or Op.Or)
        {
            // The first part of an And is the one that tests for a value.
            condition = condition.Args.First(part => folder.Evaluate(part) != 0);
        }
        return condition.Op == Op.Not ? condition.Args[0].Args[0] : condition.Args[0];
    }

    private static IEnumerable<Expr> OperandsOf(Expr part)
    {
        if (part.Op != Op.Sum)
            return part.Args;

        var range = part.Symbol.Range;
        var indexValues = Enumerable.Range(range.First, range.Count);
        return indexValues.Select(value => part.Args[0].Substitute(part.Symbol.Value, value));
    }

    private bool IsNotFinite(Expr part) => !double.IsFinite(folder.Evaluate(part));

    /// <summary>Describes an operation whose operands are all finite.</summary>
    private Fault Blame(Expr operation, Fault fault)
    {
        var kind = KindOf(operation);
        if (kind == FaultKind.Overflow)
            return fault with { Kind = kind, Operand = Quote(operation) };

        var operand = operation.Args[0];
        return fault with { Kind = kind, Operand = Quote(operand), OperandValue = folder.Evaluate(operand) };
    }

    private FaultKind KindOf(Expr operation)
    {
        var domain = Domains.Of(operation);
        if (domain == Domain.All)
            return FaultKind.Overflow;

        bool isNaN = double.IsNaN(folder.Evaluate(operation));
        if (operation.Op == Op.Pow && isNaN)
            return FaultKind.Power;
        if (operation.Op == Op.Pow)
            return folder.Evaluate(operation.Base) == 0 ? FaultKind.Division : FaultKind.Overflow;

        return domain switch
        {
            Domain.NonNegative => FaultKind.Root,
            Domain.Positive => FaultKind.Logarithm,
            Domain.MinusOneToOne => FaultKind.InverseSineOrCosine,
            _ => isNaN ? FaultKind.Factorial : FaultKind.Overflow,
        };
    }

    private static string Quote(Expr formula)
    {
        var written = new Rewriter(WithoutChecks).Rewrite(formula);
        if (written.TreeSize > MaxPrintedParts)
            return "...";
        return Wording.Shorten(TextNotation.Format(written), MaxQuotedLength);
    }

    private static Expr WithoutChecks(Expr part, Rewriter rewriter) =>
        part.FunctionOrNull == Functions.Provided ? rewriter.Rewrite(part.Args[0]) : rewriter.RewriteChildren(part);
}
