using System.Linq.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Emit;

/// <summary>A method being written, statement by statement.</summary>
internal sealed class CodeBuilder
{
    private List<ParameterExpression> variables = [];
    private List<Expression> statements = [];

    public void Do(Expression statement) => statements.Add(statement);

    /// <summary>A new variable with this value.</summary>
    public LaneValue Let(LaneValue value)
    {
        var variable = new LaneValue(
            value.VectorSize,
            Array.ConvertAll<Expression, Expression>(value.Parts, part => Variable(part.Type))
        );
        Set(variable, value);
        return variable;
    }

    /// <summary>A new variable with a lane shape of its own, and no value yet.</summary>
    public LaneValue Declare(LaneShape shape) =>
        new(
            shape.VectorSize,
            Array.ConvertAll<Expression, Expression>(((LaneValue)0).Spread(shape).Parts, part => Variable(part.Type))
        );

    public ParameterExpression Let(Expression value)
    {
        var variable = Variable(value.Type);
        Do(Expression.Assign(variable, value));
        return variable;
    }

    public void Set(LaneValue variable, LaneValue value)
    {
        value = value.Spread(new LaneShape(variable.VectorSize, variable.Parts.Length));
        for (int part = 0; part < value.Parts.Length; part++)
            Do(Expression.Assign(variable.Parts[part], value.Parts[part]));
    }

    public void Store(Expression array, Expression index, LaneValue value)
    {
        for (int part = 0; part < value.Parts.Length; part++)
        {
            var element = LaneValue.Element(array, index, part * value.VectorSize);
            Do(
                value.IsScalar
                    ? Expression.Assign(element, value.Parts[0])
                    : Vectors.Call(value.VectorSize, "StoreUnsafe", value.Parts[part], element)
            );
        }
    }

    /// <summary>The variables of a block end with it, and their slots are used again.</summary>
    public BlockExpression Block(Action write)
    {
        var (outerVariables, outerStatements) = (variables, statements);
        (variables, statements) = ([], []);
        write();
        var block = Expression.Block(
            typeof(void),
            variables,
            statements.Count == 0 ? [Expression.Empty()] : statements
        );
        (variables, statements) = (outerVariables, outerStatements);
        return block;
    }

    public void Scope(Action write) => Do(Block(write));

    public void If(LaneValue condition, Action then) => Do(Expression.IfThen(condition.Parts[0], Block(then)));

    /// <summary>The body is given the means to leave the loop when a scalar condition holds.</summary>
    public void Loop(Action<Action<LaneValue>> body)
    {
        var exit = Expression.Label();
        Do(
            Expression.Loop(
                Block(() => body(condition => Do(Expression.IfThen(condition.Parts[0], Expression.Break(exit))))),
                exit
            )
        );
    }

    /// <summary>From first while below end.</summary>
    public void For(int first, Expression end, int step, Action<Expression> body)
    {
        if (end is ConstantExpression { Value: int known } && known <= first + step)
        {
            if (known > first)
                Scope(() => body(Expression.Constant(first)));
            return;
        }
        Scope(() =>
        {
            var index = Let(Expression.Constant(first));
            Loop(leaveIf =>
            {
                leaveIf(new LaneValue(Expression.GreaterThanOrEqual(index, end)));
                body(index);
                Do(Expression.AddAssign(index, Expression.Constant(step)));
            });
        });
    }

    private ParameterExpression Variable(Type type)
    {
        variables.Add(Expression.Variable(type));
        return variables[^1];
    }
}
