using System.Linq.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>Collects the statements of a method that is being generated.</summary>
/// <remarks>
/// <para>
/// The code in Emit, Kernels and Methods writes code. It runs while a model is compiled, and builds an expression tree
/// that the JIT turns into machine code. A <see cref="LaneValue"/> is therefore not a number, but an expression of the
/// generated method. Arithmetic on it builds a larger expression, and only this class writes statements:
/// </para>
/// <code>
/// var rate = beta * s;                                // Writes nothing. Each use of rate repeats the product.
/// var total = code.NewVariable(rate + gamma);         // double total = beta * s + gamma;
/// code.If(total > 1, () => code.Assign(total, 1));    // if (total > 1) total = 1;
/// </code>
/// <para>
/// C#'s own <c>if</c> and <c>for</c> decide what is written, whereas <see cref="If"/>, <see cref="Loop"/> and
/// <see cref="For"/> are branches and loops of the generated method. The JIT's register allocation depends on the
/// order and the scopes of the generated variables, so measure the speed after changing either.
/// </para>
/// </remarks>
internal sealed class CodeBuilder
{
    private List<ParameterExpression> variables = [];
    private List<Expression> statements = [];

    public void Add(Expression statement) => statements.Add(statement);

    /// <summary>Declares a variable in the current block, and assigns it the value.</summary>
    public ParameterExpression NewVariable(Expression value)
    {
        var variable = Declare(value.Type);
        Add(Expression.Assign(variable, value));
        return variable;
    }

    /// <summary>Declares a variable with the type and the lanes of the value, and assigns it the value.</summary>
    public LaneValue NewVariable(LaneValue value)
    {
        var variable = DeclareLike(value);
        Assign(variable, value);
        return variable;
    }

    public LaneValue NewUnassignedVariable(LaneShape shape) => DeclareLike(LaneValue.Zero.Broadcast(shape));

    /// <summary>A scalar value is assigned to every lane of the variable.</summary>
    public void Assign(LaneValue variable, LaneValue value)
    {
        var valueParts = value.Broadcast(variable.Shape).Parts;
        for (int part = 0; part < valueParts.Length; part++)
            Add(Expression.Assign(variable.Parts[part], valueParts[part]));
    }

    /// <summary>Writes the value's lanes to consecutive elements of an array, from the index on.</summary>
    public void Store(Expression array, Expression index, LaneValue value)
    {
        for (int part = 0; part < value.Parts.Length; part++)
        {
            var element = LaneValue.ArrayElement(array, index, offset: part * value.VectorSize);
            if (value.IsScalar)
                Add(Expression.Assign(element, value.Scalar));
            else
                Add(Simd.Call(value.VectorSize, "StoreUnsafe", value.Parts[part], element));
        }
    }

    /// <summary>Returns what the action writes as a block, without adding it to the current one.</summary>
    public BlockExpression BuildBlock(Action write)
    {
        var outerVariables = variables;
        var outerStatements = statements;
        variables = [];
        statements = [];

        write();
        if (statements.Count == 0)
            Add(Expression.Empty());
        var block = Expression.Block(typeof(void), variables, statements);

        variables = outerVariables;
        statements = outerStatements;
        return block;
    }

    /// <summary>Writes a nested block. Its variables end with it, so their slots can be used again.</summary>
    public void Scope(Action write) => Add(BuildBlock(write));

    /// <summary>The condition must be a scalar. Use <see cref="LaneValue.Select"/> to choose lane by lane.</summary>
    public void If(LaneValue condition, Action writeBody) =>
        Add(Expression.IfThen(condition.Scalar, BuildBlock(writeBody)));

    /// <summary>Writes a loop that runs until its body breaks out of it.</summary>
    public void Loop(Action<LoopExit> writeBody)
    {
        var label = Expression.Label();
        var body = BuildBlock(() => writeBody(new LoopExit(this, label)));
        Add(Expression.Loop(body, label));
    }

    /// <summary>Writes <c>for (int index = first; index &lt; end; index += step)</c>.</summary>
    public void For(int first, Expression end, int step, Action<Expression> writeBody)
    {
        // A body that is known to run at most once needs no loop.
        if (end is ConstantExpression { Value: int knownEnd } && knownEnd <= first + step)
        {
            if (knownEnd > first)
                Scope(() => writeBody(Expression.Constant(first)));
            return;
        }

        Scope(() =>
        {
            var index = NewVariable(Expression.Constant(first));
            Loop(loop =>
            {
                loop.BreakIf(new LaneValue(Expression.GreaterThanOrEqual(index, end)));
                writeBody(index);
                Add(Expression.AddAssign(index, Expression.Constant(step)));
            });
        });
    }

    private LaneValue DeclareLike(LaneValue value)
    {
        var parts = new Expression[value.Parts.Length];
        for (int part = 0; part < parts.Length; part++)
            parts[part] = Declare(value.Parts[part].Type);
        return new LaneValue(value.VectorSize, parts);
    }

    private ParameterExpression Declare(Type type)
    {
        var variable = Expression.Variable(type);
        variables.Add(variable);
        return variable;
    }
}

/// <summary>Writes the statements that leave one generated loop, from its own body or from a loop inside it.</summary>
internal sealed class LoopExit(CodeBuilder code, LabelTarget label)
{
    public void Break() => BreakIf(LaneValue.True);

    /// <summary>The condition must be a scalar, since all lanes leave together.</summary>
    public void BreakIf(LaneValue condition) => code.Add(Expression.IfThen(condition.Scalar, Expression.Break(label)));
}
